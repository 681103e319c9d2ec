"""Distributions, certified time, an equality by symmetry, a threshold, and a sweep with `--jobs`."""

from collections.abc import Iterator
from pathlib import Path
from shlex import join

from ..families.programs import FAIR_COIN, RECURSION
from ..measure import EXACTPSJS, measure

_SWEEP = ("sweep", "example:game-ybw", "work(v2)", "--vary", "p=0:0.35:0.05")


def run(scratch: Path) -> Iterator[tuple[object, ...]]:
    yield "command", "measured"
    (recursion := scratch / "recursion.py").write_text(RECURSION, encoding="utf-8")
    (coin := scratch / "coin.py").write_text(FAIR_COIN, encoding="utf-8")
    certificate = scratch / "time.json"
    for command in [
        ("distribution", "example:binary", "work", "--up-to", "10000"),
        ("distribution", "example:binary", "work", "--up-to", "10000", "--json"),
        ("distribution", recursion, "space", "--up-to", "1000"),
        ("value", "example:game-ybw", "time(v2)", "--digits", "10"),
        ("value", "example:game-ybw", "time(v2)", "--digits", "6", "--cert", certificate),
        ("check", certificate),
        ("value", coin, "term(True)"),
        ("threshold", "example:game-seq", "work < inf", "--vary", "p=1/3:1"),
        (*_SWEEP, "--jobs", "1"),
        (*_SWEEP, "--jobs", "2"),
    ]:
        shown = join(word.name if isinstance(word, Path) else word for word in command)
        yield f"`{shown}`", measure(*EXACTPSJS, *command)
