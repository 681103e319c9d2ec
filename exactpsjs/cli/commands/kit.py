"""Writes the checker as one Python file, to submit beside certificates.

It is the checker's own source, and needs nothing but Python:

  exactpsjs kit -o check.py
  python3 check.py proof.json other-proof.json
"""

from argparse import ArgumentParser, Namespace

from ...explanation.standalone import kit
from .. import status
from ..writing import add_output, deliver


def add_arguments(parser: ArgumentParser) -> None:
    add_output(parser)


def run(arguments: Namespace) -> int:
    deliver(arguments, {}, kit())
    return status.DONE
