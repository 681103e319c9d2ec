"""Witnesses worked out by hand, and what each guard of the family rejects."""

from tests.support.proofs import (
    ABOVE_HIGH,
    HALF,
    HIGH,
    LOW,
    ONE,
    binary,
    cases,
    certificate,
    step,
)

ABOVE_LOW = "states d; Y -> <Y Y X> : 2/3; Y -> d : 1/3; X -> <X X> : 1/4; X -> d : 3/4"
ACCEPTED = [
    certificate(LOW, "time < inf", step("subcritical", v=ONE)),
    certificate(HALF, "term = 1", step("branching", v=ONE)),
    certificate(HALF, "work = inf", step("infinite_work", v=ONE)),
    certificate(binary("1/2 + 1e-99"), "term != 1", step("supercritical", v=ONE)),
]
# The witness covers two classes, and holds on the lower one only.
REJECTED = [
    (certificate(ABOVE_LOW, "term = 1", step("subcritical", v={0: 1, 1: 1})), "M v <= v fails"),
    (certificate(ABOVE_LOW, "term = 1", step("branching", v={0: 1, 1: 1})), "most(v) <= v fails"),
    (certificate(HIGH, "term = 1", step("subcritical", v=ONE)), "M v <= v fails"),
    (certificate(HALF, "work < inf", step("subcritical", v=ONE)), "holds for no symbol"),
    (certificate(ABOVE_HIGH, "term = 1", step("subcritical", v=ONE)), "not known to terminate"),
    (certificate(ABOVE_HIGH, "term = 1", step("branching", v=ONE)), "not known to terminate"),
    (certificate(HIGH, "term = 1", step("branching", v=ONE)), "most(v) <= v fails"),
    (certificate("X -> X", "finite_space = 1", step("branching", v=ONE)), "has no exit"),
    (certificate(LOW, "work = inf", step("infinite_work", v=ONE)), "v <= least(v) fails"),
    (certificate(LOW, "term < 1", step("supercritical", v=ONE)), "v <= least(v) fails"),
    (certificate(HALF, "term < 1", step("supercritical", v=ONE)), "holds for no symbol"),
    (certificate(HIGH, "term = 1", step("branching", v={0: 0})), "does not establish"),
]

test_accepts, test_rejects = cases(ACCEPTED, REJECTED)
