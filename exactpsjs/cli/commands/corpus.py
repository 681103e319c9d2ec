"""Writes models that break floating point, with certified values and a table to fill in.

psjs/ pcfg/ ptsv/  the models, in each format that they fit
results.csv        fill in your tool's values, delete the other rows, and run exactpsjs audit on it
truth.csv          the true values, each with its file in certificates/

The same seed gives the same models. No file with other content is overwritten.
"""

from argparse import ArgumentParser, Namespace
from collections import Counter
from pathlib import Path

from ...auditing.hard_corpus import RESULTS, corpus
from .. import status
from ..options import add_timeout
from ..output import report


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folder", metavar="FOLDER", help="where to write; it is made if need be")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="chooses the models (default 0)")
    add_timeout(parser)


def run(arguments: Namespace) -> int:
    paths = corpus(arguments.folder, arguments.seed, timeout=None)
    counts = Counter(path.suffix for path in paths)
    text = (
        f"wrote {counts['.psjs']} models, {counts['.pcfg']} of them as grammars too and {counts['.ptsv']} "
        f"for PTSV, with {counts['.json']} certified values\n"
        f"fill in {Path(arguments.folder, RESULTS)}, and run exactpsjs audit on it"
    )
    report(arguments, {"seed": arguments.seed, "files": list(map(str, paths))}, text)
    return status.DONE
