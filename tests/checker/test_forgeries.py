"""Seeded forgeries. The checker may accept one only if its claim is true, and may never crash."""

import copy
import math
import re
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from functools import cache
from random import Random

import pytest

import exactpsjs
from exactpsjs.checker.guards import Rejected
from exactpsjs.checker.model import FREE, read_model
from exactpsjs.checker.steps import RULES
from exactpsjs.checker.verify import VERSION, verify
from exactpsjs.model.core import Model, Row
from exactpsjs.model.queries import read_query
from tests.checker.test_guards import EVERY_ACCEPTED
from tests.soak import queries, subject
from tests.support.proofs import document_of
from tests.support.reference import agrees, reference_values
from tests.support.reference_costs import reference_costs
from tests.support.time_recurrence import reference_times

# A claim that is a root, or about another cost, has no reference here. Its steps serve with this one.
_JUDGED = re.compile(r"(var\()?(term|finite_space|work|time|cost|result)(\(\S+|\))? \S+ \S+")
BY_HAND = [
    each if _JUDGED.fullmatch(each["claims"][0]) else each | {"claims": ["term > 0.6"]}
    for each in EVERY_ACCEPTED
    if "9" * 30 not in str(each)  # The reference cannot see so small a gap.
]
SEEDS = range(-len(BY_HAND), 40)
JUNK = [
    None,
    True,
    0,
    -1,
    1.5,
    "",
    "0",
    "1",
    "X",
    "q",
    "-1",
    "1/0",
    "9" * 50,
    [],
    [[]],
    ["1"],
    {},
    {"0": "1"},
]


def model_of(document):
    states, rows, start, prices, results = read_model(document)
    shares = {left: {right: {} for right in rows[left]} for left in prices}
    for left, outcomes in prices.items():
        for (right, price), weight in outcomes.items():
            shares[left][right][price] = Fraction(weight, rows[left][right])
    free = frozenset(left for left, outcomes in prices.items() if any(price == FREE for _, price in outcomes))
    rows = {left: Row.from_weights(row) for left, row in rows.items()}
    return Model(tuple(states), rows, start, prices=shares, free=free, results=results)


def neighbour(document, draw):
    """The model with one rule made more or less likely, sent elsewhere, or priced otherwise."""
    document = copy.deepcopy(document)
    row = draw.choice([row for row in document["rows"] if "work" not in str(row)])
    rule, kind = draw.choice(row[2]), draw.random()
    if kind < 0.35:
        rule[2:] = draw.choice([[], [{draw.choice(["cost", "cost", "result+", "result-"]): "3"}]])
    elif kind < 0.8 and len(row[2]) > 1:
        for each in row[2]:
            each[0] = str(20 * int(each[0]) + draw.choice([-10, -1, 1, 10]) * (each is rule))
        row[1] = str(sum(int(each[0]) for each in row[2]))
    else:
        start = document["start"]
        rule[1] = draw.choice([*document["states"], start, [start, start], [rule[1], start]])
    return document


def near_claim(claim, quantities, draw):
    quantity, comparison, number = claim.split(" ")
    if draw.random() < 0.3:
        quantity = draw.choice(quantities)
    if number != "inf" and draw.random() < 0.5:
        number = Fraction(number) * draw.choice([Fraction(99, 100), Fraction(101, 100)])
    else:
        comparison = draw.choice(["=", "!=", "<", "<=", ">", ">="])
    return f"{quantity} {comparison} {number}"


def mutate(steps, draw):
    position = draw.randrange(len(steps))
    vectors = [part for part in steps[position].values() if isinstance(part, dict) and part]
    kind = draw.random()
    if kind < 0.2 or not vectors:
        steps.insert(draw.randrange(len(steps)), draw.choice([steps.pop(position), {"rule": "complement"}]))
    elif kind < 0.4:
        steps[position]["rule"] = draw.choice(list(RULES))
    elif kind < 0.5:
        steps[position] |= draw.choice([{"cost": "cost"}, {"cost": "work"}, {"moment": 1}, {"moment": 2}])
    elif kind < 0.7 and "rounds" in steps[position]:
        steps[position][draw.choice(["rounds", "scale"])] = draw.choice(["0", "1", "2", "7", "30"])
    else:
        vector = draw.choice(vectors)
        if polynomials := [part for part in vector.values() if isinstance(part, dict) and part]:
            vector = draw.choice(polynomials)
        for name in draw.sample(list(vector), draw.choice([1, len(vector)])):
            factor = draw.choice([0, Fraction(9, 10), Fraction(11, 10), 2])
            if not factor:
                del vector[name]
            elif isinstance(vector[name], str) and ":" not in vector[name]:
                vector[name] = str(Fraction(vector[name]) * factor)


