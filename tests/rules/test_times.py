"""Bounds on expected time."""

from dataclasses import replace
from fractions import Fraction
from itertools import accumulate

import pytest

from exactpsjs.checker.times import TimeBound
from exactpsjs.checker.verify import begin
from tests.support.proofs import (
    GOLDEN,
    GOLDEN_FIELD,
    GOLDEN_POINT,
    HALF,
    LOW,
    X,
    cases,
    certificate,
    model,
    step,
)
from tests.support.random_models import priced_model
from tests.support.time_recurrence import time_table

# Y takes 1 or 2 steps, so the longer of two takes 7/4. The nodes are X 0, Y 1, Z 2, d 3 and stuck 4.
RACE = "states d; X -> <Y Y>; Y -> d : 1/2; Y -> Z : 1/2; Z -> d"
SURE = step("lower_bound", l={"0:4": 1, "1:4": 1, "2:4": 1}, v={})
EXACT = {"0:4": "11/4", "1:4": "3/2", "2:4": 1}
# The same, and then a join. The nodes are X 0, Y 1, Z 2, <d d> 3, d 4 and <Y Y> 6.
JOINED = model(RACE + "; <d d> -> d")
FREE = replace(JOINED, free=frozenset({("d", "d")}))
ALL_ONE = dict.fromkeys(["0:4", "1:4", "2:4", "3:4", "6:join3/2"], 1)
FINITE = [step("subcritical", v={0: 1}), step("complement")]


def upper(z, rounds=2, scale=4):
    return step("time_upper", z=z, rounds=str(rounds), scale=str(scale))


def lower(z, rounds=2, scale=4):
    return step("time_lower", z=z, rounds=str(rounds), scale=str(scale))


def proof(text, claim, *steps):
    return certificate(text, claim, *steps, version=2)


def joined(subject, claim, join):
    z = {"0:4": Fraction(11, 4) + join, "1:4": "3/2", "2:4": 1, "3:4": join, "6:join3/2": "7/4"}
    return proof(subject, claim, step("lower_bound", l=ALL_ONE, v={}), lower(z), upper(z))


ACCEPTED = [
    proof(RACE, "time = 11/4", SURE, lower(EXACT), upper(EXACT)),
    joined(JOINED, "time = 15/4", 1),
    joined(FREE, "time = 11/4", 0),
    proof(LOW, "time <= 1.47", *FINITE, upper({X: "1.47"}, 3, 1000)),
    proof(LOW, "time >= 1.45", *FINITE, lower({X: "1.45"}, 3, 1000)),
    proof(LOW, "time <= 2", step("work_upper", r={0: 2})),
    proof("states d; X -> <X d> : 1/2; X -> d : 1/2", "time >= 2", step("work_lower", r={0: 2})),
    # An algebraic bound on μ counts as none.
    proof(GOLDEN, "time(*) >= 1", GOLDEN_FIELD, GOLDEN_POINT, lower({})),
]
REJECTED = [
    (proof(RACE, "time < 3", SURE, upper(EXACT | {"0:4": "2.749"})), "z >= b + A z fails at 0:4"),
    (proof(RACE, "time > 2", SURE, lower(EXACT | {"0:4": "2.751"})), "z <= b + A z fails at 0:4"),
    # Too few rounds, too coarse a scale, or no lower bounds on μ.
    (proof(RACE, "time < 3", SURE, upper(EXACT, rounds=0)), "fails at 0:4"),
    (proof(RACE, "time > 2", SURE, lower(EXACT, rounds=0)), "fails at 0:4"),
    (proof(RACE, "time < 3", SURE, upper(EXACT, scale=3)), "fails at 0:4"),
    (proof(RACE, "time > 2", SURE, lower(EXACT, scale=3)), "fails at 0:4"),
    (proof(RACE, "time < 3", upper(EXACT)), "fails at 0:4"),
    (joined(JOINED, "time = 11/4", 0), "fails at 3:4"),
    (joined(FREE, "time = 15/4", 1), "fails at 3:4"),
    (proof(RACE, "time < 3", SURE, upper({"0:4": 1})), "lacks an unknown"),
    (proof(RACE, "time < 3", SURE, upper(EXACT, scale=0)), "the scale is 0"),
    (proof(RACE, "time < 3", SURE, upper(EXACT, rounds=-1)), "string of digits"),
    (proof(RACE, "time < 3", SURE, upper(EXACT, rounds=10**7)), "limit of 300,000,000 products"),
    (proof(RACE, "time < 3", SURE, upper(EXACT, 10**5, 10**600)), "limit of 300,000,000 products"),
    # An upper bound counts only beside a proof that the time is finite, and work is no lower bound.
    (proof(LOW, "time <= 2", step("lower_bound", l={X: "0.9"}, v={X: 1}), upper({X: 2})), "not establish"),
    (proof(LOW, "time >= 2", step("work_lower", r={0: 2})), "not establish"),
    (proof(HALF, "time < 9", step("branching", v={0: 1}), FINITE[1], upper({X: 8}, 30, 10**6)), "fails"),
    (proof(RACE, "time < 3", SURE, upper({"2:4": 1})), "not establish"),
]

test_accepts, test_rejects = cases(ACCEPTED, REJECTED)


@pytest.mark.parametrize("scale", [7, 10**14])
def test_the_curves_enclose_those_of_the_recurrence_on_trees(scale):
    for seed in range(30):
        document = certificate(subject := priced_model(seed), "term >= 0")
        facts = begin(document["model"], document["proof"]["view"])
        roots = facts.equations.unknowns[facts.graph.start].values()
        both = [TimeBound(facts, 12, scale, up).curves for up in (False, True)]
        chances = sum(time_table(subject, 12).values(), [0] * 13 if not roots else 0)
        for t, expected in enumerate(accumulate(chances)):
            low, high = (sum(curves[k][-1 - t] for k in roots) / scale for curves in both)
            assert low - 1e-14 <= expected <= high + 1e-14, (seed, t)
            assert scale == 7 or high - low < 1e-9
