"""Results to standard output; notes and progress to standard error."""

import json
import os
import sys
import time
from argparse import Namespace
from collections.abc import Mapping
from contextlib import suppress
from typing import TextIO

from ..errors import ExactPSJSError
from . import status

_QUIET_SECONDS = 0.5
_REDRAW_SECONDS = 0.1
_USUAL_WIDTH = 80
_CLEAR_LINE = "\r\x1b[K"
# Results wait here until the work is over, so that a slow or absent reader cannot change how it ends.
_held: list[str] = []


def error_fields(error: ExactPSJSError) -> dict[str, object]:
    return {"error": error.message, "file": error.file, "line": error.line, "column": error.column}


def rendered(arguments: Namespace, fields: Mapping[str, object], text: str) -> str:
    """`fields` as JSON under `--json`, and else `text`."""
    return (json.dumps(fields) if arguments.json else text.removesuffix("\n")) + "\n"


def report(arguments: Namespace, fields: Mapping[str, object], text: str) -> None:
    hold(rendered(arguments, fields, text))


def hold(text: str) -> None:
    _held.append(text)


def printed(result: int) -> int:
    """Prints what is held, and passes the status on. A reader that has left does not change it."""
    text = "".join(_held)
    _held.clear()
    clear_progress()
    try:
        _write(sys.stdout, text)
    except BrokenPipeError:
        pass
    except OSError as error:
        note(f"cannot write the output: {error.strerror}", "error")
        return status.BAD_INPUT
    return result


def _write(stream: TextIO, text: str) -> None:
    try:
        stream.write(text)
        stream.flush()
    except OSError:
        # Python would try again as it exits, and then change the status.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        raise


def note(text: str, label: str = "note") -> None:
    clear_progress()
    with suppress(OSError):
        _write(sys.stderr, f"{label}: {text}\n")


def clear_progress() -> None:
    if sys.stderr.isatty():
        sys.stderr.write(_CLEAR_LINE)
        sys.stderr.flush()


def _terminal_width() -> int:
    try:
        return os.get_terminal_size(sys.stderr.fileno()).columns or _USUAL_WIDTH
    except OSError:
        return _USUAL_WIDTH  # On Windows, NUL claims to be a terminal but has no size.


class ProgressLine:
    """One line on a terminal that says what is going on, once the work has proved to be long."""

    def __init__(self) -> None:
        self.began = time.monotonic()
        self.next_draw = self.began + _QUIET_SECONDS

    def __call__(self, message: str) -> None:
        now = time.monotonic()
        if now >= self.next_draw:
            self.next_draw = now + _REDRAW_SECONDS
            sys.stderr.write(_CLEAR_LINE + f"[{now - self.began:.0f} s] {message}"[: _terminal_width() - 1])
            sys.stderr.flush()
