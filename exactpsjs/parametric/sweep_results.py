"""What `sweep` returns."""

import csv
import io
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from ..display.notebook import table_html
from ..display.numbers import as_float, cell_text, counted, float_bounds
from ..display.plots import draw_sweep
from ..errors import listed, shorten
from ..limits import DEFAULT_DIGITS
from ..model.queries import read_quantity
from ..rationals import Extended, decimal_text, number_text, rounded
from .ranges import setting

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_WORST_FIRST = ("invalid", "undecided")


class Cell(NamedTuple):
    """`status` is `ok`, `undecided` (the bounds hold, but are wide) or `invalid` (there are none)."""

    status: str
    lower: Extended | None
    upper: Extended | None
    note: str = ""


class Point(NamedTuple):
    at: Fraction
    cells: tuple[Cell, ...]


@dataclass(frozen=True)
class Sweep:
    """What `sweep` found. Each of `points` has the parameter's value `at`, and one of `cells` a quantity.

    A cell has `status` (`ok`, `undecided` or `invalid`), `lower`, `upper` and `note`.
    """

    parameter: str
    quantities: tuple[str, ...]
    points: tuple[Point, ...] = field(repr=False)
    notes: tuple[str, ...] = ()
    digits: int = field(default=DEFAULT_DIGITS, repr=False)

    def count(self, status: str) -> int:
        return sum(cell.status == status for point in self.points for cell in point.cells)

    @property
    def rows(self) -> list[dict[str, float | str]]:
        """Floats for `pandas.DataFrame`: the CSV's columns, and each quantity, which is NaN unless `ok`."""
        rows = []
        for point in self.points:
            row: dict[str, float | str] = {}
            for name, cell in zip(self.quantities, point.cells):
                low, high = float_bounds(cell.lower, cell.upper)
                estimate = as_float(cell.upper) if cell.status == "ok" else math.nan
                row |= {name: estimate, f"{name}_lower": low, f"{name}_upper": high}
            row["status"], row["note"] = _marks(self, point)
            rows.append({"param " * (self.parameter in row) + self.parameter: as_float(point.at), **row})
        return rows

    def __iter__(self) -> Iterator[dict[str, float | str]]:
        return iter(self.rows)

    def __repr__(self) -> str:
        failures = "".join(f", in part {status}" for status in _WORST_FIRST if self.count(status))
        values = f"{counted(len(self.points), 'value')} of {shorten(self.parameter, 60)}"
        return f"<Sweep: {listed(self.quantities, most=4)} at {values}{failures}>"

    def _repr_html_(self) -> str:
        def shown(cell: Cell) -> str:
            if cell.lower is None or cell.upper is None:
                return cell.status
            return "undecided: " * (cell.status != "ok") + cell_text(cell.lower, cell.upper, self.digits)

        return table_html(
            [self.parameter, *self.quantities],
            self.points,
            lambda point: [decimal_text(point.at), *map(shown, point.cells)],
            [*self.notes, *problems(self)],
        )

    def __str__(self) -> str:
        """CSV. The bounds are decimals, rounded outward, so that any program reads them."""
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        bounds = [f"{quantity}_{end}" for quantity in self.quantities for end in ("lower", "upper")]
        writer.writerow(map(_as_text, [self.parameter, *bounds, "status", "note"]))
        for point in self.points:
            ends = [
                (end, up) for cell in point.cells for end, up in ((cell.lower, False), (cell.upper, True))
            ]
            numbers = [decimal_text(point.at), *(_decimal(end, self.digits, up) for end, up in ends)]
            writer.writerow([*numbers, *map(_as_text, _marks(self, point))])
        return text.getvalue().removesuffix("\n")

    def _json(self) -> dict[str, object]:
        points = [
            {"at": decimal_text(point.at), "cells": [*map(_cell_fields, self.quantities, point.cells)]}
            for point in self.points
        ]
        return {"parameter": self.parameter, "quantities": list(self.quantities), "points": points}

    def _draw(self) -> "Figure":
        ats = [point.at for point in self.points]
        rows = [[(cell.lower, cell.upper) for cell in point.cells] for point in self.points]
        return draw_sweep(self.parameter, ats, self.quantities, rows, _axis_label)


def _as_text(text: str) -> str:
    """A spreadsheet would take a cell that begins with one of these for a formula."""
    return f"'{text}" if text.startswith(tuple("=+-@\t\r")) else text


def _decimal(bound: Extended | None, digits: int, up: bool) -> str:
    if bound is None:
        return ""
    return decimal_text(rounded(bound, digits + 4, up=up) if isinstance(bound, Fraction) else bound)


def _marks(table: Sweep, point: Point) -> tuple[str, str]:
    statuses = {cell.status for cell in point.cells}
    causes = {cell.note for cell in point.cells}
    notes = [(name, cell.note) for name, cell in zip(table.quantities, point.cells) if cell.note]
    named = [note if note.startswith(f"{name} ") else f"{name}: {note}" for name, note in notes]
    worst = next((status for status in _WORST_FIRST if status in statuses), "ok")
    return worst, causes.pop() if len(causes) == 1 else "; ".join(named)


def _cell_fields(quantity: str, cell: Cell) -> dict[str, object]:
    spell = number_text if cell.lower == cell.upper else decimal_text
    lower, upper = (None if end is None else spell(end) for end in (cell.lower, cell.upper))
    return {
        "quantity": quantity,
        "status": cell.status,
        "lower": lower,
        "upper": upper,
        "note": cell.note or None,
    }


def problems(table: Sweep) -> list[str]:
    """A sentence for the invalid points, and one for the undecided ones."""
    sentences = []
    for status in _WORST_FIRST:
        marked = [(p.at, cell.note) for p in table.points for cell in p.cells if cell.status == status]
        if marked:
            count, (at, cause) = len({at for at, _ in marked}), marked[0]
            first = f"the first is {setting(table.parameter, at)}: {cause}"
            sentences.append(f"{status} at {count:,} of {len(table.points):,} points; {first}")
    return sentences


def _axis_label(text: str) -> str:
    quantity = read_quantity(text, None)
    return (
        "probability" if quantity.is_probability else "variance" if quantity.is_variance else "expected value"
    )
