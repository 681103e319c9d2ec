"""Valid certificates that use every rule: written by hand, and found by the prover."""

from contextlib import suppress
from fractions import Fraction
from functools import cache

import exactpsjs
from exactpsjs.auditing import families
from tests.checker.test_guards import EVERY_ACCEPTED
from tests.support.proofs import GOLDEN, GOLDEN_FIELD, certificate, model, step
from tests.support.random_models import priced_model, random_model

TWO_JOINS = "states q r; X -> <X X> : 1/4; X -> q : 1/2; X -> r : 1/4; <q r> -> X; <r q> -> X"
QUANTITIES = ("term", "term(q)", "work", "work(q)", "work(*)", "finite_space")
PRICED = ("cost", "var(cost(*))", "result", "cost(q)", "var(result)")


def random_proofs(seeds):
    for seed in seeds:
        with suppress(exactpsjs.InputError):
            yield exactpsjs.value(random_model(seed), QUANTITIES[seed % len(QUANTITIES)], 3).certificate
        with suppress(exactpsjs.InputError):
            yield exactpsjs.value(priced_model(seed), PRICED[seed % len(PRICED)], 3).certificate


@cache
def sample_proofs():
    queries = [
        (families.queue(2, 1), "term = 1"),
        (families.queue(2, 1), "work = inf"),
        (families.valued_tree(2, 2, 1), "work(v0) = inf"),
        (exactpsjs.load("example:running"), "term != 1/2"),
        (exactpsjs.load("example:running"), "work(q) != 1"),
        (exactpsjs.load("example:running"), "time(q) != 1.4"),
    ]
    return [
        *EVERY_ACCEPTED,
        *(exactpsjs.decide(*query).certificate for query in queries),
        exactpsjs.value(model(GOLDEN), "work(*)", 3, exact=True).certificate,
        exactpsjs.value(exactpsjs.load("example:running"), "term(q)", 3, exact=True).certificate,
        exactpsjs.value(families.queue(2, 1, Fraction(1, 20)), "work(s0)", 3, exact=True).certificate,
        # The weights of the two joins are algebraic, and the larger one counts.
        certificate(
            TWO_JOINS,
            "work < inf",
            GOLDEN_FIELD,
            step("subcritical", v={0: 1, 1: ["1", "1"], 2: ["2", "-1"]}),
        ),
        *random_proofs(range(24)),
    ]
