"""`audit`: judges the numbers of another tool."""

import os
import re
from collections.abc import Callable
from dataclasses import replace

from ..clock import time_limit
from ..errors import InputError, LimitError
from ..files import StrPath, display_name, read_text
from ..limits import DEFAULT_TIMEOUT
from ..model.expressions import Exact
from .criterion import DEFAULT_TOLERANCE, Criterion, read_criterion
from .oracle import OUT_OF_TIME, Judgement
from .references import Reference, read_reference
from .reported import decimal_marks, read_reported
from .results import Audit, AuditRow
from .schedule import Schedule, Task
from .sheet import read_sheet

__all__ = ["Audit", "AuditRow", "Table", "audit"]


def audit(
    results: StrPath,
    tolerance: Exact | float = DEFAULT_TOLERANCE,
    *,
    strict: bool = False,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Audit:
    """Judges each row of a CSV file with the columns `model`, `quantity`, `value` and, optionally, `options`.

    A row is right if `|value - truth| <= tolerance * |truth|` is proved, or if both are infinite. With
    `strict`, a value of exactly 0 or 1 must be exactly true. The rows share `timeout`, and those that it
    cuts off are undecided. A row that cannot be read is bad, and raises nothing.
    """
    criterion = read_criterion(tolerance, strict)
    with time_limit(timeout):
        return Table(results, criterion).judged()


class Table:
    """The rows of a file, grouped into tasks."""

    def __init__(self, path: StrPath, criterion: Criterion) -> None:
        self.criterion = criterion
        delimiter, entries = read_sheet(read_text(path), display_name(path))
        marks = decimal_marks((entry.value for entry in entries), delimiter)
        self._rows: list[AuditRow] = []
        self._tasks: dict[Reference, dict[str, Task]] = {}
        references: dict[tuple[str, str], Reference] = {}
        for number, (line, model, quantity, value, options, fault) in enumerate(entries):
            verdict, reason = "undecided", OUT_OF_TIME
            try:
                if fault:
                    raise InputError(fault)
                if (model, options) not in references:
                    references[model, options] = read_reference(model, options, os.path.dirname(path))
                tasks = self._tasks.setdefault(references[model, options], {})
                reported, name = read_reported(value, marks), _in_lower_case(quantity)
                tasks.setdefault(name, Task(references[model, options], name)).values[number] = reported
            except (InputError, LimitError) as error:
                verdict, reason = "bad", error.message
            self._rows.append(AuditRow(line, model, quantity, value, options, verdict, reason))

    @property
    def files(self) -> list[str]:
        """The models and lexicons that the rows name."""
        return [path for reference in self._tasks for path in reference.files]

    def so_far(self) -> Audit:
        return Audit(tuple(self._rows), self.criterion.tolerance)

    def judged(self, before_turn: Callable[[bool], None] = lambda _: None) -> Audit:
        """`before_turn` is called before each stretch of work, and is told whether that may be long."""

        def record(judgements: dict[int, Judgement]) -> None:
            for number, judgement in judgements.items():
                self._rows[number] = replace(self._rows[number], **judgement._asdict())

        tasks = (task for by_quantity in self._tasks.values() for task in by_quantity.values())
        Schedule(tasks, self.criterion, record).run(before_turn)
        return self.so_far()


def _in_lower_case(quantity: str) -> str:
    """But for an exit or a cost's name, which are the model's."""
    keywords = re.compile(r"^(?:var\s*\()?[^(.)]*", re.IGNORECASE)
    return keywords.sub(lambda name: re.sub(r"\b[ -]\b", "_", name[0].strip().lower()), quantity)
