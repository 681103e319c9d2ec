"""Witnesses worked out by hand, and what each guard of the family rejects."""

from tests.support.proofs import (
    AT_HALF,
    AT_ONE,
    GOLDEN,
    GOLDEN_FIELD,
    HALF,
    HIGH,
    X,
    cases,
    certificate,
    golden,
    step,
)


def with_field(**changes):
    return golden("term < 1", GOLDEN_FIELD | changes)


ACCEPTED = [
    certificate(HIGH, "term == 1/2", AT_HALF),
    certificate(HALF, "term = 1", AT_ONE),
    golden("term = root([-1, 1, 1], 0.6, 0.7)"),
]
REJECTED = [
    (with_field(polynomial=["1"] * 130), "limit of 128"),
    (with_field(polynomial=["1"] * 129, low="1e-200000"), "bits in powers"),
    (with_field(polynomial=["1e200000", *["1"] * 128]), "bits in powers"),
    (certificate(GOLDEN, "term < 1", GOLDEN_FIELD, step("upper_bound", u={X: ["1"] * 3})), "field's degree"),
    (with_field(polynomial=["-2", "2", "2"]), "monic"),
    (with_field(low="0.7"), "0 <= low <= high"),
    (with_field(low="-2", high="-1"), "0 <= low <= high"),
    (with_field(low="0.62", high="0.63"), "change sign"),
    (with_field(low="0", high="2"), "too wide"),
    (certificate(GOLDEN, "term < 1", GOLDEN_FIELD, GOLDEN_FIELD), "one number field"),
    (certificate(HIGH, "term = 0.6", step("exact_point", x={X: "0.6"}, v={X: 1})), "x = f(x) fails"),
    (certificate(HIGH, "term = 1", AT_ONE), "J(x) v <= v fails"),
    (certificate(HIGH, "term = 1", step("exact_point", x={X: 1}, v={X: 0})), "v is not positive"),
    (certificate(GOLDEN, "term = 1/2", AT_HALF), "x lacks an unknown"),
]

test_accepts, test_rejects = cases(ACCEPTED, REJECTED)
