"""The distribution of time in floats, by the paper's recurrence on trees. It uses nothing but the rules."""

from collections import defaultdict
from itertools import product
from math import prod

import numpy as np


def time_chances(model, up_to, ends_in=None):
    """P(time = k and the run terminates, or ends in the state `ends_in`) for k = 0…`up_to`."""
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
    # Each round settles one more step.
    for _ in range(up_to):
        for symbol, row in model.rows.items():
            found = defaultdict(float)
            for right, share in row.probabilities():
                for end, chances in ends(right).items():
                    found[end] += float(share) * np.concatenate(([0], chances[:-1]))
            table[symbol] = dict(found)
    wanted = (chances for end, chances in table[model.start].items() if ends_in in (None, end))
    return sum(wanted, np.zeros(up_to + 1))
