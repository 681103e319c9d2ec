"""The runs of a model as a circuit, which tells what happens side by side from what happens in turn.

Each gate stands for a set of terminating runs, and so has a probability and distributions of work and of
time. The probabilities are the least solution of `denominators[k] * x[k] = Σ weight * x[i] * x[j]` over
`terms[k]`. They are the checker's equations, cut up so that each gate does one kind of thing.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from ..checker.components import components
from ..checker.equations import ONE, Equations, InTurn, Term
from ..checker.graph import Graph
from ..checker.model import merged
from ..checker.prices import Cost
from ..clock import checkpoint
from ..model.core import Model
from ..model.graphs import equations_of, rules_of, start_unknowns, view_for
from ..model.merging import find_merge
from ..model.quantities import TERM, WORK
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
    """The runs that terminate, or end in `state`, once the names that behave alike are one. None if none."""
    view = view_for(model, WORK._replace(exit=state))
    rules = rules_of(model, view)
    graph = Graph(merged(rules, find_merge(rules, view.exits), list(view.exits)), list(view.exits))
    equations = equations_of(graph)
    roots = start_unknowns(equations, TERM._replace(exit=state))
    return circuit_of(equations, roots) if roots else None


def circuit_of(equations: Equations, roots: list[int]) -> Circuit:
    """The runs of any of these unknowns. A free join is the gate ONE."""
    work = Cost(equations.graph, lambda: equations, WORK.name)
    gates, known = [Gate(Kind.NOTHING, [(1, ONE, ONE)])], dict[Hashable, int]()
    needed = sorted(k for block in equations.behind(roots) for k in block)
    steps = [k for k in needed if k < equations.helpers and work.least(equations.owners[k][0])]
    gate_of = dict.fromkeys([ONE, *needed], ONE) | {k: number for number, k in enumerate(steps, 1)}
    gates += [Gate(Kind.STEP, []) for _ in steps]
    # A join that ends at once only delays what came before it, and needs no convolution.
    delays = {k for k in steps if not equations.factors[k]}

    def gate(kind: Kind, terms: list[Term], denominator: int = 1) -> int:
        number = known.setdefault((kind, denominator, *terms), len(gates))
        if number == len(gates):
            gates.append(Gate(kind, terms, denominator))
        return number

    def either(parts: list[int]) -> int:
        return parts[0] if len(parts) == 1 else gate(Kind.EITHER, [(1, part, ONE) for part in parts])

    def delayed(weights: Mapping[int, int], join: int) -> int:
        """One of these gates, as likely as its weight says, and then the join."""
        chance = sum([weight for weight, _, _ in equations.terms[join]])
        terms = [(weight * chance, i, ONE) for i, weight in weights.items()]
        return gate(Kind.STEP, terms, sum(weights.values()) * equations.denominators[join])

    def union(terms: list[Term]) -> int:
        """The gate for the runs of these terms, whatever their weights."""
        parts, sequels, beside = [], [], defaultdict(list)
        for term in terms:
            i, j = gate_of[term[1]], gate_of[term[2]]
            if ONE in (i, j):
                parts.append(max(i, j))
            elif type(term) is not InTurn:
                beside[i].append(j)
            elif term[2] in delays:
                parts.append(delayed({i: 1}, term[2]))
            else:
                sequels.append((1, i, j))
        for i, others in beside.items():
            parts.append(gate(Kind.BOTH, [(1, min(i, j := either(others)), max(i, j))]))
        return either([*parts, gate(Kind.THEN, sequels)] if sequels else parts)

    for k in needed:
        if k >= equations.helpers:
            gate_of[k] = union(equations.terms[k])
    for k in steps:
        checkpoint()
        terms, by_join = [], defaultdict[int, Counter[int]](Counter)
        for term in equations.terms[k]:
            if type(term) is InTurn and term[2] in delays:
                by_join[term[2]][gate_of[term[1]]] += term[0]
            else:
                terms.append((term[0], union([term]), ONE))
        terms += [(weights.total(), delayed(weights, join), ONE) for join, weights in by_join.items()]
        gates[gate_of[k]] = Gate(Kind.STEP, terms, equations.denominators[k])
    return Circuit(gates, either([gate_of[k] for k in roots]))
