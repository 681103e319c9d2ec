"""What `distribution` returns. Its fractions can have thousands of digits, so flint spells them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import ROUND_DOWN, Context, Decimal, Inexact
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from flint import arb, fmpz

from ..clock import checkpoint
from ..display.notebook import table_html
from ..display.numbers import LONGEST_CELL_FRACTION, aligned, cell_text, float_bounds
from ..display.plots import draw_distribution
from ..errors import shorten
from ..limits import DEFAULT_DIGITS
from ..model.quantities import Quantity
from ..numeric.balls import BITS_PER_DIGIT, precision
from .rounding import decimal_bounds

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SPACE = "space"  # A measure, though no quantity: its mean cannot be asked for.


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
    For `result`, both are given that the run returns a number.
    """

    measure: str
    ends_in: str | None
    entries: tuple[Entry, ...] = field(repr=False)
    notes: tuple[str, ...] = ()
    digits: int = field(default=DEFAULT_DIGITS, repr=False)
    # Whether some runs return no number, and whether a run may go on for ever with a finite amount.
    _is_conditioned: bool = field(default=False, repr=False)
    _may_idle: bool = field(default=False, repr=False)

    def event(self, comparison: str) -> str:
        ending = "" if self.ends_in is None else f", ends in {self.ends_in}"
        ending += " | a number" * self._is_conditioned + " or no end" * (self._may_idle and comparison == ">")
        return f"P({self.measure} {comparison} k{ending})"

    @property
    def rows(self) -> list[dict[str, float]]:
        """Floats for `pandas.DataFrame`: `k`, `probability` and `tail`, and their bounds, rounded outward."""
        return [
            {
                "k": k,
                "probability": _estimate(lower, upper, self.digits),
                "tail": _estimate(tail[0], tail[1], self.digits),
                **dict(zip(Entry._fields[1:], (*float_bounds(lower, upper), *float_bounds(*tail)))),
            }
            for k, lower, upper, *tail in self.entries
        ]

    def __iter__(self) -> Iterator[dict[str, float]]:
        return iter(self.rows)

    @property
    def _header(self) -> tuple[str, ...]:
        return "k", self.event("="), self.event(">")

    def _cells(self, entry: Entry) -> tuple[str, ...]:
        return (
            str(entry.k),
            _cell(entry.lower, entry.upper, self.digits),
            _cell(entry.tail_lower, entry.tail_upper, self.digits),
        )

    def __repr__(self) -> str:
        return f"<Distribution: {shorten(self.event('='))} for k up to {len(self.entries) - 1:,}>"

    def __str__(self) -> str:
        return aligned([self._header, *map(self._cells, self.entries)])

    def _repr_html_(self) -> str:
        return table_html(self._header, self.entries, self._cells, self.notes)

    def _json(self) -> dict[str, object]:
        rows = [(k, *_spelled(lower, upper), *_spelled(*tail)) for k, lower, upper, *tail in self.entries]
        entries = [dict(zip(Entry._fields, row)) for row in rows]
        return {"measure": self.measure, "ends_in": self.ends_in, "entries": entries}

    def _draw(self) -> "Figure":
        unit = "leaves" if self.measure == SPACE else Quantity(self.measure).kind.unit
        return draw_distribution(self.entries, unit, self.event)


def _estimate(lower: Fraction, upper: Fraction, digits: int) -> float:
    """NaN if the enclosure is too wide to stand for one number."""
    low, high = float(lower), float(upper)
    return (low + high) / 2 if math.isclose(low, high, rel_tol=10.0 ** -min(digits, 6)) else math.nan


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
    if lower == upper and lower.denominator >= 10**LONGEST_CELL_FRACTION:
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
    return cell_text(lower, upper, digits)
