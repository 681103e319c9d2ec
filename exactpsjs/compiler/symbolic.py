"""Numbers that are known only as formulas, such as 3 + 2·h for every h = 0, 1, 2, …

An operation on them gives an answer only if that is the answer for all values of the unknowns. Otherwise it
raises UndeterminedError. All that the compiler does with unbounded integers rests on this file.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from math import gcd, lcm, prod
from typing import Any, Literal, NamedTuple, TypeAlias

from ..rationals import number_text

_MOST_DEGREE = 12
_MOST_TERMS = 200
_FRESH = count(1)


class Unknown(NamedTuple):
    """An integer. With the letter z it is any, and with h or k it is at least 0."""

    letter: str
    number: int
    # Tells apart the results of calls that ran side by side, and if negative, the unknowns of one step.
    copy: int = 0

    def __str__(self) -> str:
        return f"{self.letter}{self.number}" + "'" * self.copy


Rational: TypeAlias = int | Fraction
# Each product of unknowns, sorted, with its coefficient, which is not 0.
Polynomial: TypeAlias = Mapping[tuple[Unknown, ...], Rational]
_ONE: Polynomial = {(): 1}


class UndeterminedError(Exception):
    """The `question` about a polynomial has different answers for different values of its unknowns."""

    def __init__(
        self, question: Literal["sign", "remainder", "value"], about: Polynomial, modulus: Rational = 1
    ) -> None:
        self.question, self.about, self.modulus = question, about, modulus
        # Whoever knows the instruction fills it in.
        self.instruction: Any = None


@dataclass(frozen=True, slots=True)
class Formula:
    """A program's value. Two are equal as keys if they are written alike; Number compares what they mean."""

    above: tuple[tuple[tuple[Unknown, ...], Rational], ...]
    below: tuple[tuple[tuple[Unknown, ...], Rational], ...]

    def __repr__(self) -> str:
        above, below = (_text(dict(terms)) for terms in (self.above, self.below))
        return above if below == "1" else f"({above})/({below})"

    def __bool__(self) -> bool:
        return bool(self.number())

    def number(self) -> "Number":
        return Number(dict(self.above), dict(self.below))

    def undetermined(self) -> UndeterminedError:
        return self.number().undetermined()


def _text(polynomial: Polynomial) -> str:
    parts = []
    for product, factor in polynomial.items():
        size = [number_text(abs(Fraction(factor)))] * (abs(factor) != 1 or not product)
        parts.append("-+"[factor > 0] + "*".join([*size, *map(str, product)]))
    return "".join(parts).removeprefix("+")


def unknowns_of(polynomial: Polynomial) -> list[Unknown]:
    return sorted({unknown for product in polynomial for unknown in product})


def _plus(first: Polynomial, second: Polynomial) -> Polynomial:
    total = dict(first)
    for product, factor in second.items():
        total[product] = total.get(product, 0) + factor
    return {product: factor for product, factor in total.items() if factor}


def _times(first: Polynomial, second: Polynomial) -> Polynomial:
    if second == _ONE:
        return first
    total: dict[tuple[Unknown, ...], Rational] = {}
    for left, left_factor in first.items():
        for right, right_factor in second.items():
            product = tuple(sorted(left + right))
            total[product] = total.get(product, 0) + left_factor * right_factor
    if len(total) > _MOST_TERMS or max(map(len, total), default=0) > _MOST_DEGREE:
        raise UndeterminedError("value", {**first, **second})
    return {product: factor for product, factor in total.items() if factor}


def _signs(polynomial: Polynomial) -> set[int]:
    """All the signs that it can have, and maybe more."""
    constant = polynomial.get((), 0)
    signs = {(constant > 0) - (constant < 0)}
    for product, factor in polynomial.items():
        if any(unknown.letter == "z" and product.count(unknown) % 2 for unknown in product):
            return {-1, 0, 1}
        signs.add(1 if factor > 0 else -1)
    return {-1, 0, 1} if {-1, 1} <= signs else signs


def _quotient(above: Polynomial, below: Polynomial) -> Any:
    """A Number, or a Fraction if the unknowns have cancelled."""
    if below != _ONE and not any(below):
        above, below = _times(above, {(): 1 / Fraction(below[()])}), _ONE
    return Number(above, below) if any(above) or any(below) else Fraction(above.get((), 0))


def _parts(number: Any) -> tuple[Polynomial, Polynomial]:
    if isinstance(number, Number):
        return number.above, number.below
    if not isinstance(number, int | Fraction):
        raise TypeError
    return ({(): +number} if number else {}), _ONE


