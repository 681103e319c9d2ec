"""The finitely many values of the parameter at which the verdict of a query can change."""

from contextlib import suppress
from typing import NamedTuple

from flint import fmpq_poly

from ...checker.graph import Graph
from ...checker.ranges import is_sequential
from ...clock import progress
from ...model.graphs import graph_for, start_exits
from ...model.quantities import TERM, Quantity
from . import NoProof
from .branching import criticality, total_cost
from .family import Family
from .functions import ONE, ZERO, Function, zeros_and_poles
from .resultants import crossings
from .series import event_system, total_system

_NOWHERE = fmpq_poly([1])
_BY_GRAPH, _BY_DETERMINANTS, _BY_RESULTANTS = "graph facts", "determinants", "resultants"


class Candidates(NamedTuple):
    """Polynomials other than 0. Between their roots, the quantity stays below, at or above the number."""

    # Where the quantity only touches the number, this one has a multiple root.
    crossings: fmpq_poly
    # Where the quantity may jump.
    singular: list[fmpq_poly]
    # Where the model or the quantity may begin or cease to be defined.
    guards: list[fmpq_poly]
    method: str


def candidates(family: Family, quantity: Quantity) -> Candidates:
    progress("looking for a polynomial whose roots hold every change")
    graph, singular, guards = (
        graph_for(family.sample, quantity),
        family.singular(),
        zeros_and_poles(family.guards),
    )
    # If nothing runs in parallel, time is work. Else the two agree only in being infinite.
    if not quantity.kind.is_algebraic and family.number is not None and not is_sequential(graph):
        raise NoProof(f"{quantity} with calls in parallel need not be algebraic in the parameter")
    changes = (
        _of_probability
        if quantity.is_probability
        else _of_conditional
        if quantity.is_conditional
        else _of_total
    )
    if family.number == ZERO and quantity.least >= 0 and not quantity.is_variance:
        polynomial, method = _NOWHERE, _BY_GRAPH  # It is positive if one run makes it so.
    else:
        polynomial, method = changes(family, graph, quantity, family.number)
    mean = quantity._replace(is_variance=False)
    if family.losses:  # They need a finite mean.
        singular.append(changes(family._replace(gains={}, results={}), graph, mean, None)[0])
    if quantity.is_variance and not quantity.is_conditional and _doubtful(family, graph):
        # It needs term = 1, or an infinite mean.
        guards += [_of_probability(family, graph, TERM, ONE)[0], _of_total(family, graph, mean, None)[0]]
    return Candidates(polynomial, singular, guards, method)


def _of_probability(
    family: Family, graph: Graph, quantity: Quantity, number: Function | None
) -> tuple[fmpq_poly, str]:
    exits = start_exits(graph, quantity)
    misses_one = _leaks(graph) or len(exits) < len(graph.exits[graph.start])
    if number is None or (number == ONE and misses_one):
        return _NOWHERE, _BY_GRAPH
    if not exits:
        return number.numerator, _BY_GRAPH
    with suppress(NoProof):
        if number == ONE and not (polynomial := criticality(family, graph, graph.recursive)).is_zero():
            return polynomial, _BY_DETERMINANTS
    return crossings(event_system(family, graph, exits, 0), number), _BY_RESULTANTS


def _of_conditional(
    family: Family, graph: Graph, quantity: Quantity, number: Function | None
) -> tuple[fmpq_poly, str]:
    exits = start_exits(graph, quantity)
    if number is None and not _paying_classes(family, graph):
        return _NOWHERE, _BY_GRAPH
    return crossings(event_system(family, graph, exits, _order(quantity, number)), number), _BY_RESULTANTS


def _of_total(
    family: Family, graph: Graph, quantity: Quantity, number: Function | None
) -> tuple[fmpq_poly, str]:
    """Of a mean or a variance over all runs."""
    paying, doubtful, order = family.paying(graph), _doubtful(family, graph), _order(quantity, number)
    if graph.start not in paying:
        return _against(ZERO, number), _BY_GRAPH
    # A class that pays and is not doubtful has an infinite mean, unless it terminates.
    if any(not graph.exits[node] for node in paying - doubtful) or (order == 2 and _leaks(graph)):
        return _NOWHERE, _BY_GRAPH
    # A finite variance needs term = 1. Else a paying join forms for sure only if no child is doubtful.
    waiting = (node for node, joins in graph.joins.items() if node in paying and paying.intersection(joins))
    if order == 2 or all(doubtful.isdisjoint(graph.children[node]) for node in waiting):
        with suppress(NoProof):
            if number is not None:
                return _against(total_cost(family, graph, order), number), _BY_DETERMINANTS
            polynomial = criticality(family, graph, _paying_classes(family, graph))
            return _NOWHERE if polynomial.is_zero() else polynomial, _BY_DETERMINANTS
    if order == 2 or not doubtful:  # Wherever it is finite, it is the same given termination.
        return _of_conditional(family, graph, quantity, number)
    return crossings(total_system(family, graph), number), _BY_RESULTANTS


def _against(value: Function | None, number: Function | None) -> fmpq_poly:
    """For a quantity that is `value` wherever it is finite."""
    return _NOWHERE if value is None or number is None or value == number else (value - number).numerator


def _order(quantity: Quantity, number: Function | None) -> int:
    """Of the highest moment that matters. A variance is infinite just when the mean is."""
    return 2 if quantity.is_variance and number is not None else 1


def _leaks(graph: Graph) -> bool:
    return not all(graph.exits[node] for node in graph.reached)


def _paying_classes(family: Family, graph: Graph) -> list[int]:
    paying = family.paying(graph)
    return [number for number in graph.recursive if graph.components[number][0] in paying]


def _doubtful(family: Family, graph: Graph) -> set[int]:
    """The nodes that reach a recursion which pays nothing. They may run for ever at a finite cost."""
    return graph.reaching(set(graph.recursive).difference(_paying_classes(family, graph)))
