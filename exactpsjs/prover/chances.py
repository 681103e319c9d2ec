"""What to put in the mean matrix for the chance that each join of an inner node forms."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

from ..checker.algebraic import Number
from .ledger import Ledger

Chances = Callable[[int], Sequence[Number]]


def exact_chances(ledger: Ledger, node: int) -> list[Number] | None:
    """The chances if they are known, given that the children terminate."""
    graph = ledger.graph
    if len(graph.joins[node]) == 1 and graph.always_joins(node):
        return [1]
    if not ledger.facts.has_bounds():
        return None
    values = [ledger.exact(chance) for chance in ledger.equations.forms[node]]
    known = [value for value in values if value is not None]
    return known if len(known) == len(values) else None


def _even(ledger: Ledger, upper: bool, node: int) -> Sequence[Number]:
    count = len(ledger.graph.joins[node])
    share = Fraction(1, count) if upper or ledger.graph.always_joins(node) else 0
    return exact_chances(ledger, node) or [share] * count


def _bounded(ledger: Ledger, upper: bool, node: int) -> Sequence[Number]:
    return exact_chances(ledger, node) or [ledger.bound(k, upper) for k in ledger.equations.forms[node]]


def even_chances(ledger: Ledger, upper: bool) -> Chances:
    """Unknown chances are shared evenly. That is as good as the truth if a node's joins all weigh alike."""
    return partial(_even, ledger, upper)


def bounded_chances(ledger: Ledger, upper: bool) -> Chances:
    return partial(_bounded, ledger, upper)


def work_needs_unknowns(ledger: Ledger) -> bool:
    """Whether the mean matrix depends on a part of μ that is not known exactly."""
    graph = ledger.graph
    return any(exact_chances(ledger, node) is None for node in graph.joins if node in graph.component_of)
