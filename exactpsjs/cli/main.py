"""Parses the arguments, runs one command, and turns errors into exit statuses."""

import gc
import io
import json
import os
import sys
from argparse import Action, ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

from .. import __version__
from ..clock import progress_listener, time_limit
from ..errors import ExactPSJSError, InputError, OutOfTimeError, UndecidedError, suggestion
from . import status
from .output import ProgressLine, error_fields, hold, note, printed, rendered, report
from .watchdog import watched

# Each has a module in `commands`, whose docstring is its help.
COMMANDS = {
    "analyze": "termination, results, costs, work, time and space on one screen",
    "decide": "true, false or undecided, for a query such as 'term = 1'",
    "value": "a quantity, to any number of proved digits",
    "check": "verifies certificates",
    "explain": "a certificate's proof as text, LaTeX, SMT-LIB or Coq",
    "kit": "the checker as one file, for a referee",
    "formula": "a query or a quantity as an SMT-LIB formula",
    "distribution": "the probability of each amount of work, time, space, cost, length or result",
    "sweep": "a table of quantities over a parameter",
    "threshold": "where a query's verdict changes along a parameter",
    "convert": "the model in another format, normalised, as equations or as a drawing",
    "audit": "judges another tool's numbers",
    "corpus": "writes models that break floating point, with certified values",
    "example": "lists the shipped models, or prints one",
}

_EPILOG = """\
try:  exactpsjs analyze example:game-ybw
      exactpsjs decide example:binary 'term = 1' --cert proof.json
      exactpsjs COMMAND --help

exit status: 0 true, valid or done; 1 false, invalid or wrong; 2 bad input;
3 undecided within the limits; 4 an internal error"""
_INTERRUPTED = 130
# These change no answer, so a later one may override a script's default.
_SETTINGS = ("--timeout", "--digits", "--jobs")


class _Once(Action):
    """Stores an option's value. A second one would silently replace the first, so it is refused."""

    def __call__(
        self, parser: ArgumentParser, arguments: Namespace, value: Any, flag: str | None = None
    ) -> None:
        given = vars(arguments).setdefault("given_once", {})
        if flag and flag not in _SETTINGS and given.setdefault(self.dest, value) != value:
            parser.error(f"{flag} takes one value, and is given both {given[self.dest]} and {value}")
        setattr(arguments, self.dest, value)


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        if message.startswith("unrecognized arguments") and " -" not in message:
            is_a_file = os.path.isfile(message.partition(": ")[2].split(" ")[0])
            message += (
                "; give one file at a time" if is_a_file else "; put a query in quotes, as in 'term = 1'"
            )
        raise InputError(f"{message} (see {self.prog} --help)")


def _parse(words: Sequence[str]) -> Namespace:
    if not words or words[0] not in COMMANDS:
        _without_command(words)
    module = import_module(f".commands.{words[0]}", __package__)
    parser = _Parser(
        prog=f"exactpsjs {words[0]}",
        description=module.__doc__,
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.register("action", None, _Once)
    module.add_arguments(parser)
    parser.add_argument("--json", action="store_true", help="prints the result, or the error, as JSON")
    parser.set_defaults(run=module.run)
    return parser.parse_intermixed_args(words[1:])


def _without_command(words: Sequence[str]) -> NoReturn:
    listing = "\n".join(f"  {name:14}{summary}" for name, summary in COMMANDS.items())
    parser = _Parser(
        prog="exactpsjs",
        usage="exactpsjs COMMAND [ARGUMENTS]",
        description=f"Exact, certified answers about probabilistic programs.\n\ncommands:\n{listing}",
        epilog=_EPILOG,
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"exactpsjs {__version__}")
    if words and not words[0].startswith("-"):
        parser.error(f"unknown command {words[0]}{suggestion(words[0], COMMANDS)}")
    parser.parse_known_args(words)
    parser.print_help(sys.stderr)
    parser.error("the first argument must be a command")


def _fail(error: ExactPSJSError, as_json: bool, label: str = "error") -> None:
    note(str(error), label)
    if as_json:
        hold(json.dumps(error_fields(error)) + "\n")


def _out_of_time(arguments: Namespace) -> tuple[dict[str, object], str]:
    """The report of a command that has nothing to show. Its `unfinished` default adds its own keys."""
    reason = f"the time limit of {arguments.timeout:g} s was reached; try a larger --timeout"
    fields = (
        arguments.unfinished(arguments) if "unfinished" in arguments else error_fields(OutOfTimeError(reason))
    )
    return {**fields, "notes": [reason]}, f"undecided: {reason}"


def _execute(arguments: Namespace) -> int:
    if sys.stderr.isatty():
        progress_listener.set(ProgressLine())
    try:
        with time_limit(getattr(arguments, "timeout", None)):
            result: int = arguments.run(arguments)
            return result
    except OutOfTimeError:
        report(arguments, *_out_of_time(arguments))
        return status.UNDECIDED
    except UndecidedError as error:
        _fail(error, arguments.json, "undecided")
        return status.UNDECIDED
    except ExactPSJSError as error:
        _fail(error, arguments.json)
        return status.BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    except Exception as error:
        return _crashed(error, arguments.json)


def _crashed(error: Exception, as_json: bool) -> int:
    """Python's own status for an uncaught error is 1, which here would mean false."""
    if os.environ.get("EXACTPSJS_TRACEBACK"):
        import traceback

        traceback.print_exception(error)
    cause = f"{type(error).__name__}: {error}; set EXACTPSJS_TRACEBACK=1 to see where"
    _fail(ExactPSJSError(cause), as_json, "internal error")
    return status.INTERNAL_ERROR


def main(words: Sequence[str], hard_timeout: bool = False) -> int:
    """Runs one command line, and returns its exit status."""
    try:
        arguments = _parse(words)
    except ExactPSJSError as error:
        _fail(error, "--json" in words)
        return printed(status.BAD_INPUT)
    if hard_timeout and "timeout" in arguments:
        last_words = rendered(arguments, *_out_of_time(arguments))
        return watched(lambda: _execute(arguments), arguments.timeout, last_words)
    return printed(_execute(arguments))


def run() -> NoReturn:
    for name in ("stdin", "stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "r+"))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # Our matrices are too small to gain from threads, and one thread rounds the same way every time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A large model is millions of objects and hardly a cycle; the default setting rescans them over and over.
    gc.set_threshold(1_000_000)
    try:
        sys.exit(main(sys.argv[1:], hard_timeout=True))
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except Exception as error:
        sys.exit(printed(_crashed(error, "--json" in sys.argv)))
