"""Rational functions of the parameter, and numbers that remember which function they are a value of."""

import operator
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import reduce
from typing import Any

from flint import fmpq, fmpq_poly

from ...numeric.balls import to_fmpq
from . import NoProof

MAX_DEGREE = 64


def check_degree(degree: int) -> int:
    if degree > MAX_DEGREE:
        raise NoProof(f"the probabilities are past the limit of degree {MAX_DEGREE} in the parameter")
    return degree


class Function:
    """A quotient of polynomials, in lowest terms and with a monic denominator."""

    def __init__(self, numerator: fmpq_poly, denominator: fmpq_poly) -> None:
        divisor = numerator.gcd(denominator) * denominator.leading_coefficient()
        self.numerator, self.denominator = numerator // divisor, denominator // divisor
        self._key = tuple(self.numerator.coeffs()), tuple(self.denominator.coeffs())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Function) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    @property
    def degree(self) -> int:
        return max(self.numerator.degree(), self.denominator.degree())

    def __add__(self, other: "Function") -> "Function":
        crossed = self.numerator * other.denominator + other.numerator * self.denominator
        return Function(crossed, self.denominator * other.denominator)

    def __sub__(self, other: "Function") -> "Function":
        return self + Function(-other.numerator, other.denominator)

    def __mul__(self, other: "Function") -> "Function":
        return Function(self.numerator * other.numerator, self.denominator * other.denominator)

    def __truediv__(self, other: "Function") -> "Function":
        return Function(self.numerator * other.denominator, self.denominator * other.numerator)

    def __pow__(self, exponent: int) -> "Function":
        check_degree(self.degree * abs(exponent))
        above, below = (self.numerator, self.denominator)[:: 1 if exponent >= 0 else -1]
        return Function(above ** abs(exponent), below ** abs(exponent))

    def __call__(self, at: int) -> fmpq:
        return self.numerator(at) / self.denominator(at)

    def times(self, multiple: fmpq_poly) -> fmpq_poly:
        """The product with a multiple of the denominator."""
        return self.numerator * (multiple // self.denominator)


def constant(number: int | Fraction) -> Function:
    return Function(fmpq_poly([to_fmpq(number)]), fmpq_poly([1]))


ZERO, ONE = constant(0), constant(1)
PARAMETER = Function(fmpq_poly([0, 1]), fmpq_poly([1]))


def common_denominator(functions: Iterable[Function]) -> fmpq_poly:
    return reduce(lambda a, b: a * b // a.gcd(b), (f.denominator for f in functions), fmpq_poly([1]))


def zeros_and_poles(functions: Iterable[Function]) -> list[fmpq_poly]:
    return [part for f in dict.fromkeys(functions) for part in (f.numerator, f.denominator)]


def function_of(number: int | Fraction) -> Function:
    return number.function if isinstance(number, Traced) else constant(number)


def _traced(operation: Callable[[Any, Any], Any], reflected: bool = False) -> Callable[[Any, Any], Any]:
    def apply(own: "Traced", other: int | Fraction) -> "Traced":
        left, right = (other, own) if reflected else (own, other)
        value = operation(Fraction(left), Fraction(right))
        return Traced.of(value, operation(function_of(left), function_of(right)), own.seen)

    return apply


class Traced(Fraction):
    """A value of `function`. Arithmetic on it gives another, and adds that one's function to `seen`."""

    function: Function
    seen: set[Function]

    @staticmethod
    def of(value: Fraction, function: Function, seen: set[Function]) -> "Traced":
        check_degree(function.degree)
        traced = Traced(value)
        traced.function, traced.seen = function, seen
        seen.add(function)
        return traced

    __add__, __radd__ = _traced(operator.add), _traced(operator.add, True)
    __sub__, __rsub__ = _traced(operator.sub), _traced(operator.sub, True)
    __mul__, __rmul__ = _traced(operator.mul), _traced(operator.mul, True)
    __truediv__, __rtruediv__ = _traced(operator.truediv), _traced(operator.truediv, True)

    def __neg__(self) -> Fraction:
        return Traced.of(-Fraction(self), constant(0) - self.function, self.seen)

    def __pow__(self, exponent: Any) -> Any:
        if isinstance(exponent, Traced):
            return exponent.__rpow__(self)
        return Traced.of(Fraction(self) ** int(exponent), self.function ** int(exponent), self.seen)

    def __rpow__(self, base: Any) -> Any:
        raise NoProof("the parameter stands in an exponent")
