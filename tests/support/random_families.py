"""Seeded small models whose probabilities depend on the parameter p, and are valid for 0 <= p <= 1."""

import random

from exactpsjs import convert, loads

from .random_models import random_model

_SHARES = ("p", "p", "1 - p", "p^2", "4*p*(1 - p)", "p/(1 + p)", "(2*p - 1)^2", "p/2")


def random_family(seed):
    """`random_model(seed)`, in which a share of the first rule of X, and of some others, moves to a split."""
    draw = random.Random(seed)
    lines = ["param p = 1/3"]
    moved = set()
    for line in convert(random_model(seed), "psjs").text.splitlines():
        left, arrow, rest = line.partition(" -> ")
        if arrow and left not in moved and (left == "X" or draw.random() < 0.3):
            moved.add(left)
            right, _, chance = rest.partition(" : ")
            share, other = draw.choice(_SHARES), draw.choice(("<X X>", "<X X>", "<X q>", "<X X X>"))
            lines.append(f"{left} -> {right} : ({chance or 1}) * (1 - ({share}))")
            lines.append(f"{left} -> {other} : ({chance or 1}) * ({share})")
        else:
            lines.append(line)
    return loads("\n".join(lines))
