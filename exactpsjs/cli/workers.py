"""The processes behind `--jobs`, none of which outlives the command."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager

from ..clock import seconds_left
from ..errors import InputError, LimitError

MAX_JOBS = 256
_MOST_WORKERS_ON_WINDOWS = 61
# Longer than a sweep waits for late results, and shorter than the watchdog waits for the command.
_GRACE_SECONDS = 0.45
_LONGEST_TIMER = 2**26


@contextmanager
def worker_pool(jobs: int, tasks: int) -> Iterator[Executor | None]:
    """A pool of processes, or None where one process is all that is wanted or of use."""
    if jobs < 1:
        raise InputError(f"--jobs takes a positive number of processes, not {jobs}")
    if jobs > MAX_JOBS:
        raise LimitError(f"--jobs is past the limit of {MAX_JOBS} processes")
    if min(jobs, tasks) == 1:
        yield None
        return
    end = time.time() + seconds_left() + _GRACE_SECONDS
    workers = min(jobs, tasks, _MOST_WORKERS_ON_WINDOWS if sys.platform == "win32" else MAX_JOBS)
    pool = ProcessPoolExecutor(workers, initializer=_arrange_to_end, initargs=(end,))
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def _arrange_to_end(end: float) -> None:
    """A worker ends with its parent, at an interrupt, and at the time limit even inside native code."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if hasattr(signal, "setitimer"):
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_REAL, min(max(end - time.time(), 0.001), _LONGEST_TIMER))
    threading.Thread(target=_follow_parent, daemon=True).start()


def _follow_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
