"""A quantity's equations, whose one solution in power series counts each run's rewrites in the variable s."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import repeat
from typing import NamedTuple

from ...checker.equations import ONE as CERTAIN
from ...checker.equations import Equations
from ...checker.graph import Graph
from ...model.graphs import equations_of
from . import NoProof
from .branching import Offspring, add_term, offspring_laws
from .family import Family, Moments
from .functions import ONE, ZERO

MAX_UNKNOWNS = 200


class Equation(NamedTuple):
    """The unknown is the sum of these terms, times s if `is_step`."""

    terms: Offspring
    is_step: bool


class System(NamedTuple):
    """For order 0 the quantity is the last unknown; for 1 and 2, the mean or the variance on its event."""

    equations: list[Equation]
    order: int


def event_system(family: Family, graph: Graph, exits: Sequence[int], order: int) -> System:
    """Of the runs that end in one of `exits`."""
    results = [family.results.get(graph.trees[e], ZERO) for e in exits]
    endings = [(ONE, result, result * result)[: order + 1] for result in results]
    every_exit = len(exits) == len(graph.exits[graph.start]) and all(graph.exits[n] for n in graph.reached)
    if every_exit and len(set(endings)) == 1:
        with suppress(NoProof):  # Far fewer unknowns do if the values returned can be forgotten.
            laws, kinds = offspring_laws(family, graph, graph.reached, order)
            last = Equation({((kinds[graph.start], 1),): endings[0]}, is_step=False)
            return System([*(Equation(law, is_step=True) for law in laws), last], order)
    equations = equations_of(graph)
    roots = [equations.unknowns[graph.start][e] for e in exits]
    found, number = _behind(family, equations, roots, order)
    last = Equation({((number[k], 1),): ending for k, ending in zip(roots, endings)}, is_step=False)
    return System([*found, last], order)


def total_system(family: Family, graph: Graph) -> System:
    """Of the mean over all runs: r = c + M r, in which a join counts with the chance that it forms."""
    equations, paying = equations_of(graph), family.paying(graph)
    nodes = [*sorted(paying - {graph.start}), graph.start]
    joins = {
        node: [(join, k) for join, k in zip(graph.joins[node], equations.forms[node]) if join in paying]
        for node in paying.intersection(graph.joins)
    }
    found, number = _behind(family, equations, [k for each in joins.values() for _, k in each], 0, len(nodes))
    mean = {node: len(found) + place for place, node in enumerate(nodes)}
    for node in nodes:
        terms: Offspring = {}
        for right in graph.rules[node] if node < graph.symbols else ():
            chance, paid = family.moments(graph, node, right, 1)
            add_term(terms, Counter(), (paid,))
            if right in paying:
                add_term(terms, Counter([mean[right]]), (chance,))
        for child in filter(paying.__contains__, graph.children.get(node, ())):
            add_term(terms, Counter([mean[child]]), (ONE,))
        for join, k in joins.get(node, ()):
            add_term(terms, Counter([mean[join], *([] if k == CERTAIN else [number[k]])]), (ONE,))
        found.append(Equation(terms, is_step=node < graph.symbols))
    return System(found, 0)


def _behind(
    family: Family, equations: Equations, roots: Iterable[int], order: int, others: int = 0
) -> tuple[list[Equation], dict[int, int]]:
    """The equations that the roots depend on, and the new number of each. So many `others` are to follow."""
    number = {k: n for n, k in enumerate(k for block in equations.behind(roots) for k in block)}
    if len(number) + others > MAX_UNKNOWNS:
        raise NoProof(f"the model is past the limit of {MAX_UNKNOWNS} unknowns for elimination")
    found = []
    for k in number:
        terms: Offspring = {}
        weights: Iterable[Moments] = repeat((ONE, ZERO, ZERO)[: order + 1])
        if is_step := k in equations.owners:
            symbol = equations.owners[k][0]
            weights = [family.moments(equations.graph, symbol, right, order) for right in equations.rights(k)]
        for moments, (_, *factors) in zip(weights, equations.terms[k]):
            add_term(terms, Counter(number[i] for i in factors if i != CERTAIN), moments)
        found.append(Equation(terms, is_step))
    return found, number
