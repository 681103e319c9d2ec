"""The runs of a model as a circuit, which tells what happens side by side from what happens in turn.

Each gate stands for a set of terminating runs, and so has a probability and distributions of work and of
time. The probabilities are the least solution of `denominators[k] * x[k] = Σ weight * x[i] * x[j]` over
`terms[k]`, as in `system.equations`, whose products do not say which of the two they are.
"""

import math
from collections.abc import Iterable, Sequence
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from ..checker.components import components
from ..checker.equations import ONE, Term
from ..checker.graph import Graph
from ..checker.guards import MAX_TERMS
from ..checker.model import merged
from ..clock import checkpoint
from ..errors import LimitError
from ..model.core import Model
from ..model.graphs import rules_of
from ..model.merging import find_merge
from ..numeric.elimination import Scalar
from .convolution import Product


class Kind(Enum):
    NOTHING = "no step at all: the gate ONE, and the only one whose runs take no time"
    STEP = "one rewrite, then `i` with the given weight"
    EITHER = "one of several disjoint sets `i`"
    BOTH = "`i` and `j` side by side"
    THEN = "`i` and then `j`, for one of several disjoint pairs"


class Gate(NamedTuple):
    kind: Kind
    terms: list[Term]
    denominator: int = 1
    # For a STEP, the symbol and the right side of the rule behind each term.
    rules: tuple[tuple[int, int], ...] = ()


class Circuit:
    """The gates that `root` needs. EITHER and BOTH read only earlier gates, and no gate has probability 0."""

    def __init__(self, gates: list[Gate], root: int) -> None:
        needed = components([ONE, root], lambda k: _inputs(gates[k]))
        number = {old: new for new, old in enumerate(sorted(k for block in needed for k in block))}
        self.root = number[root]
        self.gates = [
            gates[old]._replace(terms=[(w, number[i], number[j]) for w, i, j in gates[old].terms])
            for old in number
        ]
        self.terms = [gate.terms for gate in self.gates]
        self.denominators = [gate.denominator for gate in self.gates]
        # The strongly connected components without ONE, bottom up.
        self.blocks = [[number[old] for old in block] for block in needed[1:]]

    def __len__(self) -> int:
        return len(self.gates)

    def of_kind(self, *kinds: Kind) -> list[int]:
        return [k for k, gate in enumerate(self.gates) if gate.kind in kinds]

    def is_recursive(self, block: list[int]) -> bool:
        return len(block) > 1 or block[0] in _inputs(self.gates[block[0]])

    def image(self, k: int, x: Sequence[Scalar]) -> Scalar:
        """The right side of the equation of gate k."""
        return sum([x[i] * x[j] * weight for weight, i, j in self.terms[k]]) / self.denominators[k]

    def slopes(self, k: int, x: Sequence[Scalar]) -> dict[int, Scalar]:
        """Row k of the Jacobian J(x)."""
        row: dict[int, Scalar] = {}
        for weight, i, j in self.terms[k]:
            for varied, fixed in ((i, j), (j, i)):
                if varied != ONE:
                    row[varied] = x[fixed] * weight / self.denominators[k] + row.get(varied, 0)
        return row

    @cached_property
    def side_by_side(self) -> dict[int, Product]:
        """The two inputs of each BOTH gate."""
        return {k: self.terms[k][0][1:] for k in self.of_kind(Kind.BOTH)}

    def longest_runs(self, measure: str) -> list[float]:
        """For each gate the greatest work or time of its runs, which may be `math.inf`."""
        longest: list[float] = [0] + [math.inf] * (len(self) - 1)
        for block in self.blocks:
            kind, terms = self.gates[block[0]][:2]
            if not self.is_recursive(block) and all(
                math.inf not in (longest[i], longest[j]) for _, i, j in terms
            ):
                combine = max if kind is Kind.BOTH and measure == "time" else sum
                length = max(combine((longest[i], longest[j])) for _, i, j in terms)
                longest[block[0]] = length + (kind is Kind.STEP)
        return longest


def _inputs(gate: Gate) -> list[int]:
    return [k for _, i, j in gate.terms for k in (i, j)]


def smallest_circuit(model: Model, state: str | None) -> Circuit | None:
    """`circuit_of` the model in which the names that behave alike are one."""
    told_apart = [] if state is None else [state]
    rules = rules_of(model)
    return circuit_of(Graph(merged(rules, find_merge(rules, told_apart), told_apart), told_apart), state)


