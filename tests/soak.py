"""Holds the engine against the reference on seeded random models: `python -m tests.soak [COUNT [FIRST]]`."""

import math
import sys
from collections import Counter
from fractions import Fraction
from random import Random

import exactpsjs
from tests.support.random_models import priced_model, random_model
from tests.support.reference import agrees, reference_values
from tests.support.reference_costs import reference_costs


def subject(seed, priced):
    model = priced_model(seed) if priced else random_model(seed)
    return model, reference_costs(model, ["cost", "work"]) if priced else reference_values(model)


def queries(values, seed):
    """The boundary questions, and a few quantities against a near fraction, with their truths."""
    boundaries = {"term": Fraction(1), "finite_space": Fraction(1), "work": math.inf, "cost": math.inf}
    asked = {quantity: number for quantity, number in boundaries.items() if quantity in values}
    pairs = list(asked.items())
    for quantity in Random(seed).sample(sorted(values), min(len(values), 4 if "cost" in values else 2)):
        value = values[quantity]
        pairs.append((quantity, value if value == math.inf else value.limit_denominator(1000)))
    for quantity, number in dict.fromkeys(pairs):
        value = values[quantity]
        comparison = Random(f"{seed}{quantity}").choice(["=", "<", ">"]) if quantity not in asked else "="
        equal = agrees(value, number)
        truth = equal if comparison == "=" else not equal and (value < number) == (comparison == "<")
        yield f"{quantity} {comparison} {number}", truth


def outcomes(seed, timeout=20, priced=False):
    model, values = subject(seed, priced)
    for query, truth in queries(values, seed):
        answer = exactpsjs.decide(model, query, timeout=timeout)
        yield (
            query,
            answer,
            "undecided" if answer.verdict is None else "right" if answer.verdict is truth else "wrong",
        )


def main(count=10_000, first=0):
    tally, rules = Counter(), Counter()
    for seed in range(first, first + count):
        for query, answer, outcome in (*outcomes(seed), *outcomes(seed, priced=True)):
            tally[outcome] += 1
            rules.update(answer.method.split(", "))
            if outcome != "right":
                print(f"seed {seed}: {query}: {outcome}", flush=True)
    print(
        f"{count} models: " + ", ".join(f"{tally[kind]} {kind}" for kind in ("right", "wrong", "undecided"))
    )
    print("rules used:", dict(rules.most_common()))
    return int(tally["wrong"] + tally["undecided"] > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
