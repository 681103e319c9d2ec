import random
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate
from math import comb

import pytest
from flint import fmpz, fmpz_poly

from exactpsjs import InputError, LimitError, UndecidedError, distribution, load, loads, value
from exactpsjs.series.convolution import Convolutions
from tests.support.markov import marginal
from tests.support.random_models import random_model
from tests.support.time_recurrence import time_chances


def binary(p):
    return load("example:binary", {"p": p})


def exact(found):
    assert all(entry.lower == entry.upper for entry in found.entries)
    return [entry.lower for entry in found.entries]


@pytest.mark.parametrize(("measure", "up_to"), [("work", 6), ("time", 3)])
@pytest.mark.parametrize("ends_in", [None, "q"])
def test_distributions_equal_those_of_the_markov_chain(measure, up_to, ends_in):
    for seed in range(40):
        model = random_model(seed)
        found = distribution(model, measure, up_to, ends_in=ends_in)
        assert exact(found) == marginal(model, measure, up_to, ends_in), seed


@pytest.mark.parametrize(
    "rules",
    [
        "X -> <<Y Y> <Y q> Y> \n Y -> q : 1/2 \n Y -> Y : 1/2 \n <q q> -> r \n <r r q> -> Y",
        "X -> <Y Y Y Y> \n Y -> q : 1/3 \n Y -> r : 1/3 \n Y -> Y : 1/3 \n <q r q r> -> <q q>",
        "X -> <<q r> <r r>> : 1/2 \n X -> <q <q r>> : 1/2 \n"
        "<q r> -> q : 1/2 \n <q r> -> X : 1/2 \n <q q> -> r",
    ],
    ids=["nested", "wide", "stuck and spelled out"],
)
def test_splits_follow_the_step_semantics(rules):
    model = loads(f"states q r \n {rules}")
    for measure, up_to in (("work", 11), ("time", 6)):
        expected = marginal(model, measure, up_to)
        assert any(expected)
        assert exact(distribution(model, measure, up_to)) == expected


def test_long_time_distributions_agree_with_the_recurrence_in_floats():
    for seed in range(15):
        model = random_model(seed)
        for entry, expected in zip(distribution(model, "time", 70).entries, time_chances(model, 70)):
            assert entry.lower - 1e-13 <= expected <= entry.upper + 1e-13, (seed, entry.k)


@pytest.mark.parametrize(("width", "p"), [(2, Fraction(1, 2)), (2, Fraction(7, 10)), (3, Fraction(1, 4))])
def test_work_of_a_branching_process_is_exact_and_counts_trees(width, p):
    model = loads(f"states done \n X -> <{' X' * width}> : {p} \n X -> done : {1 - p}")
    expected = [Fraction(0)] * 701
    for splits in range(699 // width + 1):
        size = width * splits + 1
        expected[size] = Fraction(comb(size, splits), size) * p**splits * (1 - p) ** (size - splits)
    found = distribution(model, "work", 700)
    assert exact(found) == expected
    for entry, so_far in zip(found.entries, accumulate(expected)):
        assert entry.tail_lower <= 1 - so_far <= entry.tail_upper


def test_time_is_exact_at_first_and_then_enclosed():
    p, so_far = Fraction(1, 3), [Fraction(0)]
    for _ in range(15):
        so_far.append(1 - p + p * so_far[-1] ** 2)
    found = distribution(binary(p), "time", 15, digits=25)
    for entry, before, now in zip(found.entries[1:], so_far, so_far[1:]):
        assert entry.lower <= now - before <= entry.upper <= entry.lower * (1 + Fraction(1, 10**25))
        assert entry.tail_lower <= 1 - now <= entry.tail_upper
    assert [found.entries[k].lower == found.entries[k].upper for k in (8, 15)] == [True, False]
    assert "ball arithmetic" in found.notes[0]


def test_a_tiny_tail_keeps_its_digits():
    tail = 1.0
    for _ in range(600):
        tail = tail * (2 - tail) / 4
    last = distribution(binary("1/4"), "time", 600).entries[-1]
    assert [float(last.tail_lower) / tail, float(last.tail_upper) / tail] == pytest.approx([1, 1], rel=1e-12)


def test_a_tail_counts_endless_runs_unless_an_exit_is_named():
    model = loads("states q \n X -> q : 1/4 \n X -> X : 1/2 \n X -> Y : 1/4 \n Y -> Y")
    assert distribution(model, "work", 2).entries[2].tail_upper == Fraction(5, 8)
    assert distribution(model, "work", 2, ends_in="q").entries[2].tail_upper == Fraction(1, 8)


def test_a_model_that_never_ends_has_only_a_tail():
    assert distribution(binary(1), "time", 2).entries[2] == (2, 0, 0, 1, 1)


def test_a_free_join_takes_no_work_and_no_time():
    rules = "X -> <Y <q q>> \n Y -> <Y q> : 1/2 \n Y -> q : 1/2 \n <q q> -> q"
    model = replace(loads(f"states q \n {rules}"), free=frozenset({("q", "q")}))
    for measure in ("work", "time"):
        assert exact(distribution(model, measure, 4)) == [0, 0, *(Fraction(1, 2**k) for k in (1, 2, 3))]
        assert exact(distribution(replace(model, start=("q", "q")), measure, 1)) == [1, 0]
        assert value(model, measure).rational == 3


def test_a_measure_that_the_rules_get_wrong_is_refused():
    with pytest.raises(InputError, match="time cannot be given: a reason"):
        distribution(replace(binary("1/4"), refusals={"time": "a reason"}), "time", 3)


def test_a_grammar_counts_rules_and_height():
    model = loads("S -> S S [0.25] | 'a' [0.5] | 'b' [0.25]")
    assert exact(distribution(model, "work", 3)) == [0, Fraction(3, 4), 0, Fraction(9, 64)]
    assert exact(distribution(model, "time", 2)) == [0, Fraction(3, 4), Fraction(9, 64)]


@pytest.mark.parametrize(("period", "last"), [(1, None), (1, 600), (3, 600)])
def test_relaxed_products_equal_plain_ones(period, last):
    draw = random.Random(period)
    a, b = ([0, *(draw.randrange(99) * (k % period == at) for k in range(1, 601))] for at in (0, period - 1))
    expected = fmpz_poly(a) * fmpz_poly(b) * 2 + fmpz_poly(b) ** 2
    products = Convolutions({9: [(1, 2), (2, 2), (2, 1)]}, fmpz_poly, fmpz, last)
    for k in range(1, 601):
        assert products.next() == {9: expected[k]}, k
        products.series[1].append(a[k])
        products.series[2].append(b[k])


@pytest.mark.parametrize(
    ("measure", "up_to", "options", "error", "cause"),
    [
        ("spice", 3, {}, InputError, "did you mean space"),
        ("work", -1, {}, InputError, "from 0 up"),
        ("work", 2.5, {}, InputError, "whole number"),
        ("time", 100_001, {}, LimitError, "limit of 100,000"),
        ("work", 100_000, {}, LimitError, "k can go up to"),
        ("work", 3, {"ends_in": "X"}, InputError, "is a process"),
        ("work", 3, {"ends_in": "*"}, InputError, "not a state"),
        ("time", 3, {"digits": 0}, InputError, "positive"),
        ("time", 1000, {"timeout": 0}, UndecidedError, "time limit"),
    ],
)
def test_bad_requests_name_their_cause(measure, up_to, options, error, cause):
    with pytest.raises(error, match=cause):
        distribution(binary("1/2"), measure, up_to, **options)
