"""Makes `--timeout` hard. Native code defers signals and threads alike, so a parent process watches."""

import contextlib
import os
import select
import signal
import sys
import threading
import time
from collections.abc import Callable

from . import status
from .output import hold, note, printed

# The work stops by itself at the limit. This long after, it is stopped from outside.
_GRACE_SECONDS = 0.7
_LONGEST_WAIT = 3600.0
_listeners: list[Callable[[str], object]] = []


def if_stopped(output: str, result: int = status.UNDECIDED) -> None:
    """Sets the output and the status for the case that the command has to be stopped from outside."""
    for listener in _listeners:
        listener(f"{result}{output}")


def watched(work: Callable[[], int], seconds: float, output: str) -> int:
    """The status of `work`, or what `if_stopped` last set when it overruns."""
    output = f"{status.UNDECIDED}{output}"
    if not hasattr(os, "fork"):
        return _watched_by_thread(work, seconds, output)
    reading, writing = os.pipe()
    child = os.fork()
    if child == 0:
        os.close(reading)
        _work_in_child(work, seconds, writing)
    os.close(writing)
    for ending in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(ending, lambda number, _: sys.exit(128 + number))
    try:
        return _watch(child, reading, time.monotonic() + seconds + _GRACE_SECONDS, output)
    finally:
        _kill_if_running(child)


def _work_in_child(work: Callable[[], int], seconds: float, writing: int) -> None:
    result = status.INTERNAL_ERROR
    try:
        # Ends this process even if the parent is killed first.
        signal.alarm(min(int(seconds) + 5, 2**30))
        with open(writing, "wb") as pipe:

            def send(output: str) -> None:
                pipe.write(output.encode(errors="replace") + b"\0")
                pipe.flush()

            _listeners.append(send)
            result = work()
            send("")  # Done: only printing is left, and a slow reader must not count against the limit.
        signal.alarm(0)
        result = printed(result)
    finally:
        os._exit(result)


def _watch(child: int, reading: int, end: float, output: str) -> int:
    received = b""
    while (left := end - time.monotonic()) > 0:
        if not select.select([reading], [], [], min(left, _LONGEST_WAIT))[0]:
            continue
        chunk = os.read(reading, 2**16)
        *messages, received = (received + chunk).split(b"\0")
        if not chunk or b"" in messages:
            code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
            if code < 0:
                note(f"the work was ended by signal {-code}", "internal error")
            return status.INTERNAL_ERROR if code < 0 else code
        output = messages[-1].decode() if messages else output
    os.kill(child, signal.SIGKILL)
    os.waitpid(child, 0)
    return _give_up(output)


def _kill_if_running(child: int) -> None:
    with contextlib.suppress(ChildProcessError):
        if os.waitpid(child, os.WNOHANG) == (0, 0):
            os.kill(child, signal.SIGKILL)


def _give_up(last_words: str) -> int:
    """`last_words` is a status digit, and then the output."""
    hold(last_words[1:])
    return printed(int(last_words[0]))


def _watched_by_thread(work: Callable[[], int], seconds: float, output: str) -> int:
    outputs = [output]
    _listeners.append(outputs.append)
    timer = threading.Timer(min(seconds + _GRACE_SECONDS, 2**20), lambda: os._exit(_give_up(outputs[-1])))
    timer.daemon = True
    timer.start()
    try:
        result = work()
    finally:
        timer.cancel()
    return printed(result)
