"""Finds a grammar's useless and unreachable nonterminals, in linear time."""

from collections.abc import Iterator, Mapping, Set

from ...errors import listed, shorten
from ...model.core import Row, Symbol, Tree

_Rule = tuple[Symbol, Iterator[Tree]]


def survey(rows: Mapping[Symbol, Row], start: str, word: str, dead: Set[str]) -> list[str]:
    """The notes on `rows`, whose right sides are flat and may also hold `word` and the `dead` names."""
    notes = []
    productive = _productive(rows, word)
    if useless := [left for left in rows if left not in productive]:
        notes.append(f"useless nonterminals, which derive no string of words: {listed(useless)}")
    reached = _reached(rows, start, {word, *dead})
    if unreachable := [left for left in rows if left not in reached]:
        notes.append(f"nonterminals that are unreachable from {shorten(start)}: {listed(unreachable)}")
    return notes


def _reached(rows: Mapping[Symbol, Row], start: str, ends: Set[str]) -> set[Tree]:
    reached: set[Tree] = {start, *ends}
    waiting: list[Tree] = [start]
    for left in waiting:
        for right in rows[str(left)].weights:
            for name in (right,) if isinstance(right, str) else right:
                if name not in reached:
                    reached.add(name)
                    waiting.append(name)
    return reached


def _productive(rows: Mapping[Symbol, Row], word: str) -> set[Tree]:
    productive: set[Tree] = {word, *(left for left, row in rows.items() if word in row.weights)}
    # Two plain sweeps settle nearly all of a treebank's grammar, and cost less than the worklist.
    for left in [*reversed(list(rows)), *rows]:
        if left not in productive:
            for right in rows[left].weights:
                if right in productive if isinstance(right, str) else productive.issuperset(right):
                    productive.add(left)
                    break
    # A rule waits for one symbol at a time, and holds the rest of its right side as an iterator.
    waiting: list[_Rule] = [
        (left, iter((right,) if isinstance(right, str) else right))
        for left, row in rows.items()
        if left not in productive
        for right in row.weights
    ]
    blocked: dict[Tree, list[_Rule]] = {}
    while waiting:
        left, rest = rule = waiting.pop()
        if left in productive:
            continue
        for name in rest:
            if name not in productive:
                blocked.setdefault(name, []).append(rule)
                break
        else:
            productive.add(left)
            waiting += blocked.pop(left, ())
    return productive
