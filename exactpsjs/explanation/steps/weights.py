"""The steps that weigh trees."""

from collections import Counter
from collections.abc import Iterator
from math import prod
from typing import Any

from ..state import State
from ..terms import (
    Condition,
    Label,
    Term,
    extreme,
    holds,
    one_of,
    product,
    strict_somewhere,
    tighter,
    total,
)


class _Weights:
    def __init__(self, state: State, entries: Any, upper: bool) -> None:
        self.state, graph = state, state.graph
        self.given = state.on_nodes("w", entries)
        self.number = graph.component_of[graph.symbols_in(self.given)[0]]
        nodes = graph.components[self.number]
        self.symbols = graph.symbols_in(nodes)
        self.splits = [node for node in nodes if node > graph.stuck]
        self.of = {node: self.at_exit(node, upper) for node in graph.below(nodes)}
        self.of.update({symbol: self.weight(symbol) for symbol in self.symbols})
        for node in self.splits:
            body = total(self.of[child] for child in graph.children[node])
            self.of[node] = state.named("split", Label("w", node=node), body, inline=True)

    def weight(self, node: int) -> Term:
        return self.given.get(node, 0)

    def at_exit(self, node: int, upper: bool) -> Term:
        state = self.state
        blind = extreme(map(self.weight, state.graph.exits[node]), upper)
        if not state.had_bounds:
            return blind
        mean = total(
            product(self.weight(e), state.bound(i, upper), state.bound(j, upper))
            for e, products in state.facts.equations.ends[node].items()
            for i, j in products
        )
        return tighter(blind, mean, upper)

    def moves(self, falling: bool) -> list[Condition]:
        """The weight after each symbol's step, and the weight that each join replaces."""
        graph = self.state.graph
        after, before = "≤≥" if falling else "≥≤"
        steps = [
            Condition(self.state.mean(a, self.of.__getitem__), after, self.of[a], Label("w'", node=a))
            for a in self.symbols
        ]
        joins = sorted({join for node in self.splits for join in graph.joins.get(node, ())})
        return steps + [
            Condition(total(map(self.weight, graph.join_states[j])), before, self.of[j], Label("Σw", node=j))
            for j in joins
        ]

    def exits_of_siblings(self) -> Iterator[int]:
        graph = self.state.graph
        for children in map(graph.children.__getitem__, self.splits):
            own = [place for place, child in enumerate(children) if graph.component_of[child] == self.number]
            for place, child in enumerate(children):
                if own and own != [place]:
                    yield from sorted(graph.exits[child])

    def exits_that_get_stuck(self) -> Iterator[int]:
        graph = self.state.graph
        for node in self.splits:
            choices = [graph.exits[child] for child in graph.children[node]]
            tuples = prod(map(len, choices))
            joined = Counter(
                pair for j in graph.joins.get(node, ()) for pair in enumerate(graph.join_states[j])
            )
            for place, choice in enumerate(choices):
                yield from (e for e in choice if joined[place, e] < tuples // len(choice))


def drift(state: State, w: Any) -> None:
    weights = _Weights(state, w, upper=True)
    moves = weights.moves(falling=True)
    strict = any(not holds(move.left, "=", move.right) for move in moves)
    state.require(strict_somewhere(moves) if strict else moves)
    state.require([one_of(Condition(weights.weight(e), ">", 0) for e in weights.exits_of_siblings())])
    sentence = (
        "On {}, $ρ < 1$ and termination is almost sure." if strict else "Termination is almost sure on {}."
    )
    state.conclude(sentence, classes=[weights.number])


def _never_falling(state: State, w: Any, strict: bool) -> list[int]:
    weights = _Weights(state, w, upper=False)
    moves = weights.moves(falling=False)
    state.require(strict_somewhere(moves) if strict else moves)
    stuck = sorted(weights.given.keys() & weights.exits_that_get_stuck())
    state.require(Condition(weights.weight(e), "=", 0) for e in stuck)
    sheds = (
        Condition(weights.at_exit(a, True), "<", weights.of[a], Label("m⁺", node=a)) for a in weights.symbols
    )
    state.require([one_of(sheds)])
    return [weights.number]


def zero_drift(state: State, w: Any) -> None:
    classes = _never_falling(state, w, strict=False)
    state.conclude("On {}, $ρ ≥ 1$ or termination is not almost sure.", classes=classes)


def outward_drift(state: State, w: Any) -> None:
    classes = _never_falling(state, w, strict=True)
    state.conclude("Termination is not almost sure on {}, and so not from the start.", classes=classes)
