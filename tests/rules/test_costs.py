"""Witnesses worked out by hand, and what each guard of the family rejects."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

from tests.support.proofs import (
    AT_HALF,
    AT_ONE,
    GOLDEN,
    HALF,
    HIGH,
    LOW,
    ONE,
    X,
    cases,
    certificate,
    model,
    step,
)

priced, paid = partial(certificate, version=2), partial(step, cost="cost")

# The mean costs are 3, 5, 3, infinite and 1.
THEN_SPIN = "states d; S -> Spin : 1/2 cost 2; S -> d : 1/2 cost 4; Spin -> Spin"
BESIDE_CRITICAL = "states d e; S -> <X d> : 1/2 cost 10; S -> e : 1/2; X -> <X X> : 1/2; X -> d : 1/2"
BEHIND_JOIN = "states d k; S -> <X k>; X -> <X X> : 2/3; X -> d : 1/3; <d d> -> d; <d k> -> d cost 6"
ABOVE_SPIN = "states d; X -> <X X Spin> : 1/2 cost 1; X -> d : 1/2; Spin -> Spin"
RETRY = "states d k; S -> <Y k>; Y -> Spin : 1/2; Y -> d : 1/2; <d k> -> S cost 1; Spin -> Spin"
UNLIKE = "states d; S -> <A B>; A -> d cost 1; B -> d : 1/2 cost 1; B -> d : 1/2 cost 3"
FREE_JOIN = replace(model("states d; X -> <Y Y>; Y -> d; <d d> -> d"), free=frozenset({("d", "d")}))
# Each round gains 1 or loses 2, or ends with -1. The mean is -3/2, and the variance 11/4.
ROUND = {(("result+", Fraction(1)),): Fraction(1, 2), (("result-", Fraction(2)),): Fraction(1, 2)}
SIGNED = replace(
    model("states d; X -> X : 1/2; X -> d : 1/2"), prices={"X": {"X": ROUND}}, results={"d": Fraction(-1)}
)
SURE = step("exact_point", x={"0:1": 1}, v={}), step("complement")
CRITICAL_BELOW = step("branching", v={1: 1}), step("infinite_work", v={1: 1})


def exactly(unknown, cost, *moments):
    """The steps for the first and the second moment."""
    rules = "conditional_lower", "conditional_upper"
    return [step(r, z={unknown: z}, cost=cost, moment=n) for n, z in enumerate(moments, 1) for r in rules]


SUBCRITICAL = AT_ONE, step("complement")
SIGNED_MOMENTS = [
    *exactly("0:1", "result+", "1/2", 1),
    *exactly("0:1", "result-", 1, 4),
    *exactly("0:1", "result+-", "3/2", 7),
]

ACCEPTED = [
    priced(THEN_SPIN, "cost = 3", paid("work_upper", r={0: 3}), paid("work_lower", r={0: 3})),
    priced(THEN_SPIN, "cost.other = 0"),
    priced(THEN_SPIN, "cost >= 2"),
    priced(BESIDE_CRITICAL, "cost < inf"),
    priced(ABOVE_SPIN, "var(cost) = inf", paid("infinite_cost", v=ONE)),
    priced(HALF + " cost 1", "cost = inf", step("infinite_work", v=ONE)),
    priced(LOW, "var(work) = 6", *SUBCRITICAL, *exactly(X, "work", 2, 10)),
    priced(FREE_JOIN, "work = 3", step("work_upper", r={0: 3, 1: 1}), step("work_lower", r={0: 3, 1: 1})),
    priced(
        SIGNED,
        "result = root([3, 2], -2, -1)",
        *SURE,
        step("subcritical", v=ONE),
        *SIGNED_MOMENTS,
        exits=["d"],
    ),
    priced(SIGNED, "var(result) = 11/4", *SURE, step("subcritical", v=ONE), *SIGNED_MOMENTS, exits=["d"]),
    certificate(LOW, "work = 2", step("work_upper", r={0: 2}), step("work_lower", r={0: 2})),
    certificate(HIGH, "work(*) <= 3", AT_HALF, step("conditional_upper", z={X: "3/2"})),
    certificate(HIGH, "work(*) >= 3", AT_HALF, step("conditional_lower", z={X: "3/2"})),
    certificate(HALF, "work(*) = inf", AT_ONE, step("conditional_infinite", y={X: 1})),
    certificate(
        "states d e; X -> <X X> : 1/2; X -> d : 1/2; <d d> -> d",
        "work(d) = inf",
        *(step("branching", v=ONE), step("infinite_work", v=ONE), step("critical_blocks")),
        exits=["d"],
    ),
]
REJECTED = [
    # What is true of work, and not of every cost.
    (priced(THEN_SPIN, "cost = inf"), "does not establish"),
    (priced(THEN_SPIN, "term = 1", paid("work_upper", r={0: 3})), "does not establish"),
    (priced(BESIDE_CRITICAL, "cost = inf", *CRITICAL_BELOW), "does not establish"),
    (priced(BESIDE_CRITICAL, "cost = inf", paid("infinite_cost", v={1: 1})), "no class of v can pay"),
    (
        priced(BESIDE_CRITICAL, "cost(*) = inf", *CRITICAL_BELOW, paid("critical_blocks")),
        "does not establish",
    ),
    (priced(BESIDE_CRITICAL, "cost >= 9", paid("work_lower", r={0: 9, 1: 8})), "where nothing is paid"),
    (priced(HALF, "cost(*) > 0", AT_ONE, paid("conditional_lower", z={X: 1})), "where nothing is paid"),
    (priced(HALF, "cost = inf", AT_ONE, paid("conditional_infinite", y={X: 1})), "where nothing is paid"),
    (priced(BEHIND_JOIN, "cost >= 6", paid("work_lower", r={0: 6, 3: 6})), "r <= c + M r fails"),
    (priced(RETRY, "cost = inf", paid("infinite_cost", v={0: 1, 2: 1})), "v <= least(v) fails"),
    (priced("states d; X -> d cost 1/2", "cost >= 1"), "does not establish"),
    (priced(UNLIKE, "cost < inf", merge={"B": "A"}), "different rules"),
    (priced(FREE_JOIN, "work > 3", step("work_lower", r={0: 4, 1: 1, 2: 1})), "where nothing is paid"),
    # Variances and results.
    (priced(THEN_SPIN, "var(cost) >= 0"), "needs term = 1"),
    (priced(LOW, "var(work) < 6", *SUBCRITICAL, *exactly(X, "work", 2, "9.9")), "z >= b + J z fails"),
    (priced(LOW, "var(work) > 6", *SUBCRITICAL, *exactly(X, "work", 2, "10.1")), "z <= b + J z fails"),
    (priced(LOW, "var(work) <= 6", *SUBCRITICAL, *exactly(X, "work", 2, 10)[3:]), "has no upper bound"),
    (priced(LOW, "work > 0", step("conditional_lower", z={X: 1}, moment=0)), "must be 1 or 2"),
    (priced(LOW, "work > 0", step("conditional_lower", z={X: 1}, moment="1")), "of type int"),
    (priced(SIGNED, "result <= inf", exits=["d"]), "losses are not known"),
    (priced(SIGNED, "result < 0"), "tell the results apart"),
    (priced(SIGNED, "result(d) < 0", exits=["d"]), "takes no condition"),
    (priced(LOW, "var(time) >= 0"), "time has no variance"),
    (certificate(LOW, "var(work) < inf", step("subcritical", v=ONE)), "needs a later version"),
    (certificate(THEN_SPIN, "term < 1"), "needs a later version"),
    (certificate(LOW, "work >= 1", step("work_lower", r={0: 1}, cost="work")), "needs a later version"),
    (certificate(LOW, "work < 2", step("work_upper", r={0: "1.99"})), "r >= c + M r fails"),
    (certificate(LOW, "work > 2", step("work_lower", r={0: "2.01"})), "r <= c + M r fails"),
    (certificate(LOW, "work <= 2", step("work_upper", r={0: 2, 1: 1})), "an entry for a state"),
    (
        certificate(HIGH, "work(*) < 3", AT_HALF, step("conditional_upper", z={X: "1.49"})),
        "z >= b + J z fails",
    ),
    (
        certificate(HIGH, "work(*) > 3", AT_HALF, step("conditional_lower", z={X: "1.51"})),
        "z <= b + J z fails",
    ),
    (certificate(HIGH, "work(*) = inf", AT_HALF, step("conditional_infinite", y={X: 1})), "y <= J y fails"),
    (certificate(GOLDEN, "work(*) < 9", step("conditional_upper", z={X: 5})), "z lacks an unknown"),
    (
        certificate(HIGH, "work(*) = inf", step("infinite_work", v=ONE), step("critical_blocks")),
        "does not establish",
    ),
]

test_accepts, test_rejects = cases(ACCEPTED, REJECTED)
