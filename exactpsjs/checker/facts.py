"""What a proof has established so far. The rules add to it, and the claims are read from it."""

from collections.abc import Iterable, Mapping
from functools import cache, cached_property, partial
from typing import Any

from .algebraic import Field, Number
from .equations import ONE, Equations
from .graph import Graph
from .guards import ensure
from .numerals import Vector, read_vector
from .prices import Cost


class Facts:
    def __init__(self, graph: Graph, told_apart: list[str]) -> None:
        self.graph, self.told_apart = graph, told_apart
        self._equations = cache(partial(Equations, graph))
        self.cost = cache(partial(Cost, graph, self._equations))
        self.field: Field | None = None
        # Bounds on μ, by unknown. Without an entry they are 0 and 1.
        self.lower: dict[int, Number] = {ONE: 1}
        self.upper: dict[int, Number] = {}
        self.terminating: set[int] = set()  # Nodes that terminate almost surely.
        self.subcritical: set[int] = set()  # Classes with ρ(M) < 1.
        self.critical: set[int] = set()  # Classes with ρ(M) >= 1, provided that they terminate.
        # Classes that do not terminate almost surely. If there is one, term < 1.
        self.losing = {number for node, number in graph.component_of.items() if not graph.exits[node]}
        self.endless: set[str] = set()  # Costs whose expected total is infinite.
        self.totals: dict[tuple[str, bool], Number] = {}  # Bounds on those, by cost and by being upper.
        # Bounds on the moments of a cost, by cost, order and being upper, and then by unknown.
        self.moments: dict[tuple[str, int, bool], dict[int, Number]] = {}
        self.infinite: set[tuple[str, int]] = set()  # A cost, and an unknown at which its mean is infinite.
        self.times: dict[bool, Mapping[int, Number]] = {}  # Bounds on expected time, by being upper.

    @cached_property
    def equations(self) -> Equations:
        return self._equations()

    @cached_property
    def node_names(self) -> dict[str, int]:
        graph = self.graph
        named = [*graph.symbols_in(graph.reached), *range(graph.symbols, graph.stuck)]
        return {str(node): node for node in named}

    def on_unknowns(self, entries: Any) -> Vector:
        return read_vector(entries, self.equations.index, self.field)

    def on_nodes(self, entries: Any) -> Vector:
        return read_vector(entries, self.node_names, self.field)

    def on_symbols(self, entries: Any) -> Vector:
        vector = self.on_nodes(entries)
        ensure(
            all(node < self.graph.symbols for node in vector.values), "the vector has an entry for a state"
        )
        return vector

    def bound(self, unknown: int, upper: bool) -> Number:
        return self.upper.get(unknown, 1) if upper else self.lower.get(unknown, 0)

    def moment(self, cost: str, order: int, unknown: int, upper: bool) -> Number | None:
        """A bound on the moment of a cost on the event of an unknown, or None if no finite one is known."""
        if unknown not in self.cost(cost).paying_unknowns:
            return 0
        return self.moments.get((cost, order, upper), {}).get(unknown, None if upper else 0)

    def doubtful(self, cost: str) -> set[int]:
        """The nodes that may fail to terminate, for all that is known, and yet pay a finite mean."""
        graph, paying = self.graph, self.cost(cost).paying
        firsts = {number: graph.components[number][0] for number in graph.recursive}
        return graph.reaching({n for n, a in firsts.items() if a not in paying and a not in self.terminating})

    def has_bounds(self) -> bool:
        """False while nothing is known of μ, which spares building the equations."""
        return len(self.lower) > 1 or len(self.upper) > 0

    def terminate(self, nodes: Iterable[int], then: Iterable[int] = ()) -> bool:
        """Whether these terminate almost surely. A node on no cycle does if its successors do.

        `then` is whole classes, each of which terminates if all below it does. They count as terminating.
        """
        pending, seen = list(nodes), set(then)
        while pending:
            node = pending.pop()
            if node not in self.terminating and node not in seen:
                if self.graph.on_cycle(node):
                    return False
                seen.add(node)
                pending.extend(self.graph.successors(node))
        self.terminating |= seen
        return True
