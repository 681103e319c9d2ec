"""The limits on programs, and the budget that counts the compiler's effort."""

from ..clock import checkpoint
from ..errors import LimitError

MAX_SOURCE_CHARACTERS = 1_000_000
MAX_ITEMS = 10_000
MAX_TUPLE_DEPTH = 100
MAX_OUTCOMES = 1_000_000
MAX_VALUES = 50_000
MAX_SYMBOLS = 200_000
MAX_RULES = 1_000_000
MAX_OPERATIONS = 30_000_000

_BETWEEN_CHECKPOINTS = 20_000


class TooLargeError(LimitError):
    """The program as a whole is past a limit, as it is when a variable grows without bound."""


class Budget:
    """Counts operations and not seconds, so that a program compiles on every machine or on none."""

    def __init__(self, most: int | None = None) -> None:
        self.spent, self._most = 0, min(most or MAX_OPERATIONS, MAX_OPERATIONS)
        self._next_check = 0

    def spend(self, operations: int) -> None:
        self.spent += operations
        if self.spent > self._next_check:
            if self.spent > self._most:
                raise TooLargeError(f"compiling is past the limit of {self._most:,} operations")
            self._next_check = self.spent + _BETWEEN_CHECKPOINTS
            checkpoint()
