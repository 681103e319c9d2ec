"""Guesses, in floats, a positive vector that shows on which side of 1 a spectral radius lies."""

from typing import NamedTuple

import numpy as np

from .elimination import Rows
from .floats import FloatMatrix, Floats

_MOST_SWEEPS, _MOST_SHIFTS = 300, 25
_RESOLUTION = 1e-11


class Guess(NamedTuple):
    """`low * v <= A v <= high * v`."""

    v: list[float]
    low: float
    high: float


def perron_guess(rows: Rows, sharpness: float = 0) -> Guess:
    """Stops once 1 is `sharpness` times `high - low` away from both, or when floats can tell no more."""
    matrix = FloatMatrix.from_rows(rows)
    with np.errstate(all="ignore"):
        v = _partial_sum(matrix)
        guess = _measured(matrix, v)
        # Noda's iteration: inverse iteration shifted by `high`, which keeps v positive.
        for _ in range(_MOST_SHIFTS):
            if max(1 - guess.high, guess.low - 1) > _RESOLUTION + sharpness * (guess.high - guess.low):
                break
            if not guess.high - guess.low > _RESOLUTION:
                break
            units = v[matrix.columns] / v[matrix.rows]
            shifted = matrix.with_entries(matrix.entries * units / (guess.high * (1 + 1e-8)))
            following = v * shifted.solve(np.ones(matrix.size), 1e-5)
            matrix.iterative = shifted.iterative
            following /= following.max()
            if not following.min() > 1e-280:
                break
            v, guess = following, _measured(matrix, following)
    return guess


def _partial_sum(matrix: FloatMatrix) -> Floats:
    """1 + A 1 + A² 1 + …, up to the first term below 1/2 if that comes soon. It needs no solver."""
    term, total = np.ones(matrix.size), np.ones(matrix.size)
    for _ in range(_MOST_SWEEPS):
        term = matrix.times(term)
        if not 0.5 < term.max() < 1e30:
            break
        total += term
    return total


def _measured(matrix: FloatMatrix, v: Floats) -> Guess:
    ratios = matrix.times(v) / v
    return Guess(v.tolist(), float(ratios.min()), float(ratios.max()))
