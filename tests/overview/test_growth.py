"""Growth rates against NumPy's eigenvalues, and against closed forms."""

import math
import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from exactpsjs import ModelBuilder, decide, loads, structure
from exactpsjs.model.quantities import TERM
from exactpsjs.overview.recursions import Recursion, Standing, learn
from exactpsjs.prover.decisions import engine_for
from exactpsjs.prover.values import proved_value
from tests.support.random_models import random_model


def recursions(model):
    engine, found = engine_for(model, TERM), [Recursion(symbols) for symbols in structure(model).classes]
    proved_value(engine, TERM, 10, exact=False)
    learn(found, engine.ledger)
    return found


@pytest.mark.parametrize(("seed", "size"), list(enumerate([2, 3, 5, 8, 30, 200])))
def test_a_branching_process(seed, size):
    rng, builder, means = random.Random(seed), ModelBuilder(states=["q"]), np.zeros((size, size))
    for a in range(size):
        p, children = Fraction(rng.randint(460, 540), 1000), ((a + 1) % size, rng.randrange(size))
        builder.rule(f"X{a}", tuple(f"X{b}" for b in children), p).rule(f"X{a}", "q", 1 - p)
        np.add.at(means[a], list(children), float(p))
    (found,) = recursions(builder.build())
    truth = max(abs(np.linalg.eigvals(means)))
    assert found.rate.lower - 1e-12 <= truth <= found.rate.upper + 1e-12
    assert found.rate.upper - found.rate.lower < abs(truth - 1) / 1000
    assert found.standing == (Standing.SUPERCRITICAL if truth > 1 else Standing.SUBCRITICAL)


def test_a_gap_that_floats_cannot_see():
    # ρ² = 2p·1, so ρ - 1 is just below p - 1/2.
    rules = "states q \n X -> <Y Y> : 1/2 + 1e-50 \n X -> q : 1/2 - 1e-50 \n Y -> X"
    (found,) = recursions(loads(rules))
    assert found.rate.lower**2 <= 1 + Fraction(2, 10**50) <= found.rate.upper**2
    assert found.rate.upper - found.rate.lower < Fraction(1, 10**53)


@pytest.mark.parametrize("p", [0.6, 0.7])
def test_a_join_counts_as_if_the_call_returned(p):
    # Each run that ends does so in a or b with equal chances, so M = [[p, p/2], [1, 0]] on X and <a k>.
    rules = f"states a b k \n X -> <X k> : {p} \n X -> a : (1 - {p})/2 \n X -> b : (1 - {p})/2 \n"
    (found,) = recursions(loads(rules + "<a k> -> X \n <b k> -> a : 1/2 \n <b k> -> b : 1/2"))
    truth = (p + math.sqrt(p * p + 2 * p)) / 2
    assert found.rate.lower <= truth <= found.rate.upper < found.rate.lower + 1e-4


@pytest.mark.parametrize("seed", range(40))
def test_a_standing_holds_of_the_model_that_starts_there(seed):
    model = random_model(seed)
    for found in recursions(model):
        part, (lower, upper) = replace(model, start=found.symbols[0]), found.rate
        if found.standing is Standing.ENDLESS:
            assert decide(part, "term = 0")
        elif found.standing is Standing.SUPERCRITICAL:
            assert decide(part, "term < 1") and upper >= 1
        elif found.standing is Standing.CRITICAL:
            assert decide(part, "term = 1") and decide(part, "work = inf") and lower <= 1 <= upper
        elif found.standing is Standing.SUBCRITICAL:
            assert decide(part, "term = 1") and lower < 1
