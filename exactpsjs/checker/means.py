"""Bounds on M v, where M is the mean matrix: the expected offspring of each symbol."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Set

from .algebraic import Number
from .facts import Facts

# A bound on the mean of v over the join, if any, that an inner node forms.
JoinMean = Callable[[Facts, int, Mapping[int, Number]], Number]


def weighted_joins(facts: Facts, node: int, v: Mapping[int, Number], upper: bool) -> Number:
    pairs = zip(facts.equations.forms[node], facts.graph.joins[node])
    return sum([facts.bound(chance, upper) * v[join] for chance, join in pairs])


def above(facts: Facts, node: int, v: Mapping[int, Number]) -> Number:
    largest = max(v[join] for join in facts.graph.joins[node])
    return min(largest, weighted_joins(facts, node, v, True)) if facts.has_bounds() else largest


def most(facts: Facts, node: int, v: Mapping[int, Number]) -> Number:
    """As `above`, but blind to the chances of the joins wherever they depend on the class itself."""
    if any(v[child] > 0 for child in facts.graph.children[node]):
        return max(v[join] for join in facts.graph.joins[node])
    return above(facts, node, v)


def least(facts: Facts, node: int, v: Mapping[int, Number], doubtful: Set[int] = frozenset()) -> Number:
    """A lower bound, provided that the children which are not `doubtful` terminate almost surely."""
    joins = facts.graph.always_joins(node) and doubtful.isdisjoint(facts.graph.children[node])
    smallest = min(v[join] for join in facts.graph.joins[node]) if joins else 0
    return max(smallest, weighted_joins(facts, node, v, False)) if facts.has_bounds() else smallest


def mean_slacks(
    facts: Facts, nodes: list[int], v: Mapping[int, Number], join_mean: JoinMean
) -> Iterator[tuple[int, Number]]:
    """Each symbol among the sorted `nodes`, with `v - M v` times its denominator. Outside them v is 0."""
    graph = facts.graph
    symbols = graph.symbols_in(nodes)
    value = defaultdict(int, {symbol: v[symbol] for symbol in symbols})
    for node in nodes:
        if node > graph.stuck:
            value[node] = sum([value[child] for child in graph.children[node]])
            if node in graph.joins:
                value[node] += join_mean(facts, node, value)
    for symbol in symbols:
        offspring = sum([weight * value[right] for right, weight in graph.rules[symbol].items()])
        yield symbol, graph.denominators[symbol] * value[symbol] - offspring
