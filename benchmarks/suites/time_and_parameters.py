"""A long distribution, expected time and a threshold, each against its target, and a sweep with `--jobs`."""

from collections.abc import Iterator
from pathlib import Path
from shlex import join

from ..measure import EXACTPSJS, measure

_MOST_MEGABYTES = 1024
_TARGETS = {
    ("distribution", "example:binary", "work", "--up-to", "10000"): 5,
    ("distribution", "example:binary", "work", "--up-to", "10000", "--json"): 5,
    ("value", "example:game-ybw", "time(v2)", "--set", "p=0.3", "--digits", "10"): 30,
    ("threshold", "example:game-seq", "work < inf", "--vary", "p=1/3:1"): 60,
}
_SWEEP = ("sweep", "example:game-ybw", "work(v2)", "--vary", "p=0:0.35:0.05")


def run(scratch: Path) -> Iterator[tuple[object, ...]]:
    yield "Command", "Measured", "Target"
    for command, seconds in _TARGETS.items():
        found = measure(*EXACTPSJS, *command)
        is_met = found.seconds <= seconds and found.megabytes <= _MOST_MEGABYTES
        yield f"`{join(command)}`", found, f"{seconds} s, 1 GB: {'met' if is_met else 'missed'}"
    for jobs in ("1", "2"):
        yield f"`{join([*_SWEEP, '--jobs', jobs])}`", measure(*EXACTPSJS, *_SWEEP, "--jobs", jobs), ""
