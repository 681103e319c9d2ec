import math
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import pytest

from exactpsjs import analyze, check, load, loads, value
from exactpsjs.distributions.circuit import smallest_circuit
from exactpsjs.distributions.time.expected import tighter_bounds
from tests.support.random_models import random_model
from tests.support.time_recurrence import time_chances


def binary(p):
    return load("example:binary", {"p": p})


def binary_time(p):
    """Σ P(time > k) to 60 places, where P(time > k + 1) = p (1 - P(time <= k)²)."""
    with localcontext(prec=80):
        total, tail = Decimal(0), Decimal(1)
        while tail > Decimal("1e-70"):
            total, tail = total + tail, Decimal(p) * tail * (2 - tail)
        return Fraction(total)


@pytest.mark.parametrize("p", ["1e-20", "0.25", "0.45", "0.499"])
def test_the_binary_process_to_fifty_digits(p):
    found = value(binary(p), "time", 50)
    assert found.complete and found.upper - found.lower <= found.upper / 10**50
    assert found.lower - Fraction(1, 10**60) <= binary_time(p) <= found.upper


def test_every_bound_on_the_way_holds():
    expected, found = binary_time("0.49"), list(tighter_bounds(smallest_circuit(binary("0.49"), None), 30))
    assert len(found) > 5
    assert all(lower <= expected <= upper for lower, upper in found)


def test_a_supercritical_process_that_terminates_behaves_as_its_dual():
    found = value(binary("0.7"), "time(*)", 30)
    assert found.lower <= binary_time("0.3") <= found.upper
    assert value(binary("0.7"), "time").lower == math.inf


@pytest.mark.parametrize(("quantity", "state"), [("time(*)", None), ("time(q)", "q")])
def test_random_models_agree_with_the_recurrence_in_floats(quantity, state):
    compared = 0
    for seed in range(25):
        model = random_model(seed)
        chances = time_chances(model, 80, state)
        if chances.any() and chances[70:].sum() < 1e-11:
            expected, found = chances @ np.arange(81) / chances.sum(), value(model, quantity, 12)
            bounds = [(found.lower, found.upper), *tighter_bounds(smallest_circuit(model, state), 12)]
            assert found.complete
            assert all(lower - 1e-7 <= expected <= upper + 1e-7 for lower, upper in bounds), seed
            compared += 1
    assert compared >= 10


GEOMETRIC = "Y -> q : 1/2 \n Y -> Y : 1/2"


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        # The longest of two or three geometric waits has the mean 8/3 or 22/7.
        (f"X -> <Y Y> \n {GEOMETRIC}", 1 + Fraction(8, 3)),
        (f"X -> <Y Y Y> \n <q q q> -> q \n {GEOMETRIC}", 2 + Fraction(22, 7)),
        (f"X -> <<Y Y> Y> \n {GEOMETRIC}", 1 + Fraction(22, 7)),
        (f"X -> <Y Y> \n <q q> -> X : 1/2 \n <q q> -> q : 1/2 \n {GEOMETRIC}", 2 * (2 + Fraction(8, 3))),
    ],
)
def test_races_of_geometric_waits(rules, expected):
    found = value(loads(f"states q \n {rules}"), "time", 40)
    assert found.complete and found.lower <= expected <= found.upper


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        (f"X -> <Y Z> \n Z -> W \n W -> q \n {GEOMETRIC}", Fraction(7, 2)),
        ("X -> <X q> : 1/3 \n X -> q : 2/3 \n <q q> -> X", Fraction(4)),
    ],
    ids=["one side is bounded", "sequential"],
)
def test_time_is_exact_where_that_is_cheap(rules, expected):
    assert value(loads(f"states q \n {rules}"), "time").rational == expected


@pytest.mark.parametrize(
    ("n", "expected"), [(0, 1), (1, 11), (2, 139 / 9), (5, 22.46515554), (10, 28.25187452)]
)
def test_divide_and_conquer(n, expected):
    found = value(load("example:divide-and-conquer", start=f"N{n}"), "time")
    assert float(found.lower) == pytest.approx(expected, abs=1e-8)


def test_only_finiteness_is_certified_and_the_notes_say_so():
    finite, infinite = value(binary("1/4"), "time"), value(binary("1/2"), "time")
    assert "ball arithmetic" in finite.notes[0] and "no certificate" in finite.notes[0]
    assert list(check(finite.certificate).claims) == ["time != inf"]
    assert list(check(infinite.certificate).claims) == ["time = inf"]


def test_too_near_criticality_the_bounds_are_wide_but_hold():
    value(binary("0.4"), "time")  # The imports must not use up the limit below.
    found = value(binary("1/2 - 1e-12"), "time", timeout=1)
    assert not found.complete
    # Time grows with p, and never exceeds work.
    assert 1 < found.lower < 5e11 and binary_time("0.49") < found.upper < math.inf


def test_analyze_gives_the_speed_up():
    lower, upper = analyze(binary("0.25")).speed_up
    assert lower <= 2 / binary_time("0.25") <= upper < lower * Fraction("1.001")
