"""The options that commands share."""

import math
import os
import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import Any

from ..errors import InputError, Place, shorten, suggestion
from ..files import write_atomically
from ..formats.detect import FORMATS
from ..formats.source import load
from ..limits import DEFAULT_TIMEOUT
from ..model.builder import SUMS
from ..model.core import Model
from ..model.expressions import read_setting
from ..model.quantities import KINDS, Quantity
from .output import note
from .writing import refuse_overwriting

MODEL_HELP = "a file, - for standard input, or example:NAME"


def add_model(parser: ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help=MODEL_HELP)
    add_reading_options(parser)
    add_timeout(parser)


def add_reading_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reading the model")
    group.add_argument("--start", metavar="SYMBOL", help="a process, a join or a call to start from")
    group.add_argument(
        "--set", action="append", default=[], metavar="NAME=EXPRESSION", help="sets a parameter; repeatable"
    )
    group.add_argument(
        "--format", metavar="FORMAT", help=f"one of {', '.join(FORMATS)}; by default it is detected"
    )
    group.add_argument(
        "--sums",
        choices=SUMS,
        help="for a row that does not sum to 1: refuse it, divide it by its sum, or let the rest loop",
    )
    group.add_argument(
        "--lexicon",
        action="append",
        default=[],
        metavar="FILE",
        help="a further file of a grammar; repeatable",
    )


def add_timeout(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--timeout",
        type=_seconds,
        default=DEFAULT_TIMEOUT,
        metavar="SECONDS",
        help=f"a hard limit on the whole command (default {DEFAULT_TIMEOUT})",
    )


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not a positive number of seconds")


def _meant(word: str) -> str | None:
    """What a user may have meant by a MODEL that is no file."""
    from ..examples import EXAMPLES

    if re.fullmatch(rf"({'|'.join(KINDS)})(\(.*\))? *([=!<>].*)?", word):
        return "the model comes before the query or quantity"
    return f"did you mean example:{word}?" if word in EXAMPLES else None


def note_missing_exit(model: Model, quantity: Quantity) -> None:
    """A program has every value as an exit, so a slip of the pen would just give 0."""
    if quantity.exit is not None and quantity.exit not in model.states:
        note(f"the program never returns {shorten(quantity.exit)}{suggestion(quantity.exit, model.states)}")


def _settings(assignments: list[str]) -> dict[str, str]:
    """A later one overrides a script's default, but never silently."""
    settings: dict[str, str] = {}
    for name, expression in map(read_setting, assignments):
        if settings.get(name, expression) != expression:
            note(f"--set gives {shorten(name)} two values; taking the later one, {shorten(expression)}")
        settings[name] = expression
    return settings


def read_model(arguments: Namespace) -> Model:
    """The model that the arguments name. Its notes go to standard error."""
    if not os.path.lexists(arguments.model) and (hint := _meant(arguments.model)):
        raise InputError(f"cannot read the file: there is none; {hint}", Place(arguments.model))
    model = load(
        arguments.model,
        _settings(arguments.set),
        start=arguments.start,
        format=arguments.format,
        sums=arguments.sums,
        lexicon=arguments.lexicon,
    )
    for text in model.notes:
        note(text)
    return model


def add_certificate(parser: ArgumentParser) -> None:
    parser.add_argument("--cert", type=_file, metavar="FILE", help="writes the certificate there")


def _file(path: str) -> str:
    if path == "-":
        raise ArgumentTypeError("name a file, or /dev/stdout")
    return path


def save_certificate(arguments: Namespace, certificate: dict[str, Any] | None) -> None:
    from ..prover.certificate import certificate_text

    if arguments.cert is None:
        return
    refuse_overwriting(arguments.cert, [arguments.model, *arguments.lexicon])
    if certificate is None:
        note(f"nothing is certified, so {arguments.cert} is not written")
    else:
        write_atomically(arguments.cert, certificate_text(certificate))
