"""Approximates a small model's quantities by plain iteration on its trees, with none of the engine's code."""

from collections import defaultdict
from itertools import product
from math import prod

STUCK = None


def outcomes(model, rounds=2000):
    """For each exit of the start: its probability, and the expected work summed over the runs that end so."""
    table = {symbol: {} for symbol in model.rows}
    for _ in range(rounds):
        before = dict(table)
        for symbol, row in model.rows.items():
            sums = defaultdict(lambda: [0.0, 0.0])
            for right, weight in row.weights.items():
                share = weight / row.denominator
                for end, (chance, work) in _ends(right, table).items():
                    sums[end][0] += share * chance
                    sums[end][1] += share * (chance + work)
            table[symbol] = dict(sums)
        if table == before:
            return table[model.start]
    raise AssertionError("the iteration did not settle")


def _ends(tree, table):
    if isinstance(tree, str):
        return table.get(tree, {tree: (1.0, 0.0)})
    sums = defaultdict(lambda: [0.0, 0.0])
    for choice in product(*(_ends(child, table).items() for child in tree)):
        chance = prod(value[0] for _, value in choice)
        work = sum(chance * value[1] / value[0] for _, value in choice if value[0])
        states = tuple(end for end, _ in choice)
        for end, (then_chance, then_work) in table.get(states, {STUCK: (1.0, 0.0)}).items():
            sums[end][0] += chance * then_chance
            sums[end][1] += work * then_chance + chance * then_work
    return sums


def term(model):
    return sum(chance for chance, _ in outcomes(model).values())


def finished_work(model):
    """The expected work, counted as 0 on the runs that never terminate."""
    return sum(work for _, work in outcomes(model).values())
