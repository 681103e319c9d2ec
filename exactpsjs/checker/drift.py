"""The rules that weigh trees, so that the weight of a run falls, stays level or rises on average."""

from math import prod
from typing import Any

from .algebraic import Number
from .classes import conclude_termination
from .facts import Facts
from .guards import ensure
from .steps import rule


class Weights:
    """Weights on the symbols of one class and on exits, extended to its inner nodes and to what is below."""

    def __init__(self, facts: Facts, entries: Any, upper: bool) -> None:
        self.facts, graph = facts, facts.graph
        given = facts.on_nodes(entries)
        numbers = {graph.component_of[symbol] for symbol in graph.symbols_in(given.values)}
        ensure(len(numbers) == 1, "the weights must name the symbols of one class")
        self.number = numbers.pop()
        nodes = graph.components[self.number]
        self.symbols = graph.symbols_in(nodes)
        self.splits = [node for node in nodes if node > graph.stuck]
        self.given = given.scaled  # No name stands for `stuck`, so it weighs 0.
        self.of = {node: self.at_exit(node, upper) for node in graph.below(nodes)}
        self.of.update({symbol: self.given[symbol] for symbol in self.symbols})
        for node in self.splits:
            self.of[node] = sum([self.of[child] for child in graph.children[node]])

    def at_exit(self, node: int, upper: bool) -> Number:
        """A bound on the mean weight of the node's exit. The lower one holds if the node terminates."""
        facts, pick = self.facts, max if upper else min
        extreme = pick((self.given[e] for e in facts.graph.exits[node]), default=0)
        if not facts.has_bounds():
            return extreme
        mean = sum(
            self.given[e] * facts.bound(i, upper) * facts.bound(j, upper)
            for e, products in facts.equations.ends[node].items()
            for _, i, j in products
        )
        return min(extreme, mean) if upper else max(extreme, mean)

    def tuple_weight(self, join: int) -> Number:
        return sum([self.given[state] for state in self.facts.graph.join_states[join]])

    def losses(self) -> list[Number]:
        """Positive multiples of the mean weight lost by each symbol's step, and by each join's forming."""
        graph = self.facts.graph
        joins = {join for node in self.splits for join in graph.joins.get(node, ())}
        return [self.tuple_weight(join) - self.of[join] for join in joins] + [
            graph.denominators[symbol] * self.of[symbol]
            - sum([weight * self.of[right] for right, weight in graph.rules[symbol].items()])
            for symbol in self.symbols
        ]


@rule
def drift(facts: Facts, w: Any) -> None:
    graph, weights = facts.graph, Weights(facts, w, upper=True)
    losses = weights.losses()
    ensure(all(loss >= 0 for loss in losses), "the weight can rise on average")

    def waits_with_weight(children: tuple[int, ...]) -> bool:
        heavy = [any(weights.given[e] > 0 for e in graph.exits[child]) for child in children]
        count = sum(heavy)
        return any(graph.component_of[c] == weights.number and count > own for c, own in zip(children, heavy))

    waiting = any(waits_with_weight(graph.children[node]) for node in weights.splits)
    ensure(waiting, "no child in the class has a sibling with an exit of positive weight")
    conclude_termination(facts, [weights.number])
    if any(loss > 0 for loss in losses):
        facts.subcritical.add(weights.number)


def never_falling(facts: Facts, w: Any) -> Weights:
    graph, weights = facts.graph, Weights(facts, w, upper=False)
    ensure(all(loss <= 0 for loss in weights.losses()), "the weight can fall on average")
    for node in weights.splits:
        choices = [graph.exits[child] for child in graph.children[node]]
        weightless = prod(sum(weights.given[e] == 0 for e in choice) for choice in choices)
        heavy_joins = sum(weights.tuple_weight(join) > 0 for join in graph.joins.get(node, ()))
        ensure(weightless + heavy_joins == prod(map(len, choices)), "a tuple with weight can get stuck")
    sheds = any(weights.of[symbol] > weights.at_exit(symbol, True) for symbol in weights.symbols)
    ensure(sheds, "no symbol of the class is known to outweigh its exit on average")
    return weights


@rule
def zero_drift(facts: Facts, w: Any) -> None:
    facts.critical.add(never_falling(facts, w).number)


@rule
def outward_drift(facts: Facts, w: Any) -> None:
    weights = never_falling(facts, w)
    ensure(any(loss < 0 for loss in weights.losses()), "the weight rises nowhere")
    facts.losing.add(weights.number)
