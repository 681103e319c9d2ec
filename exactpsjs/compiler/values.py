"""The values of programs, and how they are written.

A value is an int, a Fraction that is not whole, a Truth, None, a str, or a tuple of values. So two values
are equal as dictionary keys exactly when no program can tell them apart.
"""

from fractions import Fraction
from typing import Any, TypeAlias

from ..errors import LimitError, shorten
from ..rationals import MAX_NUMBER_BITS, integer_text, number_text, too_long
from .limits import MAX_ITEMS, MAX_TUPLE_DEPTH

Value: TypeAlias = Any


class Mark:
    """Stands where there is no value, or only the kind of one."""

    def __init__(self, text: str) -> None:
        self.text = text

    def __repr__(self) -> str:
        return self.text


class Truth(Mark):
    """A boolean. Python's own would not do: `True == 1`, but they are different exits."""

    def __bool__(self) -> bool:
        return self is TRUE


TRUE, FALSE = Truth("True"), Truth("False")
UNBOUND = Mark("unbound")


def plain(value: Value) -> Any:
    """The value as Python has it, for Python's operators."""
    if type(value) is Truth:
        return value is TRUE
    return tuple([plain(item) for item in value]) if type(value) is tuple else value


def lifted(result: Any) -> Value:
    """The value for a Python object that is no tuple."""
    if type(result) is bool:
        return TRUE if result else FALSE
    return result.numerator if type(result) is Fraction and result.denominator == 1 else result


def too_many_items() -> LimitError:
    return LimitError(f"a tuple or string is past the limit of {MAX_ITEMS:,} items")


def checked_size(value: Value, depth: int = 0) -> int:
    """Roughly the machine words in a value, once it is found to be within the limits."""
    kind = type(value)
    if kind is int or kind is Fraction:
        bits: int = max(value.numerator.bit_length(), value.denominator.bit_length())
        if bits > MAX_NUMBER_BITS:
            raise too_long()
        return 1 + bits // 64
    size = 1
    if kind is str:
        size = len(value)
    elif kind is tuple:
        if depth >= MAX_TUPLE_DEPTH:
            raise LimitError(f"a tuple is past the nesting limit of {MAX_TUPLE_DEPTH}")
        size = 0
        for item in value:
            size += checked_size(item, depth + 1) or 1
            if size > MAX_ITEMS:
                break
    if size > MAX_ITEMS:
        raise too_many_items()
    return size


def value_text(value: Value) -> str:
    """The value as the source would write it, without spaces. Different values get different texts."""
    kind = type(value)
    if kind is int:
        return integer_text(value)
    if kind is Fraction:
        return number_text(value)
    if kind is tuple:
        return f"({','.join([value_text(item) for item in value])}{',' * (len(value) == 1)})"
    if kind is range:
        ends = (value.start, value.stop) if value.step == 1 else (value.start, value.stop, value.step)
        return f"range{value_text(ends) if value else '(0)'}"
    return repr(value)


def brief(value: Value) -> str:
    return shorten(value_text(value), 60)
