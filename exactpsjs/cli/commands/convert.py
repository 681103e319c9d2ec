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

from ...formats.writers import TARGETS, convert
from .. import status
from ..options import add_model, read_model
from ..output import note
from ..writing import add_output, deliver, refuse_overwriting


def add_arguments(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("--to", required=True, metavar="FORMAT", help=f"one of {', '.join(TARGETS)}")
    add_output(parser)


def run(arguments: Namespace) -> int:
    refuse_overwriting(arguments.output, [arguments.model, *arguments.lexicon])
    model = read_model(arguments)
    conversion = convert(model, arguments.to)
    for text in conversion.notes:
        note(text)
    deliver(arguments, {"to": arguments.to, "notes": [*model.notes, *conversion.notes]}, conversion.text)
    return status.DONE
