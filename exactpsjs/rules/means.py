"""The mean matrix, which several families use: the chances of the joins to put in it, and M v as terms."""

from collections.abc import Callable, Iterator, Sequence, Set
from fractions import Fraction

from ..checker.algebraic import Number
from .ledger import Ledger
from .record import Entries, Point, State
from .terms import Condition, Label, Term, extreme, holds, is_literal, product, tighter, total

Chances = Callable[[int], Sequence[Number]]
JoinMean = Callable[[State, int, Point], Term]
_NONE: Set[int] = frozenset()


def exact_chances(ledger: Ledger, node: int, doubtful: Set[int] = _NONE) -> list[Number] | None:
    """The chances if they are known, given that the children terminate unless they are `doubtful`."""
    graph = ledger.graph
    if len(graph.joins[node]) == 1 and graph.always_joins(node) and doubtful.isdisjoint(graph.children[node]):
        return [1]
    if not ledger.facts.has_bounds():
        return None
    values = [ledger.exact(chance) for chance in ledger.equations.forms[node]]
    known = [value for value in values if value is not None]
    return known if len(known) == len(values) else None


def even_chances(ledger: Ledger, upper: bool, doubtful: Set[int] = _NONE) -> Chances:
    """Unknown chances are shared evenly. That is as good as the truth if a node's joins all weigh alike."""

    def chances(node: int) -> Sequence[Number]:
        count = len(ledger.graph.joins[node])
        share = Fraction(1, count) if upper or ledger.graph.always_joins(node) else 0
        return exact_chances(ledger, node, doubtful) or [share] * count

    return chances


def bounded_chances(ledger: Ledger, upper: bool, doubtful: Set[int] = _NONE) -> Chances:
    return lambda node: (
        exact_chances(ledger, node, doubtful)
        or [ledger.facts.bound(k, upper) for k in ledger.equations.forms[node]]
    )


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


def least(state: State, node: int, v: Point, doubtful: Set[int] = _NONE) -> Term:
    joins = state.graph.always_joins(node) and doubtful.isdisjoint(state.graph.children[node])
    values = [v(join) for join in state.graph.joins[node]]
    smallest = extreme(values, False) if joins and not any(is_literal(each, 0) for each in values) else 0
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
