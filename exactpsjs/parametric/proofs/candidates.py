"""The finitely many values of the parameter at which the verdict of a query can change."""

from contextlib import suppress

from flint import fmpq_poly

from ...checker.graph import Graph
from ...clock import progress
from ...model.graphs import equations_of, graph_for, start_exits, view_for
from ...model.quantities import Quantity
from . import NoProof
from .branching import criticality, offspring_laws, work_crossings
from .family import Family
from .functions import constant
from .resultants import Equation, crossings, equations_behind

_NOWHERE = fmpq_poly([1])


def changes(family: Family, quantity: Quantity) -> tuple[fmpq_poly, str]:
    """A polynomial other than 0, and how it was found.

    Between its roots and those of `family.singular()`, the quantity stays below, at or above the query's
    number. Where it only touches the number, the polynomial has a multiple root.
    """
    if quantity.is_variance or view_for(family.sample, quantity).costs:
        raise NoProof(f"there is no proof for {quantity}")
    progress("looking for a polynomial whose roots hold every change")
    graph, number = graph_for(family.sample, quantity), family.number
    exits = start_exits(graph, quantity)
    every_exit = len(exits) == len(graph.exits[graph.start])
    leaks = not all(graph.exits[symbol] for symbol in graph.symbols_in(graph.reached))
    if quantity.is_probability:
        if number is None or number == constant(0) or (number == constant(1) and (leaks or not every_exit)):
            return _NOWHERE, "graph facts"
        if not exits:
            return number.numerator, "graph facts"
        with suppress(NoProof):
            if number == constant(1) and not (polynomial := criticality(family, graph)).is_zero():
                return polynomial, "determinants"
    elif not quantity.is_conditional:
        if leaks:
            return _NOWHERE, "graph facts"
        with suppress(NoProof):
            polynomial = (
                criticality(family, graph) if number is None else work_crossings(family, graph, number)
            )
            return _NOWHERE if polynomial.is_zero() else polynomial, "determinants"
    elif number is None and not graph.recursive:
        return _NOWHERE, "graph facts"
    equations, root = _equations(family, graph, quantity, may_forget_values=every_exit and not leaks)
    return crossings(equations, root, not quantity.is_probability, number), "resultants"


def _equations(
    family: Family, graph: Graph, quantity: Quantity, may_forget_values: bool
) -> tuple[list[Equation], int]:
    if may_forget_values:
        with suppress(NoProof):
            laws, kinds = offspring_laws(family, graph, graph.reached)
            return [Equation(law, is_step=True) for law in laws], kinds[graph.start]
    return equations_behind(family, equations_of(graph), quantity)
