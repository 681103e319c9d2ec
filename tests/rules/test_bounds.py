"""Witnesses worked out by hand, and what each guard of the family rejects."""

from tests.support.proofs import (
    HALF,
    HIGH,
    X,
    cases,
    certificate,
    step,
)

ACCEPTED = [
    certificate(HIGH, "term <= 3/5", step("upper_bound", u={X: "3/5"})),
    certificate(HALF, "term >= 0.99", step("lower_bound", l={X: "0.99"}, v={X: 1})),
    certificate(HIGH, "work = inf", step("upper_bound", u={X: "3/5"}), step("complement")),
]
REJECTED = [
    (certificate(HIGH, "term <= 0.4", step("upper_bound", u={X: "0.4"})), "f(u) <= u fails at 0:2"),
    (certificate(HIGH, "term >= 0.6", step("lower_bound", l={X: "0.6"}, v={X: 1})), "l <= f(l) fails"),
    (certificate(HIGH, "term = 1", step("lower_bound", l={X: 1}, v={X: 1})), "J(l) v < v fails"),
    (certificate(HIGH, "term = 1", step("lower_bound", l={X: 1}, v={})), "v is not positive"),
]

test_accepts, test_rejects = cases(ACCEPTED, REJECTED)