class Number:
    """A quotient of polynomials, with Python's operators. The one below is always positive."""

    def __init__(self, above: Polynomial, below: Polynomial = _ONE) -> None:
        self.above, self.below = above, below

    @staticmethod
    def line(base: Rational, step: Rational, unknown: Unknown) -> "Number":
        return Number(_plus({(): base}, {(unknown,): step}))

    def formula(self) -> Formula:
        return Formula(tuple(sorted(self.above.items())), tuple(sorted(self.below.items())))

    def undetermined(self) -> UndeterminedError:
        return UndeterminedError("value", {**self.below, **self.above})

    def polynomial(self) -> Polynomial:
        if self.below != _ONE:
            raise self.undetermined()
        return self.above

    def where(self, values: Mapping[Unknown, Any]) -> Any:
        """This number, with numbers in place of some unknowns."""

        def value(polynomial: Polynomial) -> Any:
            return sum(
                prod([values.get(each, Number({(each,): 1})) for each in product], start=Fraction(factor))
                for product, factor in polynomial.items()
            )

        return value(self.above) / value(self.below) if self.below != _ONE else value(self.above)

    def __add__(self, other: Any) -> Any:
        above, below = _parts(other)
        if below == self.below:
            return _quotient(_plus(self.above, above), below)
        crossed = _plus(_times(self.above, below), _times(above, self.below))
        return _quotient(crossed, _times(self.below, below))

    def __mul__(self, other: Any) -> Any:
        above, below = _parts(other)
        return _quotient(_times(self.above, above), _times(self.below, below))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Any:
        return self * -1

    def __pos__(self) -> Any:
        return self

    def __abs__(self) -> Any:
        return self if self >= 0 else -self

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        return self * (Fraction(1) / other)

    def __rtruediv__(self, other: Any) -> Any:
        if not self:
            raise ZeroDivisionError
        sign: Polynomial = {(): 1 if self > 0 else -1}
        return _quotient(_times(self.below, sign), _times(self.above, sign)) * other

    def __mod__(self, modulus: Any) -> Any:
        if isinstance(modulus, Number):
            raise modulus.undetermined()
        terms = self.polynomial()
        if any(factor % modulus for product, factor in terms.items() if product):
            raise UndeterminedError("remainder", terms, modulus)
        return terms.get((), 0) % modulus

    def __floordiv__(self, divisor: Any) -> Any:
        return (self - self % divisor) / divisor

    def __rmod__(self, other: Any) -> Any:
        raise self.undetermined()

    __rfloordiv__ = __rmod__

    def __pow__(self, exponent: Any) -> Any:
        if isinstance(exponent, Number) or exponent % 1 or abs(exponent) > _MOST_DEGREE:
            raise self.undetermined()
        power = prod([self] * abs(int(exponent)), start=Fraction(1))
        return power if exponent >= 0 else 1 / power

    def _is(self, other: Any, wanted: set[int]) -> bool:
        """Whether the sign of the difference is one of those wanted."""
        _parts(other)
        difference, _ = _parts(self - other)
        signs = _signs(difference)
        if signs <= wanted or signs.isdisjoint(wanted):
            return signs <= wanted
        raise UndeterminedError("sign", difference)

    def __lt__(self, other: Any) -> bool:
        return self._is(other, {-1})

    def __le__(self, other: Any) -> bool:
        return self._is(other, {-1, 0})

    def __gt__(self, other: Any) -> bool:
        return self._is(other, {1})

    def __ge__(self, other: Any) -> bool:
        return self._is(other, {0, 1})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Number | int | Fraction) and self._is(other, {0})

    def __bool__(self) -> bool:
        return self != 0

    def __hash__(self) -> int:
        raise self.undetermined()


def some_extreme(pick: Callable[..., Any], numbers: Sequence[Any]) -> Any:
    """The largest or the smallest of these numbers, or one with a new unknown that can be any of them.

    The latter is for numbers in classes, which all go far out on one side. For others it gives None.
    """
    for number in numbers:
        with suppress(UndeterminedError):
            if all(number >= other if pick is max else number <= other for other in numbers):
                return number
    polynomials: list[Polynomial] = [
        number.polynomial() if isinstance(number, Number) else {(): number} for number in numbers
    ]
    unknowns = sorted({unknown for each in polynomials for unknown in unknowns_of(each)})
    if len(unknowns) < 2 or any(unknown.letter == "h" for unknown in unknowns):
        return None
    for unknown in unknowns:
        if unknown.letter == "z":
            raise UndeterminedError("sign", {(unknown,): 1})
    steps = [Fraction(factor) for each in polynomials for product, factor in each.items() if product]
    if len({step > 0 for step in steps}) > 1:
        return None
    # The extreme moves the same way as the numbers, from where it is when all unknowns are 0.
    base = pick(each.get((), 0) for each in polynomials)
    gaps = [*steps, *(Fraction(each.get((), 0) - base) for each in polynomials)]
    unit = Fraction(gcd(*(gap.numerator for gap in gaps)), lcm(*(gap.denominator for gap in gaps)))
    return Number.line(base, unit if steps[0] > 0 else -unit, unknowns[0]._replace(copy=-next(_FRESH)))
