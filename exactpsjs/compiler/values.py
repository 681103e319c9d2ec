"""The values of programs, and how they are written.

A value is an int, a Fraction that is not whole, a Truth, None, a str, a tuple, a List or a Dict of values, or
a Formula for a number. So values that are equal as dictionary keys are ones that no program can tell apart.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, TypeAlias

from ..errors import InputError, LimitError, shorten
from ..rationals import MAX_NUMBER_BITS, integer_text, number_text, too_long
from .limits import MAX_ITEMS, MAX_TUPLE_DEPTH
from .symbolic import Formula, Number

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
# What a call returns after a failed `assert`, and after a failed `observe`.
FAILED, REJECTED = Mark("AssertionError"), Mark("rejected")
# A sum of no values, which is not 0, since the values may be strings.
EMPTY = Mark("empty")


class List(tuple[Value, ...]):
    """A list at one moment. A change makes a new one, which is right as long as it has only one name."""

    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        return type(other) is List and tuple.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = tuple.__hash__


class Dict:
    """A dictionary, which never changes. `entries` alternates keys and values, as they were written."""

    def __init__(self, *entries: Value) -> None:
        refuse_formulas(entries)
        self.entries, self._hash = entries, hash(entries)
        self._pairs: dict[object, tuple[Value, Value]] = {}
        for key, value in zip(entries[::2], entries[1::2]):
            first = self.find(key)
            self._pairs[plain(key)] = (first[0] if first else key, value)

    def find(self, key: Value) -> tuple[Value, Value] | None:
        if type(key) is Formula:
            return next((pair for other, pair in self._pairs.items() if plain(key) == other), None)
        try:
            return self._pairs.get(plain(key))
        except TypeError:
            raise InputError(f"{brief(key)} cannot be a key of a dictionary") from None

    def pairs(self) -> tuple[tuple[Value, Value], ...]:
        return tuple(self._pairs.values())

    def __iter__(self) -> Iterator[Value]:
        return (key for key, _ in self._pairs.values())

    def __len__(self) -> int:
        return len(self._pairs)

    def __eq__(self, other: object) -> bool:
        return type(other) is Dict and self.entries == other.entries

    def __hash__(self) -> int:
        return self._hash


NUMBERS = (int, Fraction, Truth, Formula)
WHOLE = (int, Truth)
ROWS = (tuple, List)
SEQUENCES = (tuple, List, str)
CONTAINERS = (tuple, List, Dict)


def plain(value: Value) -> Any:
    """The value as Python has it, for Python's operators."""
    kind = type(value)
    if kind is Truth:
        return value is TRUE
    if kind is tuple:
        return tuple([plain(item) for item in value])
    if kind is List:
        return [plain(item) for item in value]
    if kind is Dict:
        return dict(plain(value.pairs()))
    return value.number() if kind is Formula else value


def lifted(result: Any) -> Value:
    """The value for a Python object that is no container."""
    kind = type(result)
    if kind is bool:
        return TRUE if result else FALSE
    if kind is Number:
        return result.formula()
    return result.numerator if kind is Fraction and result.denominator == 1 else result


def parts_of(value: Value) -> Iterator[Value]:
    """The value, and all that it holds at any depth."""
    yield value
    if type(value) in CONTAINERS:
        for item in value.entries if type(value) is Dict else value:
            yield from parts_of(item)


def holds_list(value: Value) -> bool:
    return type(value) in CONTAINERS and any(type(part) is List for part in parts_of(value))


def refuse_formulas(value: Value) -> None:
    """For an operation that needs the very numbers."""
    for part in parts_of(value):
        if type(part) is Formula:
            raise part.undetermined()


def with_formulas(value: Value, replace: Callable[[Number], Any]) -> Value:
    if type(value) in ROWS:
        return type(value)([with_formulas(item, replace) for item in value])
    return lifted(replace(value.number())) if type(value) is Formula else value


def too_many_items() -> LimitError:
    return LimitError(f"a tuple, list or string is past the limit of {MAX_ITEMS:,} items")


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
    elif kind is Formula:
        size = sum(checked_size(factor) for _, factor in value.above + value.below)
    elif kind in CONTAINERS:
        if depth >= MAX_TUPLE_DEPTH:
            raise LimitError(f"a tuple or list is past the nesting limit of {MAX_TUPLE_DEPTH}")
        size = 0
        for item in value.entries if kind is Dict else value:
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
    if kind is List:
        return f"[{','.join(map(value_text, value))}]"
    if kind is Dict:
        texts = list(map(value_text, value.entries))
        return "{" + ",".join(map(":".join, zip(texts[::2], texts[1::2]))) + "}"
    if kind is frozenset:  # The kinds of the items of a sequence.
        return f"of({','.join(sorted(map(value_text, value)))})"
    if kind is range:
        ends = (value.start, value.stop) if value.step == 1 else (value.start, value.stop, value.step)
        return f"range{value_text(ends) if value else '(0)'}"
    return repr(value)


def brief(value: Value) -> str:
    return shorten(value_text(value), 60)
