"""Witnesses worked out by hand, and what each guard of the family rejects."""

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
    step,
)

ACCEPTED = [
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
    (certificate(LOW, "work < 2", step("work_upper", r={0: "1.99"})), "r >= 1 + M r fails"),
    (certificate(LOW, "work > 2", step("work_lower", r={0: "2.01"})), "r <= 1 + M r fails"),
    (certificate(LOW, "work <= 2", step("work_upper", r={0: 2, 1: 1})), "an entry for a state"),
    (
        certificate(HIGH, "work(*) < 3", AT_HALF, step("conditional_upper", z={X: "1.49"})),
        "z >= c + J z fails",
    ),
    (
        certificate(HIGH, "work(*) > 3", AT_HALF, step("conditional_lower", z={X: "1.51"})),
        "z <= c + J z fails",
    ),
    (certificate(HIGH, "work(*) = inf", AT_HALF, step("conditional_infinite", y={X: 1})), "y <= J y fails"),
    (certificate(GOLDEN, "work(*) < 9", step("conditional_upper", z={X: 5})), "z lacks an unknown"),
    (
        certificate(HIGH, "work(*) = inf", step("infinite_work", v=ONE), step("critical_blocks")),
        "does not establish",
    ),
]

test_accepts, test_rejects = cases(ACCEPTED, REJECTED)
