"""The rules that bound μ, the least solution of the equations."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from .algebraic import Number
from .equations import ONE
from .facts import Facts
from .guards import ensure
from .numerals import Vector
from .steps import rule


@rule
def upper_bound(facts: Facts, u: Any) -> None:
    equations, point = facts.equations, facts.on_unknowns(u)
    x = defaultdict(lambda: point.scale, point.scaled)
    better = {k: value for k, value in point.values.items() if value < facts.bound(k, True)}
    for k in better:
        holds = equations.value(k, x) <= equations.denominators[k] * point.scale * x[k]
        ensure(holds, f"f(u) <= u fails at {equations.names[k]}")
    facts.upper.update(better)


@rule
def lower_bound(facts: Facts, l: Any, v: Any) -> None:  # noqa: E741
    equations, point, direction = facts.equations, facts.on_unknowns(l), facts.on_unknowns(v)
    x = point.scaled
    x[ONE] = point.scale
    better = {k: value for k, value in point.values.items() if value > facts.bound(k, False)}
    for k in better:
        holds = equations.value(k, x) >= equations.denominators[k] * point.scale * x[k]
        ensure(holds, f"l <= f(l) fails at {equations.names[k]}")
    for block in equations.blocks(better):
        if equations.is_recursive(block):
            for name, slack in block_slacks(facts, block, point, direction):
                ensure(slack > 0, f"J(l) v < v fails at {name}")
    facts.lower.update(better)


def block_slacks(facts: Facts, block: list[int], x: Vector, v: Vector) -> Iterator[tuple[str, Number]]:
    """For each unknown of the block, a positive multiple of `v - J(x) v`, with v taken as 0 outside it."""
    equations = facts.equations
    inside = defaultdict(int, {k: v.scaled[k] for k in block})
    for k in block:
        ensure(inside[k] > 0, f"v is not positive at {equations.names[k]}")
        own = equations.denominators[k] * x.scale * inside[k]
        yield equations.names[k], own - equations.slope(k, x.scaled, inside)


@rule
def complement(facts: Facts) -> None:
    graph, lower, upper = facts.graph, dict(facts.lower), dict(facts.upper)
    terminating, losing = set(facts.terminating), set(facts.losing)
    for symbol, by_exit in facts.equations.unknowns.items():
        lows = {k: facts.bound(k, False) for k in by_exit.values()}
        spare = 1 - sum(lows.values())
        for k, low in lows.items():
            upper[k] = min(facts.bound(k, True), low + spare)
        if spare == 0:
            terminating.add(symbol)
        elif sum(upper[k] for k in lows) < 1:
            losing.add(graph.component_of[symbol])
    for nodes in graph.components:
        # All of a class terminate if one does, and a node on no cycle does if its successors do.
        if not terminating.isdisjoint(nodes) or terminating.issuperset(graph.successors(nodes[0])):
            terminating.update(nodes)
    for symbol, by_exit in facts.equations.unknowns.items():
        if symbol in terminating:
            excess = sum(upper[k] for k in by_exit.values()) - 1
            lower.update({k: max(facts.bound(k, False), upper[k] - excess) for k in by_exit.values()})
    facts.lower, facts.upper, facts.terminating, facts.losing = lower, upper, terminating, losing
