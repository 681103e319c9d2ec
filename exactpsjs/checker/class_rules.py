"""The rules that compare the mean matrix of a class with 1. A witness may cover several classes."""

from collections.abc import Iterator
from typing import Any

from .algebraic import Number
from .facts import Facts
from .guards import ensure
from .means import JoinMean, above, least, mean_slacks, most


def class_slacks(facts: Facts, entries: Any, join_mean: JoinMean) -> Iterator[tuple[int, dict[int, Number]]]:
    """Bottom up, each class on which the vector is not 0, with `v - M v` on its symbols."""
    graph, v = facts.graph, facts.on_symbols(entries)
    for number in sorted({graph.component_of[symbol] for symbol in v.values if v.scaled[symbol] > 0}):
        yield number, dict(mean_slacks(facts, graph.components[number], v.scaled, join_mean))


def conclude_termination(facts: Facts, number: int) -> None:
    nodes = facts.graph.components[number]
    ensure(
        facts.terminate(facts.graph.below(nodes)), "the symbols below the class are not known to terminate"
    )
    facts.terminating.update(nodes)


def subcritical(facts: Facts, v: Any) -> None:
    for number, slacks in class_slacks(facts, v, above):
        ensure(all(slack >= 0 for slack in slacks.values()), "M v <= v fails")
        ensure(any(slack > 0 for slack in slacks.values()), "M v < v holds for no symbol of a class")
        conclude_termination(facts, number)
        facts.subcritical.add(number)


def branching(facts: Facts, v: Any) -> None:
    for number, slacks in class_slacks(facts, v, most):
        ensure(all(slack >= 0 for slack in slacks.values()), "most(v) <= v fails")
        ensure(all(facts.graph.exits[symbol] for symbol in slacks), "a symbol of the class has no exit")
        conclude_termination(facts, number)


def infinite_work(facts: Facts, v: Any) -> None:
    for number, slacks in class_slacks(facts, v, least):
        ensure(all(slack <= 0 for slack in slacks.values()), "v <= least(v) fails")
        facts.critical.add(number)


def supercritical(facts: Facts, v: Any) -> None:
    for _, slacks in class_slacks(facts, v, least):
        ensure(all(slack <= 0 for slack in slacks.values()), "v <= least(v) fails")
        ensure(any(slack < 0 for slack in slacks.values()), "v < least(v) holds for no symbol of a class")
        facts.leaks = True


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
            helpers = {k for k in equations.factors(pending.pop()) if k >= equations.helpers} - inside
            inside |= helpers
            pending.extend(helpers)
        blocks, needed = equations.blocks(inside), set[int]()
        for block in blocks:
            needed |= {factor for k in block for factor in equations.factors(k)}.difference(block)
        for block in blocks:
            if needed.isdisjoint(block):
                facts.z_infinite.update(block)
