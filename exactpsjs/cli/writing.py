"""For the commands whose result is a file's text."""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Mapping

from ..errors import InputError, Place
from ..files import write_atomically
from .output import report


def add_output(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", default="-", metavar="FILE", help="writes there, and prints nothing"
    )


def refuse_overwriting(output: str, inputs: Iterable[str | None]) -> None:
    """An input of `-` is whatever file standard input comes from."""
    if output != "-" and os.path.isfile(output):
        for source in (0 if source == "-" else source for source in inputs if source):
            if os.path.isfile(source) and os.path.samefile(source, output):
                raise InputError("this is an input, and would be overwritten", Place(output))


def make_folder(folder: str) -> None:
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder: {error.strerror}", Place(folder)) from None


def deliver(arguments: Namespace, fields: Mapping[str, object], text: str) -> None:
    """Prints the text, or writes it to the file that `-o` names."""
    if arguments.output == "-":
        report(arguments, {**fields, "text": text}, text)
    else:
        write_atomically(arguments.output, text)
        if arguments.json:
            report(arguments, {**fields, "output": arguments.output}, "")
