"""Writes a model in another format. Notes say which quantities the conversion changes.

psjs          the model as it was read
normalised    .psjs in which every terminating run ends as a single state
finite-space  .psjs whose term is the model's finite_space
ptsv          a pushdown system for PTSV
pcfg          a grammar that NLTK loads; refused if a join makes a choice
equations     the equations of termination
dot           a drawing for Graphviz
"""

from argparse import ArgumentParser, Namespace

from ...conversion import TARGETS, convert
from ...files import write_atomically
from .. import status
from ..options import add_model, read_model
from ..output import note, report


def add_arguments(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("--to", required=True, metavar="FORMAT", help=f"one of {', '.join(TARGETS)}")
    parser.add_argument(
        "-o", "--output", default="-", metavar="FILE", help="writes there, and prints nothing"
    )


def run(arguments: Namespace) -> int:
    model = read_model(arguments)
    conversion = convert(model, arguments.to)
    for text in conversion.notes:
        note(text)
    fields = {"to": arguments.to, "notes": [*model.notes, *conversion.notes]}
    if arguments.output == "-":
        report(arguments, {**fields, "text": conversion.text}, conversion.text)
    else:
        write_atomically(arguments.output, conversion.text)
        if arguments.json:
            report(arguments, {**fields, "output": arguments.output}, "")
    return status.DONE
