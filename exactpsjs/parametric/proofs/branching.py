"""Models that are branching processes once the returned values are forgotten, and their determinants."""

from collections import Counter
from collections.abc import Sequence
from math import prod

from flint import fmpq_mat, fmpq_poly

from ...checker.graph import Graph
from ...clock import checkpoint
from . import NoProof
from .family import Family
from .functions import Function, common_denominator, constant

MAX_KINDS = 80
_MOST_DETERMINANT_DEGREE = 400

# A product of unknowns, as sorted pairs of an unknown and its exponent.
Monomial = tuple[tuple[int, int], ...]
Offspring = dict[Monomial, Function]
Matrix = list[list[Function]]


def offspring_laws(
    family: Family, graph: Graph, nodes: Sequence[int]
) -> tuple[list[Offspring], dict[int, int]]:
    """The symbols among the sorted `nodes` fall into kinds; for each kind, the chance of each brood of kinds.

    The second result gives each symbol's kind. Whatever is not among `nodes` counts as no offspring.
    All the tuples of an inner node must lead to the same kind of join, or all to none.
    """
    kinds = dict.fromkeys(graph.symbols_in(nodes), 0)
    while True:
        checkpoint()
        broods = _broods(graph, nodes, kinds)
        laws: dict[tuple[int, frozenset[tuple[Monomial, Function]]], int] = {}
        finer = {}
        for symbol, kind in kinds.items():
            law: Offspring = {}
            for right in graph.rules[symbol]:
                brood, chance = (
                    tuple(sorted(broods.get(right, {}).items())),
                    family.probability(graph, symbol, right),
                )
                law[brood] = law[brood] + chance if brood in law else chance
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


def _one_minus_mean(laws: Sequence[Offspring]) -> Matrix:
    zero, one = constant(0), constant(1)
    matrix = [[one if row == column else zero for column in range(len(laws))] for row in range(len(laws))]
    for row, law in zip(matrix, laws):
        for brood, chance in law.items():
            for kind, count in brood:
                row[kind] -= chance * constant(count)
    return matrix


def _determinant(matrix: Matrix) -> fmpq_poly:
    """The determinant once each row is cleared of denominators, from its values by Newton's interpolation."""
    rows = [[entry.times(scale) for entry in row] for row in matrix for scale in [common_denominator(row)]]
    degree = sum(max(0, *(entry.degree() for entry in row)) for row in rows)
    if degree > _MOST_DETERMINANT_DEGREE:
        raise NoProof(f"a determinant is past the limit of degree {_MOST_DETERMINANT_DEGREE}")
    found, vanishing = fmpq_poly([]), fmpq_poly([1])
    for at in range(degree + 1):
        checkpoint()
        value = fmpq_mat([[entry(at) for entry in row] for row in rows]).det()
        found += vanishing * ((value - found(at)) / vanishing(at))
        vanishing *= fmpq_poly([-at, 1])
    return found


def class_determinant(family: Family, graph: Graph, nodes: Sequence[int]) -> fmpq_poly:
    """det(I - M) of one class, which is 0 wherever the class is critical. It may be 0 everywhere."""
    return _determinant(_one_minus_mean(offspring_laws(family, graph, nodes)[0]))


def criticality(family: Family, graph: Graph) -> fmpq_poly:
    """The product of the determinants of all classes."""
    classes = (graph.components[number] for number in graph.recursive)
    # A third copy of a determinant would tell nothing more about its roots, nor about which are multiple.
    copies = Counter(tuple(class_determinant(family, graph, nodes).coeffs()) for nodes in classes)
    factors = (fmpq_poly(list(coefficients)) ** min(count, 2) for coefficients, count in copies.items())
    return prod(factors, start=fmpq_poly([1]))


def work_crossings(family: Family, graph: Graph, number: Function) -> fmpq_poly:
    """det(I - M) * (number - work) wherever the work is finite, up to factors that are singular anyway."""
    laws, kinds = offspring_laws(family, graph, graph.reached)
    start = [constant(int(kind == kinds[graph.start])) for kind in range(len(laws))]
    return _determinant([*([*row, constant(1)] for row in _one_minus_mean(laws)), [*start, number]])
