"""Shows on one screen how a model terminates, whether its space is finite, and its expected work and time."""

from argparse import ArgumentParser, Namespace

from ...display.screen import analysis_fields, analysis_text
from ...files import display_name
from ...prover.analysis import Analysis, analysis
from ...prover.valuation import check_digits
from .. import status
from ..options import add_model, read_model
from ..output import rendered, report
from ..watchdog import if_stopped


def add_arguments(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("--digits", type=int, default=10, metavar="N", help="default 10; time gets at most 5")


def run(arguments: Namespace) -> int:
    check_digits(arguments.digits)
    model = read_model(arguments)

    def shown(found: Analysis) -> tuple[dict[str, object], str]:
        name = display_name(arguments.model)
        return analysis_fields(model, found), analysis_text(model, name, found, arguments.digits)

    found = analysis(model, arguments.digits, lambda so_far: if_stopped(rendered(arguments, *shown(so_far))))
    report(arguments, *shown(found))
    return status.DONE if found.complete else status.UNDECIDED
