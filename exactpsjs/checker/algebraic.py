"""Exact arithmetic in Q(α), for a real root α of a monic integer polynomial."""

from collections.abc import Sequence
from fractions import Fraction
from functools import total_ordering
from itertools import zip_longest
from math import gcd, lcm

from .guards import MAX_POWER_BITS, ensure, within


class Interval:
    """An interval within [0, ∞), on which the sign of a polynomial can be bounded."""

    def __init__(self, low: Fraction, high: Fraction, degree: int) -> None:
        ensure(0 <= low <= high, "an interval must satisfy 0 <= low <= high")
        scale = lcm(low.denominator, high.denominator)
        within(degree**2 * int(high * scale + scale).bit_length(), MAX_POWER_BITS, "bits in powers")
        # The powers of each end, all times scale^degree.
        self.lows, self.highs = (
            [int(end * scale) ** power * scale ** (degree - power) for power in range(degree + 1)]
            for end in (low, high)
        )

    def sign(self, polynomial: Sequence[int]) -> int:
        """1 or -1 if the polynomial provably has that sign throughout, and else 0."""
        ends = [(c * low, c * high) for c, low, high in zip(polynomial, self.lows, self.highs)]
        return (sum(map(min, ends)) > 0) - (sum(map(max, ends)) < 0)


class Field:
    """α is a root in the interval. No sign is used that differs between such roots, so any will do."""

    def __init__(self, polynomial: list[int], low: Fraction, high: Fraction) -> None:
        ensure(len(polynomial) > 1 and polynomial[-1] == 1, "the field's polynomial must be monic")
        self.polynomial, self.degree = polynomial, len(polynomial) - 1
        within(self.degree**2 * max(map(int.bit_length, polynomial)), MAX_POWER_BITS, "bits in powers")
        self.interval = Interval(low, high, self.degree)
        at_low = sum(c * power for c, power in zip(polynomial, self.interval.lows))
        at_high = sum(c * power for c, power in zip(polynomial, self.interval.highs))
        ensure(at_low * at_high < 0, "the field's polynomial must change sign on its interval")


@total_ordering
class Algebraic:
    """The number (c[0] + c[1] α + c[2] α² + …) / denominator."""

    def __init__(self, field: Field, coefficients: list[int], denominator: int = 1) -> None:
        while len(coefficients) > field.degree:
            top = coefficients.pop()
            for back, c in enumerate(reversed(field.polynomial[:-1]), 1):
                coefficients[-back] -= top * c
        common = gcd(denominator, *coefficients)
        self.field, self.denominator = field, denominator // common
        self.coefficients = [c // common for c in coefficients]

    @property
    def numerator(self) -> "Algebraic":
        return Algebraic(self.field, self.coefficients)

    def _lift(self, other: "Number") -> "Algebraic":
        if isinstance(other, Algebraic):
            return other
        return Algebraic(self.field, [other.numerator], other.denominator)

    def __add__(self, other: "Number") -> "Algebraic":
        other = self._lift(other)
        pairs = zip_longest(self.coefficients, other.coefficients, fillvalue=0)
        sums = [mine * other.denominator + theirs * self.denominator for mine, theirs in pairs]
        return Algebraic(self.field, sums, self.denominator * other.denominator)

    def __mul__(self, other: "Number") -> "Algebraic":
        other = self._lift(other)
        product = [0] * (len(self.coefficients) + len(other.coefficients))
        for i, mine in enumerate(self.coefficients):
            for j, theirs in enumerate(other.coefficients):
                product[i + j] += mine * theirs
        return Algebraic(self.field, product, self.denominator * other.denominator)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: "Number") -> "Algebraic":
        return self + other * -1

    def __rsub__(self, other: "Number") -> "Algebraic":
        return self * -1 + other

    def sign(self) -> int:
        sign = self.field.interval.sign(self.coefficients)
        ensure(sign or not any(self.coefficients), "the field's interval is too wide to settle a sign")
        return sign

    def __eq__(self, other: object) -> bool:
        return isinstance(other, int | Fraction | Algebraic) and (self - other).sign() == 0

    def __lt__(self, other: "Number") -> bool:
        return (self - other).sign() < 0

    def __gt__(self, other: "Number") -> bool:
        return (self - other).sign() > 0


Number = int | Fraction | Algebraic
