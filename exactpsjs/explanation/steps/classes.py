"""The steps that compare the mean matrix of a class with 1."""

from typing import Any

from ..state import State
from ..terms import Condition, Label, holds, strict_somewhere
from .means import JoinMean, above, least, most, offspring


def _compare(state: State, entries: Any, join_mean: JoinMean, relation: str, strict: bool) -> list[int]:
    """Requires `M v` to stand in the relation to v, on each class where v is not 0, and returns those."""
    graph, v = state.graph, state.on_nodes("v", entries)
    positive = {graph.component_of[symbol]: entry for symbol, entry in v.items() if holds(entry, ">", 0)}
    head = "(M⁺v)" if relation == "≤" else "(M⁻v)"
    for number in sorted(positive):
        conditions = [
            Condition(mean, relation, v.get(symbol, 0), Label(head, node=symbol))
            for symbol, mean in offspring(state, graph.components[number], v, join_mean)
        ]
        state.require([Condition(positive[number], ">", 0, routine=True)])
        state.require(strict_somewhere(conditions) if strict else conditions)
    return sorted(positive)


def subcritical(state: State, v: Any) -> None:
    if classes := _compare(state, v, above, "≤", strict=True):
        state.conclude("On {}, $ρ < 1$ and termination is almost sure.", classes=classes)


def branching(state: State, v: Any) -> None:
    if classes := _compare(state, v, most, "≤", strict=False):
        state.conclude("Termination is almost sure on {}.", classes=classes)


def infinite_work(state: State, v: Any) -> None:
    if classes := _compare(state, v, least, "≥", strict=False):
        state.conclude("On {}, $ρ ≥ 1$ or termination is not almost sure.", classes=classes)


def supercritical(state: State, v: Any) -> None:
    if classes := _compare(state, v, least, "≥", strict=True):
        state.conclude("Termination is not almost sure on {}, and so not from the start.", classes=classes)


def critical_blocks(state: State) -> None:
    if state.facts.z_infinite:
        state.conclude("$ζ$ is infinite at {}.", unknowns=sorted(state.facts.z_infinite))
