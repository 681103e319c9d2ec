"""The rules that bound expected work: r = 1 + M r overall, and z = c + J z for each exit."""

from collections.abc import Iterator
from typing import Any

from .algebraic import Number
from .facts import Facts
from .guards import ensure
from .means import above, least, mean_slacks
from .numerals import Vector
from .steps import rule


@rule
def work_upper(facts: Facts, r: Any) -> None:
    graph, work = facts.graph, facts.on_symbols(r)
    for symbol, slack in mean_slacks(facts, graph.reached, work.scaled, above):
        ensure(slack >= graph.denominators[symbol] * work.scale, f"r >= 1 + M r fails at {symbol}")
    bound = work.values[graph.start]
    facts.work_upper = bound if facts.work_upper is None else min(bound, facts.work_upper)
    facts.terminating.update(graph.component_of)


@rule
def work_lower(facts: Facts, r: Any) -> None:
    graph, work = facts.graph, facts.on_symbols(r)
    for symbol, slack in mean_slacks(facts, graph.reached, work.scaled, least):
        ensure(slack <= graph.denominators[symbol] * work.scale, f"r <= 1 + M r fails at {symbol}")
    facts.work_lower = max(facts.work_lower, work.values.get(graph.start, 0))


def conditional_slacks(facts: Facts, z: Vector, upper: bool, cost: int) -> Iterator[tuple[str, Number]]:
    """For each entry, a positive multiple of `z - cost * c(x) - J(x) z`, at the upper or lower bounds x."""
    equations, x = facts.equations, facts.bounds(upper)
    for k in z.values:
        own = cost * x.scaled[k] * z.scale if k < equations.helpers else 0
        slack = equations.denominators[k] * (z.scaled[k] * x.scale - own)
        yield equations.names[k], slack - equations.slope(k, x.scaled, z.scaled)


@rule
def conditional_upper(facts: Facts, z: Any) -> None:
    work = facts.on_unknowns(z)
    closed = all(facts.equations.factors[k] <= work.values.keys() for k in work.values)
    ensure(closed, "z lacks an unknown that one of its entries depends on")
    for name, slack in conditional_slacks(facts, work, True, 1):
        ensure(slack >= 0, f"z >= c + J z fails at {name}")
    facts.z_upper.update({k: min(value, facts.z_upper.get(k, value)) for k, value in work.values.items()})


@rule
def conditional_lower(facts: Facts, z: Any) -> None:
    work = facts.on_unknowns(z)
    for name, slack in conditional_slacks(facts, work, False, 1):
        ensure(slack <= 0, f"z <= c + J z fails at {name}")
    facts.z_lower.update({k: max(value, facts.z_lower.get(k, 0)) for k, value in work.values.items()})


@rule
def conditional_infinite(facts: Facts, y: Any) -> None:
    direction = facts.on_unknowns(y)
    for name, slack in conditional_slacks(facts, direction, False, 0):
        ensure(slack <= 0, f"y <= J y fails at {name}")
    facts.z_infinite.update(k for k, value in direction.values.items() if value > 0)


@rule
def critical_blocks(facts: Facts) -> None:
    """In a critical class that terminates, z is infinite on the blocks that no other of the class needs."""
    graph, equations = facts.graph, facts.equations
    for number in facts.critical:
        nodes = graph.components[number]
        if not facts.terminating.issuperset(nodes):
            continue
        own = {k for symbol in graph.symbols_in(nodes) for k in equations.unknowns[symbol].values()}
        inside, pending = set(own), list(own)
        while pending:
            helpers = {k for k in equations.factors[pending.pop()] if k >= equations.helpers} - inside
            inside |= helpers
            pending.extend(helpers)
        blocks, needed = equations.blocks(inside), set[int]()
        for block in blocks:
            needed |= {factor for k in block for factor in equations.factors[k]}.difference(block)
        for block in blocks:
            if needed.isdisjoint(block):
                facts.z_infinite.update(block)
