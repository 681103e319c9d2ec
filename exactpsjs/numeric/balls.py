"""flint's balls, used as floats of any precision: only their midpoints count. All conversions are here."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache

from flint import arb, ctx, fmpq, fmpz

from ..rationals import scientific_text

BITS_PER_DIGIT = math.log2(10)


@contextmanager
def precision(bits: float) -> Iterator[None]:
    """Sets flint's precision, which is global, and puts it back."""
    before, ctx.prec = ctx.prec, int(bits)
    try:
        yield
    finally:
        ctx.prec = before


def to_fmpq(number: int | Fraction) -> fmpq:
    return fmpq(number.numerator, number.denominator)


def from_fmpq(number: int | fmpq) -> Fraction:
    return Fraction(number) if isinstance(number, int) else Fraction(int(number.p), int(number.q))


def to_ball(number: int | Fraction) -> arb:
    return (arb(number.numerator) / number.denominator).mid()


def to_fraction(ball: arb) -> Fraction:
    mantissa, exponent = map(int, ball.mid().man_exp())
    return Fraction(mantissa << exponent) if exponent >= 0 else Fraction(mantissa, 1 << -exponent)


def log2(ball: arb) -> float:
    """About the binary logarithm of the absolute value, and -inf at 0."""
    mantissa, exponent = ball.mid().man_exp()
    return int(exponent) + mantissa.bit_length() if mantissa else -math.inf


@lru_cache(maxsize=256)
def _power_of_ten(exponent: int, bits: int) -> arb:
    return arb(10) ** exponent


def nearest_integer(ball: arb) -> fmpz:
    mantissa, exponent = ball.mid().man_exp()
    shift = int(exponent)
    return mantissa << shift if shift >= 0 else ((mantissa >> (-shift - 1)) + 1) >> 1


def ball_text(ball: arb, digits: int) -> str:
    """The nearest decimal with at least `digits` significant digits."""
    size = log2(ball)
    if size == -math.inf:
        return "0"
    exponent = math.floor((size - 1) / BITS_PER_DIGIT) - digits + 1
    return scientific_text(int(nearest_integer(ball * _power_of_ten(-exponent, ctx.prec))), exponent)
