"""Bounds on M v as terms."""

from collections.abc import Callable, Iterator

from ..state import Entries, Point, State
from ..terms import Condition, Label, Term, extreme, holds, is_literal, product, tighter, total

JoinMean = Callable[[State, int, Point], Term]


def _with_chances(state: State, node: int, v: Point, blind: Term, upper: bool) -> Term:
    if not state.had_bounds:
        return blind
    pairs = zip(state.facts.equations.forms[node], state.graph.joins[node])
    return tighter(
        blind, total(product(state.bound(chance, upper), v(join)) for chance, join in pairs), upper
    )


def _largest(state: State, node: int, v: Point) -> Term:
    return extreme((v(join) for join in state.graph.joins[node] if not is_literal(v(join), 0)), True)


def above(state: State, node: int, v: Point) -> Term:
    return _with_chances(state, node, v, _largest(state, node, v), True)


def most(state: State, node: int, v: Point) -> Term:
    children = [v(child) for child in state.graph.children[node] if not is_literal(v(child), 0)]
    if any(holds(child, ">", 0) for child in children):
        return _largest(state, node, v)
    state.require(Condition(child, "=", 0, routine=True) for child in children)
    return above(state, node, v)


def least(state: State, node: int, v: Point) -> Term:
    smallest = extreme(map(v, state.graph.joins[node]), False) if state.graph.always_joins(node) else 0
    return _with_chances(state, node, v, smallest, False)


def offspring(state: State, nodes: list[int], v: Entries, join_mean: JoinMean) -> Iterator[tuple[int, Term]]:
    """Each symbol among the sorted `nodes`, with the bound on `M v`. Outside them v is 0."""
    graph = state.graph
    values: dict[int, Term] = {node: v[node] for node in nodes if node in v}

    def at(node: int) -> Term:
        return values.get(node, 0)

    for node in nodes:
        if node > graph.stuck:
            joins = join_mean(state, node, at) if node in graph.joins else 0
            body = total([*map(at, graph.children[node]), joins])
            if not is_literal(body, 0):
                values[node] = state.named("split", Label("", node=node), body, inline=True)
    for symbol in graph.symbols_in(nodes):
        yield symbol, state.mean(symbol, at)
