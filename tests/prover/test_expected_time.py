import math
from decimal import Decimal, localcontext
from fractions import Fraction

import pytest

from exactpsjs import InputError, analyze, check, decide, formula, load, loads, value
from exactpsjs.model.graphs import equations_of, graph_of
from exactpsjs.prover import timing
from exactpsjs.series.circuit import circuit_of
from exactpsjs.series.expected_time import tighter_bounds
from tests.support.random_models import priced_model
from tests.support.reference_costs import reference_costs
from tests.support.time_recurrence import reference_times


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
    circuit = circuit_of(equations_of(graph_of(binary("0.49"))), [1])
    expected, found = binary_time("0.49"), list(tighter_bounds(circuit, 30))
    assert len(found) > 5
    assert all(lower <= expected <= upper for lower, upper, *_ in found)


def test_a_supercritical_process_that_terminates_behaves_as_its_dual():
    found = value(binary("0.7"), "time(*)", 30)
    assert found.lower <= binary_time("0.3") <= found.upper
    assert value(binary("0.7"), "time").lower == math.inf


def test_certified_times_of_random_models_agree_with_the_recurrence_in_floats():
    compared = 0
    for seed in range(20):
        model = priced_model(seed)
        for quantity, expected in reference_times(model, reference_costs(model, ["work"])).items():
            found = value(model, quantity, 12)
            assert found.lower - 1e-10 <= expected <= found.upper + 1e-10, (seed, quantity)
            assert found.complete and not found.notes and check(found.certificate).valid
            compared += expected != math.inf
    assert compared >= 20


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


def test_without_recursion_time_is_a_certified_fraction():
    rules = "X -> <Y Y> \n Y -> <Z Z> : 1/3 \n Y -> q : 2/3 \n Z -> W : 1/5 \n Z -> q : 4/5 \n W -> q"
    # Y takes 1, 2 or 3 steps. It is done within one with 2/3, and within two with 2/3 + 16/75.
    expected = 2 + (1 - Fraction(2, 3) ** 2) + (1 - Fraction(66, 75) ** 2)
    model = loads(f"states q \n {rules}")
    assert list(check(value(model, "time").certificate).claims) == [f"time = {expected}"]
    assert decide(model, f"time = {expected}").verdict is True


@pytest.mark.parametrize("gap", ["1/10", "1e-5", "1e-30"])
def test_time_is_compared_with_any_number(gap):
    for sign in (1, -1):
        found = decide(binary("0.4"), f"time < {binary_time('0.4') + sign * Fraction(gap)}")
        assert found.verdict is (sign == 1) and check(found.certificate).valid


def test_an_infinite_time_exceeds_every_number():
    assert decide(binary("1/2"), "time > 1e100").verdict is True
    assert list(check(value(binary("1/2"), "time").certificate).claims) == ["time = inf"]


def test_where_a_certificate_would_be_too_slow_the_enclosure_is_marked(monkeypatch):
    monkeypatch.setattr(timing, "MAX_PRODUCTS", 100)
    found, answer = value(binary("0.25"), "time"), decide(binary("0.25"), "time < 1.47")
    assert found.complete and list(check(found.certificate).claims) == ["time != inf"]
    assert answer.verdict is None and answer.upper < Fraction("1.47")
    for result in (found, answer):
        assert result.lower <= binary_time("0.25") <= result.upper
        assert any("no certificate" in note for note in result.notes)


def test_a_finite_comparison_has_no_formula():
    with pytest.raises(InputError, match="not algebraic"):
        formula(binary("1/4"), "time < 2")
    with pytest.raises(InputError, match="not algebraic"):
        decide(binary("1/4"), "time < 2", engine="z3")


def test_too_near_criticality_the_bounds_are_wide_but_hold():
    value(binary("0.4"), "time")  # The imports must not use up the limit below.
    found = value(binary("1/2 - 1e-12"), "time", timeout=1)
    assert not found.complete
    # Time grows with p, and never exceeds work.
    assert 1 < found.lower < 5e11 and binary_time("0.49") < found.upper < math.inf


def test_analyze_gives_the_speed_up():
    lower, upper = analyze(binary("0.25")).speed_up
    assert lower <= 2 / binary_time("0.25") <= upper < lower * Fraction("1.001")
