"""Walks without a bound: the whole command, from the program to a checked verdict."""

from collections.abc import Iterator
from pathlib import Path

from ..families.programs import walk
from ..measure import EXACTPSJS, measure

_WALKS = {
    "fair, steps ±1, from 1": walk(1, "1 if flip(1 / 2) else -1"),
    "fair, steps up to ±20, from 1": walk(1, "uniform(-20, 20)"),
    "fair, steps ±1, from 10,000": walk(10_000, "1 if flip(1 / 2) else -1"),
}
_QUERIES = ("term = 1", "work = inf")


def run(scratch: Path) -> Iterator[list[object]]:
    yield ["Walk", *(f"`decide '{query}'`" for query in _QUERIES)]
    for name, text in _WALKS.items():
        path = scratch / "walk.py"
        path.write_text(text, encoding="utf-8")
        yield [name, *(measure(*EXACTPSJS, "decide", path, query) for query in _QUERIES)]
