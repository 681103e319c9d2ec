"""The steps that bound μ."""

from collections.abc import Iterator
from typing import Any

from ...checker.numerals import read_polynomial, read_rational
from ..state import Entries, Point, State, point
from ..terms import Condition, Label, Named, holds, one_minus, polynomial_at, total


def number_field(state: State, polynomial: Any, low: Any, high: Any) -> None:
    coefficients = read_polynomial(polynomial)[0]
    a, b = (
        Named(f"alpha_{name}", Label(letter), read_rational(end))
        for name, letter, end in (("low", "a", low), ("high", "b", high))
    )
    state.root = coefficients, a, b
    state.step.witnesses.append([a, b])
    at_a, at_b = polynomial_at(coefficients, a), polynomial_at(coefficients, b)
    first, second = "<>" if holds(at_a, "<", 0) else "><"
    state.require([Condition(0, "≤", a, routine=True), Condition(a, "≤", b, routine=True)])
    state.require([Condition(at_a, first, 0, Label("P(a)")), Condition(at_b, second, 0, Label("P(b)"))])
    state.conclude("$P$ has a root $α$ between $a$ and $b$.")


def _better(state: State, entries: Entries, upper: bool) -> Entries:
    """The entries that improve on the known bound. The others must be known already."""
    better = {}
    for k, entry in entries.items():
        if holds(entry, "<" if upper else ">", state.bound(k, upper)):
            better[k] = entry
        else:
            state.require([Condition(entry, "≥" if upper else "≤", state.bound(k, upper), routine=True)])
    return better


def _contraction(
    state: State, block: list[int], letter: str, x: Point, v: Entries, relation: str
) -> Iterator[Condition]:
    inside = point({k: v[k] for k in block if k in v}, 0, 0)
    for k in block:
        yield Condition(inside(k), ">", 0, routine=True)
        yield Condition(total(state.slope(k, x, inside)), relation, inside(k), Label(f"(J({letter}) v)", k))


def upper_bound(state: State, u: Any) -> None:
    entries = state.on_unknowns("u", u)
    better, x = _better(state, entries, True), point(entries, 1, 1)
    state.require(Condition(state.image(k, x), "≤", x(k), Label("f(u)", k)) for k in better)
    state.bounds[True].update(better)
    state.conclude("$μ ≤ u$.")


def lower_bound(state: State, l: Any, v: Any) -> None:  # noqa: E741
    equations = state.facts.equations
    entries, direction = state.on_unknowns("l", l), state.on_unknowns("v", v)
    better, x = _better(state, entries, False), point(entries, 0, 1)
    state.require(Condition(state.image(k, x), "≥", x(k), Label("f(l)", k)) for k in better)
    for block in equations.blocks(better):
        if len(block) > 1 or block[0] in equations.factors(block[0]):
            state.require(_contraction(state, block, "l", x, direction, "<"))
    state.bounds[False].update(better)
    state.conclude("$μ ≥ l$.")


def exact_point(state: State, x: Any, v: Any) -> None:
    equations = state.facts.equations
    entries, direction = state.on_unknowns("x", x), state.on_unknowns("v", v)
    at, new = point(entries, 0, 1), {}
    for k, entry in entries.items():
        known = [Condition(entry, "=", state.bound(k, upper), routine=True) for upper in (False, True)]
        if all(map(Condition.holds, known)):
            state.require(known)
        else:
            new[k] = entry
            state.require([Condition(state.image(k, at), "=", entry, Label("f(x)", k))])
    for block in equations.blocks(new):
        inside = set(block)
        if any(i in inside and j in inside for k in block for _, i, j in equations.terms[k]):
            state.require(_contraction(state, block, "x", at, direction, "≤"))
    for bounds in state.bounds.values():
        bounds.update(new)
    state.conclude("$μ = x$ wherever $x$ has an entry.")


def _from_the_others(state: State, unknowns: list[int], upper: bool) -> None:
    for k in unknowns:
        rest = one_minus(state.bound(other, not upper) for other in unknowns if other != k)
        if holds(rest, "<" if upper else ">", state.bound(k, upper)):
            state.bounds[upper][k] = bound = state.named("upper" if upper else "lower", Label("μ", k), rest)
            state.step.derived.append(("≤" if upper else "≥", bound))


def complement(state: State) -> None:
    by_symbol = {symbol: list(by_exit.values()) for symbol, by_exit in state.facts.equations.unknowns.items()}
    sure, losing = [], []
    for symbol, unknowns in by_symbol.items():
        _from_the_others(state, unknowns, True)
        low, high = (total(state.bound(k, upper) for k in unknowns) for upper in (False, True))
        if holds(low, "=", 1):
            state.require([Condition(low, "=", 1, Label("Σl", node=symbol))])
            sure.append(symbol)
        elif holds(high, "<", 1):
            state.require([Condition(high, "<", 1, Label("Σu", node=symbol))])
            losing.append(symbol)
    for symbol, unknowns in by_symbol.items():
        if symbol in state.facts.terminating:
            _from_the_others(state, unknowns, False)
    if state.step.derived:
        state.conclude("These bounds hold from here on.")
    if sure:
        state.conclude("Termination is almost sure from {}.", nodes=sure)
    if losing:
        state.conclude("Termination is not almost sure from {}, and so not from the start.", nodes=losing)
