"""Prints a result, as its `str` or as JSON."""

from argparse import Namespace
from collections.abc import Iterable
from typing import Protocol

from ..model.core import Model
from ..model.quantities import KINDS
from .output import hold, note, rendered
from .watchdog import if_stopped


class Result(Protocol):
    @property
    def notes(self) -> tuple[str, ...]: ...

    def _json(self) -> dict[str, object]: ...


class Printer:
    def __init__(self, arguments: Namespace, model: Model) -> None:
        self.arguments, self.notes = arguments, model.notes

    def _text(self, found: Result) -> str:
        if self.arguments.json:
            return rendered(self.arguments, {**found._json(), "notes": [*self.notes, *found.notes]}, "")
        return f"{found}\n"

    def interim(self, found: Result) -> None:
        """What to print if the command has to be stopped from outside."""
        if_stopped(self._text(found))

    def final(self, found: Result, notes: Iterable[str] = ()) -> None:
        for text in notes:
            note(text)
        hold(self._text(found))


def widest_bounds(asked: str) -> dict[str, str]:
    """For a quantity or a query that there was no time to read."""
    is_signed = any(kind.least < 0 and asked.lstrip().startswith(name) for name, kind in KINDS.items())
    return {"lower": "-inf" if is_signed else "0", "upper": "inf"}
