"""Builds the number field Q(α) of an exact point, one guessed number at a time."""

from fractions import Fraction

from flint import arb, fmpq_poly, fmpz_poly

from ..checker.algebraic import Field, Number
from ..checker.guards import MAX_DEGREE, Rejected
from ..rationals import decimal_text, integer_text, rounded
from .balls import BITS_PER_DIGIT, precision, to_fraction
from .exact import in_field
from .recognition import guess_coordinates, guess_fraction, guess_polynomial


class Rationals:
    """The field to start from. It recognises numbers that are known to `bits` bits."""

    def __init__(self, bits: int) -> None:
        self.bits = bits

    def recognise(self, ball: arb) -> Number | None:
        return guess_fraction(ball, self.bits)

    def extended(self, ball: arb) -> "NumberField | None":
        """A larger field that seems to hold this number too."""
        return _generated_by(ball, self.bits, 2)


class NumberField(Rationals):
    """Q(θ). The checker's α is θ times the leading coefficient, so that its polynomial is monic."""

    def __init__(self, generator: arb, polynomial: fmpz_poly, bits: int) -> None:
        super().__init__(bits)
        self.generator, self.polynomial = generator, polynomial
        *lower, self.lead = (int(c) for c in polynomial.coeffs())
        monic = [c * self.lead ** (len(lower) - 1 - power) for power, c in enumerate(lower)] + [1]
        # Signs are read off this interval, so it must be narrow against the coefficients that solving makes.
        digits = int(4 * bits / BITS_PER_DIGIT) + 200
        with precision(8 * bits + 2000):
            root, slope = generator.mid(), polynomial.derivative()
            for _ in range(12):
                root = (root - polynomial(root) / slope(root)).mid()
            middle = to_fraction(root) * self.lead
        low = rounded(middle * (1 - Fraction(1, 10**digits)), digits, up=False)
        high = rounded(middle * (1 + Fraction(1, 10**digits)), digits, up=True)
        self.field = Field(monic, low, high)
        self.step = {
            "polynomial": [integer_text(c) for c in monic],
            "low": decimal_text(low),
            "high": decimal_text(high),
        }

    def recognise(self, ball: arb) -> Number | None:
        if (fraction := super().recognise(ball)) is not None:
            return fraction
        coordinates = guess_coordinates(ball, self.generator, self.polynomial, self.bits)
        if coordinates is None:
            return None
        return in_field(self.field, coordinates(fmpq_poly([0, 1]) / self.lead))

    def extended(self, ball: arb) -> "NumberField | None":
        # The number may generate the field alone. Otherwise almost any combination does.
        for generator in (ball, self.generator + ball, self.generator + 3 * ball):
            larger = _generated_by(generator, self.bits, 2 * self.polynomial.degree())
            if larger and larger.recognise(self.generator) is not None:
                return larger
        return None


def _generated_by(ball: arb, bits: int, least_degree: int) -> NumberField | None:
    polynomial = guess_polynomial(ball, bits, least_degree)
    if polynomial is None or polynomial.degree() > MAX_DEGREE:
        return None
    try:
        return NumberField(ball, polynomial, bits)
    except Rejected:
        return None
