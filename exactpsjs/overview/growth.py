"""The growth rate of a class: the spectral radius ρ of its mean matrix, enclosed in exact arithmetic.

For every v > 0, ρ lies between the least and the greatest ratio (M v)[a] / v[a]. Only v is a guess.
A join counts with its chance given that the children terminate, so that ρ passes through 1 at criticality.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from math import prod

from ..clock import checkpoint
from ..numeric.matrices import Matrix, mean_matrix
from ..prover.readings import Enclosure, rational_bound
from ..rules.ledger import Ledger

NEAR = Fraction(1, 10)
_SHARPNESS = 10_000
_LARGEST_WITHOUT_FLOATS, _LARGEST_IN_BALLS = 25, 150
_MOST_ROUNDS, _MOST_BITS = 40, 10_000


def is_sharp(rate: Enclosure) -> bool:
    """Whether the distance from 1 is known to several digits, or the rate is too low to be of interest."""
    lower, upper = rate
    return upper < 1 - NEAR or (upper - lower) * _SHARPNESS <= max(1 - upper, lower - 1)


def growth_rate(ledger: Ledger, number: int) -> Enclosure:
    graph = ledger.graph
    low, high = (
        mean_matrix(graph, graph.components[number], partial(_chances, ledger, up)) for up in (False, True)
    )
    for v in _guesses(high):
        ratios = _ratios(high, v)
        rate = Enclosure(min(ratios if low == high else _ratios(low, v)), max(ratios))
        # A better v cannot make up for chances that are known too roughly.
        if is_sharp(rate) or 10 * (rate.upper - min(ratios)) <= min(ratios) - rate.lower:
            break
    return rate


def _chances(ledger: Ledger, upper: bool, node: int) -> Sequence[Fraction | int]:
    graph, count = ledger.graph, len(ledger.graph.joins[node])
    if count == 1 and graph.always_joins(node):
        return [1]
    if not ledger.facts.has_bounds():
        return [int(upper)] * count

    def bound(unknown: int, up: bool) -> Fraction:
        return rational_bound(ledger.facts.bound(unknown, up), up)

    def ending(child: int) -> Fraction:
        terms = (term for terms in ledger.equations.ends[child].values() for term in terms)
        return Fraction(min(sum(bound(i, not upper) * bound(j, not upper) for _, i, j in terms), 1))

    ends = prod(ending(child) for child in graph.children[node] if child not in ledger.facts.terminating)
    return [
        min(bound(k, upper) / ends, Fraction(1)) if ends else int(upper) for k in ledger.equations.forms[node]
    ]


def _ratios(matrix: Matrix, v: Sequence[int]) -> list[Fraction]:
    checkpoint()
    return [
        Fraction(sum([entry * v[j] for j, entry in row.items()]), denominator * own)
        for row, denominator, own in zip(matrix.rows, matrix.denominators, v)
    ]


def _whole(v: Iterable[Fraction], bits: int) -> list[int]:
    least = min(v := list(v))
    return [round(entry / least * 2**bits) for entry in v]


def _guesses(matrix: Matrix) -> Iterator[list[int]]:
    """Positive vectors, each nearer to the eigenvector of ρ than the last."""
    size = len(matrix.rows)
    yield (v := [1] * size)
    if size > _LARGEST_WITHOUT_FLOATS:
        from ..numeric.perron import perron_guess

        rows = [{j: float(a / d) for j, a in row.items()} for row, d in zip(matrix.rows, matrix.denominators)]
        yield (v := _whole(map(Fraction, perron_guess(rows, _SHARPNESS).v), 60))
    if size <= _LARGEST_IN_BALLS:
        yield from _noda(matrix, v)


def _noda(matrix: Matrix, v: list[int]) -> Iterator[list[int]]:
    """Inverse iteration, shifted by the greatest ratio, with as many bits as the probabilities have."""
    from flint import arb, arb_mat

    from ..numeric.balls import precision, to_fmpq

    size, bits = len(v), min(128 + 2 * max(matrix.denominators).bit_length(), _MOST_BITS)
    for _ in range(_MOST_ROUNDS):
        ratios = _ratios(matrix, v)
        if (max(ratios) - min(ratios)) * 2 ** (bits - 16) < 1:
            return
        with precision(2 * bits):
            shifted = arb_mat(size, size)
            for k, (row, denominator) in enumerate(zip(matrix.rows, matrix.denominators)):
                shifted[k, k] = arb(to_fmpq(max(ratios)))
                for j, entry in row.items():
                    shifted[k, j] -= arb(to_fmpq(Fraction(entry * v[j], denominator * v[k])))
            solution = shifted.solve(arb_mat(size, 1, [1] * size), nonstop=True, algorithm="approx")
            factors = [entry.mid() for entry in solution.entries()]
        if not all(factor.is_finite() and factor > 0 for factor in factors):
            return
        exact = (
            int(mantissa) * Fraction(2) ** int(exponent) for mantissa, exponent in map(arb.man_exp, factors)
        )
        yield (v := _whole((own * factor for own, factor in zip(v, exact)), bits))
