"""Judges another tool's numbers, given as a CSV file such as:

  model,quantity,value,options
  walk.psjs,term,0.9999996,--set p=0.5000001
  walk.psjs,work,inf,

A model's path is relative to the CSV. The options are --set, --start, --format, --sums and --lexicon.
A row is right if |value - truth| <= T * truth is proved, or both are infinite; wrong if the opposite is
proved; undecided if neither is proved in time; bad if it or its model cannot be read.
The rows share the time limit. The status is the first that applies: 1 wrong, 2 bad, 3 undecided, 0.
"""

import os
import stat
import time
from argparse import ArgumentParser, Namespace
from dataclasses import replace

from ...auditing import Audit, Table
from ...auditing.criterion import DEFAULT_TOLERANCE, read_criterion
from ...auditing.junit import junit
from ...auditing.results import audit_notes
from ...files import display_name, write_atomically
from ...prover.certificate import certificate_text
from .. import status
from ..options import add_timeout
from ..output import note, rendered, report
from ..watchdog import if_stopped
from ..writing import make_folder, refuse_overwriting

_STATUSES = {"wrong": status.FALSE, "bad": status.BAD_INPUT, "undecided": status.UNDECIDED}
# Interim reports may take this many seconds, and then this share of the time.
_FREE_SECONDS, _SHARE = 0.5, 0.1


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("results", metavar="RESULTS.csv", help="a file, or - for standard input")
    parser.add_argument(
        "--tolerance", default=DEFAULT_TOLERANCE, metavar="T", help=f"relative (default {DEFAULT_TOLERANCE})"
    )
    parser.add_argument(
        "--strict", action="store_true", help="a value of exactly 0 or 1 must be exactly true"
    )
    parser.add_argument("--junit", metavar="FILE", help="writes JUnit XML there, with a test for each row")
    parser.add_argument(
        "--certs", metavar="FOLDER", help="saves the certificate of each wrong row, as line-N.json"
    )
    add_timeout(parser)
    parser.set_defaults(unfinished=lambda _: {"rows": []})


def _status(found: Audit) -> int:
    counts = found.counts
    return next((code for verdict, code in _STATUSES.items() if counts[verdict]), status.DONE)


def _can_be_rewritten(path: str) -> bool:
    """A pipe, a device or a link such as /dev/stdout can be written only once."""
    return not os.path.lexists(path) or stat.S_ISREG(os.lstat(path).st_mode)


class _Reporter:
    """Keeps the files and the watchdog up to date, so that being stopped from outside loses no verdict."""

    def __init__(self, arguments: Namespace, table: Table) -> None:
        self.arguments, self.table = arguments, table
        self.inputs = [arguments.results, *table.files]
        self.saved: dict[int, str] = {}
        self._began, self._spent = time.monotonic(), 0.0
        if arguments.junit is not None:
            refuse_overwriting(arguments.junit, self.inputs)
        if arguments.certs is not None:
            make_folder(arguments.certs)

    def shown(self, found: Audit) -> tuple[dict[str, object], str]:
        found = replace(found, saved=self.saved)
        return (found._json(), "") if self.arguments.json else ({}, str(found))

    def save(self, found: Audit, is_final: bool) -> None:
        arguments = self.arguments
        for row in found.rows if arguments.certs is not None else ():
            if row.certificate is not None and row.line not in self.saved:
                path = os.path.join(arguments.certs, f"line-{row.line}.json")
                refuse_overwriting(path, self.inputs)
                write_atomically(path, certificate_text(row.certificate))
                self.saved[row.line] = path
        if arguments.junit is not None and (is_final or _can_be_rewritten(arguments.junit)):
            write_atomically(arguments.junit, junit(found, display_name(arguments.results)))

    def interim(self, is_due: bool) -> None:
        """Before a long turn always, and else as often as is cheap."""
        began = time.monotonic()
        if is_due or self._spent <= _FREE_SECONDS + _SHARE * (began - self._began):
            found = self.table.so_far()
            self.save(found, is_final=False)
            if_stopped(rendered(self.arguments, *self.shown(found)), _status(found))
            self._spent += time.monotonic() - began


def run(arguments: Namespace) -> int:
    table = Table(arguments.results, read_criterion(arguments.tolerance, arguments.strict))
    reporter = _Reporter(arguments, table)
    found = table.judged(reporter.interim)
    reporter.save(found, is_final=True)
    for text in audit_notes(found):
        note(text)
    report(arguments, *reporter.shown(found))
    return _status(found)
