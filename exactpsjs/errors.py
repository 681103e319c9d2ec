"""The errors that reach users."""

from collections.abc import Callable, Collection, Iterable
from itertools import islice
from typing import NamedTuple, Self, TypeVar

Item = TypeVar("Item")


class Place(NamedTuple):
    """Where in the input something stands. Lines and columns count from 1."""

    file: str | None = None
    line: int | None = None
    column: int | None = None


NOWHERE = Place()


class ExactPSJSError(Exception):
    """The base of every error that exactpsjs raises, with `message`, `file`, `line` and `column`."""

    def __init__(self, message: str, place: Place = NOWHERE) -> None:
        super().__init__(message)
        self.message = message
        self.file, self.line, self.column = place

    def at(self, place: Place) -> Self:
        """This error, with whatever it lacks of its place taken from `place`."""
        self.file = self.file or place.file
        self.line = self.line or place.line
        self.column = self.column or place.column
        return self

    def __str__(self) -> str:
        if self.column is not None and self.line is None:
            return f"{self.message} (column {self.column})"
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part is not None)
        return f"{place}: {self.message}" if place else self.message


class InputError(ExactPSJSError, ValueError):
    """A model, query or option is wrong."""


class LimitError(ExactPSJSError):
    """The input is past a stated limit, which the message names."""


class UndecidedError(ExactPSJSError):
    """No answer was proved within the limits."""


class OutOfTimeError(UndecidedError):
    """The time limit has passed."""


def shorten(text: str, most: int = 200) -> str:
    """`text`, cut in the middle if it would swamp a message."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[-most // 4 :]}"


def printable(text: str) -> str:
    """`text` with escapes for the characters that a terminal would obey or hide."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def expect(argument: Item, kind: type | tuple[type, ...], what: str) -> Item:
    """An argument from a Python caller, if it is of the right type."""
    if not isinstance(argument, kind):
        wanted = " or ".join(one.__name__ for one in (kind if isinstance(kind, tuple) else (kind,)))
        is_for_a_model = what in ("the model", "the path", "the text")
        if is_for_a_model and callable(argument):
            hint = "; a program is read and never run, so give its source text to exactpsjs.loads"
        elif is_for_a_model and isinstance(argument, dict):
            hint = "; for a grammar in a dictionary, use exactpsjs.loads(json.dumps(grammar))"
        else:
            hint = "; exactpsjs.load reads one from a file" * (wanted == "Model")
        raise InputError(f"{what} must be a {wanted}, not {shorten(repr(argument), 60)}{hint}")
    return argument


def listed(items: Collection[Item], name: Callable[[Item], str] = str, most: int = 8) -> str:
    """The names of the first few items, and the number of the rest."""
    shown = ", ".join(shorten(name(item), 60) for item in islice(items, most))
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def suggestion(name: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown `name`: the nearest known name, if one is near."""
    from difflib import get_close_matches

    by_lower_case = {candidate.lower(): candidate for candidate in islice(known, 20_000)}
    near = get_close_matches(name.lower()[:200], by_lower_case, n=1)
    return f"; did you mean {by_lower_case[near[0]]}?" if near else ""
