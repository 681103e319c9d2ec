"""Whole commands on the paper's models, each beside the check of its certificate."""

from collections.abc import Iterator
from pathlib import Path

from ..measure import EXACTPSJS, measure

_COMMANDS = [
    ("decide", "example:binary", "term = 1"),
    ("decide", "example:running", "term < 0.94"),
    ("value", "example:running", "work(q)"),
    *(("value", f"example:game-{game}", "work(v2)") for game in ("par", "seq", "ybw")),
]


def run(scratch: Path) -> Iterator[tuple[object, ...]]:
    yield "command", "with `--cert`", "`check`"
    certificate = scratch / "certificate.json"
    for command, model, subject in _COMMANDS:
        solving = measure(*EXACTPSJS, command, model, subject, "--cert", certificate, repeats=7)
        yield (
            f"`{command} {model} '{subject}'`",
            solving,
            measure(*EXACTPSJS, "check", certificate, repeats=7),
        )
    for model in ("example:binary", "example:running", "example:game-ybw"):
        yield f"`analyze {model}`", measure(*EXACTPSJS, "analyze", model, repeats=7), ""
