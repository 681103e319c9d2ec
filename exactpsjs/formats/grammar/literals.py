"""A grammar that is a dictionary: in JSON, or written as Python would."""

import json
import re
from fractions import Fraction

from ...errors import ExactPSJSError, InputError, Place, shorten
from ...model.names import valid_name
from ...rationals import read_decimal
from .sheet import Sheet

_KEY = re.compile(r"""("(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')(\s*:)?""")


def data_of(sheet: Sheet) -> dict[object, object]:
    """The dictionary, in which every number is a Fraction."""
    if sheet.data is None:
        data = _parsed(sheet)
        if not isinstance(data, dict):
            raise sheet.error("expected a dictionary from each nonterminal to its alternatives", 1)
        sheet.data = data
    return sheet.data


def _parsed(sheet: Sheet) -> object:
    text = re.sub(r"(?m)^[ \t]*//.*", "", sheet.text)
    try:
        return json.loads(text, parse_float=read_decimal, parse_int=read_decimal, strict=False)
    except RecursionError:
        raise sheet.error("the JSON is nested too deeply", 1) from None
    except json.JSONDecodeError as error:
        from .python_values import Module

        try:
            # People leave a comma after the last item, or print a dictionary with Python.
            return Module(text.lstrip(), None).only_value()
        except ExactPSJSError:
            raise InputError(
                f"this is not JSON: {error.msg}", Place(None, error.lineno, error.colno)
            ) from None


def rows_of(sheet: Sheet) -> dict[str, tuple[int, object]]:
    """Each key's line and value."""
    lines: dict[str, int] = {}
    for number, line in sheet.filled():
        if number >= sheet.first_line:
            for key, colon in _KEY.findall(line):
                if colon:
                    lines.setdefault(key[1:-1], number)
    rows = {}
    for key, value in data_of(sheet).items():
        try:
            if not isinstance(key, str) or "\n" in key:
                raise InputError(f"{shorten(repr(key), 40)} is not a nonterminal's name")
            rows[valid_name(key)] = lines.get(key, sheet.first_line), value
        except InputError as error:
            raise sheet.located(error, sheet.first_line) from None
    return rows


def dialect_of(data: dict[object, object]) -> str | None:
    """`dict` or `tracery`, if the dictionary has the marks of one."""
    keys = [key for key in data if isinstance(key, str)]
    rows = [row if isinstance(row, list | tuple) else [row] for row in data.values()]
    items = [item for row in rows for item in row]
    if not keys or len(keys) < len(data) or any(isinstance(item, dict | Fraction) for item in items):
        return None
    if all(re.fullmatch(r"<[^<> ]*>", key) for key in keys):
        return "dict" if all(isinstance(row, list | tuple) for row in data.values()) else None
    if all(isinstance(item, str) for item in items):
        tags = {tag for item in items for tag in re.findall(r"#([^#.\[\]]+)(?=[#.])", str(item))}
        return "tracery" if "origin" in data or not tags.isdisjoint(keys) else None
    tokens = [token for item in items if isinstance(item, list | tuple) for token in item]
    are_lists = all(isinstance(item, list | tuple) for item in items) and all(
        isinstance(t, str) for t in tokens
    )
    return "dict" if are_lists and not set(tokens).isdisjoint(keys) else None
