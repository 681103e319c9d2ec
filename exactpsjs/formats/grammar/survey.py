"""Finds a grammar's useless and unreachable nonterminals, in linear time."""

from collections.abc import Iterator, Mapping, Set

from ...errors import listed, shorten
from ...model.core import Row, Symbol, Tree

_SWEEPS = 4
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
    level: set[Tree] = {start}
    while level:
        rights = [right for left in level for right in rows[left].weights]  # type: ignore[index]
        level = {right for right in rights if type(right) is str}
        level.update(*[right for right in rights if type(right) is tuple])
        level = level - reached
        reached |= level
    return reached


def _productive(rows: Mapping[Symbol, Row], word: str) -> set[Tree]:
    productive: set[Tree] = {word, *(left for left, row in rows.items() if word in row.weights)}
    # A few plain sweeps settle nearly all of a treebank's grammar, and cost less than the worklist.
    unsettled = list(rows.items())
    for sweep in range(_SWEEPS):
        # The rows with many rules go first, since most others wait for them.
        order = unsettled[::-1] if sweep else [item for item in unsettled if len(item[1].weights) > 4]
        for left, row in order:
            for right in row.weights:
                if right in productive if type(right) is str else productive.issuperset(right):
                    productive.add(left)
                    break
        unsettled = [item for item in unsettled if item[0] not in productive]
    # A rule waits for one symbol at a time, and holds the rest of its right side as an iterator.
    waiting: list[_Rule] = [
        (left, iter((right,) if isinstance(right, str) else right))
        for left, row in unsettled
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
