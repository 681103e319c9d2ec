"""Witnesses worked out by hand, and what each guard of the family rejects."""

from tests.support.proofs import (
    ABOVE_HIGH,
    LOW,
    STACK,
    cases,
    certificate,
    counter,
    step,
)

ACCEPTED = [
    certificate(counter("1/2"), "term = 1", step("drift", w=STACK)),
    certificate(counter("1/3"), "work < inf", step("drift", w=STACK)),
    certificate(counter("1/2"), "work = inf", step("zero_drift", w=STACK)),
    certificate(counter("2/3"), "term < 1", step("outward_drift", w=STACK)),
]
REJECTED = [
    (certificate(ABOVE_HIGH, "term = 1", step("drift", w={0: 1, 1: 1})), "one class"),
    (certificate(counter("2/3"), "term = 1", step("drift", w=STACK)), "can rise"),
    (certificate(counter("2/3"), "term = 1", step("drift", w={0: 0})), "no child in the class has a sibling"),
    (certificate(counter("1/3"), "work = inf", step("zero_drift", w=STACK)), "can fall"),
    (certificate(counter("1/3"), "work = inf", step("zero_drift", w={0: 0})), "outweigh its exit"),
    (certificate(LOW, "work = inf", step("zero_drift", w={0: 1, 1: 1}), exits=["d"]), "can get stuck"),
    (certificate(counter("1/2"), "term < 1", step("outward_drift", w=STACK)), "rises nowhere"),
]

test_accepts, test_rejects = cases(ACCEPTED, REJECTED)
