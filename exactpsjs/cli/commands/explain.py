"""Checks a certificate, and writes out its proof. An invalid one is refused with status 1.

text   the lemmas, and each step that the claims need, with its witness and its checks
latex  the same, as a fragment that needs no package
smt2   the arithmetic of every step and claim, for another solver, which must answer sat
coq    the claims as theorems, in one file for coqc; status 2 for what the Coq proofs do not cover
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ...explanation import FORMS, InvalidCertificateError, explain
from .. import status
from ..options import add_timeout
from ..output import error_fields, note, report
from ..writing import add_output, deliver, refuse_overwriting


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("certificate", metavar="CERT", help="a file, or - for standard input")
    parser.add_argument(
        "--to", default="text", metavar="FORM", help=f"one of {', '.join(FORMS)} (default text)"
    )
    parser.add_argument("--standalone", action="store_true", help="makes the LaTeX a whole document")
    parser.add_argument("--full", action="store_true", help="writes out a large proof too, with no summary")
    add_output(parser)
    add_timeout(parser)


def run(arguments: Namespace) -> int:
    refuse_overwriting(arguments.output, [arguments.certificate])
    try:
        text = explain(
            Path(arguments.certificate), arguments.to, standalone=arguments.standalone, full=arguments.full
        )
    except InvalidCertificateError as error:
        note(str(error), "error")
        if arguments.json:
            report(arguments, {"valid": False, **error_fields(error)}, "")
        return status.FALSE
    deliver(arguments, {"valid": True, "to": arguments.to}, text)
    return status.DONE
