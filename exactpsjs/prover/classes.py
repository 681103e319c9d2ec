"""Settles the classes, bottom up: subcritical, critical, or losing mass."""

from ..clock import checkpoint, progress
from ..system.means import mean_matrix
from .chances import Chances, bounded_chances, even_chances, exact_chances
from .drift import find_drift
from .ledger import Ledger, on_nodes
from .spectral import Spectrum, spectrum

_LARGE_CLASS = 100
# A mean matrix that is known exactly settles its class for certain, so it is worth more effort than a guess.
_EXACT_MEANS_BONUS = 16


class Classes:
    """Which classes are still open. The verdicts on the others are in the ledger."""

    def __init__(self, ledger: Ledger) -> None:
        self.ledger, graph = ledger, ledger.graph
        self.recursive = [nodes for nodes in graph.components if graph.is_recursive(nodes)]
        # By a class's first symbol, the rule that shows it to lose mass. That is a hint, not a fact.
        self.losing: dict[int, str] = {}

    def is_settled(self, nodes: list[int]) -> bool:
        ledger, first = self.ledger, nodes[0]
        return ledger.is_subcritical(first) or (ledger.is_critical(first) and ledger.terminates([first]))

    def any_critical(self) -> bool:
        return any(self.is_settled(nodes) and self.ledger.is_critical(nodes[0]) for nodes in self.recursive)

    def open(self) -> list[list[int]]:
        """The classes that may yet prove to terminate, or whose criticality is unknown."""
        graph = self.ledger.graph
        unsettled = [nodes for nodes in self.recursive if not self.is_settled(nodes)]
        doomed: set[int] = set()
        for nodes in graph.components if unsettled else ():
            sources = any(node in self.losing or not graph.exits[node] for node in nodes)
            if sources or (doomed and not doomed.isdisjoint(graph.below(nodes))):
                doomed.update(nodes)
        return [nodes for nodes in unsettled if nodes[0] not in doomed]

    def settle(self, effort: float) -> bool:
        """Tries the rules on each open class. True if anything new is known."""
        ledger = self.ledger
        before = len(ledger.steps)
        for nodes in self.open():
            if len(nodes) > _LARGE_CLASS:
                progress(f"weighing the class of {ledger.graph.name(nodes[0])}")
            checkpoint()
            self._settle(nodes, effort)
        return len(ledger.steps) > before

    def _settle(self, nodes: list[int], effort: float) -> None:
        ledger, graph = self.ledger, self.ledger.graph
        number = graph.component_of[nodes[0]]
        rejoining = [n for n in nodes if any(graph.component_of[j] == number for j in graph.joins.get(n, ()))]
        vague = [node for node in rejoining if exact_chances(ledger, node) is None]
        if self._loses_by_bounds(nodes):
            return
        self._by_means(nodes, even_chances(ledger, upper=True), effort * (1 if vague else _EXACT_MEANS_BONUS))
        if vague and not all(map(graph.always_joins, vague)) and not self._is_done(nodes):
            self._by_means(nodes, even_chances(ledger, upper=False), effort)
        for upper in (True, False):
            if vague and ledger.facts.has_bounds() and not self._is_done(nodes):
                self._by_means(nodes, bounded_chances(ledger, upper), effort)
        if rejoining and not self._is_done(nodes):
            self._by_drift(nodes, effort)

    def _is_done(self, nodes: list[int]) -> bool:
        return nodes[0] in self.losing or self.is_settled(nodes)

    def _loses_by_bounds(self, nodes: list[int]) -> bool:
        ledger = self.ledger
        if ledger.facts.has_bounds():
            unknowns = ledger.equations.unknowns[nodes[0]].values()
            if sum(ledger.bound(unknown, True) for unknown in unknowns) < 1:
                self.losing[nodes[0]] = "upper_bound"
                if not ledger.facts.leaks:
                    ledger.propose("complement")
        return nodes[0] in self.losing

    def _by_means(self, nodes: list[int], chances: Chances, effort: float) -> None:
        matrix = mean_matrix(self.ledger.graph, nodes, chances)
        found: Spectrum | None = spectrum(matrix, effort)
        if found is None:
            return
        witness = on_nodes(matrix.labels, found.v)
        if found.side < 0:
            self.ledger.propose("subcritical", v=witness)
        elif found.side > 0:
            self._losing_by(nodes, "supercritical", v=witness)
        else:
            self._critical_by(nodes, "branching", "infinite_work", v=witness)

    def _by_drift(self, nodes: list[int], effort: float) -> None:
        found = find_drift(self.ledger, nodes, effort)
        if found is None:
            return
        witness = on_nodes(found.weights, found.weights.values())
        if found.loss > 0:
            self.ledger.propose("drift", w=witness)
        elif found.loss < 0:
            self._losing_by(nodes, "outward_drift", w=witness)
        else:
            self._critical_by(nodes, "drift", "zero_drift", w=witness)

    def _losing_by(self, nodes: list[int], rule: str, **witness: object) -> None:
        if self.ledger.propose(rule, **witness):
            self.losing[nodes[0]] = rule

    def _critical_by(
        self, nodes: list[int], terminating_rule: str, critical_rule: str, **witness: object
    ) -> None:
        if not self.ledger.terminates(nodes[:1]):
            self.ledger.propose(terminating_rule, **witness)
        if not self.ledger.is_critical(nodes[0]):
            self.ledger.propose(critical_rule, **witness)
