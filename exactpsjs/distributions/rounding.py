"""Between flint's numbers and Fractions, quickly enough for tables of many long ones."""

import math
from fractions import Fraction
from numbers import Rational
from typing import NamedTuple, cast

from flint import arb, fmpq

from ..numeric.balls import BITS_PER_DIGIT, log2, precision

# A smaller probability that is not exact is enclosed by 0 and this.
_LEAST_EXPONENT = -1000
_NEGLIGIBLE = Fraction(10) ** _LEAST_EXPONENT


@Rational.register
class _LowestTerms(NamedTuple):
    """Fraction trusts a Rational to be in lowest terms, and so skips its quadratic gcd."""

    numerator: int
    denominator: int


def exact_fraction(number: fmpq) -> Fraction:
    return Fraction(cast(Rational, _LowestTerms(int(number.p), int(number.q))))


def decimal_bounds(ball: arb, digits: int) -> tuple[Fraction, Fraction]:
    """A ball around a probability, rounded outward to at least `digits` significant digits."""
    if ball.is_zero():
        return Fraction(0), Fraction(0)
    with precision(digits * BITS_PER_DIGIT + 64):
        exponent = math.floor((log2(ball.abs_upper()) - 1) / BITS_PER_DIGIT)
        if exponent < _LEAST_EXPONENT - 1:
            return Fraction(0), _NEGLIGIBLE
        places = max(digits - 1 - exponent, 0)
        scaled, scale = ball * arb(10) ** places, 10**places
        lower, upper = _whole(scaled.lower().floor()), _whole(scaled.upper().ceil())
    return Fraction(max(lower, 0), scale), Fraction(min(upper, scale), scale)


def _whole(ball: arb) -> int:
    mantissa, exponent = ball.man_exp()
    return int(mantissa) << int(exponent)
