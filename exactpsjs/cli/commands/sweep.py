"""Prints a CSV table of quantities over a parameter, with a lower and an upper bound for each.

A point that is invalid or undecided is marked, and the others are still printed.
The status is then 2 if a point is invalid, and else 3.
"""

import time
from argparse import ArgumentParser, Namespace

from ...clock import seconds_left, time_limit
from ...display.plots import check_plot, plot
from ...limits import DEFAULT_DIGITS
from ...parametric.sweep import Sweeper
from ...parametric.sweep_results import problems
from .. import status
from ..options import add_model
from ..showing import Printer
from ..varying import read_varied_model, read_vary
from ..workers import worker_pool
from ..writing import refuse_overwriting

_SHAPE = "p=FROM:TO:STEP"
# What is kept back from the time limit for the output.
_SECONDS_A_CELL, _SECONDS_A_PLOT = 1e-4, 3


def add_arguments(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("quantities", nargs="+", metavar="QUANTITY", help="such as term, or 'work(q)'")
    parser.add_argument(
        "--vary", required=True, action="append", metavar=_SHAPE, help="the parameter and its exact steps"
    )
    parser.add_argument(
        "--digits", type=int, default=DEFAULT_DIGITS, metavar="N", help=f"default {DEFAULT_DIGITS}"
    )
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="processes to use; default 1")
    parser.add_argument("--plot", metavar="FILE", help="also draws it, as .png, .svg or .pdf")


def run(arguments: Namespace) -> int:
    parameter, (first, last, step) = read_vary(arguments.vary, _SHAPE)
    if arguments.plot is not None:
        check_plot(arguments.plot)
        refuse_overwriting(arguments.plot, [arguments.model, *arguments.lexicon])
    model = read_varied_model(arguments, parameter, first, last)
    sweeper = Sweeper(model, arguments.quantities, parameter, (first, last, step), arguments.digits)
    printer, next_update = Printer(arguments, model), 0.0

    def keep_for_a_hard_stop() -> None:
        nonlocal next_update
        if (began := time.monotonic()) >= next_update:
            printer.interim(sweeper.result())
            next_update = began + 10 * (time.monotonic() - began)

    points, left = len(sweeper.values), max(seconds_left(), 0)
    kept_back = points * len(sweeper.quantities) * _SECONDS_A_CELL + _SECONDS_A_PLOT * bool(arguments.plot)
    with time_limit(max(left - kept_back, left / 2)), worker_pool(arguments.jobs, points) as pool:
        table = sweeper.run(pool, keep_for_a_hard_stop)
    if arguments.plot is not None:
        printer.interim(table)
        plot(table, arguments.plot)
    printer.final(table, [*table.notes, *problems(table)])
    if table.count("invalid"):
        return status.BAD_INPUT
    return status.UNDECIDED if table.count("undecided") else status.DONE
