"""Encloses a quantity to any number of digits, and gives its exact value where that is known.

Only proved digits are printed. Status 3 means that the time ran out before all were reached.
"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from functools import partial

from ...limits import DEFAULT_DIGITS
from ...model.quantities import quantities_help
from ...model.queries import read_quantity
from ...prover.valuation import evaluate
from .. import status
from ..options import add_certificate, add_model, note_missing_exit, read_model, save_certificate
from ..showing import Printer, widest_bounds


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = quantities_help()
    add_model(parser)
    parser.add_argument("quantity", metavar="QUANTITY", help="such as term, or 'work(q)'")
    parser.add_argument(
        "--digits", type=int, default=DEFAULT_DIGITS, metavar="N", help=f"default {DEFAULT_DIGITS}"
    )
    parser.add_argument("--exact", action="store_true", help="also searches for the minimal polynomial")
    add_certificate(parser)
    parser.set_defaults(unfinished=_nothing_known)


def _nothing_known(arguments: Namespace) -> dict[str, object]:
    unknown = {"rational": None, "minimal_polynomial": None, "complete": False}
    return {"quantity": arguments.quantity, **widest_bounds(arguments.quantity), **unknown, "method": ""}


def run(arguments: Namespace) -> int:
    model = read_model(arguments)
    quantity = read_quantity(arguments.quantity, model)
    note_missing_exit(model, quantity)
    printer = Printer(arguments, model)
    shown = partial(replace, digits=arguments.digits, in_full=arguments.exact)
    found = evaluate(model, quantity, arguments.digits, arguments.exact, lambda v: printer.interim(shown(v)))
    save_certificate(arguments, found.certificate)
    printer.final(shown(found), found.notes if found.complete else ())
    return status.DONE if found.complete else status.UNDECIDED
