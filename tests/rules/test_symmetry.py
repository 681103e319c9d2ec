"""Equalities that hold whatever the values beneath them are."""

from fractions import Fraction

import pytest

import exactpsjs
from tests.support.proofs import HIGH, cases, certificate, step

# C is a coin of irrational bias. The nodes are S 0, C 1, and h 10, t 11.
COIN = "C -> <C C> : 1/4; C -> h : 1/4; C -> t : 1/2; <h h> -> t; <h t> -> h; <t h> -> h; <t t> -> h"
NEGATED = f"states h t k n; S -> <C k> : 1/2; S -> <C n> : 1/2; {COIN}; "
NEGATED += "<h k> -> h; <t k> -> t; <h n> -> t; <t n> -> h"
SURE = step("subcritical", v={1: 1})
HEADS = {"6:10": {"": "1"}, "9:10": {"": "1"}, "0:10": {"": "1/2"}}
# Swapping h and t changes nothing. The nodes are C 0, the joins 1 to 4, h 5, t 6, and <C C> 8.
MIRRORED = (
    "states h t; C -> <C C> : 1/4; C -> h : 3/8; C -> t : 3/8; <h h> -> h; <h t> -> t; <t h> -> h; <t t> -> t"
)
LIKES = {"0:6": "0:5", "8:6": "8:5", **dict.fromkeys(["2:6", "3:5", "4:6"], "1:5")}
LIKES |= dict.fromkeys(["8:join2/2", "8:join3/2", "8:join4/2"], "8:join1/2")


def identity(alike=None, sums=(), x=None):
    return {"rule": "identity", "alike": alike or {}, "sums": list(sums), "x": x or {}}


def proof(text, claim, *steps):
    return certificate(text, claim, *steps, exits=["h"] * ("h" in claim), version=2)


ACCEPTED = [
    proof(NEGATED, "term(h) = 1/2", SURE, identity(sums=["1:10"], x=HEADS)),
    proof(MIRRORED, "term(h) = 1/2", step("subcritical", v={0: 1}), identity(LIKES, ["0:5"])),
]
REJECTED = [
    (proof(NEGATED, "term(h) = 1/2", SURE, identity(x=HEADS)), "x = f(x) fails"),
    (
        proof(NEGATED, "term(h) = 0.6", SURE, identity(sums=["1:10"], x=HEADS | {"0:10": {"": "0.6"}})),
        "x = f(x) fails",
    ),
    (proof(NEGATED, "term(h) = 1/2", identity(sums=["1:10"], x=HEADS)), "not known to terminate"),
    (proof(MIRRORED, "term(h) < 1", identity(sums=["8:5"])), "not known to terminate"),
    (proof(NEGATED, "term(h) < 1", identity({"1:11": "1:10"})), "with its like fails"),
    (proof(MIRRORED, "term(h) < 1", identity({"0:6": "0:5", "0:5": "0:6"})), "must stand for itself"),
    (proof(MIRRORED, "term(h) < 1", identity(x={"0:5": {"0:7": "1"}})), "no such unknown"),
    # 1 solves the equation too, but it is not the least solution.
    (proof(HIGH, "term = 1", identity(x={"0:2": {"": "1"}})), "is not linear"),
]

test_accepts, test_rejects = cases(ACCEPTED, REJECTED)

# The chance of each result has a degree that is out of reach.
COIN_OF_HIGH_DEGREE = """
from exactpsjs.lang import flip, parallel, uniform
def descend(level):
    while flip((level + 2) / 31):
        level = descend((level * 3 + uniform(0, 2)) % 8)
    return (level + uniform(0, 1)) % 8
def vote(depth):
    if flip(2/3 + depth / 100):
        return uniform(-1, 1)
    a, b = parallel(vote((depth + 1) % 5), vote(2 * depth % 5))
    return a if a == b or b == 0 else 0
def main():
"""


@pytest.mark.parametrize(
    ("body", "quantity", "truth"),
    [
        ("return (descend(0) < 3) == flip(1/2)", "term(True)", Fraction(1, 2)),
        ("return (descend(0) + uniform(0, 2)) % 3", "result", 1),
        (
            "while True:\n a, b = parallel(descend(0), descend(0))\n if (a < 3) != (b < 3): return a < 3",
            "term(True)",
            Fraction(1, 2),
        ),
        ("v = vote(0)\nreturn flip(1/2) if v == 0 else v > 0", "term(True)", Fraction(1, 2)),
    ],
)
def test_the_fraction_is_found(body, quantity, truth):
    model = exactpsjs.loads(COIN_OF_HIGH_DEGREE + "".join(f" {line}\n" for line in body.splitlines()))
    found = exactpsjs.value(model, quantity)
    assert found.rational == truth and "identity" in found.method
    assert exactpsjs.decide(model, f"{quantity} = {truth}").verdict


def test_a_near_symmetry_gives_no_equality():
    model = exactpsjs.loads(COIN_OF_HIGH_DEGREE + " return (descend(0) < 3) == flip(1/2 + 1e-40)")
    assert exactpsjs.decide(model, "term(True) = 1/2").verdict is False
