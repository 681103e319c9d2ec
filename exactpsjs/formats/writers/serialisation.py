"""The paper's serialisation to a pushdown system, extended to wide and nested splits and to stuck trees.

The first child of a split goes on top of a frame. When a child returns, the frame starts the next one, and
remembers the states so far for as long as they can still become a join.
"""

from collections.abc import Hashable, Iterable, Iterator
from enum import Enum
from fractions import Fraction
from typing import NamedTuple

from ...checker.graph import Graph
from ...model.core import Tree
from ...model.pushdown import Move, reachable_heads

Head = tuple[Hashable, Hashable]
_SURE = Fraction(1)


class _Control(Enum):
    """The control states beside the model's own states, which are their names."""

    RUN = "run"
    STUCK = "stuck"


class _Frame(NamedTuple):
    # The split and its next child. None once the last child runs.
    waiting: tuple[int, int] | None
    # The split's width and the states returned so far. None once no join begins like that.
    begun: tuple[Hashable, ...] | None


class Serialisation:
    """A stack symbol is a node of the graph or a frame."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.start: Head = _Control.RUN, graph.start
        self.joins: dict[tuple[Hashable, ...] | None, int] = {
            (len(states), *graph.trees[join]): join for join, states in graph.join_states.items()
        }
        self.beginnings = {join[:end] for join in self.joins if join for end in range(1, len(join) + 1)}

    def moves(self) -> dict[Head, list[Move[Hashable]]]:
        return reachable_heads([self.start], self._moves_of)

    def _moves_of(self, state: Hashable, symbol: Hashable) -> list[Move[Hashable]]:
        if isinstance(symbol, _Frame):
            return [self._after_return(state, symbol)]
        assert isinstance(symbol, int)
        graph = self.graph
        if symbol < graph.symbols:
            return [
                Move(Fraction(weight, graph.denominators[symbol]), _Control.RUN, self._pushed(right))
                for right, weight in graph.rules[symbol].items()
            ]
        if symbol in graph.children:
            return [Move(_SURE, _Control.RUN, self._pushed(symbol))]
        return [Move(_SURE, graph.trees[symbol], ())]

    def _pushed(self, node: int) -> tuple[Hashable, ...]:
        if node not in self.graph.children:
            return (node,)
        return self._call(node, 0, (len(self.graph.children[node]),))

    def _call(self, node: int, position: int, begun: tuple[Hashable, ...] | None) -> tuple[Hashable, ...]:
        children = self.graph.children[node]
        waiting = (node, position + 1) if position + 1 < len(children) else None
        return children[position], _Frame(waiting, begun if begun in self.beginnings else None)

    def _after_return(self, state: Hashable, frame: _Frame) -> Move[Hashable]:
        begun = frame.begun and (*frame.begun, state)
        if frame.waiting:
            return Move(_SURE, _Control.RUN, self._call(*frame.waiting, begun))
        if begun in self.joins:
            return Move(_SURE, _Control.RUN, (self.joins[begun],))
        return Move(_SURE, _Control.STUCK, ())

    def wishes(self, heads: Iterable[Head]) -> Iterator[tuple[Hashable, Tree]]:
        """A name for each control state and stack symbol. Some symbols are pushed and never on top."""
        yield from ((control, control.value) for control in _Control)
        pushed = (symbol for head in heads for move in self._moves_of(*head) for symbol in move.pushed)
        for symbol in dict.fromkeys([self.start[1], *pushed]):
            yield symbol, self._wish(symbol)

    def _wish(self, symbol: Hashable) -> Tree:
        graph = self.graph
        if isinstance(symbol, _Frame):
            states = tuple(map(str, (symbol.begun or ())[1:]))
            if symbol.waiting is None:
                return ("after", *states) if symbol.begun else "no_join"
            node, position = symbol.waiting
            return ("then", graph.trees[graph.children[node][position]], *states)
        assert isinstance(symbol, int)
        is_state = graph.symbols <= symbol < graph.stuck
        return ("return", graph.trees[symbol]) if is_state else graph.trees[symbol]
