"""The time limit and the progress of the running call."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from numbers import Real

from .errors import InputError, OutOfTimeError

_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)
progress_listener: ContextVar[Callable[[str], None] | None] = ContextVar("progress", default=None)


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Makes `checkpoint` fail after `seconds`. An enclosing limit that ends sooner still holds."""
    if seconds is not None and not (isinstance(seconds, Real) and seconds >= 0):
        raise InputError(f"the timeout must be a number of seconds, not {seconds!r}")
    end = math.inf if seconds is None else time.monotonic() + seconds
    token = _deadline.set(min(end, _deadline.get()))
    try:
        yield
    finally:
        _deadline.reset(token)


def seconds_left() -> float:
    return _deadline.get() - time.monotonic()


def share_of_time(share: float, most: float = math.inf) -> AbstractContextManager[None]:
    """A limit of this share of the time left, so that a part that resists leaves time for the others."""
    return time_limit(min(max(seconds_left(), 0) * share, most))


def checkpoint() -> None:
    """Raises OutOfTimeError once the limit has passed. Long loops call this."""
    if seconds_left() <= 0:
        raise OutOfTimeError("the time limit was reached")


def progress(message: str) -> None:
    """Tells a user at a terminal what is going on, and is a checkpoint."""
    listener = progress_listener.get()
    if listener is not None:
        listener(message)
    checkpoint()
