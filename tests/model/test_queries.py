import pytest

import exactpsjs
from exactpsjs import InputError, ModelBuilder
from exactpsjs.model.queries import Quantity, read_query

BINARY = exactpsjs.load("example:binary")


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("term=1", "term = 1"),
        (" term ( done ) == p ", "term(done) = 1/2"),
        ("work(*) ≥ ∞", "work(*) >= inf"),
        ('time("done") != inf', "time(done) != inf"),
        ("finite_space<1-1/3", "finite_space < 2/3"),
    ],
)
def test_spellings(text, plain):
    assert str(read_query(text, BINARY)) == plain


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("trem = 1", "did you mean term"),
        ("term(don) = 1", "did you mean done"),
        ("term(X) = 1", "is a process"),
        ("term", "QUANTITY OP NUMBER"),
        ("finite_space(done) = 1", "not a quantity"),
        ("P(work > 3) < 1", "`distribution` gives"),
        ("term = 1 and work < 2", "one comparison"),
        ("term = 1/0", "division by zero"),
    ],
)
def test_faults(text, cause):
    with pytest.raises(InputError, match=cause):
        read_query(text, BINARY)


@pytest.mark.parametrize(
    "state", ["*", "a b", 'a"b', "a) = 1", "a<b", "\x1b[2K", "zero\u200bwidth", "😀", "\\"]
)
def test_any_exit_can_be_asked_about_and_certified(state):
    model = ModelBuilder([state, "other"]).rule("X", state, "1/3").rule("X", "other", "2/3").build()
    query = f"{Quantity('term', state)} = 1/3"
    assert query.isprintable()
    assert exactpsjs.check(exactpsjs.decide(model, query).certificate, model, query).claims == (query,)


def test_a_programs_exit_reads_back_as_it_is_printed():
    model = exactpsjs.loads("def main():\n    return 'a b'")
    answer = exactpsjs.decide(model, "term('a b') = 1")
    assert answer.verdict is True
    assert exactpsjs.check(answer.certificate, model, answer.query)
