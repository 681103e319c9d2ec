"""Finds the heads, pairs of a control state and a top symbol, that a pushdown system can reach."""

from collections.abc import Callable, Hashable, Iterable
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

from ..clock import checkpoint

Name = TypeVar("Name", bound=Hashable)


class Move(NamedTuple, Generic[Name]):
    """A rule's right side. The first symbol of `pushed` is the new top."""

    probability: Fraction
    state: Name
    pushed: tuple[Name, ...]


def reachable_heads(
    roots: Iterable[tuple[Name, Name]], moves_of: Callable[[Name, Name], list[Move[Name]]]
) -> dict[tuple[Name, Name], list[Move[Name]]]:
    """The moves of the roots, and of every head that a run from one of them meets."""
    moves: dict[tuple[Name, Name], list[Move[Name]]] = {}
    # The states in which a head's symbol can be popped. Dictionaries keep the order the same on every run.
    pops: dict[tuple[Name, Name], dict[Name, None]] = {}
    # A head's move, of whose pushed symbols a number are popped already.
    callers: dict[tuple[Name, Name], list[tuple[tuple[Name, Name], int, int]]] = {}
    work: list[tuple[tuple[Name, Name], int, int, Name]] = []

    def meet(head: tuple[Name, Name]) -> None:
        if head not in moves:
            moves[head], pops[head], callers[head] = moves_of(*head), {}, []
            work.extend((head, at, 0, move.state) for at, move in enumerate(moves[head]) if move.probability)

    for root in roots:
        meet(root)
    seen = set()
    while work:
        head, at, popped, state = item = work.pop()
        if item in seen:
            continue
        checkpoint()
        seen.add(item)
        pushed = moves[head][at].pushed
        if popped < len(pushed):
            callee = state, pushed[popped]
            meet(callee)
            callers[callee].append((head, at, popped + 1))
            work.extend((head, at, popped + 1, end) for end in pops[callee])
        elif state not in pops[head]:
            pops[head][state] = None
            work.extend((*caller, state) for caller in callers[head])
    return moves
