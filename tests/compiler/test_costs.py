"""`tick`, and the numbers behind `result`."""

from fractions import Fraction

import pytest

from tests.support.programs import compiled


def test_one_rule_may_have_several_prices():
    model = compiled("tick(uniform(0, 2))\ntick(fuel=0.5)\nif flip(0):\n    tick(never=1)")
    fuel, third = ("cost.fuel", Fraction(1, 2)), Fraction(1, 3)
    chances = {(fuel,): third, (("cost", 1), fuel): third, (("cost", 2), fuel): third}
    assert model.prices == {"main()": {"None": chances}}
    assert (model.kind, model.costs) == ("program", ("cost", "cost.fuel", "cost.never"))


def test_values_that_differ_only_in_their_cost_are_not_merged():
    model = compiled("def f():\n    return uniform(1, 2)\ndef main():\n    tick(f())")
    assert {left[0]: right["None"] for left, right in model.prices.items()} == {
        "1": {(("cost", 1),): 1},
        "2": {(("cost", 2),): 1},
    }


def test_results_are_the_numeric_exits():
    model = compiled("return choice({True: 0.25, -0.5: 0.25, None: 0.5})")
    assert (model.results, model.refusals) == ({"True": 1, "-1/2": Fraction(-1, 2)}, {})


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("pass", "main, in line 2, never returns a number"),
        ("return 1 if flip(0.5) else 'a'", "line 3 returns 'a', which is not a number"),
    ],
)
def test_result_is_refused_with_its_place(body, reason):
    assert compiled(body).refusals == {"result": reason}


def test_a_string_unpacks():
    assert compiled("A, B = 'uv'\ndef main():\n    a, b = 'xy'\n    return a + B").states == ("'xv'",)
