from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import comb

import numpy as np
import pytest

from exactpsjs import InputError, distribution, loads, plot
from tests.support.proofs import model
from tests.support.random_models import priced_model

UP_TO = 5


def exact(found):
    assert all(entry.lower == entry.upper for entry in found.entries)
    return [entry.lower for entry in found.entries]


def iterated(subject, name):
    """P(cost = k, exit) by plain iteration on truncated series in floats, or None if that is too slow."""
    unpaid, table = np.eye(1, UP_TO + 1)[0], {symbol: {} for symbol in subject.rows}

    def ends(tree):
        if isinstance(tree, str) or tree in table:
            return table.get(tree, {tree: unpaid})
        found = defaultdict(float)
        for choice in product(*(ends(child).items() for child in tree)):
            for end, series in table.get(tuple(end for end, _ in choice), {None: unpaid}).items():
                for _, factor in choice:
                    series = np.convolve(series, factor)[: UP_TO + 1]
                found[end] += series
        return found

    for _ in range(80):
        before = sum(series.sum() for row in table.values() for series in row.values())
        for symbol, row in subject.rows.items():
            found = defaultdict(float)
            for right, chance in row.probabilities():
                for price, share in subject.prices.get(symbol, {}).get(right, {(): 1}).items():
                    for end, series in ends(right).items():
                        shifted = np.concatenate((np.zeros(int(dict(price).get(name, 0))), series))
                        found[end] += float(chance * share) * shifted[: UP_TO + 1]
            table[symbol] = dict(found)
        if sum(series.sum() for row in table.values() for series in row.values()) - before < 1e-13:
            return table[subject.start]
    return None


def whole_prices(seed):
    subject = priced_model(seed)
    prices = {
        left: {
            right: {tuple((name, 2 * amount) for name, amount in price): p for price, p in shares.items()}
            for right, shares in row.items()
        }
        for left, row in subject.prices.items()
    }
    return replace(subject, prices=prices)


def test_random_costs_agree_with_iteration_in_floats():
    compared = enclosed = 0
    for seed in range(50):
        subject, ends_in = whole_prices(seed), [None, None, "q"][seed % 3]
        if (table := iterated(subject, "cost")) is not None:
            expected = sum((s for end, s in table.items() if ends_in in (None, end)), np.zeros(UP_TO + 1))
            entries = distribution(subject, "cost", UP_TO, ends_in=ends_in).entries
            for entry, chance in zip(entries, expected, strict=True):
                assert entry.upper - 1e-11 <= chance <= entry.lower + 1e-11, (seed, entry.k)
            compared, enclosed = compared + 1, enclosed + any(e.lower < e.upper for e in entries)
    assert compared > 30 and enclosed > 3


def test_a_cost_of_one_on_every_rule_is_work():
    subject = model("states d; X -> <X X> : 1/3 cost 1; X -> d : 2/3 cost 1; <d d> -> d cost 1")
    assert distribution(subject, "cost", 60).entries == distribution(subject, "work", 60).entries


def test_the_length_of_a_sentence_counts_binary_trees_and_unit_rules_change_nothing():
    p = Fraction(2, 5)
    expected = [0, *(Fraction(comb(2 * n, n), n + 1) * p**n * (1 - p) ** (n + 1) for n in range(120))]
    for rules in ("S -> S S [0.4] | 'a' [0.6]", "S -> S S [0.2] | 'a' [0.3] | T [0.5]\nT -> S [1]"):
        assert exact(distribution(loads(rules), "length", 120)) == expected


@pytest.mark.parametrize(("free", "root"), [("5/18", Fraction(2, 3)), ("1/4", None)])
def test_the_chance_of_paying_nothing_solves_a_nonlinear_equation(free, root):
    # g = g²/2 + a + b s, so g = 1 - √(1 - 2a - 2bs). With 2b = 1 - 2a, that is 1 - √(2b) √(1 - s).
    subject = model(f"states d; X -> <X X> : 1/2; X -> d : {free}; X -> d : 1/2 - {free} cost 1")
    square = 1 - 2 * Fraction(free)
    for k, lower, upper, tail_lower, tail_upper in distribution(subject, "cost", 90, digits=30).entries:
        tail = Fraction(comb(2 * k, k), 4**k)
        assert tail_lower**2 <= square * tail**2 <= tail_upper**2
        assert k == 0 or lower**2 <= square * (tail / (2 * k - 1)) ** 2 <= upper**2
        assert upper - lower <= (0 if root else upper / 10**30)


