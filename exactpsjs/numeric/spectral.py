"""Finds a short vector v that shows on which side of 1 the spectral radius of a matrix lies."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ..checker.algebraic import Algebraic, Number
from .matrices import Matrix

_LARGEST_WITHOUT_FLOATS = 25


class Spectrum(NamedTuple):
    """`side` is -1 if A v <= v, 0 if A v = v, and 1 if A v >= v; an inequality is strict somewhere."""

    side: int
    v: Sequence[Number]


def _side(matrix: Matrix, v: Sequence[Number]) -> int | None:
    sides = set()
    for row, denominator, own in zip(matrix.rows, matrix.denominators, v):
        gain = sum([entry * v[j] for j, entry in row.items()]) - denominator * own
        sides.add((gain > 0) - (gain < 0))
        if {-1, 1} <= sides:
            return None
    return sum(sides)


def _float(number: Number) -> float:
    if isinstance(number, Algebraic):
        from .exact import enclosure

        number = enclosure(number)[0]
    return float(number)


def _guessed(matrix: Matrix) -> Spectrum | None:
    from .perron import perron_guess

    rows = [
        {
            j: a / denominator if type(a) is int else _float(a * Fraction(1, denominator))
            for j, a in row.items()
        }
        for row, denominator in zip(matrix.rows, matrix.denominators)
    ]
    v, low, high = perron_guess(rows)
    gap = max(1 - high, low - 1)
    if not 1e-12 < gap < math.inf:
        return None
    # Rounding moves each side of a row by less than the gap.
    scale = 10 ** max(math.ceil(math.log10(3 * max(high, 1) / gap / min(v))), 0)
    whole = [round(value * scale) if scale < 10**15 else round(Fraction(value) * scale) for value in v]
    return Spectrum(1 if low > 1 else -1, whole)


def _shortened(matrix: Matrix, side: int, v: Sequence[Number]) -> Sequence[Number]:
    """Small integers in place of v where they show the same."""
    rational = [value for value in v if not isinstance(value, Algebraic)]
    if len(rational) < len(v) or len(v) > _LARGEST_WITHOUT_FLOATS:
        return v
    scale = math.lcm(*(value.denominator for value in rational))
    whole = [int(value * scale) for value in rational]
    for top in (3, 10, 100, 1000):
        if (
            top < max(whole)
            and _side(matrix, short := [-(-top * value // max(whole)) for value in whole]) == side
        ):
            return short
    return whole


def spectrum(matrix: Matrix, effort: float) -> Spectrum | None:
    """None if floats cannot tell, and exact arithmetic would cost more than `effort`."""
    ones = [1] * len(matrix.rows)
    if (side := _side(matrix, ones)) is not None:
        return Spectrum(side, ones)
    if len(matrix.rows) > _LARGEST_WITHOUT_FLOATS and (guess := _guessed(matrix)):
        return guess
    from .exact import perron_vector

    v = perron_vector(matrix, effort)
    if v is None or (side := _side(matrix, v)) is None:
        return None
    return Spectrum(side, _shortened(matrix, side, v))
