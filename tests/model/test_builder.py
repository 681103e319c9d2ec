from fractions import Fraction

import pytest

import exactpsjs
from exactpsjs import ExactPSJSError, InputError, LimitError, ModelBuilder


def test_it_makes_the_model_that_the_reader_makes():
    builder = ModelBuilder(["done"]).rule("X", ["X", "X"], "1/4").rule("X", ("X", "X"), Fraction(1, 4))
    assert builder.rule("X", "done", "0.5").build() == exactpsjs.load("example:binary")


@pytest.mark.parametrize(
    "use", [lambda: ModelBuilder().rule("X", "X", 0.1), lambda: exactpsjs.load("example:binary", {"p": 0.1})]
)
def test_a_float_is_refused_with_what_to_write(use):
    with pytest.raises(InputError, match=r"float.*['\"]0\.1['\"]"):
        use()


@pytest.mark.parametrize(
    ("left", "right", "probability", "cause"),
    [
        ("X", ("d",), 1, "two or more"),
        ("X", 5, 1, "a tree is a string"),
        ("X", "", 1, "not a name"),
        ("X", "e", 1, "unknown name e"),
        ("X", "d", "1/2", "sum to 1/2"),
        ("X", "d", True, "expected an int"),
        (("d", ("d", "d")), "d", 1, "states only"),
    ],
)
def test_faults_are_named(left, right, probability, cause):
    with pytest.raises(InputError, match=cause):
        ModelBuilder(["d"]).rule(left, right, probability).build()


def test_errors_have_one_base_and_two_kinds():
    assert issubclass(InputError, ExactPSJSError)
    assert issubclass(LimitError, ExactPSJSError)
    assert not issubclass(LimitError, InputError)


def test_costs_are_those_of_the_same_text():
    builder = ModelBuilder(["q"]).rule("X", "q", "1/3", cost=2).rule("X", "q", "2/3", cost={"energy": "1/2"})
    assert builder.build() == exactpsjs.loads("states q\nX -> q : 1/3 cost 2\nX -> q : 2/3 cost energy = 1/2")
    assert builder.build() != exactpsjs.loads("states q\nX -> q")


@pytest.mark.parametrize("cost", [-1, 0.5, {"two words": 1}, {1: 1}, {"energy": "-1"}, [1]])
def test_a_bad_cost_is_refused(cost):
    with pytest.raises(InputError):
        ModelBuilder(["q"]).rule("X", "q", cost=cost)
