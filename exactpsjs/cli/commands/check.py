"""Verifies certificates with the stand-alone checker, and prints their claims.

Status 0: all are valid. 1: one is invalid. 2: one cannot be read as a certificate.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ...clock import progress
from ...errors import InputError, LimitError, Place
from ...files import display_name
from ...model.core import Model
from ...model.queries import read_query
from ...prover.checking import check
from .. import status
from ..options import MODEL_HELP, add_reading_options, add_timeout, read_model
from ..output import error_fields, note, report


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("certificates", nargs="+", metavar="CERT", help="a file, or - for standard input")
    parser.add_argument("--model", metavar="MODEL", help=f"they must be about this model: {MODEL_HELP}")
    parser.add_argument("--query", metavar="QUERY", help="their claims must imply this query")
    add_reading_options(parser)
    add_timeout(parser)
    parser.set_defaults(unfinished=lambda _: {"valid": False, "claims": [], "reason": "the time ran out"})


def _checked(path: str, model: Model | None, query: str | None) -> tuple[int, dict[str, object], str]:
    name = display_name(path)
    progress(f"checking {name}")
    try:
        result = check(Path(path), model, query)
    except (InputError, LimitError) as error:
        note(str(error.at(Place(name))), "error")
        place = error_fields(error)
        unreadable: dict[str, object] = {"valid": False, "claims": [], "reason": error.message, **place}
        return status.BAD_INPUT, unreadable, f"unreadable: {error.message}"
    fields: dict[str, object] = {
        "valid": result.valid,
        "claims": list(result.claims),
        "reason": result.reason,
        "file": name,
    }
    return status.DONE if result else status.FALSE, fields, str(result)


def run(arguments: Namespace) -> int:
    options = (arguments.start, arguments.set, arguments.format, arguments.sums, arguments.lexicon)
    if arguments.model is None and any(options):
        raise InputError("--start, --set, --format, --sums and --lexicon apply to --model, which is missing")
    model = None if arguments.model is None else read_model(arguments)
    if arguments.query is not None:
        read_query(arguments.query, model)
    statuses, results, texts = zip(
        *(_checked(path, model, arguments.query) for path in arguments.certificates)
    )
    if len(results) == 1:
        if arguments.json or statuses[0] != status.BAD_INPUT:
            report(arguments, results[0], texts[0])
    else:
        reasons = [f"{result['file']}: {result['reason']}" for result in results if not result["valid"]]
        claims = [] if reasons else [claim for result in results for claim in result["claims"]]
        fields = {"valid": not reasons, "claims": claims, "reason": "; ".join(reasons) or None}
        listing = "\n".join(f"{result['file']}: {text}" for result, text in zip(results, texts))
        report(arguments, {**fields, "certificates": results}, listing)
    return next((worst for worst in (status.FALSE, status.BAD_INPUT) if worst in statuses), status.DONE)
