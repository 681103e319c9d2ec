"""Shares the time among the rows, so that a hard one cannot cost the others their verdicts."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from ..clock import progress, seconds_left, time_limit
from ..errors import ExactPSJSError, InputError, LimitError, OutOfTimeError, UndecidedError, shorten
from ..model.queries import read_quantity
from .criterion import Criterion
from .oracle import Judgement, Oracle
from .references import Reference
from .reported import Reported
from .results import BY_ENCLOSURE

# Every task gets a short turn before any gets a long one.
_FIRST_TURN, _GROWTH = 1.0, 4
# The longest turn for a task whose rows are judged, and that lacks only the truth's digits or certificate.
_TURN_FOR_DIGITS = 10.0
_SHORTEST_TURN = 0.02
_SMALL_BYTES = 4096


@dataclass(eq=False)
class Task:
    """The rows about one quantity of one model. `values` goes by the number of the row."""

    reference: Reference
    quantity: str
    values: dict[int, Reported] = field(default_factory=dict)
    turn: float = 0
    lacks_only_digits: bool = False


class Schedule:
    def __init__(
        self, tasks: Iterable[Task], criterion: Criterion, record: Callable[[dict[int, Judgement]], None]
    ) -> None:
        self.criterion, self.record = criterion, record
        # Small models go first, since a large one can overrun its turn inside one long calculation.
        self.pending = sorted(tasks, key=lambda task: task.reference.size // _SMALL_BYTES)
        self._oracles: dict[Reference, Oracle | ExactPSJSError] = {}
        self._users = Counter(task.reference for task in self.pending)

    def run(self, before_turn: Callable[[bool], None]) -> None:
        """`before_turn` is told whether the task has proved to be hard."""
        while self.pending:
            tasks, self.pending = self.pending, []
            for position, task in enumerate(tasks):
                if seconds_left() < _SHORTEST_TURN:
                    return
                before_turn(task.turn > 0)
                task.turn = self._turn(task, len(tasks) - position)
                with time_limit(None if task.turn == math.inf else task.turn):
                    is_done = self._attempt(task)
                if not is_done:
                    self.pending.append(task)
                    continue
                self._users[task.reference] -= 1
                if not self._users[task.reference]:
                    self._oracles.pop(task.reference, None)

    def _turn(self, task: Task, waiting: int) -> float:
        """`waiting` counts this task, and those after it in this round."""
        left = seconds_left()
        if waiting == 1 and not self.pending:
            turn = left
        elif not task.turn:
            turn = min(_FIRST_TURN, left / (waiting + bool(self.pending)))
        else:
            turn = min(max(_GROWTH * task.turn, left / (waiting + len(self.pending))), left / 2)
        return max(min(turn, _TURN_FOR_DIGITS) if task.lacks_only_digits else turn, _SHORTEST_TURN)

    def _oracle(self, reference: Reference) -> Oracle:
        if reference not in self._oracles:
            try:
                self._oracles[reference] = Oracle(reference.load(), self.criterion)
            except (InputError, LimitError) as error:
                self._oracles[reference] = error
        oracle = self._oracles[reference]
        if isinstance(oracle, ExactPSJSError):
            raise oracle.with_traceback(None)
        return oracle

    def _attempt(self, task: Task) -> bool:
        """Whether the task is done with."""
        values = list(task.values.values())
        try:
            progress(f"judging {shorten(task.quantity)} of {task.reference.path}")
            oracle = self._oracle(task.reference)
            quantity = read_quantity(task.quantity, oracle.model)
            oracle.work_on(quantity, values)
        except OutOfTimeError:
            return task.lacks_only_digits
        except (InputError, LimitError, UndecidedError) as error:
            verdict = "undecided" if isinstance(error, UndecidedError) else "bad"
            failure = Judgement(verdict, str(error) if error.file else error.message)
            self.record(dict.fromkeys(task.values, failure))
            return True
        judgements = {row: oracle.judgement(quantity, value) for row, value in task.values.items()}
        self.record({row: j._replace(notes=(*j.notes, *oracle.model.notes)) for row, j in judgements.items()})
        known = oracle.knowledge(quantity)
        if not oracle.is_settled(quantity, values):
            return known.is_exhausted
        wants_truth = any(
            j.verdict == "wrong" or j.warning or BY_ENCLOSURE in j.notes for j in judgements.values()
        )
        is_done = known.is_final or not wants_truth or task.lacks_only_digits or task.turn >= _TURN_FOR_DIGITS
        task.lacks_only_digits = True
        return is_done
