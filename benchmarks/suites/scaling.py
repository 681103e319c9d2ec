"""How time and memory grow from 5,000 to 50,000 symbols."""

from collections.abc import Iterator
from pathlib import Path

from ..families.sparse import FAMILIES
from ..measure import EXACTPSJS, measure

_SIZES = (5_000, 50_000)


def run(scratch: Path) -> Iterator[tuple[object, ...]]:
    yield "family", "command", *(f"{size:,} symbols" for size in _SIZES), "time grows", "memory grows"
    commands = {
        "decide `term = 1` --cert": ("decide", "term = 1", "--cert", scratch / "certificate.json"),
        "value `work`": ("value", "work"),
    }
    for name, family in FAMILIES.items():
        paths = [scratch / f"{name}-{size}.psjs" for size in _SIZES]
        for path, size in zip(paths, _SIZES):
            path.write_text(family(size), encoding="utf-8")
        for title, (command, *rest) in commands.items():
            small, large = (measure(*EXACTPSJS, command, path, *rest) for path in paths)
            growth = large.seconds / small.seconds, large.megabytes / small.megabytes
            yield name, title, small, large, *(f"{factor:.1f}×" for factor in growth)
