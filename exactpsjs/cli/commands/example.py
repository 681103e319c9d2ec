"""Lists the shipped models, or prints one. Any command reads one as example:NAME."""

from argparse import ArgumentParser, Namespace

from ...examples import example, summaries
from .. import status
from ..output import report


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="the model to print")


def run(arguments: Namespace) -> int:
    if arguments.name is None:
        listed = summaries()
        width = max(map(len, listed)) + 2
        fields = [{"name": name, "summary": summary} for name, summary in listed.items()]
        report(arguments, {"examples": fields}, "\n".join(f"{name:{width}}{listed[name]}" for name in listed))
    else:
        text = example(arguments.name.removeprefix("example:"))
        report(arguments, {"name": arguments.name, "text": text}, text)
    return status.DONE
