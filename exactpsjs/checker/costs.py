"""The rules that bound expected costs: r = c + M r overall, and z = b + J z for each exit and moment.

Work is the cost that a step means if it names none.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

from .algebraic import Number
from .classes import class_slacks
from .facts import Facts
from .guards import Rejected, ensure
from .means import above, least, mean_slacks
from .numerals import Vector
from .prices import WORK
from .steps import rule


@rule
def work_upper(facts: Facts, r: Any, *, cost: str = WORK) -> None:
    graph, total, mean = facts.graph, facts.on_symbols(r), facts.cost(cost).mean
    for symbol, slack in mean_slacks(facts, graph.reached, total.scaled, above):
        ensure(slack >= mean(symbol) * total.scale, f"r >= c + M r fails at {symbol}")
    bound = total.values.get(graph.start, 0)
    facts.totals[cost, True] = min(bound, facts.totals.get((cost, True), bound))
    facts.terminating |= graph.component_of.keys() - facts.doubtful(cost)


@rule
def work_lower(facts: Facts, r: Any, *, cost: str = WORK) -> None:
    graph, total, prices = facts.graph, facts.on_symbols(r), facts.cost(cost)
    ensure(prices.paying.issuperset(total.values), "r has an entry where nothing is paid")
    join_mean = partial(least, doubtful=facts.doubtful(cost))
    for symbol, slack in mean_slacks(facts, graph.reached, total.scaled, join_mean):
        ensure(slack <= prices.mean(symbol) * total.scale, f"r <= c + M r fails at {symbol}")
    known = facts.totals.get((cost, False), prices.least(graph.start))
    facts.totals[cost, False] = max(known, total.values.get(graph.start, 0))


@rule
def infinite_cost(facts: Facts, v: Any, *, cost: str = WORK) -> None:
    slacks = class_slacks(facts, v, partial(least, doubtful=facts.doubtful(cost)))
    ensure(all(slack <= 0 for each in slacks.values() for slack in each), "v <= least(v) fails")
    paying = facts.cost(cost).paying
    ensure(any(facts.graph.components[number][0] in paying for number in slacks), "no class of v can pay")
    facts.endless.add(cost)


def moment_slacks(
    facts: Facts, z: Vector, cost: str, order: int, upper: bool
) -> Iterator[tuple[str, Number]]:
    """For each entry, a positive multiple of `z - b - J z` at the known bounds. Order 0 has b = 0."""
    equations, prices = facts.equations, facts.cost(cost)
    ensure(
        all(k in prices.paying_unknowns for k in z.values), "the vector has an entry where nothing is paid"
    )
    known = {k: facts.bound(k, upper) for k in range(len(equations.names))}
    if order == 2:
        for k in set(z.values).union(*(equations.factors[k] for k in z.values)):
            if (first := facts.moment(cost, 1, k, upper)) is None:
                raise Rejected("the first moment has no upper bound at an unknown that z uses")
            known[~k] = first
    point = Vector(known)
    x, scale = point.scaled, point.scale
    for k in z.values:
        source = sum([amount * x[i] * x[j] for amount, i, j in prices.source(k, order)]) if order else 0
        rest = equations.denominators[k] * z.scaled[k] * scale - equations.slope(k, x, z.scaled)
        yield equations.names[k], rest * scale - source * z.scale


def bound_moment(facts: Facts, z: Vector, cost: str, order: int, upper: bool) -> None:
    ensure(order in (1, 2), "the moment must be 1 or 2")
    for name, slack in moment_slacks(facts, z, cost, order, upper):
        ensure(slack >= 0 if upper else slack <= 0, f"z {'>=' if upper else '<='} b + J z fails at {name}")
    known, tighter = facts.moments.get((cost, order, upper), {}), min if upper else max
    better = {k: tighter(value, known.get(k, value)) for k, value in z.values.items()}
    facts.moments[cost, order, upper] = known | better


@rule
def conditional_upper(facts: Facts, z: Any, *, cost: str = WORK, moment: int = 1) -> None:
    bounds, paying = facts.on_unknowns(z), facts.cost(cost).paying_unknowns
    lacking = set[int]().union(*(facts.equations.factors[k] for k in bounds.values)).difference(bounds.values)
    ensure(not any(k in paying for k in lacking), "z lacks an unknown that one of its entries depends on")
    bound_moment(facts, bounds, cost, moment, upper=True)


@rule
def conditional_lower(facts: Facts, z: Any, *, cost: str = WORK, moment: int = 1) -> None:
    bound_moment(facts, facts.on_unknowns(z), cost, moment, upper=False)


@rule
def conditional_infinite(facts: Facts, y: Any, *, cost: str = WORK) -> None:
    direction = facts.on_unknowns(y)
    for name, slack in moment_slacks(facts, direction, cost, 0, upper=False):
        ensure(slack <= 0, f"y <= J y fails at {name}")
    facts.infinite |= {(cost, k) for k, value in direction.values.items() if value > 0}


@rule
def critical_blocks(facts: Facts, *, cost: str = WORK) -> None:
    """In a critical class that terminates, ρ(J) is 1 on the blocks that no other of the class needs."""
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
            if needed.isdisjoint(block) and block[0] in facts.cost(cost).paying_unknowns:
                facts.infinite.update((cost, k) for k in block)
