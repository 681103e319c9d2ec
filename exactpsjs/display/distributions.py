"""A distribution as a table and as JSON. Its fractions can have thousands of digits, so flint spells them."""

from collections.abc import Sequence
from decimal import ROUND_DOWN, Context, Decimal, Inexact
from fractions import Fraction

from flint import arb, fmpz

from ..clock import checkpoint
from ..distributions.distribution import Distribution
from ..distributions.rounding import decimal_bounds
from ..numeric.balls import BITS_PER_DIGIT, precision
from .numbers import value_text

_LONGEST_FRACTION = 24


def _spelled(lower: Fraction, upper: Fraction) -> tuple[str, str]:
    checkpoint()
    if lower == upper:
        text = str(fmpz(lower.numerator)) + (f"/{fmpz(lower.denominator)}" if lower.denominator > 1 else "")
        return text, text
    return _decimal(lower), _decimal(upper)


def _decimal(number: Fraction) -> str:
    exactly = Context(prec=number.denominator.bit_length() + 1, traps=[Inexact])
    return str(exactly.divide(Decimal(number.numerator), Decimal(number.denominator))).lower()


def distribution_fields(found: Distribution) -> dict[str, object]:
    names = ("k", "lower", "upper", "tail_lower", "tail_upper")
    rows = [(k, *_spelled(lower, upper), *_spelled(*tail)) for k, lower, upper, *tail in found.entries]
    return {
        "measure": found.measure,
        "ends_in": found.ends_in,
        "entries": [dict(zip(names, r)) for r in rows],
    }


def _cell(lower: Fraction, upper: Fraction, digits: int) -> str:
    checkpoint()
    if upper == 0:
        return "0"
    if lower == upper and lower.denominator >= 10**_LONGEST_FRACTION:
        with precision(digits * BITS_PER_DIGIT + 64):
            lower, upper = decimal_bounds(arb(lower.numerator) / lower.denominator, digits + 4)
    if lower != upper:
        # Nearly every cell of a long table is of this kind, and `value_text` would take ten times as long.
        cut = Context(prec=digits, rounding=ROUND_DOWN)
        shared = cut.divide(lower.numerator, lower.denominator)
        if shared == cut.divide(upper.numerator, upper.denominator):
            mantissa, _, exponent = f"{shared:.{digits - 1}e}".partition("e")
            zeros = -int(exponent) - 1
            return f"0.{'0' * zeros}{mantissa.replace('.', '')}…" if zeros < 6 else f"{mantissa}…e{exponent}"
    return value_text(lower, upper, digits, _LONGEST_FRACTION).removeprefix("= ")


def aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def distribution_text(found: Distribution, digits: int) -> str:
    rows = [
        (
            str(entry.k),
            _cell(entry.lower, entry.upper, digits),
            _cell(entry.tail_lower, entry.tail_upper, digits),
        )
        for entry in found.entries
    ]
    return aligned([("k", found.event("="), found.event(">")), *rows])
