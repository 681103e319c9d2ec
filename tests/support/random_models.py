"""Seeded small models, with stuck tuples, wide and nested splits, joins, loops and round probabilities."""

import random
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


def _shares(draw, count):
    """Round probabilities that sum to 1, the largest first. Round ones make critical models common."""
    whole = draw.choice([n for n in (2, 3, 4, 5, 6, 10) if n >= count])
    cuts = [0, *sorted(draw.sample(range(1, whole), count - 1)), whole]
    return sorted((Fraction(high - low, whole) for low, high in pairwise(cuts)), reverse=True)
