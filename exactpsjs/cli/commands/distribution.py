"""The probability that a run terminates with the amount k of a measure, and that it takes more, for k = 0…K.

Work is exact. The other measures are exact while they are short fractions, and else enclosed.
The table shows the leading digits of a long fraction, and --json all of it.
"""

from argparse import ArgumentParser, Namespace

from ...display.plots import check_plot, plot
from ...distributions.distribution import MEASURES, distribution
from ...limits import DEFAULT_DIGITS
from .. import status
from ..options import add_model, read_model
from ..showing import Printer
from ..writing import refuse_overwriting


def add_arguments(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("measure", metavar="MEASURE", help=f"{', '.join(MEASURES)} or cost.NAME")
    parser.add_argument("--up-to", type=int, required=True, metavar="K", help="the greatest k")
    parser.add_argument("--ends-in", metavar="STATE", help="counts only the runs that end in this state")
    parser.add_argument(
        "--digits", type=int, default=DEFAULT_DIGITS, metavar="N", help=f"default {DEFAULT_DIGITS}"
    )
    parser.add_argument("--plot", metavar="FILE", help="also draws it, as .png, .svg or .pdf")


def run(arguments: Namespace) -> int:
    if arguments.plot is not None:
        check_plot(arguments.plot)
        refuse_overwriting(arguments.plot, [arguments.model, *arguments.lexicon])
    model = read_model(arguments)
    found = distribution(
        model,
        arguments.measure,
        arguments.up_to,
        ends_in=arguments.ends_in,
        digits=arguments.digits,
        timeout=None,
    )
    if arguments.plot is not None:
        plot(found, arguments.plot)
    Printer(arguments, model).final(found, found.notes)
    return status.DONE
