"""Prints a query or a quantity as a formula over the reals, in SMT-LIB 2.6 (QF_NRA).

A query's formula is satisfiable exactly when the query is true. In a quantity's formula, the constant
`value` always equals the quantity; it is unsatisfiable if that is infinite.
"""

from argparse import ArgumentParser, Namespace

from ...smt.export import formula
from .. import status
from ..options import add_model, read_model
from ..output import report


def add_arguments(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("subject", metavar="QUERY", help="a query such as 'term = 1', or a quantity")


def run(arguments: Namespace) -> int:
    text = formula(read_model(arguments), arguments.subject)
    report(arguments, {"formula": text}, text)
    return status.DONE
