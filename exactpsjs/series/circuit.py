"""The runs of a model as a circuit, which tells what happens side by side from what happens in turn.

Each gate stands for a set of terminating runs, and so has a probability and distributions of cost and of
time. The probabilities are the least solution of `denominators[k] * x[k] = Σ weight * x[i] * x[j]` over
`terms[k]`. They are the checker's equations, cut up so that each gate does one kind of thing.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from enum import Enum
from functools import cached_property
from itertools import repeat
from typing import NamedTuple

from ..checker.components import components
from ..checker.equations import ONE, Equations, InTurn, Term
from ..checker.prices import WORK, Amount, Cost
from ..clock import checkpoint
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
    amounts: tuple[Amount, ...] = ()  # What each term of a STEP pays.
    unknown: int = ONE  # The checker's, if the gate is a symbol's. Only these gates read later ones.


class Circuit:
    """The gates that `root` needs. None has probability 0."""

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

    def paying_gates(self) -> set[int]:
        """Those that have a run with a positive cost."""
        paying: set[int] = set()
        for block in self.blocks:
            gates = [self.gates[k] for k in block]
            if any(any(gate.amounts) or not paying.isdisjoint(_inputs(gate)) for gate in gates):
                paying.update(block)
        return paying

    def longest_runs(self, measure: str) -> list[float]:
        """For each gate the greatest cost or time of its runs, which may be `math.inf`."""
        longest: list[float] = [0] + [math.inf] * (len(self) - 1)
        for block in self.blocks:
            kind, terms = self.gates[block[0]][:2]
            if not self.is_recursive(block) and all(
                math.inf not in (longest[i], longest[j]) for _, i, j in terms
            ):
                combine = max if kind is Kind.BOTH and measure == "time" else sum
                pairs = zip(terms, self.gates[block[0]].amounts or repeat(0))
                longest[block[0]] = max(combine((longest[i], longest[j])) + int(a) for (_, i, j), a in pairs)
        return longest


def _inputs(gate: Gate) -> list[int]:
    return [k for _, i, j in gate.terms for k in (i, j)]


def payments(cost: Cost, symbol: int, right: int) -> list[tuple[int, Amount]]:
    """The weight and the amount of each rule with these two sides."""
    if symbol in cost.amounts:
        return cost.amounts[symbol][right]
    return [(cost.graph.rules[symbol][right], cost.usual)]


def circuit_of(
    equations: Equations, roots: list[int], name: str = WORK, offsets: Sequence[Amount] | None = None
) -> Circuit:
    """The runs of any of these unknowns, with the cost of this name. A free join is the gate ONE.

    With `offsets`, the runs of each root pay its offset too.
    """
    work, cost = (Cost(equations.graph, lambda: equations, each) for each in (WORK, name))
    gates, known = [Gate(Kind.NOTHING, [(1, ONE, ONE)])], dict[Hashable, int]()
    needed = sorted(k for block in equations.behind(roots) for k in block)
    steps = [k for k in needed if k < equations.helpers and work.least(equations.owners[k][0])]
    gate_of = dict.fromkeys([ONE, *needed], ONE) | {k: number for number, k in enumerate(steps, 1)}
    gates += [Gate(Kind.STEP, []) for _ in steps]

    def priced(k: int) -> Iterator[tuple[int, Amount, Term]]:
        symbol = equations.owners[k][0]
        if symbol not in cost.amounts:
            return ((term[0], cost.usual, term) for term in equations.terms[k])
        rules = zip(equations.terms[k], equations.rights(k))
        return ((w, amount, term) for term, right in rules for w, amount in payments(cost, symbol, right))

    # A join that ends at once only delays what came before it, and needs no convolution.
    delays = {k: [*priced(k)] for k in steps if not equations.factors[k]}

    def gate(kind: Kind, terms: list[Term], denominator: int = 1, amounts: tuple[Amount, ...] = ()) -> int:
        number = known.setdefault((kind, denominator, amounts, *terms), len(gates))
        if number == len(gates):
            gates.append(Gate(kind, terms, denominator, amounts))
        return number

    def either(parts: list[int]) -> int:
        return parts[0] if len(parts) == 1 else gate(Kind.EITHER, [(1, part, ONE) for part in parts])

    def delayed(weights: Mapping[int, int], join: int) -> int:
        """One of these gates, as likely as its weight says, and then the join."""
        terms = [(weight * share, i, ONE) for i, weight in weights.items() for share, _, _ in delays[join]]
        amounts = tuple([amount for _, amount, _ in delays[join]]) * len(weights)
        return gate(Kind.STEP, terms, sum(weights.values()) * equations.denominators[join], amounts)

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
        terms, amounts, by_join = [], [], defaultdict[tuple[int, Amount], Counter[int]](Counter)
        for weight, amount, term in priced(k):
            if type(term) is InTurn and term[2] in delays:
                by_join[term[2], amount][gate_of[term[1]]] += weight
            else:
                terms.append((weight, union([term]), ONE))
                amounts.append(amount)
        terms += [(weights.total(), delayed(weights, join), ONE) for (join, _), weights in by_join.items()]
        amounts += [amount for _, amount in by_join]
        gates[gate_of[k]] = Gate(Kind.STEP, terms, equations.denominators[k], tuple(amounts), k)
    if offsets is None:
        return Circuit(gates, either([gate_of[k] for k in roots]))
    return Circuit(gates, gate(Kind.STEP, [(1, gate_of[k], ONE) for k in roots], 1, tuple(offsets)))
