"""The options that commands share."""

import math
import os
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import Any

from ..errors import InputError, Place
from ..files import write_atomically
from ..formats.detect import READERS
from ..formats.source import load
from ..limits import DEFAULT_TIMEOUT
from ..model.builder import SUMS
from ..model.core import Model
from .output import note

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
        "--format", metavar="FORMAT", help=f"one of {', '.join(READERS)}; by default it is detected"
    )
    group.add_argument(
        "--sums",
        choices=SUMS,
        help="for a row that does not sum to 1: refuse it, divide it by its sum, or let the rest loop",
    )
    group.add_argument("--lexicon", metavar="FILE", help="the second file of a grammar that comes in two")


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


def settings(assignments: list[str]) -> dict[str, str]:
    """The parameters that `--set` gives."""
    pairs = [assignment.partition("=") for assignment in assignments]
    for name, equals, _ in pairs:
        if not equals:
            raise InputError(f"--set takes NAME=EXPRESSION, as in p=1/2, not {name!r}")
    return {name.strip(): expression for name, _, expression in pairs}


def read_model(arguments: Namespace) -> Model:
    """The model that the arguments name. Its notes go to standard error."""
    model = load(
        arguments.model,
        settings(arguments.set),
        start=arguments.start,
        format=arguments.format,
        sums=arguments.sums,
        lexicon=arguments.lexicon,
    )
    for text in model.notes:
        note(text)
    return model


def add_certificate(parser: ArgumentParser) -> None:
    parser.add_argument("--cert", metavar="FILE", help="writes the certificate there")


def save_certificate(arguments: Namespace, certificate: dict[str, Any] | None) -> None:
    from ..prover.certificate import certificate_text

    if arguments.cert is None:
        return
    for source in (arguments.model, arguments.lexicon):
        if (
            source
            and os.path.exists(source)
            and os.path.exists(arguments.cert)
            and os.path.samefile(source, arguments.cert)
        ):
            raise InputError("--cert would overwrite the model", Place(arguments.cert))
    if certificate is None:
        note(f"nothing is certified, so {arguments.cert} is not written")
    else:
        write_atomically(arguments.cert, certificate_text(certificate))