def test_a_critical_part_that_pays_nothing_is_no_obstacle():
    subject = model("states d; S -> <X S> : 1/2 cost 2; S -> X : 1/2; X -> <X X> : 1/2; X -> d : 1/2")
    assert exact(distribution(subject, "cost", 4)) == [Fraction(1, 2), 0, Fraction(1, 4), 0, Fraction(1, 8)]


def test_a_run_that_idles_for_ever_is_in_the_tail_and_the_heading_says_so():
    found = distribution(model("states d; X -> d : 1/4 cost fuel = 1; X -> Y : 3/4; Y -> Y"), "cost.fuel", 2)
    assert found.entries[2].tail_lower == Fraction(3, 4)
    assert "P(cost.fuel > k or no end)" in str(found) and "never ends" in found.notes[0]
    assert not distribution(model("states d; X -> Y cost 1; Y -> Y : 1/2; Y -> d : 1/2"), "cost", 2).notes


def program(rules, results, **gains):
    """Each symbol in `gains` adds that to the result when it goes to itself."""
    prices = {
        left: {left: {(("result+" if gain > 0 else "result-", Fraction(abs(gain))),): Fraction(1)}}
        for left, gain in gains.items()
    }
    results = {state: Fraction(number) for state, number in results.items()}
    return replace(model(rules), kind="program", results=results, prices=prices)


LOOP = "states a b none; X -> X : 1/2; X -> a : 1/8; X -> b : 1/8; X -> none : 1/4"


def test_a_result_is_its_exit_plus_its_gains_given_that_it_is_a_number(tmp_path):
    found = distribution(program(LOOP, {"a": 0, "b": 1}, X=2), "result", 3)
    assert exact(found) == [Fraction(1, 4), Fraction(1, 4), Fraction(1, 8), Fraction(1, 8)]
    assert found.entries[3].tail_upper == Fraction(1, 4)
    assert "P(result = k | a number)" in str(found) and "given that" in found.notes[0]
    plot(found, tmp_path / "result.svg")
    assert "returned number" in (tmp_path / "result.svg").read_text("utf-8")


def test_a_result_given_an_irrational_chance_is_enclosed():
    rules = "states a b; X -> <X X X> : 1/2; X -> a : 1/2; <a a a> -> b; <a a b> -> X"
    entries = distribution(program(rules, {"a": 3}), "result", 3).entries
    assert entries[2].upper == 0 and 1 - Fraction(1, 10**15) < entries[3].lower <= entries[3].upper == 1


def test_the_result_of_a_compiled_program():
    source = "from exactpsjs.lang import uniform\ndef main():\n    return uniform(1, 3) + uniform(1, 3)\n"
    found = distribution(loads(source, format="program"), "result", 7)
    assert [9 * chance for chance in exact(found)] == [0, 0, 1, 2, 3, 2, 1, 0] and not found.notes


@pytest.mark.parametrize(
    ("subject", "measure", "options", "cause"),
    [
        (model("states d; X -> d cost 1/2"), "cost", {}, "whole and not negative, and 1/2 is not"),
        (model("states d; X -> d cost fuel = 1"), "cost.feul", {}, "did you mean cost.fuel"),
        (model("states d; X -> d"), "length", {}, "is for a grammar"),
        (program(LOOP, {"a": -1}), "result", {}, "and -1 is not"),
        (program(LOOP, {"a": 5}, X=-1), "result", {}, "something is"),
        (program(LOOP, {}), "result", {}, "never returns a number"),
        (program(LOOP, {"a": 1}), "result", {"ends_in": "a"}, "name no state"),
    ],
)
def test_refusals_name_their_cause(subject, measure, options, cause):
    with pytest.raises(InputError, match=cause):
        distribution(subject, measure, 3, **options)
