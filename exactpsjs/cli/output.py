"""Results to standard output; notes and progress to standard error."""

import json
import os
import sys
import time
from argparse import Namespace
from collections.abc import Mapping

_QUIET_SECONDS = 0.5
_REDRAW_SECONDS = 0.1
_CLEAR_LINE = "\r\x1b[K"


def rendered(arguments: Namespace, fields: Mapping[str, object], text: str) -> str:
    """`fields` as JSON under `--json`, and else `text`."""
    return (json.dumps(fields) if arguments.json else text.removesuffix("\n")) + "\n"


def report(arguments: Namespace, fields: Mapping[str, object], text: str) -> None:
    clear_progress()
    sys.stdout.write(rendered(arguments, fields, text))


def note(text: str, label: str = "note") -> None:
    clear_progress()
    print(f"{label}: {text}", file=sys.stderr)


def clear_progress() -> None:
    if sys.stderr.isatty():
        sys.stderr.write(_CLEAR_LINE)
        sys.stderr.flush()


class ProgressLine:
    """One line on a terminal that says what is going on, once the work has proved to be long."""

    def __init__(self) -> None:
        self.began = time.monotonic()
        self.next_draw = self.began + _QUIET_SECONDS

    def __call__(self, message: str) -> None:
        now = time.monotonic()
        if now >= self.next_draw:
            self.next_draw = now + _REDRAW_SECONDS
            width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            sys.stderr.write(_CLEAR_LINE + f"[{now - self.began:.0f} s] {message}"[: width - 1])
            sys.stderr.flush()
