"""Exact numbers to and from text. These go through Decimal, since `int` and `str` stop at 4,300 digits."""

import math
import re
from decimal import Decimal
from fractions import Fraction

from .errors import InputError, LimitError, shorten
from .limits import MAX_NUMBER_DIGITS

# A rational, or `math.inf`. The one other float is its negative, as a lower bound on a result.
Extended = Fraction | float

DECIMAL_PATTERN = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
MAX_NUMBER_BITS = math.ceil(MAX_NUMBER_DIGITS * math.log2(10))
_DECIMAL = re.compile(f"[-+]?{DECIMAL_PATTERN}")


def too_long() -> LimitError:
    return LimitError(f"a number is past the limit of {MAX_NUMBER_DIGITS:,} digits")


def within_limit(number: Fraction) -> Fraction:
    if max(number.numerator.bit_length(), number.denominator.bit_length()) > MAX_NUMBER_BITS:
        raise too_long()
    return number


def read_decimal(text: str) -> Fraction:
    """The exact value of a literal such as `3`, `0.1` or `1e-40`."""
    if not _DECIMAL.fullmatch(text):
        raise InputError(f"{shorten(text)!r} is not a number")
    digits, _, exponent = text.lower().partition("e")
    if (
        len(digits) > MAX_NUMBER_DIGITS + 2
        or len(exponent) > 9
        or abs(int(exponent or 0)) > MAX_NUMBER_DIGITS
    ):
        raise too_long()
    return within_limit(Fraction(Decimal(text)))


def integer_text(number: int) -> str:
    return str(number) if number.bit_length() < 2000 else str(Decimal(number))


def number_text(number: Extended) -> str:
    """`3`, `1/3` or `inf`."""
    if isinstance(number, float):
        return str(number)
    numerator = integer_text(number.numerator)
    return numerator if number.denominator == 1 else f"{numerator}/{integer_text(number.denominator)}"


def magnitude(number: Fraction) -> int:
    """The `e` with `10^e <= |number| < 10^(e+1)`, for a number that is not 0."""
    size = abs(number)
    exponent = (size.numerator.bit_length() - size.denominator.bit_length()) * 30103 // 100000 + 1
    while Fraction(10) ** exponent > size:
        exponent -= 1
    return exponent


def rounded(number: Fraction, digits: int, *, up: bool) -> Fraction:
    """`number` rounded up or down to `digits` significant digits."""
    if number == 0:
        return number
    unit = Fraction(10) ** (magnitude(number) - digits + 1)
    return (math.ceil(number / unit) if up else math.floor(number / unit)) * unit


def scientific_text(mantissa: int, exponent: int) -> str:
    """`mantissa * 10^exponent`, exactly, with an exponent only where it saves many zeros."""
    sign, all_digits = "-" * (mantissa < 0), integer_text(abs(mantissa))
    digits = all_digits.rstrip("0")
    point = len(all_digits) + exponent
    if not digits:
        return "0"
    if point < -5 or point > len(digits) + 9:
        return f"{sign}{digits[0]}{'.' * (len(digits) > 1)}{digits[1:]}e{point - 1}"
    if point <= 0:
        return f"{sign}0.{'0' * -point}{digits}"
    return f"{sign}{digits[:point].ljust(point, '0')}{'.' * (len(digits) > point)}{digits[point:]}"


def decimal_text(number: Extended) -> str:
    """`number` as a decimal if it has a finite one, and else as a fraction. Nothing is rounded."""
    if isinstance(number, float):
        return str(number)
    places = number.denominator.bit_length()
    scaled, remainder = divmod(number.numerator * 10**places, number.denominator)
    return number_text(number) if remainder else scientific_text(scaled, -places)


def short_text(number: Extended) -> str:
    """The shorter exact spelling of `number`, and the fraction where they tie."""
    return min(number_text(number), decimal_text(number), key=len)
