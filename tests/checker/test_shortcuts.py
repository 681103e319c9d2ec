"""Witnesses that a tempting but unsound rule would accept."""

import math
from fractions import Fraction

import pytest

from exactpsjs.checker.guards import Rejected
from exactpsjs.checker.verify import verify
from tests.support.proofs import binary, certificate, model, step
from tests.support.reference import agrees, reference_values

# Supercritical if the one join always formed. It forms for a quarter of the pairs.
RARE_JOIN = "states a b; X -> <X X> : 3/7; X -> a : 2/7; X -> b : 2/7; <b a> -> X"
COINS = "states h t; X -> <C C>; C -> h : 1/2; C -> t : 1/2; <t h> -> t"
# Both joins of the nested split form, and each restarts X with 3/4, so term = 1/9.
TWO_NODES = (
    "states a k m; X -> <<A k> m>; A -> a;"
    "<a k> -> X : 3/4; <a k> -> a : 1/4; <a m> -> X : 3/4; <a m> -> a : 1/4"
)
# One of two joins forms, and either restarts X with 3/4.
ONE_NODE = (
    "states h t k; X -> <C k>; C -> h : 1/2; C -> t : 1/2;"
    "<h k> -> X : 3/4; <h k> -> k : 1/4; <t k> -> X : 3/4; <t k> -> k : 1/4"
)
# The exit r needs no recursion of X, but it needs that of Y.
STACKED = (
    "states d k r; X -> <X X> : 1/2; X -> <Y k> : 1/2;"
    "Y -> <Y Y Y> : 1/3; Y -> d : 2/3; <d d d> -> d; <d k> -> r"
)


def critical(*vectors):
    rules = [step(rule, v=v) for v in vectors for rule in ("branching", "infinite_work")]
    return [*rules, step("critical_blocks")]


@pytest.mark.parametrize(
    ("text", "quantity", "truth", "claim", "steps", "exits"),
    [
        (RARE_JOIN, "term", 1, "< 1", [step("supercritical", v={0: 1, 1: 1})], []),
        (COINS, "work", Fraction(13, 4), ">= 4", [step("work_lower", r={0: 4, 1: 1, 2: 1})], []),
        (TWO_NODES, "term", Fraction(1, 9), "= 1", [step("branching", v={0: 4, 2: 3, 3: 3})], []),
        (ONE_NODE, "work", 12, "= inf", [step("infinite_work", v={0: 4, 2: 3, 3: 3})], []),
        (binary("1/4"), "work", 2, "= inf", [step("zero_drift", w={0: 1, 1: 1})], ["d"]),
        (binary("1/4"), "work", 2, "= inf", [step("zero_drift", w={0: 2, 1: 2, 2: 1})], ["d"]),
        (binary("1/2"), "work(d)", 1, "= inf", critical({0: 1}), ["d"]),
    ],
    ids=[
        "min over joins",
        "min over joins, for work",
        "one max",
        "sum",
        "stuck",
        "stuck with weight",
        "pruning",
    ],
)
def test_a_false_claim_is_rejected(text, quantity, truth, claim, steps, exits):
    assert agrees(reference_values(model(text))[quantity], truth)
    with pytest.raises(Rejected):
        verify(certificate(text, f"{quantity} {claim}", *steps, exits=exits))


def test_blocks_count_in_every_class():
    assert reference_values(model(STACKED))["work(r)"] == math.inf
    steps = critical({1: 1}, {0: 1})
    assert verify(certificate(STACKED, "work(r) = inf", *steps, exits=["r"]))
    with pytest.raises(Rejected, match="does not establish"):
        verify(certificate(STACKED, "work(r) < inf", *steps, exits=["r"]))