def is_true(claim, values):
    query = read_query(claim, None)
    value = values.get(str(query.quantity))
    return value is not None and query.holds_for(query.number if agrees(value, query.number) else value)


def truths(document, timed):
    model = model_of(document)
    values = reference_values(model) | reference_costs(model, ["cost", "work"])
    return values | reference_times(model, values) if timed else values


@cache
def honest(seed):
    """Certificates about one model: a random one, or below 0 one of those worked out by hand."""
    if seed < 0:
        return [BY_HAND[seed]]
    model, values = subject(seed, priced=seed % 2)
    found = [exactpsjs.decide(model, query).certificate for query, _ in queries(values, seed)]
    if seed % 8 < 2:
        for quantity, time in reference_times(model, values).items():
            if time != math.inf:
                found.append(exactpsjs.decide(model, f"{quantity} != {time + Fraction(1, 500)}").certificate)
                found.append(exactpsjs.decide(model, f"{quantity} != {time - Fraction(1, 500)}").certificate)
    return [{**each, "model": document_of(model)} for each in found]


def test_every_rule_is_among_the_seeds():
    used = {step["rule"] for seed in SEEDS for each in honest(seed) for step in each["proof"]["steps"]}
    assert used == set(RULES)


@pytest.mark.parametrize("part", range(3))
def test_no_false_claim_is_accepted(part):
    tally = Counter()
    for seed in SEEDS[part::3]:
        draw, certificates = Random(seed), honest(seed)
        choices = []
        for document in (
            certificates[0]["model"],
            *(neighbour(certificates[0]["model"], draw) for _ in "ab"),
        ):
            with suppress(Rejected):  # Two rules have become one.
                choices.append(
                    (document, truths(document, any("time" in c["claims"][0] for c in certificates)))
                )
        for _ in range(120):
            forged = copy.deepcopy(draw.choice(certificates)) | {"version": VERSION}
            forged["model"], values = draw.choice(choices)
            if draw.random() < 0.6:
                forged["claims"] = [near_claim(forged["claims"][0], sorted(values), draw)]
            if forged["proof"]["steps"] and draw.random() < 0.5:
                mutate(forged["proof"]["steps"], draw)
            if draw.random() < 0.1:
                forged["proof"]["view"]["finite_space"] ^= True
            if (quantity := forged["claims"][0].split()[0]).startswith("time") and quantity not in values:
                continue  # The reference's sum has not settled.
            true = is_true(forged["claims"][0], values)
            try:
                verify(forged)
            except Rejected:
                tally["rejected", true] += 1
            else:
                assert true, forged
                tally["accepted", true] += 1
    assert tally["rejected", False] > 500
    assert tally["accepted", True] > 300


def places(part):
    for key in list(part) if isinstance(part, dict) else range(len(part)) if isinstance(part, list) else ():
        yield part, key
        yield from places(part[key])


def test_junk_in_any_place_gets_a_reason():
    draw, reasons = Random(1), set()
    for seed in range(20):
        for _ in range(200):
            forged = copy.deepcopy(draw.choice(honest(seed)))
            part, key = draw.choice(list(places(forged)))
            part[key] = draw.choice(JUNK)
            try:
                verify(forged)
            except Rejected as rejection:
                reasons.add(re.sub(r"\d", "", str(rejection)))
    assert len(reasons) > 30


def test_the_reference_can_call_a_claim_false():
    assert not is_true("work < inf", {"work": math.inf})
    assert not is_true("term < 1", {"term": 1 - Fraction(1, 10**22)})
