"""The distribution of time in floats, by the paper's recurrence on trees. It uses nothing but the rules."""

import math
from collections import defaultdict
from fractions import Fraction
from itertools import product
from math import prod

import numpy as np


def time_table(model, up_to):
    """For each state, and None for stuck, P(time = k and the run ends so) for k = 0…`up_to`."""
    at_once = np.eye(1, up_to + 1)[0]

    def ends(tree):
        if isinstance(tree, str) or tree in table:
            return table.get(tree, {tree: at_once})
        found = defaultdict(float)
        for choice in product(*(ends(child).items() for child in tree)):
            slowest = np.diff(prod(chances.cumsum() for _, chances in choice), prepend=0)
            for end, sequel in table.get(tuple(end for end, _ in choice), {None: at_once}).items():
                found[end] += np.convolve(slowest, sequel)[: up_to + 1]
        return found

    table = {symbol: {} for symbol in model.rows}
    table |= {join: dict.fromkeys(model.rows[join].weights, at_once) for join in model.free}
    # Each round settles one more step.
    for _ in range(up_to):
        for symbol, row in model.rows.items():
            if symbol in model.free:
                continue
            found = defaultdict(float)
            for right, share in row.probabilities():
                for end, chances in ends(right).items():
                    found[end] += float(share) * np.concatenate(([0], chances[:-1]))
            table[symbol] = dict(found)
    return table[model.start]


def time_chances(model, up_to, ends_in=None):
    """P(time = k and the run terminates, or ends in the state `ends_in`) for k = 0…`up_to`."""
    wanted = (chances for end, chances in time_table(model, up_to).items() if ends_in in (None, end))
    return sum(wanted, np.zeros(up_to + 1))


def reference_times(model, works, up_to=100):
    """Each form of time whose sum has settled to about 11 digits, or whose form in `works` is infinite."""
    works = {name[4:]: work for name, work in works.items() if name.startswith("work")}
    table, times = time_table(model, up_to) if min(works.values()) < math.inf else {}, {}
    for form, work in works.items():
        chances = sum((c for end, c in table.items() if form in ("", "(*)", f"({end})")), np.zeros(up_to + 1))
        if work == math.inf:
            times[f"time{form}"] = math.inf
        elif chances[-10:].sum() < 1e-13 * chances.sum():
            mean = Fraction(chances @ np.arange(up_to + 1) / chances.sum())
            short = mean.limit_denominator(5000)
            times[f"time{form}"] = short if abs(short - mean) < 1e-11 else mean
    return times
