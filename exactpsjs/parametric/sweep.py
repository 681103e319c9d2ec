"""`sweep`: quantities at evenly spaced values of a parameter."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from ..clock import checkpoint, progress, progress_listener, seconds_left, time_limit
from ..errors import ExactPSJSError, InputError, LimitError, OutOfTimeError, UndecidedError, expect
from ..limits import DEFAULT_DIGITS, DEFAULT_TIMEOUT
from ..model.core import Model, Origin
from ..model.expressions import Exact
from ..model.quantities import Quantity
from ..model.queries import read_quantity, refusal, remarks
from ..prover.readings import BALL_ARITHMETIC, trivial_enclosure
from ..prover.valuation import check_digits, evaluate
from ..rationals import short_text
from .ranges import origin_of, range_number, time_for_a_point
from .sweep_results import Cell, Point, Sweep

MAX_POINTS = 100_000
_FIRST_SHARE = 1 / 6
_MOST_IN_FLIGHT = 2000
# For a worker to notice the limit, and to send what it has.
_GRACE_SECONDS = 0.3
_POLL_SECONDS = 0.1
# flint's precision is global, so the threads of one process take turns. The GIL would make them anyway.
_ONE_AT_A_TIME = threading.Lock()


def sweep(
    model: Model,
    quantities: str | Sequence[str],
    parameter: str,
    first: Exact,
    last: Exact,
    step: Exact,
    *,
    digits: int = DEFAULT_DIGITS,
    executor: Executor | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Sweep:
    """Encloses each quantity with `parameter` at `first`, `first + step`, … up to and including `last`.

    >>> import exactpsjs
    >>> table = sweep(exactpsjs.load("example:binary"), "work", "p", 0, "1/2", "1/4")
    >>> [(str(point.at), str(point.cells[0].upper)) for point in table.points]
    [('0', '1'), ('1/4', '2'), ('1/2', 'inf')]

    A point that is invalid, or undecided within `timeout` for the whole sweep, is marked as such.
    `executor` is any `concurrent.futures.Executor`, such as a process pool or a Dask client's.
    """
    expect(model, Model, "the model")
    with time_limit(timeout):
        return Sweeper(model, quantities, parameter, (first, last, step), digits).run(executor)


def steps(first: Fraction, last: Fraction, step: Fraction) -> list[Fraction]:
    if step == 0:
        raise InputError("the step of the range is 0")
    if (last - first) * step < 0:
        raise InputError(
            f"the range is empty: steps of {short_text(step)} do not lead "
            f"from {short_text(first)} to {short_text(last)}"
        )
    if (count := (last - first) // step + 1) > MAX_POINTS:
        raise LimitError(f"the range is past the limit of {MAX_POINTS:,} points")
    return [first + number * step for number in range(count)]


class Task(NamedTuple):
    """All that a worker needs. It may wait in a queue, and has a clock of its own, so `end` is a date."""

    origin: Origin
    parameter: str
    at: Fraction
    quantities: tuple[Quantity, ...]
    digits: int
    share: float
    end: float


def _unfinished(quantity: Quantity, cause: str = "the time limit was reached") -> Cell:
    return Cell("undecided", *trivial_enclosure(quantity), cause)


def solve_point(task: Task) -> list[Cell]:
    listening = progress_listener.set(None)
    try:
        with _ONE_AT_A_TIME, time_limit(max(task.end - time.time(), 0)):
            checkpoint()
            model = task.origin.load({task.parameter: task.at})
            return [_cell(model, quantity, task) for quantity in task.quantities]
    except OutOfTimeError:
        return [_unfinished(quantity) for quantity in task.quantities]
    except ExactPSJSError as error:
        return [Cell("invalid", None, None, error.message)] * len(task.quantities)
    finally:
        progress_listener.reset(listening)


def _cell(model: Model, quantity: Quantity, task: Task) -> Cell:
    if reason := refusal(model, quantity):  # A program may have a quantity at some points only.
        return Cell("invalid", None, None, reason)
    try:
        with time_for_a_point(task.share):
            found = evaluate(model, quantity, task.digits, exact=False)
    except UndecidedError as error:
        return _unfinished(quantity, error.message)
    except ExactPSJSError as error:
        return Cell("invalid", None, None, error.message)
    causes = [note for note in found.notes if note != BALL_ARITHMETIC and not found.complete][:1]
    note = "; ".join([*causes, *[BALL_ARITHMETIC] * (BALL_ARITHMETIC in found.notes)])
    return Cell("ok" if found.complete else "undecided", found.lower, found.upper, note)


class Sweeper:
    """A first round gives each cell part of the time. A second shares the rest among the undecided ones."""

    def __init__(
        self,
        model: Model,
        quantities: str | Sequence[str],
        parameter: str,
        span: tuple[Exact, Exact, Exact],
        digits: int,
    ) -> None:
        check_digits(digits)
        self.origin, self.parameter, self.digits = origin_of(model, parameter), parameter, digits
        texts = (
            [quantities] if isinstance(quantities, str) else expect(quantities, Iterable, "the quantities")
        )
        self.quantities = [read_quantity(text, model) for text in texts]
        if not self.quantities:
            raise InputError("a sweep needs a quantity")
        self.notes = tuple(dict.fromkeys(note for each in self.quantities for note in remarks(model, each)))
        self.values = steps(
            *(range_number(n, role, model) for n, role in zip(span, ("start", "end", "step")))
        )
        waiting = [_unfinished(quantity) for quantity in self.quantities]
        self.cells = [list(waiting) for _ in self.values]

    def result(self) -> Sweep:
        points = tuple(Point(at, tuple(cells)) for at, cells in zip(self.values, self.cells))
        is_bare = any(BALL_ARITHMETIC in cell.note for cells in self.cells for cell in cells)
        notes = ["some times rest on ball arithmetic and have no certificate; their cells say so"] * is_bare
        return Sweep(
            self.parameter, tuple(map(str, self.quantities)), points, (*self.notes, *notes), self.digits
        )

    def run(self, executor: Executor | None, changed: Callable[[], object] = lambda: None) -> Sweep:
        """`changed` is called whenever `result` has more to show."""
        for first_round in (True, False):
            columns = {
                row: open_columns
                for row, cells in enumerate(self.cells)
                if (open_columns := [k for k, cell in enumerate(cells) if cell.status == "undecided"])
            }
            tasks = self._tasks(columns, first_round)
            with suppress(OutOfTimeError):
                finished = (
                    _in_parallel(executor, tasks) if executor else ((r, solve_point(t)) for r, t in tasks)
                )
                for done, (row, cells) in enumerate(finished, 1):
                    for column, cell in zip(columns[row], cells):
                        self.cells[row][column] = _better(self.cells[row][column], cell)
                    changed()
                    # Results that come in just after the limit are still wanted.
                    with suppress(OutOfTimeError):
                        progress(
                            f"{done:,} of {len(columns):,} points{'' if first_round else ' tried again'}"
                        )
        return self.result()

    def _tasks(self, columns: dict[int, list[int]], first_round: bool) -> Iterator[tuple[int, Task]]:
        waiting = sum(map(len, columns.values()))
        for row, wanted in columns.items():
            if seconds_left() <= 0:
                return
            share = max(1 / waiting, _FIRST_SHARE) if first_round else 1 / waiting
            quantities, end = tuple(self.quantities[k] for k in wanted), time.time() + seconds_left()
            yield (
                row,
                Task(self.origin, self.parameter, self.values[row], quantities, self.digits, share, end),
            )
            waiting -= len(wanted)


def _better(old: Cell, new: Cell) -> Cell:
    if new.status != "undecided":
        return new
    lower = max(end for end in (old.lower, new.lower) if end is not None)
    upper = min(end for end in (old.upper, new.upper) if end is not None)
    return (old if BALL_ARITHMETIC in old.note else new)._replace(lower=lower, upper=upper)


def _in_parallel(executor: Executor, tasks: Iterator[tuple[int, Task]]) -> Iterator[tuple[int, list[Cell]]]:
    running: dict[Future[list[Cell]], tuple[int, Task]] = {}
    try:
        while seconds_left() > -_GRACE_SECONDS:
            for row, task in islice(tasks, _MOST_IN_FLIGHT - len(running)):
                try:
                    running[executor.submit(solve_point, task)] = row, task
                except BrokenExecutor as error:
                    yield row, _lost(task, error)
            if not running:
                return
            for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
                row, task = running.pop(future)
                try:
                    cells = future.result()
                except Exception as error:
                    cells = _lost(task, error)
                yield row, cells
    finally:
        for future in running:
            future.cancel()


def _lost(task: Task, error: Exception) -> list[Cell]:
    cause = f"the worker failed: {type(error).__name__}: {error}"
    return [_unfinished(quantity, cause) for quantity in task.quantities]
