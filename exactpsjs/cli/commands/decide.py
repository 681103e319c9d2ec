"""Decides a query: true (status 0), false (1) or undecided (3).

A query is QUANTITY OP NUMBER, such as 'term = 1', 'work(q) < 7/2' or 'time = inf'.
OP is = != < <= > or >=.
A verdict is given only after the checker has accepted its certificate.
"""

from argparse import ArgumentParser, Namespace

from ...model.quantities import quantities_help
from ...model.queries import read_query
from ...prover.decisions import ENGINES, answer
from .. import status
from ..options import add_certificate, add_model, note_missing_exit, read_model, save_certificate
from ..showing import Printer, widest_bounds


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = quantities_help()
    add_model(parser)
    parser.add_argument("query", metavar="QUERY", help="such as 'term = 1'; quote it for the shell")
    add_certificate(parser)
    parser.add_argument(
        "--engine", choices=ENGINES, default="auto", help="z3 has z3 solve the query's formula"
    )
    nothing = {"verdict": None, "method": "undecided"}
    parser.set_defaults(
        unfinished=lambda given: {"query": given.query, **nothing, **widest_bounds(given.query)}
    )


def run(arguments: Namespace) -> int:
    model = read_model(arguments)
    query = read_query(arguments.query, model)
    note_missing_exit(model, query.quantity)
    printer = Printer(arguments, model)
    found = answer(model, query, arguments.engine, printer.interim)
    save_certificate(arguments, found.certificate)
    printer.final(found, () if found.verdict is None else found.notes)
    return {True: status.DONE, False: status.FALSE, None: status.UNDECIDED}[found.verdict]
