"""Seeded small models, with stuck tuples, wide and nested splits, joins, loops and round probabilities."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from exactpsjs import ModelBuilder


def random_model(seed):
    """A model with 1 to 3 processes, 1 to 3 states and up to 5 joins. It starts at X, and has the state q."""
    draw = random.Random(seed)
    processes, states = list("XYZ"[: draw.randint(1, 3)]), list("qrs"[: draw.randint(1, 3)])
    widths = [draw.choice((2, 2, 2, 3)) for _ in range(draw.randint(0, 5))]
    joins = list(dict.fromkeys(tuple(draw.choices(states, k=width)) for width in widths))

    def split(depth):
        kinds = draw.choices(("process", "state", "split"), (6, 3, depth), k=draw.choice((2, 2, 2, 3)))
        return tuple(tree(kind, depth - 1) for kind in kinds)

    def tree(kind, depth):
        return split(depth) if kind == "split" else draw.choice(processes if kind == "process" else states)

    builder = ModelBuilder(states)
    for left in (*processes, *joins):
        count = draw.randint(2, 3) if left in processes else draw.randint(1, 2)
        kinds = draw.choices(("state", "process", "split"), (2, 1, 3 if left in processes else 1), k=count)
        if left in processes and draw.random() < 0.85:
            kinds[0] = "state"
        for kind, share in zip(kinds, _shares(draw, count)):
            builder.rule(left, tree(kind, 1), share)
    return builder.build("X")


def priced_model(seed):
    """`random_model` with a cost on few of its rules. Some also have free joins, or return a signed sum."""
    draw, model = random.Random(f"prices {seed}"), random_model(seed)
    ending = [left for left, row in model.rows.items() if isinstance(left, tuple) and len(row.weights) == 1]
    free = {left for left in ending if set(model.rows[left].weights) <= set(model.states) and seed % 2}
    names = ["cost", *draw.choice([[], ["result+"], ["result-"], ["result+", "result-"]])]
    density = draw.choice([0.15, 0.3, 0.6])

    def price():
        amounts = Fraction(1), Fraction(2), Fraction(1, 2)
        return tuple((name, draw.choice(amounts)) for name in names if draw.random() < density)

    def shares():
        first, second = price(), price()
        return (
            {first: Fraction(1, 3), second: Fraction(2, 3)}
            if first != second and draw.random() < 0.2
            else {first: Fraction(1)}
        )

    prices = {
        left: {r: shares() for r in row.weights} for left, row in model.rows.items() if left not in free
    }
    results = {state: Fraction(draw.randint(-2, 3)) for state in model.states if draw.random() < 0.8}
    return replace(
        model, kind="program", prices=prices, costs=("cost",), free=frozenset(free), results=results
    )


def _shares(draw, count):
    """Round probabilities that sum to 1, the largest first. Round ones make critical models common."""
    whole = draw.choice([n for n in (2, 3, 4, 5, 6, 10) if n >= count])
    cuts = [0, *sorted(draw.sample(range(1, whole), count - 1)), whole]
    return sorted((Fraction(high - low, whole) for low, high in pairwise(cuts)), reverse=True)
