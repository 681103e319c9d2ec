"""The assertion for other tools' tests."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import exactpsjs
from exactpsjs.testing import assert_right
from tests.support.proofs import GOLDEN, binary, model

GOLDEN_RATIO = (math.sqrt(5) - 1) / 2


@pytest.mark.parametrize(
    "value",
    [
        GOLDEN_RATIO,
        np.float64(GOLDEN_RATIO),
        Decimal("0.6180339887"),
        "0.6180339887",
        Fraction(832040, 1346269),
    ],
)
def test_a_right_value_passes_and_fails_at_a_tight_tolerance(value):
    assert_right(model(GOLDEN), "term", value)
    with pytest.raises(AssertionError):
        assert_right(model(GOLDEN), "term", value, "1e-30")


def test_the_message_shows_the_truth_and_the_error():
    with pytest.raises(AssertionError, match=r"(?s)term = 1\.0 is wrong.*4999999/5000001.*about 4e-7"):
        assert_right(model(binary("0.5000001")), "term", 1.0)
    assert_right(model(binary("0.5000001")), "term", 0.9999999, tolerance=1e-6)


@pytest.mark.parametrize("value", [1e300, math.nan, -math.inf, np.float32("nan"), np.int64(7)])
def test_only_infinity_is_right_for_an_infinite_truth(value):
    assert_right("example:binary", "work", math.inf)
    with pytest.raises(AssertionError, match="work = inf"):
        assert_right("example:binary", "work", value)


def test_a_false_certainty_warns_or_fails():
    nearly = model(binary("1/2 + 1e-30"))
    with pytest.warns(UserWarning, match="exactly 1, and the truth is not"):
        assert_right(nearly, "term", 1)
    with pytest.raises(AssertionError, match="exactly 1"):
        assert_right(nearly, "term", 1, strict=True)


def test_it_never_passes_undecided():
    with pytest.raises(exactpsjs.UndecidedError, match="time limit"):
        assert_right(model(GOLDEN), "term", GOLDEN_RATIO, timeout=0)


@pytest.mark.parametrize(
    ("quantity", "value"), [("term", None), ("term", True), ("term", "half"), ("work(d)", 1)]
)
def test_bad_input_is_no_failed_assertion(quantity, value):
    with pytest.raises(exactpsjs.InputError):
        assert_right(model("states d; X -> X"), quantity, value)


def test_a_negative_result_and_its_variance():
    model = exactpsjs.loads("from exactpsjs.lang import flip\ndef main(): return 1 if flip(0.25) else -1")
    assert_right(model, "result", -0.5)
    assert_right(model, "var(result)", 0.75)
    with pytest.raises(AssertionError, match="in truth result = -1/2"):
        assert_right(model, "result", 0.5)
