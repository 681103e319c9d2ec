"""Finds where the verdict of a query changes along a parameter, with a certified verdict on each side.

The boundary is exact where that can be proved. "complete" means that there is provably no other change.
Status 3 means that a point was undecided, or that the time ran out.
"""

import os
from argparse import ArgumentParser, Namespace

from ...files import write_atomically
from ...parametric.threshold import THRESHOLD_DIGITS, find_threshold
from ...parametric.threshold_results import Threshold
from ...prover.certificate import certificate_text
from .. import status
from ..options import add_model
from ..showing import Printer
from ..varying import read_varied_model, read_vary
from ..writing import make_folder, refuse_overwriting

_SHAPE = "p=FROM:TO"


def add_arguments(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("query", metavar="QUERY", help="such as 'term = 1', or 'work < inf'")
    parser.add_argument(
        "--vary", required=True, action="append", metavar=_SHAPE, help="the parameter and its range"
    )
    parser.add_argument(
        "--digits", type=int, default=THRESHOLD_DIGITS, metavar="N", help=f"default {THRESHOLD_DIGITS}"
    )
    parser.add_argument("--certs", metavar="FOLDER", help="writes 1-below.json, 1-above.json, … there")
    nothing = {"boundaries": [], "complete": False, "finished": False, "verdict": None, "method": "undecided"}
    parser.set_defaults(unfinished=lambda given: {"query": given.query, **nothing})


def _save_certificates(found: Threshold, arguments: Namespace) -> None:
    for number, boundary in enumerate(found.boundaries, 1):
        for side, certificate in zip(("below", "above", "at"), boundary.certificates):
            path = os.path.join(arguments.certs, f"{number}-{side}.json")
            refuse_overwriting(path, [arguments.model, *arguments.lexicon])
            write_atomically(path, certificate_text(certificate))


def run(arguments: Namespace) -> int:
    parameter, (first, last) = read_vary(arguments.vary, _SHAPE)
    model = read_varied_model(arguments, parameter, first, last)
    if arguments.certs is not None:
        make_folder(arguments.certs)
    printer = Printer(arguments, model)
    found = find_threshold(
        model, arguments.query, parameter, (first, last), arguments.digits, printer.interim
    )
    if arguments.certs is not None:
        _save_certificates(found, arguments)
    printer.final(found, found.notes)
    return status.DONE if found.finished else status.UNDECIDED
