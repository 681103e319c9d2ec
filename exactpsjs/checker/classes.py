"""The rules that compare the mean matrix of a class with 1. A witness may cover several classes."""

from collections.abc import Collection
from typing import Any

from .algebraic import Number
from .facts import Facts
from .guards import ensure
from .means import JoinMean, above, least, mean_slacks, most
from .steps import rule


def class_slacks(facts: Facts, entries: Any, join_mean: JoinMean) -> dict[int, list[Number]]:
    """For each class on which the vector is not 0, `v - M v` on its symbols."""
    graph, v = facts.graph, facts.on_symbols(entries)
    numbers = {graph.component_of[symbol] for symbol in v.values if v.scaled[symbol] > 0}
    return {n: [s for _, s in mean_slacks(facts, graph.components[n], v.scaled, join_mean)] for n in numbers}


def conclude_termination(facts: Facts, numbers: Collection[int]) -> None:
    nodes = [node for number in numbers for node in facts.graph.components[number]]
    sure = facts.terminate(facts.graph.below(nodes), then=nodes)
    ensure(sure, "the symbols below the class are not known to terminate")


@rule
def subcritical(facts: Facts, v: Any) -> None:
    slacks = class_slacks(facts, v, above)
    ensure(all(slack >= 0 for each in slacks.values() for slack in each), "M v <= v fails")
    strict = all(any(slack > 0 for slack in each) for each in slacks.values())
    ensure(strict, "M v < v holds for no symbol of a class")
    conclude_termination(facts, slacks)
    facts.subcritical.update(slacks)


@rule
def branching(facts: Facts, v: Any) -> None:
    graph, slacks = facts.graph, class_slacks(facts, v, most)
    ensure(all(slack >= 0 for each in slacks.values() for slack in each), "most(v) <= v fails")
    symbols = [symbol for number in slacks for symbol in graph.symbols_in(graph.components[number])]
    ensure(all(graph.exits[symbol] for symbol in symbols), "a symbol of the class has no exit")
    conclude_termination(facts, slacks)


@rule
def infinite_work(facts: Facts, v: Any) -> None:
    slacks = class_slacks(facts, v, least)
    ensure(all(slack <= 0 for each in slacks.values() for slack in each), "v <= least(v) fails")
    facts.critical.update(slacks)


@rule
def supercritical(facts: Facts, v: Any) -> None:
    slacks = class_slacks(facts, v, least)
    ensure(all(slack <= 0 for each in slacks.values() for slack in each), "v <= least(v) fails")
    strict = all(any(slack < 0 for slack in each) for each in slacks.values())
    ensure(strict, "v < least(v) holds for no symbol of a class")
    facts.losing.update(slacks)
