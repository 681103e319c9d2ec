"""The real roots of polynomials within a range, each in an interval that holds no other."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import cast

from flint import acb, fmpq_poly, fmpz_poly

from ...clock import checkpoint
from ...numeric.balls import precision, to_fmpq, to_fraction


@dataclass
class Root:
    """The one root of the irreducible `polynomial` in [lower, upper]. They are equal if it is rational."""

    polynomial: fmpz_poly
    lower: Fraction
    upper: Fraction
    is_singular: bool
    is_multiple: bool

    @property
    def rational(self) -> Fraction | None:
        return self.lower if self.lower == self.upper else None

    def _is_positive(self, at: Fraction) -> bool:
        return bool(self.polynomial(to_fmpq(at)) > 0)

    def halve(self) -> None:
        checkpoint()
        middle = (self.lower + self.upper) / 2
        if self._is_positive(middle) == self._is_positive(self.lower):
            self.lower = middle
        else:
            self.upper = middle


def roots_within(
    changes: fmpq_poly,
    singular: Iterable[fmpq_poly],
    others: Iterable[fmpq_poly],
    low: Fraction,
    high: Fraction,
) -> list[Root]:
    """In order. The interval of an irrational root touches no other, and neither end of the range."""
    multiplicities = _factors(changes)
    vanishing = {factor for polynomial in singular for factor in _factors(polynomial)}
    roots = []
    for coefficients in sorted(vanishing.union(multiplicities, *map(_factors, others))):
        polynomial = fmpz_poly(list(coefficients))
        for interval in _intervals(polynomial):
            root = Root(
                polynomial, *interval, coefficients in vanishing, multiplicities.get(coefficients, 0) > 1
            )
            while root.rational is None and any(root.lower <= end <= root.upper for end in (low, high)):
                root.halve()
            if low <= root.lower <= high:
                roots.append(root)
    while True:
        roots.sort(key=lambda root: root.lower)
        touching = [root for pair in pairwise(roots) if pair[0].upper >= pair[1].lower for root in pair]
        if not touching:
            return roots
        for root in touching:
            root.halve()


def _factors(polynomial: fmpq_poly) -> dict[tuple[int, ...], int]:
    """flint's factors are primitive, with a positive leading coefficient."""
    checkpoint()
    return {tuple(map(int, factor.coeffs())): power for factor, power in polynomial.numer().factor()[1]}


def _intervals(polynomial: fmpz_poly) -> list[tuple[Fraction, Fraction]]:
    checkpoint()
    if polynomial.degree() == 1:
        root = Fraction(-int(polynomial[0]), int(polynomial[1]))
        return [(root, root)]
    with precision(64):
        # flint isolates the roots, and gives the real ones an imaginary part of exactly 0.
        roots = cast(list[tuple[acb, int]], polynomial.complex_roots())
    balls = [root.real for root, _ in roots if root.imag.is_zero()]
    middles = [(to_fraction(ball), to_fraction(ball.rad())) for ball in balls]
    return [(middle - radius, middle + radius) for middle, radius in middles]
