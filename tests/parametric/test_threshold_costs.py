"""Thresholds of costs, lengths, results and variances. The boundaries come from closed forms."""

from collections import Counter

import pytest

from exactpsjs import InputError, loads, threshold
from tests.parametric.soak import trial
from tests.parametric.test_threshold import HALF, THIRD, certified, changes
from tests.support.random_families import Returning


def model(*rules):
    return Returning("\n".join(["param p = 1/3", "states q r", *rules]), format="psjs").load({})


# The splits have the mean p / (1 - 2p), and the variance p (1 - p) / (1 - 2p)³.
TREE = model("X -> <X X> : p cost 1", "X -> q : 1 - p")
# It pays nothing, and terminates with min(1, (1 - p) / p).
FREE = "F -> <F F> : p", "F -> q : 1 - p", "<q q> -> q"
CRITICAL = "C -> <C C> : 1/2", "C -> q : 1/2"


def program(*lines):
    return loads("\n    ".join(["from exactpsjs.lang import *\np = param('1/2')\ndef main():", *lines]))


SIGN = program("return 3 if flip(p) else -1")
RETRIES = program("while flip(p):", "    tick(p, fuel=p * p)")
COUNT = program("n = 0", "while flip(p):", "    n -= 2", "return n + 1")


@pytest.mark.parametrize(
    ("family", "query", "expected"),
    [
        (TREE, "cost <= 1", [(True, THIRD, True, False)]),
        (TREE, "cost > 0", [(False, (0, 1), False, True)]),
        (TREE, "var(cost) < 6", [(True, THIRD, False, False)]),
        (TREE, "var(work) < 24", [(True, THIRD, False, False)]),
        (TREE, "var(cost) = inf", [(False, HALF, True, True)]),
        (TREE, "cost(*) > 1", [(False, THIRD, False, True), (True, 2 * THIRD, False, False)]),
        (TREE, "var(cost(*)) >= 6", [(False, THIRD, True, True), (True, 2 * THIRD, True, False)]),
        (TREE, "var(work(*)) >= 24", [(False, THIRD, True, True), (True, 2 * THIRD, True, False)]),
        # A cost that depends on the parameter, and one that vanishes at a point.
        (model("X -> X : p cost p", "X -> q : 1 - p"), "cost < 1", [(True, (-1, 1, 1), False, False)]),
        (model("X -> X cost (3*p - 1)^2"), "cost < inf", [(False, THIRD, True, False)]),
        # Finite beside a recursion that is critical, or that does not end.
        (model("X -> <C Y>", "Y -> q cost 4*p", *CRITICAL), "cost < 1", [(True, HALF / 2, False, False)]),
        (model("X -> <C Y>", "Y -> q cost 4*p", *CRITICAL), "cost(*) < 1", [(True, HALF / 2, False, False)]),
        (model("X -> L : p cost 3", "X -> q : 1 - p", "L -> L"), "cost < 1", [(True, THIRD, False, False)]),
        # The join is paid for only if its child ends.
        (model("X -> <F r>", "<q r> -> q cost 1", *FREE), "cost >= 1/2", [(True, 2 * THIRD, True, False)]),
        (model("X -> <F r> cost 1", "<q r> -> X", *FREE), "cost < inf", [(False, HALF, False, True)]),
        # The join is free, so the work is that of the processes alone.
        (model(*FREE), "work <= 3", [(True, THIRD, True, False)]),
        (model(*FREE), "work(*) <= 3", [(True, THIRD, True, False), (False, 2 * THIRD, True, True)]),
        # Two rules with one right side, whose costs meet at a point.
        (
            model("X -> q : 1/2 cost p", "X -> q : 1/2 cost 1/3"),
            "var(cost) = 0",
            [(False, THIRD, True, False)],
        ),
        # A quantity that is 0 throughout, against a number that is not.
        (model("X -> q : 1/2", "X -> r : 1/2 cost 1"), "cost(q) < p - 1/3", [(False, THIRD, False, True)]),
        (SIGN, "result < -1/2", [(True, HALF / 4, False, False)]),
        (SIGN, "var(result) < 3", [(True, HALF / 2, False, False), (False, 3 * HALF / 2, False, True)]),
        # The rounds have the mean p / (1 - p), and the variance p / (1 - p)².
        (RETRIES, "cost < 1/2", [(True, HALF, False, False)]),
        (RETRIES, "var(cost.fuel) < 1/8", [(True, HALF, False, False)]),
        (COUNT, "result >= 0", [(True, THIRD, True, False)]),
        (COUNT, "var(result) <= 8", [(True, HALF, True, False)]),
        # The exit q stands for 2p - 1.
        (model("X -> q cost gain = 1, loss = 3*p"), "result > -1/3", [(True, THIRD, False, False)]),
    ],
)
def test_exact_boundaries_with_no_other_change(family, query, expected):
    found = certified(family, query, 0, "0.9")
    assert changes(found) == expected
    assert found.complete and found.finished


