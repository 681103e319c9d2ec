"""Seeded forgeries. The checker may accept one only if its claim is true, and may never crash."""

import copy
import math
import re
from collections import Counter
from fractions import Fraction
from functools import cache
from random import Random

import pytest

import exactpsjs
from exactpsjs.checker.guards import Rejected
from exactpsjs.checker.steps import RULES
from exactpsjs.checker.verify import verify
from exactpsjs.model.core import Model, Row
from exactpsjs.model.queries import read_query
from tests.soak import queries
from tests.support.proofs import document_of
from tests.support.random_models import random_model
from tests.support.reference import agrees, reference_values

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


def neighbour(model, draw):
    """The model with one rule made more or less likely, or sent elsewhere."""
    left = draw.choice(list(model.rows))
    weights = {right: 20 * weight for right, weight in model.rows[left].weights.items()}
    right = draw.choice(list(weights))
    if len(weights) > 1 and draw.random() < 0.7:
        weights[right] += draw.choice([-10, -1, 1, 10])
    else:
        other = draw.choice([*model.states, "X", ("X", "X"), (right, "X")])
        weights[other] = weights.pop(right) + weights.get(other, 0)
    return Model(model.states, {**model.rows, left: Row.from_weights(weights)}, model.start)


def near_claim(claim, draw):
    quantity, comparison, number = claim.split(" ")
    if draw.random() < 0.3:
        quantity = draw.choice(["term", "term(q)", "finite_space", "work", "work(q)", "work(*)"])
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
    else:
        vector = draw.choice(vectors)
        for name in draw.sample(list(vector), draw.choice([1, len(vector)])):
            factor = draw.choice([0, Fraction(9, 10), Fraction(11, 10), 2])
            if not factor:
                del vector[name]
            elif isinstance(vector[name], str):
                vector[name] = str(Fraction(vector[name]) * factor)


def is_true(claim, values):
    query = read_query(claim, None)
    value = values.get(str(query.quantity))
    return value is not None and query.holds_for(query.number if agrees(value, query.number) else value)


@cache
def honest(seed):
    model = random_model(seed)
    values = reference_values(model)
    return model, values, [exactpsjs.decide(model, query).certificate for query, _ in queries(values, seed)]


@pytest.mark.parametrize("first", range(0, 60, 20))
def test_no_false_claim_is_accepted(first):
    tally = Counter()
    for seed in range(first, first + 20):
        draw, (model, values, certificates) = Random(seed), honest(seed)
        others = [neighbour(model, draw) for _ in range(2)]
        choices = [(model, values), *((other, reference_values(other)) for other in others)]
        for _ in range(150):
            forged = copy.deepcopy(draw.choice(certificates))
            subject, truths = draw.choice(choices)
            forged["model"] = document_of(subject)
            if draw.random() < 0.6:
                forged["claims"] = [near_claim(forged["claims"][0], draw)]
            if forged["proof"]["steps"] and draw.random() < 0.5:
                mutate(forged["proof"]["steps"], draw)
            if draw.random() < 0.1:
                forged["proof"]["view"]["finite_space"] ^= True
            true = is_true(forged["claims"][0], truths)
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
            forged = copy.deepcopy(draw.choice(honest(seed)[2]))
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
