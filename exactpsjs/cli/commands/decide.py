"""Decides a query: true (status 0), false (1) or undecided (3).

A query is QUANTITY OP NUMBER, such as 'term = 1', 'work(q) < 7/2' or 'time = inf'.
OP is = != < <= > or >=.
A verdict is given only after the checker has accepted its certificate.
"""

from argparse import ArgumentParser, Namespace

from ...display.numbers import interval_text
from ...model.quantities import quantities_help
from ...model.queries import read_query
from ...prover.decisions import ENGINES, answer
from ...prover.results import Answer
from ...rationals import decimal_text
from .. import status
from ..options import add_certificate, add_model, note_missing_exit, read_model, save_certificate
from ..output import note, rendered, report
from ..watchdog import if_stopped


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = quantities_help()
    add_model(parser)
    parser.add_argument("query", metavar="QUERY", help="such as 'term = 1'; quote it for the shell")
    add_certificate(parser)
    parser.add_argument(
        "--engine", choices=ENGINES, default="auto", help="z3 has z3 solve the query's formula"
    )
    nothing = {"verdict": None, "method": "undecided", "lower": "0", "upper": "inf"}
    parser.set_defaults(unfinished=lambda given: {"query": given.query, **nothing})


def _shown(found: Answer, model_notes: tuple[str, ...]) -> tuple[dict[str, object], str]:
    fields: dict[str, object] = {
        "query": found.query,
        "verdict": found.verdict,
        "method": found.method,
        "lower": decimal_text(found.lower),
        "upper": decimal_text(found.upper),
        "notes": [*model_notes, *found.notes],
    }
    if found.verdict is None:
        reached = f"the value is in {interval_text(found.lower, found.upper)}"
        return fields, "\n  ".join([f"undecided: {found.query}", reached, *found.notes])
    return fields, f"{str(found.verdict).lower()}: {found.query}\n  certified by: {found.method}"


def run(arguments: Namespace) -> int:
    model = read_model(arguments)
    query = read_query(arguments.query, model)
    note_missing_exit(model, query.quantity)
    found = answer(
        model,
        query,
        arguments.engine,
        lambda so_far: if_stopped(rendered(arguments, *_shown(so_far, model.notes))),
    )
    save_certificate(arguments, found.certificate)
    for text in () if found.verdict is None else found.notes:
        note(text)
    report(arguments, *_shown(found, model.notes))
    return {True: status.DONE, False: status.FALSE, None: status.UNDECIDED}[found.verdict]
