"""The rules that bound μ, the least solution of the equations."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from .algebraic import Field, Number
from .equations import ONE
from .facts import Facts
from .guards import ensure
from .numerals import Vector, read_polynomial, read_rational


def number_field(facts: Facts, polynomial: Any, low: Any, high: Any) -> None:
    ensure(facts.field is None, "a proof has one number field")
    facts.field = Field(read_polynomial(polynomial)[0], read_rational(low), read_rational(high))


def upper_bound(facts: Facts, u: Any) -> None:
    equations, point = facts.equations, facts.on_unknowns(u)
    x = defaultdict(lambda: point.scale, point.scaled)
    better = {k: value for k, value in point.values.items() if value < facts.bound(k, True)}
    for k in better:
        holds = equations.value(k, x) <= equations.denominators[k] * point.scale * x[k]
        ensure(holds, f"f(u) <= u fails at {equations.names[k]}")
    facts.upper.update(better)


def lower_bound(facts: Facts, l: Any, v: Any) -> None:  # noqa: E741
    equations, point, direction = facts.equations, facts.on_unknowns(l), facts.on_unknowns(v)
    x = point.scaled
    x[ONE] = point.scale
    better = {k: value for k, value in point.values.items() if value > facts.bound(k, False)}
    for k in better:
        holds = equations.value(k, x) >= equations.denominators[k] * point.scale * x[k]
        ensure(holds, f"l <= f(l) fails at {equations.names[k]}")
    for block in equations.blocks(better):
        if len(block) > 1 or block[0] in equations.factors(block[0]):
            for name, slack in block_slacks(facts, block, point, direction):
                ensure(slack > 0, f"J(l) v < v fails at {name}")
    facts.lower.update(better)


def exact_point(facts: Facts, x: Any, v: Any) -> None:
    equations, point, direction = facts.equations, facts.on_unknowns(x), facts.on_unknowns(v)
    point.scaled[ONE] = point.scale
    new = {
        k: value
        for k, value in point.values.items()
        if not facts.bound(k, False) == value == facts.bound(k, True)
    }
    for k in new:
        name = equations.names[k]
        ensure(equations.factors(k) <= point.values.keys(), f"x lacks an unknown that {name} depends on")
        holds = equations.value(k, point.scaled) == equations.denominators[k] * point.scale * point.scaled[k]
        ensure(holds, f"x = f(x) fails at {name}")
    for block in equations.blocks(new):
        inside = set(block)
        if any(i in inside and j in inside for k in block for _, i, j in equations.terms[k]):
            for name, slack in block_slacks(facts, block, point, direction):
                ensure(slack >= 0, f"J(x) v <= v fails at {name}")
    facts.lower.update(new)
    facts.upper.update(new)


def block_slacks(facts: Facts, block: list[int], x: Vector, v: Vector) -> Iterator[tuple[str, Number]]:
    """For each unknown of the block, a positive multiple of `v - J(x) v`, with v taken as 0 outside it."""
    equations = facts.equations
    inside = defaultdict(int, {k: v.scaled[k] for k in block})
    for k in block:
        ensure(inside[k] > 0, f"v is not positive at {equations.names[k]}")
        own = equations.denominators[k] * x.scale * inside[k]
        yield equations.names[k], own - equations.slope(k, x.scaled, inside)


def complement(facts: Facts) -> None:
    for symbol, by_exit in facts.equations.unknowns.items():
        lows = {k: facts.bound(k, False) for k in by_exit.values()}
        spare = 1 - sum(lows.values())
        for k, low in lows.items():
            facts.upper[k] = min(facts.bound(k, True), low + spare)
        if spare == 0:
            facts.terminating.add(symbol)
        elif sum(facts.upper[k] for k in lows) < 1:
            facts.leaks = True
    for nodes in facts.graph.components:
        # All of a class terminate if one does, and a node on no cycle does if its successors do.
        if facts.terminating.issuperset(facts.graph.successors(nodes[0])):
            facts.terminating.add(nodes[0])
        if not facts.terminating.isdisjoint(nodes):
            facts.terminating.update(nodes)
    for symbol, by_exit in facts.equations.unknowns.items():
        if symbol in facts.terminating:
            excess = sum(facts.upper[k] for k in by_exit.values()) - 1
            for k in by_exit.values():
                facts.lower[k] = max(facts.bound(k, False), facts.upper[k] - excess)
