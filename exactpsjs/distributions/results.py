"""What `distribution` returns. Its fractions can have thousands of digits, so flint spells them."""

from dataclasses import dataclass, field
from decimal import ROUND_DOWN, Context, Decimal, Inexact
from fractions import Fraction
from typing import NamedTuple

from flint import arb, fmpz

from ..clock import checkpoint
from ..display.numbers import aligned, value_text
from ..display.plots import draw_distribution
from ..files import StrPath
from ..limits import DEFAULT_DIGITS
from ..model.quantities import KINDS
from ..numeric.balls import BITS_PER_DIGIT, precision
from .rounding import decimal_bounds

_LONGEST_FRACTION = 24


class Entry(NamedTuple):
    k: int
    lower: Fraction
    upper: Fraction
    tail_lower: Fraction
    tail_upper: Fraction


@dataclass(frozen=True)
class Distribution:
    """What `distribution` found. `entries[k]` has `k`, `lower`, `upper`, `tail_lower` and `tail_upper`.

    The first pair encloses P(measure = k), and the second P(measure > k); an exact value has equal bounds.
    A run that never terminates is in every tail. With `ends_in`, both count only the runs that end there.
    """

    measure: str
    ends_in: str | None
    entries: tuple[Entry, ...] = field(repr=False)
    notes: tuple[str, ...] = ()
    digits: int = field(default=DEFAULT_DIGITS, repr=False)

    def event(self, comparison: str) -> str:
        ending = "" if self.ends_in is None else f", ends in {self.ends_in}"
        return f"P({self.measure} {comparison} k{ending})"

    def __str__(self) -> str:
        rows = [
            (str(k), _cell(a, b, self.digits), _cell(c, d, self.digits)) for k, a, b, c, d in self.entries
        ]
        return aligned([("k", self.event("="), self.event(">")), *rows])

    def as_json(self) -> dict[str, object]:
        rows = [(k, *_spelled(lower, upper), *_spelled(*tail)) for k, lower, upper, *tail in self.entries]
        entries = [dict(zip(Entry._fields, row)) for row in rows]
        return {"measure": self.measure, "ends_in": self.ends_in, "entries": entries}

    def _draw(self, path: StrPath) -> None:
        draw_distribution(self.entries, KINDS[self.measure].unit, self.event, path)


def _spelled(lower: Fraction, upper: Fraction) -> tuple[str, str]:
    checkpoint()
    if lower == upper:
        text = str(fmpz(lower.numerator)) + (f"/{fmpz(lower.denominator)}" if lower.denominator > 1 else "")
        return text, text
    return _decimal(lower), _decimal(upper)


def _decimal(number: Fraction) -> str:
    exactly = Context(prec=number.denominator.bit_length() + 1, traps=[Inexact])
    return str(exactly.divide(Decimal(number.numerator), Decimal(number.denominator))).lower()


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
