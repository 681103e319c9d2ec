"""Numbers as text. Only proved digits are ever shown."""

import math
import sys
from collections.abc import Sequence
from fractions import Fraction

from ..rationals import Extended, decimal_text, integer_text, magnitude, number_text, rounded

LONGEST_CELL_FRACTION = 24


def interval_text(lower: Extended, upper: Extended) -> str:
    return f"[{decimal_text(lower)}, {decimal_text(upper)}]"


def proved_digits(lower: Extended, upper: Extended, most: int) -> str | None:
    """The leading digits that every number in the enclosure shares, or None if that is not nearly `most`."""
    if not isinstance(lower, Fraction) or not isinstance(upper, Fraction) or lower <= 0 <= upper:
        return None
    if upper < 0:
        return (size := proved_digits(-upper, -lower, most)) and f"-{size}"
    for digits in range(most, max(most - 3, 0), -1):
        shared = rounded(lower, digits, up=False)
        if shared == rounded(upper, digits, up=False):
            exponent = magnitude(shared)
            text = integer_text(int(shared / Fraction(10) ** (exponent - digits + 1)))
            if -6 <= exponent < 0:
                return f"0.{'0' * (-exponent - 1)}{text}…"
            if 0 <= exponent < digits - 1:
                return f"{text[: exponent + 1]}.{text[exponent + 1 :]}…"
            return f"{text[0]}.{text[1:]}…e{exponent}"
    return None


def value_text(lower: Extended, upper: Extended, digits: int, longest_fraction: int) -> str:
    """`= 1/2`, `= 0.6180…` or `in [0.49, 0.51]`."""
    shared = proved_digits(lower, upper, digits)
    if lower == upper:
        fraction, decimal = number_text(lower), decimal_text(lower)
        if len(decimal) <= digits + 2 and "/" not in decimal:
            return (
                f"= {fraction}"
                if fraction == decimal or len(fraction.lstrip("-")) < 4
                else f"= {fraction} = {decimal}"
            )
        return f"= {fraction} = {shared}" if len(fraction) <= longest_fraction else f"= {shared}"
    if shared is not None:
        return f"= {shared}"
    ends = [
        rounded(n, digits + 1, up=up) if isinstance(n, Fraction) else n
        for n, up in ((lower, False), (upper, True))
    ]
    return f"in {interval_text(*ends)}"


def cell_text(lower: Extended, upper: Extended, digits: int) -> str:
    """As `value_text`, for a table."""
    return value_text(lower, upper, digits, LONGEST_CELL_FRACTION).removeprefix("= ")


def as_float(number: Extended | None) -> float:
    """The nearest float, and NaN for a number that is missing or past the floats."""
    if number is None or (isinstance(number, Fraction) and abs(number) > sys.float_info.max):
        return math.nan
    return float(number)


def float_bounds(lower: Extended | None, upper: Extended | None) -> tuple[float, float]:
    """Rounded outward, so that they still enclose the value."""
    low, high = as_float(lower), as_float(upper)
    if lower is not None and lower < low:
        low = math.nextafter(low, -math.inf)
    if upper is not None and high < upper:
        high = math.nextafter(high, math.inf)
    return low, high


def polynomial_text(coefficients: Sequence[int]) -> str:
    terms = []
    for power, coefficient in reversed(list(enumerate(coefficients))):
        if coefficient:
            variable = "" if power == 0 else "x" if power == 1 else f"x^{power}"
            size = "" if abs(coefficient) == 1 and variable else integer_text(abs(coefficient))
            terms.append(f"{'-' if coefficient < 0 else '+'} {size}{variable}")
    return " ".join(terms).removeprefix("+ ")


def aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def square_root(lower: Extended, upper: Extended, digits: int) -> tuple[Extended, Extended]:
    """An enclosure of the root, which is one number if that is rational."""

    def root(number: Extended, up: bool) -> Extended:
        if not isinstance(number, Fraction):
            return number
        square, scale = number.numerator * number.denominator * 100**digits, number.denominator * 10**digits
        whole = math.isqrt(square)
        return Fraction(whole + (up and whole**2 < square), scale)

    return root(lower, False), root(upper, True)