def circuit_of(graph: Graph, state: str | None = None) -> Circuit | None:
    """The runs that terminate, or end in `state`, which the graph tells apart. None if there are none."""
    builder = _Builder(graph)
    ends = builder.ends[graph.start]
    wanted = [gate for e, gate in ends.items() if state is None or e == graph.numbers[state]]
    return Circuit(builder.gates, builder.either(wanted)) if wanted else None


class _Builder:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.gates = [Gate(Kind.NOTHING, [(1, ONE, ONE)])]
        self.known: dict[tuple[object, ...], int] = {}
        self.size = 0
        # For each node and exit, the gate.
        self.ends: dict[int, dict[int, int]] = {}
        symbols = graph.symbols_in(graph.reached)
        for symbol in symbols:
            self.ends[symbol] = {e: self.add(Gate(Kind.STEP, [])) for e in sorted(graph.exits[symbol])}
        for node in graph.reached[len(symbols) :]:
            self.ends[node] = (
                self.split(node) if node in graph.children else dict.fromkeys(graph.exits[node], ONE)
            )
        for symbol in symbols:
            self.add_rules(symbol)

    def add(self, gate: Gate) -> int:
        self.gates.append(gate)
        self.spend(len(gate.terms))
        return len(self.gates) - 1

    def spend(self, terms: int) -> None:
        self.size += terms
        if self.size > MAX_TERMS:
            raise LimitError(f"the equations are past the limit of {MAX_TERMS:,} terms")

    def shared(self, kind: Kind, products: Iterable[Product]) -> int:
        key = (kind, *(pairs := sorted(products)))
        if key not in self.known:
            self.known[key] = self.add(Gate(kind, [(1, i, j) for i, j in pairs]))
        return self.known[key]

    def either(self, gates: list[int]) -> int:
        return gates[0] if len(gates) == 1 else self.shared(Kind.EITHER, [(gate, ONE) for gate in gates])

    def both(self, first: int, second: int) -> int:
        low, high = sorted((first, second))
        return high if low == ONE else self.shared(Kind.BOTH, [(low, high)])

    def step(self, symbol: int, rights: dict[int, int]) -> Gate:
        """The rules of `symbol` that have one of these right sides, each followed by its gate."""
        weights = self.graph.rules[symbol]
        terms = [(weights[right], gate, ONE) for right, gate in rights.items()]
        return Gate(Kind.STEP, terms, self.graph.denominators[symbol], tuple((symbol, r) for r in rights))

    def add_rules(self, symbol: int) -> None:
        checkpoint()
        by_exit: dict[int, dict[int, int]] = {}
        for right in self.graph.rules[symbol]:
            for e, gate in self.ends[right].items():
                by_exit.setdefault(e, {})[right] = gate
        for e, rights in by_exit.items():
            self.gates[self.ends[symbol][e]] = self.step(symbol, rights)
            self.spend(len(rights))

    def split(self, node: int) -> dict[int, int]:
        checkpoint()
        graph = self.graph
        if not graph.exits[node]:
            return {}
        formed, missed = self.tuples(node)
        ways: dict[int, list[int]] = {graph.stuck: missed} if missed else {}
        sequels: dict[int, list[Product]] = {}
        for join, gate in formed.items():
            for e, sequel in self.ends[join].items():
                rights = [right for right in graph.rules[join] if e in graph.exits[right]]
                # A join that ends at once only delays what came before it, and needs no convolution.
                if any(right < graph.symbols or right in graph.children for right in rights):
                    sequels.setdefault(e, []).append((gate, sequel))
                else:
                    ways.setdefault(e, []).append(self.add(self.step(join, dict.fromkeys(rights, gate))))
        for e, products in sequels.items():
            ways.setdefault(e, []).append(self.shared(Kind.THEN, products))
        return {e: self.either(gates) for e, gates in ways.items()}

    def tuples(self, node: int) -> tuple[dict[int, int], list[int]]:
        """The gate for the children of `node` forming each join, and gates for their forming none."""
        joins = self.graph.joins.get(node, [])
        # Each group is the joins that the children so far leave open, with the gate for that.
        groups, missed = [(ONE, joins)], list[int]()
        for position, child in enumerate(self.graph.children[node]):
            ends = self.ends[child]
            if missed:
                missed = [self.both(self.either(missed), self.either(list(ends.values())))]
            narrower = []
            for gate, group in groups:
                by_state: dict[int, list[int]] = {}
                for join in group:
                    by_state.setdefault(self.graph.join_states[join][position], []).append(join)
                narrower += [(self.both(gate, ends[e]), rest) for e, rest in by_state.items()]
                if unwanted := [ending for e, ending in ends.items() if e not in by_state]:
                    missed.append(self.both(gate, self.either(unwanted)))
            groups = narrower
        return {join: gate for gate, (join,) in groups}, missed
