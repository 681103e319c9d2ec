"""Guesses exact numbers from their digits: fractions by continued fractions, algebraic numbers by LLL."""

from collections.abc import Sequence
from fractions import Fraction

from flint import arb, fmpq_poly, fmpz_mat, fmpz_poly

from ..clock import checkpoint
from .balls import log2, nearest_integer, to_fraction

_DEGREES = (2, 4, 6, 8, 12, 16, 24, 32, 48, 64)
# The coefficients grow with the degree, so the bits needed grow with its square.
_DEGREE_PER_ROOT_BIT = 0.55


def guess_fraction(ball: arb, bits: int) -> Fraction | None:
    """A fraction that is far too short to agree with a positive number to `bits` bits by chance."""
    number = to_fraction(ball)
    large = max(number, 1 / number)
    guess = large.limit_denominator(2 ** max(bits // 2 - 6, 1))
    if abs(guess - large) * 2**bits > large:
        return None
    return guess if number >= 1 else 1 / guess


def _relation(numbers: Sequence[arb], bits: int) -> list[int] | None:
    """Integers, far too short to be chance, under which the numbers sum to 0."""
    checkpoint()
    size, scale = len(numbers), arb(2) ** (bits - int(max(map(log2, numbers))))
    basis = [[int(i == j) for j in range(size)] + [nearest_integer(x * scale)] for i, x in enumerate(numbers)]
    shortest = [int(entry) for entry in fmpz_mat(basis).lll().tolist()[0]]
    length = max(entry.bit_length() for entry in shortest)
    return shortest[:-1] if (length + 1) * size < 0.85 * bits - 16 else None


def guess_polynomial(ball: arb, bits: int, least_degree: int = 2) -> fmpz_poly | None:
    """An irreducible polynomial that seems to have the number as a root."""
    for degree in _DEGREES:
        if least_degree <= degree <= _DEGREE_PER_ROOT_BIT * bits**0.5:
            relation = _relation([ball**power for power in range(degree + 1)], bits)
            factors = [factor for factor, _ in fmpz_poly(relation).factor()[1]] if relation else []
            for factor in factors:
                size = fmpz_poly([abs(c) for c in factor.coeffs()])(abs(ball))
                if factor.degree() >= least_degree and log2(factor(ball)) < log2(size) - 0.9 * bits:
                    return factor
    return None


def guess_coordinates(ball: arb, root: arb, polynomial: fmpz_poly, bits: int) -> fmpq_poly | None:
    """The number as a polynomial in the `root` of `polynomial`.

    The number times the derivative at the root is sought, since that has far shorter coefficients.
    """
    derivative = polynomial.derivative()
    powers = [root**power for power in range(polynomial.degree())]
    relation = _relation([*powers, -ball * derivative(root)], bits)
    if relation is None or relation[-1] == 0:
        return None
    _, inverse, _ = fmpq_poly(derivative).xgcd(fmpq_poly(polynomial))
    return fmpq_poly(relation[:-1]) * inverse % fmpq_poly(polynomial) / relation[-1]