def test_a_variance_that_is_undefined_on_a_narrow_stretch():
    chance = "0.500001 - (p - 0.305)^2 / 2"
    family = model("X -> F cost 1", f"F -> <F F> : {chance}", f"F -> q : 1 - ({chance})")
    with pytest.raises(InputError, match=r"at p = 0\.30.*var\(cost\(\*\)\)"):
        threshold(family, "var(cost) = 0", "p", 0, 1)


def test_a_negative_tick_is_reported_although_its_step_pays_more():
    with pytest.raises(InputError, match=r"at p = 0\.30.*is negative"):
        threshold(program("tick((p - 0.305) ** 2 - 0.000001)", "tick(1)"), "term = 1", "p", 0, 1)


def test_a_parameter_that_is_returned_is_bisected():
    found = certified(program("return p if flip(1/2) else -1"), "result < -1/3")
    assert not found.complete and found.boundaries[0].lower < THIRD < found.boundaries[0].upper


def test_losses_that_are_infinite_at_one_point_although_the_gains_cancel_them():
    family = model("X -> <X X> : p * 5/4 cost gain = 1, loss = 1", "X -> q : 1 - p * 5/4", "<q q> -> q")
    found = threshold(family, "result < 5", "p", "0.1", "0.7", timeout=3)
    assert any("at p = 0.4" in note for note in found.notes)


@pytest.mark.parametrize(
    ("family", "query"),
    [
        (model("X -> X cost (p^2 - 1/2)^2"), "cost < inf"),
        (model("X -> q : 1/2", "X -> r : 1/2 cost 1"), "cost(q) = (p^2 - 1/2)^2"),
    ],
)
def test_a_query_that_holds_only_at_an_irrational_point_is_not_called_false_everywhere(family, query):
    found = certified(family, query)
    assert not found.complete and "p = 0.70710678" in found.notes[0]


def test_a_complete_answer_predicts_every_verdict():
    outcomes = Counter(trial(seed, 12, 10) for seed in (0, 2, 4, 8, 9, 26, 31, 42, 61, 67))
    assert outcomes["complete by determinants"] >= 4 and outcomes["complete by resultants"] >= 6


@pytest.mark.parametrize(
    ("text", "sums", "query", "boundary"),
    [
        # An empty alternative is no word, so the length is p / (1 - 2/4).
        ("S -> S S [1/4] | 'a' [p] | [3/4 - p]", None, "length < 1", HALF),
        # The length is 1 / (1 - p).
        ("S -> S S [p] | 'a' [1]", "rescale", "length < 2", HALF),
        ("S -> S S [p/2] | 'a' [1/2]", "leak", "length < 1", HALF),
        ("G = {'<start>': [('<start><start>', opts(prob=p)), 'a', 'b']}", None, "length < 2", THIRD),
    ],
)
def test_the_length_of_a_grammar(text, sums, query, boundary):
    found = certified(loads(text, {"p": "1/5"}, sums=sums), query, 0, "0.7")
    assert found.complete and changes(found) == [(True, boundary, False, False)]


def test_a_grammar_with_an_invalid_stretch():
    dip = "((p - 0.305)^2 - 0.000001)"
    with pytest.raises(InputError, match=r"at p = 0\.30.*negative"):
        threshold(loads(f"S -> 'a' [{dip}] | 'b' [1 - {dip}]", {"p": 0}), "term = 1", "p", 0, 1)
