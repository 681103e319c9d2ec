"""Reads the table of results, as a program prints it or a spreadsheet saves it."""

import csv
from collections.abc import Iterator
from typing import NamedTuple

from ..errors import InputError, LimitError, Place, shorten

MAX_ROWS = 100_000
_REQUIRED = ("model", "quantity", "value")
_COLUMNS = (*_REQUIRED, "options")
_DELIMITERS = (",", ";", "\t", "|")
_MOST_LINES_ABOVE_HEADER, _MOST_LINES_A_ROW = 100, 100
_PADDING = " \t\n\xa0\u200b\u202f\u3000"


class Entry(NamedTuple):
    """A row's cells. `fault` says why they cannot be trusted, if they cannot."""

    line: int
    model: str
    quantity: str
    value: str
    options: str
    fault: str | None = None


class Sheet(NamedTuple):
    delimiter: str
    entries: list[Entry]


def read_sheet(text: str, name: str) -> Sheet:
    lines = text.split("\n")
    position, delimiter, header = _find_header(lines, name)
    if repeated := [column for column in _COLUMNS if header.count(column) > 1]:
        raise InputError(f"the column {repeated[0]} stands twice in the header", Place(name, position + 1))
    own = [header.index(column) for column in _COLUMNS if column in header]
    entries = []
    for line, cells, fault in _records(lines, position + 1, delimiter, own):
        is_comment = cells and cells[0].startswith("#") and not any(cells[1:])
        if fault or (any(cells) and not is_comment and _headings(cells) != header):
            entries.append(_entry(line, cells, header, delimiter, fault))
        if len(entries) > MAX_ROWS:
            raise LimitError(f"the table is past the limit of {MAX_ROWS:,} rows", Place(name))
    if not entries:
        raise InputError("there are no rows below the header", Place(name, position + 1))
    return Sheet(delimiter, entries)


def _cells(lines: list[str], delimiter: str, strict: bool) -> tuple[list[str], int]:
    """The first record, and the number of lines that it takes."""
    reader = csv.reader(
        (f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True, strict=strict
    )
    return [cell.strip(_PADDING) for cell in next(reader)], reader.line_num


def _headings(cells: list[str]) -> list[str]:
    return [cell.lstrip("# ").casefold() for cell in cells]


def _find_header(lines: list[str], name: str) -> tuple[int, str, list[str]]:
    nearest: tuple[int, list[str]] = (0, list(_REQUIRED))
    for position, line in enumerate(lines[:_MOST_LINES_ABOVE_HEADER]):
        for delimiter in _DELIMITERS if len(line) < csv.field_size_limit() else ():
            header = _headings(_cells([line], delimiter, strict=False)[0])
            missing = [column for column in _REQUIRED if column not in header]
            if not missing:
                return position, delimiter, header
            if len(missing) < len(nearest[1]):
                nearest = position, missing
    position, missing = nearest
    wanted = "the columns model, quantity and value, set apart by commas, semicolons or tabs"
    if len(missing) == len(_REQUIRED):
        raise InputError(f"there is no header; it needs {wanted}", Place(name))
    raise InputError(
        f"the header lacks {' and '.join(missing)}; it needs {wanted}", Place(name, position + 1)
    )


def _records(
    lines: list[str], position: int, delimiter: str, own: list[int]
) -> Iterator[tuple[int, list[str], str | None]]:
    """A quoted cell of another column may span lines. A stray quote must not swallow the rows below it."""
    while position < len(lines):
        try:
            cells, count = _cells(lines[position : position + _MOST_LINES_A_ROW], delimiter, strict=True)
            is_sound = not any("\n" in cell for place, cell in enumerate(cells) if place in own)
        except csv.Error:
            is_sound = False
        fault = None
        if not is_sound:
            count, (cells, fault) = 1, _loose_cells(lines[position], delimiter)
        yield position + 1, cells, fault
        position += count


def _loose_cells(line: str, delimiter: str) -> tuple[list[str], str | None]:
    try:
        cells = _cells([line], delimiter, strict=False)[0]
    except csv.Error:
        return [], f"a cell is past the limit of {csv.field_size_limit():,} characters"
    return cells, "a quote is not closed" if line.count('"') % 2 else None


def _entry(line: int, cells: list[str], header: list[str], delimiter: str, fault: str | None) -> Entry:
    by_column = dict(zip(header, cells))
    model, quantity, value, options = (by_column.get(column, "") for column in _COLUMNS)
    named = max(place for place, heading in enumerate(header) if heading) + 1
    if not fault and len(cells) > named:
        following = cells[header.index("value") + 1]
        has_surplus = any(cells[len(header) :])
        # In 0,5 the 5 may land in a column that is empty otherwise.
        is_cut = delimiter == "," and value.lstrip("-").isdigit() and following[:1].isdigit()
        if has_surplus or (is_cut and (len(cells) > len(header) or not header[header.index("value") + 1])):
            fault = (
                f"the row has {len(cells)} cells, and the header has {named}; "
                f"put a cell that holds {shorten(repr(delimiter))} in double quotes"
            )
    if not fault and "options" not in header and any(cell.startswith(("--set", "--start")) for cell in cells):
        fault = "the row has options, and no column is headed options"
    if not fault and (empty := [column for column in _REQUIRED if not by_column.get(column)]):
        fault = f"the {empty[0]} is missing"
    return Entry(line, model, quantity, value, options, fault)
