"""The steps that bound expected work."""

from functools import partial
from typing import Any

from ..state import Entries, State, point
from ..terms import Condition, Label, holds, total
from .means import above, least, offspring


def _overall(state: State, r: Any, upper: bool) -> Entries:
    graph, work = state.graph, state.on_nodes("r", r)
    head, relation = ("1 + (M⁺r)", "≤") if upper else ("1 + (M⁻r)", "≥")
    state.require(
        Condition(total([1, mean]), relation, work.get(symbol, 0), Label(head, node=symbol))
        for symbol, mean in offspring(state, sorted(graph.component_of), work, above if upper else least)
    )
    state.improve(state.work[upper], work, upper)
    return work


def work_upper(state: State, r: Any) -> None:
    bound = _overall(state, r, True).get(state.graph.start, 0)
    state.conclude("The expected work is at most {}, and termination is almost sure.", number=bound)


def work_lower(state: State, r: Any) -> None:
    state.conclude(
        "The expected work is at least {}.", number=_overall(state, r, False).get(state.graph.start, 0)
    )


def _conditional(state: State, z: Entries, head: str, upper: bool, costs: bool) -> None:
    x, helpers = partial(state.bound, upper=upper), state.facts.equations.helpers
    for k, entry in z.items():
        image = total([x(k) if costs and k < helpers else 0, *state.slope(k, x, point(z, 0, 0))])
        state.require([Condition(image, "≤" if upper else "≥", entry, Label(head, k))])


def conditional_upper(state: State, z: Any) -> None:
    work = state.on_unknowns("z", z)
    _conditional(state, work, "(c(u) + J(u) z)", upper=True, costs=True)
    state.improve(state.conditional[True], work, True)
    state.conclude("$ζ ≤ z$ wherever $z$ has an entry.")


def conditional_lower(state: State, z: Any) -> None:
    work = state.on_unknowns("z", z)
    _conditional(state, work, "(c(l) + J(l) z)", upper=False, costs=True)
    state.improve(state.conditional[False], work, False)
    state.conclude("$ζ ≥ z$.")


def conditional_infinite(state: State, y: Any) -> None:
    direction = state.on_unknowns("y", y)
    _conditional(state, direction, "(J(l) y)", upper=False, costs=False)
    if positive := [k for k, entry in direction.items() if holds(entry, ">", 0)]:
        state.require(Condition(direction[k], ">", 0, routine=True) for k in positive)
        state.conclude("$ζ$ is infinite at {}.", unknowns=positive)
