"""A model's Markov chain, enumerated from the definition of a step. It uses nothing but the rules."""

from collections import defaultdict
from fractions import Fraction
from itertools import product
from math import prod
from typing import NamedTuple

from flint import fmpq_mat


class Run(NamedTuple):
    """How a run ended. `exit` is a state, or None for a terminal tree that is not a single state."""

    exit: str | None
    work: int
    time: int


def rewrites(model, tree):
    """How many process leaves and joins the next step rewrites."""
    if tree in model.rows:
        return 1
    return 0 if isinstance(tree, str) else sum(rewrites(model, child) for child in tree)


def step(model, tree):
    """The probability of each tree that one step makes of `tree`."""
    if tree in model.rows:
        return dict(model.rows[tree].probabilities())
    if isinstance(tree, str):
        return {tree: Fraction(1)}
    return {
        tuple(child for child, _ in choice): prod(chance for _, chance in choice)
        for choice in product(*(step(model, child).items() for child in tree))
    }


def runs(model, *, max_work=None, max_time=None):
    """The exact probability of each Run within the given horizons, of which there must be one.

    The number of trees is exponential in `max_work`, and doubly so in `max_time`: about 8 and 3 are quick.
    """
    assert max_work is not None or max_time is not None
    ended = defaultdict(Fraction)
    running = {(model.start, 0): Fraction(1)}
    time = 0
    while running:
        following = defaultdict(Fraction)
        for (tree, work), chance in running.items():
            cost = rewrites(model, tree)
            if cost == 0:
                ended[Run(tree if isinstance(tree, str) else None, work, time)] += chance
            elif time != max_time and (max_work is None or work + cost <= max_work):
                for successor, share in step(model, tree).items():
                    following[successor, work + cost] += chance * share
        running, time = following, time + 1
    return dict(ended)


def marginal(model, measure, up_to, ends_in=None):
    """P(`measure` = k and the run terminates, or ends in the state `ends_in`) for k = 0…`up_to`."""
    chances = [Fraction(0)] * (up_to + 1)
    for run, chance in runs(model, **{f"max_{measure}": up_to}).items():
        if ends_in in (None, run.exit):
            chances[getattr(run, measure)] += chance
    return chances


def size(tree):
    return 1 if isinstance(tree, str) else sum(map(size, tree))


def within_space(model, most, ends_in=None):
    """P(the run terminates, or ends in `ends_in`, and no tree on the way has more than `most` leaves)."""
    chain, pending = {}, [model.start]
    while pending:
        if (tree := pending.pop()) not in chain and size(tree) <= most:
            chain[tree] = step(model, tree) if rewrites(model, tree) else {}
            pending += chain[tree]
    wanted = {tree for tree, following in chain.items() if not following and ends_in in (None, tree)}
    hopeful = set(wanted)
    while more := {tree for tree in chain.keys() - hopeful if not hopeful.isdisjoint(chain[tree])}:
        hopeful |= more
    if model.start not in hopeful:
        return Fraction(0)
    trees = [model.start, *hopeful - {model.start}]
    matrix = fmpq_mat([[str((a == b) - chain[a].get(b, 0)) for b in trees] for a in trees])
    return Fraction(str(matrix.solve(fmpq_mat([[int(tree in wanted)] for tree in trees]))[0, 0]))
