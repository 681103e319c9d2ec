"""A long fair walk, which is a finite Markov chain, beside Storm's exact engine. It needs `.[bench]`."""

import sys
from collections.abc import Iterator
from pathlib import Path

from ..measure import EXACTPSJS, measure

_STORM = Path(__file__).parent.parent / "baselines" / "walk_in_storm.py"
_WALK = """from exactpsjs.lang import flip, param

size = param(10)

def main():
    at = size // 2
    while 0 < at < size:
        at += 1 if flip(1/2) else -1
    return at == size
"""


def run(scratch: Path) -> Iterator[tuple[object, ...]]:
    yield "length", "Storm, exact", "`value 'term(True)'`", "ratio"
    (path := scratch / "walk.py").write_text(_WALK, encoding="utf-8")
    for length in (3_000, 30_000):
        storm = measure(sys.executable, _STORM, length)
        ours = measure(*EXACTPSJS, "value", path, "term(True)", "--set", f"size={length}")
        if storm.output.strip() != "1/2" or "= 1/2" not in ours.output:
            raise SystemExit(f"the answers are {storm.output} and {ours.output}")
        yield f"{length:,}", storm, ours, f"{ours.seconds / storm.seconds:.1f}"
