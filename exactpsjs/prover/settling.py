"""Settles the classes, bottom up: subcritical, critical, or losing mass. A class is known by its number."""

from ..clock import checkpoint, progress
from ..model.graphs import node_name
from ..rules.classes import settle_by_means
from ..rules.ledger import Ledger
from ..rules.means import bounded_chances, even_chances, exact_chances

_LARGE_CLASS = 100
# A mean matrix that is known exactly settles its class for certain, so it is worth more effort than a guess.
_EXACT_MEANS_BONUS = 16


def is_critical(ledger: Ledger, number: int) -> bool:
    return number in ledger.facts.critical and ledger.is_sure(number)


def _is_settled(ledger: Ledger, number: int) -> bool:
    return number in ledger.facts.subcritical or number in ledger.facts.losing or is_critical(ledger, number)


def open_classes(ledger: Ledger) -> list[int]:
    """The classes that may yet prove to terminate, or whose criticality is unknown."""
    graph = ledger.graph
    unsettled = [number for number in graph.recursive if not _is_settled(ledger, number)]
    doomed = graph.reaching(ledger.facts.losing if unsettled else ())
    return [number for number in unsettled if graph.components[number][0] not in doomed]


def settle_classes(ledger: Ledger, effort: float) -> bool:
    """Tries the rules on each open class. True if anything new is known."""
    before = len(ledger.steps)
    for number in open_classes(ledger):
        nodes = ledger.graph.components[number]
        if len(nodes) > _LARGE_CLASS:
            progress(f"weighing the class of {node_name(ledger.graph, nodes[0])}")
        checkpoint()
        if ledger.facts.has_bounds() and not _is_settled(ledger, number):
            unknowns = ledger.equations.unknowns[nodes[0]].values()
            if sum(ledger.facts.bound(unknown, True) for unknown in unknowns) < 1:
                ledger.propose("complement")
        if not _is_settled(ledger, number):
            _settle(ledger, number, effort)
    return len(ledger.steps) > before


def _settle(ledger: Ledger, number: int, effort: float) -> None:
    graph = ledger.graph
    nodes = graph.components[number]
    rejoining = [n for n in nodes if any(graph.component_of[j] == number for j in graph.joins.get(n, ()))]
    vague = [node for node in rejoining if exact_chances(ledger, node) is None]
    tries = [even_chances(ledger, upper=True)]
    if not all(map(graph.always_joins, vague)):
        tries.append(even_chances(ledger, upper=False))
    if vague and ledger.facts.has_bounds():
        tries += [bounded_chances(ledger, upper) for upper in (True, False)]
    for chances in tries:
        settle_by_means(ledger, number, chances, effort * (1 if vague else _EXACT_MEANS_BONUS))
        if _is_settled(ledger, number):
            return
    if rejoining:
        from ..rules.drift import settle_by_drift

        settle_by_drift(ledger, number, effort)
