"""Rounded decimals for a reader's orientation. No condition rests on them."""

from fractions import Fraction

from ..checker.algebraic import Algebraic, Field, Number
from ..clock import checkpoint
from ..rationals import magnitude

_DIGITS = 6
_HALVINGS, _MOST_ROUNDS = 32, 40


class Approximator:
    def __init__(self, field: Field | None) -> None:
        self.field = field

    def decimal(self, number: Number, apart_from: Number | None = None) -> Fraction:
        """`number` to six significant digits, or to as many more as tell it from `apart_from`."""
        size = self._near(number, Fraction(0))
        if size == 0:
            return size
        exponent = magnitude(size) - _DIGITS + 1
        if apart_from is not None and (gap := self._near(number - apart_from, Fraction(0))):
            exponent = min(exponent, magnitude(gap) - 1)
        unit = Fraction(10) ** exponent
        return round(self._near(number, unit / 100) / unit) * unit

    def _near(self, number: Number, error: Fraction) -> Fraction:
        """Within `error` of the number, or within a tenth of its size if `error` is 0."""
        if not isinstance(number, Algebraic):
            return Fraction(number)
        from ..numeric.exact import enclosure

        for _ in range(_MOST_ROUNDS):
            assert self.field is not None
            low, high = enclosure(Algebraic(self.field, list(number.coefficients), number.denominator))
            if high - low <= (error or abs(low) / 10):
                break
            self.field = _narrowed(self.field)
        return (low + high) / 2


def _narrowed(field: Field) -> Field:
    def at(x: Fraction) -> Fraction:
        result = Fraction(0)
        for coefficient in reversed(field.polynomial):
            result = result * x + coefficient
        return result

    low, high = (Fraction(powers[1], powers[0]) for powers in (field.interval.lows, field.interval.highs))
    at_low = at(low)
    for _ in range(_HALVINGS):
        checkpoint()
        # A polynomial may have a rational root, and an end of the interval must not hit it.
        cuts = (low + (high - low) / parts for parts in range(2, len(field.polynomial) + 2))
        cut, there = next((cut, there) for cut in cuts if (there := at(cut)))
        low, high = (cut, high) if there * at_low > 0 else (low, cut)
    return Field(field.polynomial, low, high)
