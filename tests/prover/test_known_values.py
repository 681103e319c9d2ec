import math
from fractions import Fraction as F
from math import isqrt

import pytest

import exactpsjs
from exactpsjs.model.queries import COMPARISONS
from exactpsjs.prover.certificate import certificate_text
from tests.soak import outcomes
from tests.support.known_values import KNOWN, SPIN_OR_GROW, numbers_around
from tests.support.proofs import GOLDEN, binary, model
from tests.support.random_models import random_model
from tests.support.reference import TOLERANCE, reference_values


@pytest.mark.parametrize(("text", "quantity", "value"), KNOWN)
def test_every_comparison_is_decided_and_certified(text, quantity, value):
    subject = model(text)
    for number in numbers_around(value):
        for comparison, holds in COMPARISONS.items():
            query = f"{quantity} {comparison} {number}"
            answer = exactpsjs.decide(subject, query)
            assert answer.verdict is holds(value, number), query
            assert exactpsjs.check(answer.certificate, subject).valid
            assert exactpsjs.check(answer.certificate, subject, query).valid is answer.verdict


@pytest.mark.parametrize(("text", "quantity", "value"), KNOWN)
def test_rational_values_are_exact(text, quantity, value):
    found = exactpsjs.value(model(text), quantity)
    assert found.lower == found.upper == value
    assert found.rational == (None if value == math.inf else value)


@pytest.mark.parametrize("digits", [1, 15, 300, 5000])
def test_any_number_of_digits(digits):
    scale = 10 ** (digits + 20)
    root = isqrt(5 * scale**2)
    found = exactpsjs.value(model(GOLDEN), "term", digits)
    assert found.lower <= F(root - scale, 2 * scale) < F(root + 1 - scale, 2 * scale) <= found.upper
    assert (found.upper - found.lower) * 10**digits <= found.upper
    assert exactpsjs.check(found.certificate, model(GOLDEN))


def test_a_tiny_value_gets_its_relative_digits():
    # x = x²/2 + ε has the least root ε + ε²/2 + …
    found = exactpsjs.value(
        model("states d; X -> <X X> : 1/2; X -> d : 1e-400; X -> L : 1/2 - 1e-400; L -> L"), "term"
    )
    assert F(1, 10**400) * (1 - F(1, 10**15)) < found.lower < found.upper < F(1, 10**400) * (1 + F(1, 10**15))


@pytest.mark.parametrize("first", range(0, 200, 50))
def test_random_models_agree_with_the_reference(first):
    verdicts = [(seed, *outcome) for seed in range(first, first + 50) for outcome in outcomes(seed)]
    assert [(seed, query, kind) for seed, query, _, kind in verdicts if kind != "right"] == []
    assert {answer.verdict for _, _, answer, _ in verdicts} == {True, False}


@pytest.mark.parametrize("seed", range(200, 230))
def test_random_enclosures_hold_the_reference(seed):
    for quantity, truth in reference_values(random_model(seed)).items():
        found = exactpsjs.value(random_model(seed), quantity)
        assert found.complete
        assert found.lower <= truth * (1 + TOLERANCE), quantity
        assert found.upper >= truth * (1 - TOLERANCE), quantity


def test_the_same_input_gives_the_same_bytes():
    first, _, second = (
        certificate_text(exactpsjs.value(model(text), "term").certificate)
        for text in (SPIN_OR_GROW, GOLDEN, SPIN_OR_GROW)
    )
    assert first == second


def test_conditioning_on_the_impossible_is_an_error():
    with pytest.raises(exactpsjs.InputError, match=r"term\(d\) = 0"):
        exactpsjs.value(model(binary("1")), "work(d)")


def test_a_long_chain_needs_no_recursion():
    builder = exactpsjs.ModelBuilder(["d"]).rule("X3000", "d")
    for link in range(3000):
        builder.rule(f"X{link}", (f"X{link + 1}", "d"))
    assert exactpsjs.value(builder.build("X0"), "work").rational == 3001


@pytest.mark.parametrize("retry", ["0", "1/2"])
def test_values_too_small_to_write_are_still_bounded(retry):
    # Each link squares the chance, so the chain ends with 2^-(2^60).
    links = "; ".join(f"X{n} -> <X{n + 1} X{n + 1}> : 1 - {retry}; X{n} -> X{n} : {retry}" for n in range(60))
    subject = model(f"states d; S -> X0 : 2/3; S -> d : 1/3; {links}; X60 -> d : 1/2; X60 -> L : 1/2; L -> L")
    assert exactpsjs.decide(subject, "term < 1/3 + 1e-200").verdict is True
    found = exactpsjs.value(subject, "term")
    assert found.complete
    assert found.lower < F(1, 3) < found.upper


def test_a_long_gamblers_ruin_has_its_fraction():
    builder = exactpsjs.ModelBuilder(["d"]).rule("X0", "d").rule("X5000", "X5000")
    for fortune in range(1, 5000):
        builder.rule(f"X{fortune}", f"X{fortune + 1}", "1/2").rule(f"X{fortune}", f"X{fortune - 1}", "1/2")
    assert exactpsjs.value(builder.build("X2000"), "term").rational == F(3, 5)


def test_the_work_of_a_long_recursive_chain_has_its_fraction():
    # r = 1 + r/2 + r'/2 at each link, so each adds 2.
    builder = exactpsjs.ModelBuilder(["X4000"])
    for link in range(4000):
        own = f"X{link}"
        builder.rule(own, (own, own), "1/4").rule(own, f"X{link + 1}", "1/2").rule(own, "X4000", "1/4")
    assert exactpsjs.value(builder.build(), "work").rational == 8000
