"""Models that are branching processes once the returned values are forgotten, and their determinants."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import count, islice
from math import prod
from operator import add

from flint import fmpq, fmpq_mat, fmpq_poly

from ...checker.graph import Graph
from ...clock import checkpoint
from . import NoProof
from .family import Family, Moments
from .functions import Function, common_denominator

MAX_KINDS = 80
_MOST_DETERMINANT_DEGREE = 400

# A product of unknowns, as sorted pairs of an unknown and its exponent.
Monomial = tuple[tuple[int, int], ...]
Offspring = dict[Monomial, Moments]


def add_term(law: Offspring, factors: Counter[int], moments: Moments) -> None:
    monomial = tuple(sorted(factors.items()))
    law[monomial] = tuple(map(add, law[monomial], moments)) if monomial in law else moments


def offspring_laws(
    family: Family, graph: Graph, nodes: Sequence[int], order: int
) -> tuple[list[Offspring], dict[int, int]]:
    """The symbols among the sorted `nodes` fall into kinds; for each, the moments of each brood of kinds.

    The second result gives each symbol's kind. Whatever is not among `nodes` counts as no offspring.
    All the tuples of an inner node must lead to the same kind of join, or all to none.
    """
    kinds = dict.fromkeys(graph.symbols_in(nodes), 0)
    while True:
        checkpoint()
        broods = _broods(graph, nodes, kinds)
        laws: dict[tuple[int, frozenset[tuple[Monomial, Moments]]], int] = {}
        finer = {}
        for symbol, kind in kinds.items():
            law: Offspring = {}
            for right in graph.rules[symbol]:
                add_term(law, broods.get(right, Counter()), family.moments(graph, symbol, right, order))
            finer[symbol] = laws.setdefault((kind, frozenset(law.items())), len(laws))
        if finer == kinds:
            return [dict(sorted(law, key=lambda entry: entry[0])) for _, law in laws], kinds
        if len(laws) > MAX_KINDS:
            raise NoProof(f"the model is past the limit of {MAX_KINDS} kinds of symbol")
        kinds = finer


def _broods(graph: Graph, nodes: Sequence[int], kinds: dict[int, int]) -> dict[int, Counter[int]]:
    broods = {symbol: Counter([kind]) for symbol, kind in kinds.items()}
    for node in filter(graph.children.__contains__, nodes):
        sequels = {kinds.get(join) for join in graph.joins.get(node, ())}
        if not graph.always_joins(node):
            sequels.add(None)
        if len(sequels) > 1:
            raise NoProof("what follows a split depends on the values returned")
        brood = Counter(kind for kind in sequels if kind is not None)
        for child in graph.children[node]:
            brood.update(broods.get(child, {}))
        broods[node] = brood
    return broods


class _Process:
    """I - M and the laws, with each row cleared of denominators. `degree` bounds that of a determinant."""

    def __init__(self, laws: Sequence[Offspring]) -> None:
        self.laws: list[dict[Monomial, list[fmpq_poly]]] = []
        self.matrix, self.degree = [[fmpq_poly([])] * len(laws) for _ in laws], 0
        for kind, (law, row) in enumerate(zip(laws, self.matrix)):
            scale = row[kind] = common_denominator(part for moments in law.values() for part in moments)
            cleared = {brood: [part.times(scale) for part in moments] for brood, moments in law.items()}
            for brood, (chance, *_) in cleared.items():
                for child, copies in brood:
                    row[child] = row[child] - chance * copies
            self.laws.append(cleared)
            self.degree += max(0, *(part.degree() for parts in (row, *cleared.values()) for part in parts))
        if self.degree > _MOST_DETERMINANT_DEGREE:
            raise NoProof(f"a determinant is past the limit of degree {_MOST_DETERMINANT_DEGREE}")
        self.determinant = _interpolated(lambda at: self._matrix_at(at).det(), range(self.degree + 1))

    def _matrix_at(self, at: int) -> fmpq_mat:
        return fmpq_mat([[entry(at) for entry in row] for row in self.matrix])

    def statistic_at(self, at: int, start: int, order: int) -> fmpq:
        """The mean of the total cost for order 1, and its variance for order 2."""
        matrix = self._matrix_at(at)
        laws = [{brood: [part(at) for part in parts] for brood, parts in law.items()} for law in self.laws]
        means = matrix.solve(fmpq_mat([[sum(parts[1] for parts in law.values())] for law in laws])).entries()
        if order == 1:
            return means[start]

        def square(brood: Monomial, chance: fmpq, first: fmpq, second: fmpq) -> fmpq:
            """What a brood adds to the second moment, besides the second moments of its members."""
            total = sum((copies * means[child] for child, copies in brood), fmpq(0))
            pairs = total**2 - sum(copies * means[child] ** 2 for child, copies in brood)
            return second + 2 * first * total + chance * pairs

        sources = [[sum(square(brood, *parts) for brood, parts in law.items())] for law in laws]
        return matrix.solve(fmpq_mat(sources)).entries()[start] - means[start] ** 2


def _interpolated(value: Callable[[int], fmpq], points: Sequence[int]) -> fmpq_poly:
    """By Newton's method."""
    found, vanishing = fmpq_poly([]), fmpq_poly([1])
    for at in points:
        checkpoint()
        found += vanishing * ((value(at) - found(at)) / vanishing(at))
        vanishing *= fmpq_poly([-at, 1])
    return found


def class_determinant(family: Family, graph: Graph, number: int) -> fmpq_poly:
    """det(I - M) of one class, which is 0 wherever the class is critical. It may be 0 everywhere."""
    return _Process(offspring_laws(family, graph, graph.components[number], 0)[0]).determinant


def criticality(family: Family, graph: Graph, classes: Sequence[int]) -> fmpq_poly:
    """The product of the determinants of these classes."""
    # A third copy of a determinant would tell nothing more about its roots, nor about which are multiple.
    copies = Counter(tuple(class_determinant(family, graph, number).coeffs()) for number in classes)
    factors = (fmpq_poly(list(coefficients)) ** min(n, 2) for coefficients, n in copies.items())
    return prod(factors, start=fmpq_poly([1]))


def total_cost(family: Family, graph: Graph, order: int) -> Function | None:
    """Its mean or variance, wherever that is finite and every paying join's children terminate.

    By Cramer's rule the denominator is det(I - M), or its cube. None means that it is finite nowhere.
    """
    laws, kinds = offspring_laws(family, graph, sorted(family.paying(graph)), order)
    process, power = _Process(laws), 2 * order - 1
    below = process.determinant**power
    if below.is_zero():
        return None
    points = list(islice(filter(below, count()), power * process.degree + 1))
    above = _interpolated(lambda at: below(at) * process.statistic_at(at, kinds[graph.start], order), points)
    return Function(above, below)
