"""Reads the claims, and holds them against the facts."""

import re
from fractions import Fraction
from typing import Any, NamedTuple

from .algebraic import Interval, Number
from .facts import Facts
from .guards import Rejected, ensure, typed
from .numerals import read_polynomial, read_rational
from .ranges import Asked, Range, quantity_range

# The signs of `quantity - number` under which each comparison is true.
SIGNS = {"=": {0}, "==": {0}, "!=": {-1, 1}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}
_CLAIM = re.compile(
    r'(?P<var>var\()?(?P<name>[^\s"=<>()]+)'
    r'(?:\((?P<exit>"(?:[^"\\\x00-\x1f]|\\["\\bfnrt]|\\u[0-9a-f]{4})*"|[^\s"=<>]+)\))?(?(var)\))'
    r" (?:(?P<operator>[=!<>]=|[=<>]) (?P<number>\S+)"
    r"|= root\(\[(?P<polynomial>[-0-9, ]+)\], (?P<low>\S+), (?P<high>\S+)\))"
)


class Claim(NamedTuple):
    """The quantity stands in the relation to the number, where None is ∞. Or else it is the `root`."""

    asked: Asked
    operator: str
    number: Fraction | None
    root: tuple[list[int], Fraction, Fraction] | None


def read_claim(text: Any) -> Claim:
    match = _CLAIM.fullmatch(typed(text, str, "a claim"))
    if match is None or not text.isprintable():
        raise Rejected("it is not a query, in printable characters")
    asked = Asked(match["name"], match["exit"], bool(match["var"]))
    if not match["polynomial"]:
        number = None if match["number"] == "inf" else read_rational(match["number"])
        return Claim(asked, match["operator"], number, None)
    polynomial, _ = read_polynomial(match["polynomial"].split(", "))
    return Claim(asked, "=", None, (polynomial, read_rational(match["low"]), read_rational(match["high"])))


def is_monotone(polynomial: list[int], low: Fraction, high: Fraction) -> bool:
    """Whether the derivative is shown to keep one sign. An interval below 0 is mirrored."""
    side = -1 if low < 0 else 1
    derivative = [degree * coefficient * side**degree for degree, coefficient in enumerate(polynomial)][1:]
    first, last = (side * low, side * high)[::side]
    return bool(Interval(first, last, len(derivative)).sign(derivative))


def check_root(known: Range, polynomial: list[int], low: Fraction, high: Fraction) -> None:
    exact = not known.infinite and known.low == known.high and known.divisor_low == known.divisor_high
    if known.low is None or not exact:
        raise Rejected("the exact value is not proved")
    ensure(-1 not in known.signs(low) and 1 not in known.signs(high), "the value is outside the interval")
    total: Number = 0
    power: Number = 1
    for coefficient in reversed(polynomial):
        total, power = total * known.low + coefficient * power, power * known.divisor_low
    ensure(total == 0, "the value is not a root of the polynomial")
    ensure(is_monotone(polynomial, low, high), "the polynomial is not shown to be strictly monotone there")


def check_claim(facts: Facts, text: Any) -> None:
    claim = read_claim(text)
    known = quantity_range(facts, claim.asked)
    if claim.root is not None:
        check_root(known, *claim.root)
    else:
        ensure(known.signs(claim.number) <= SIGNS[claim.operator], "the proof does not establish it")
