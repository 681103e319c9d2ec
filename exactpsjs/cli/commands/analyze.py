"""Shows on one screen whether a model terminates and why, and its results, costs, work, time and space.

A grammar, a program and a pushdown system are each described in their own terms.
"""

from argparse import ArgumentParser, Namespace

from ...files import display_name
from ...overview.analysis import analysis
from ...prover.valuation import check_digits
from .. import status
from ..options import add_model, read_model
from ..showing import Printer


def add_arguments(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("--digits", type=int, default=10, metavar="N", help="default 10; time gets at most 5")


def run(arguments: Namespace) -> int:
    check_digits(arguments.digits)
    model = read_model(arguments)
    printer = Printer(arguments, model)
    found = analysis(
        model, arguments.digits, display_name(arguments.model), printer.interim, shortens=arguments.json
    )
    printer.final(found)
    return status.DONE if found.complete else status.UNDECIDED
