"""Counts symbols and the values of each variable, to stop a program that has no finite model and say why."""

import ast
from dataclasses import dataclass, field
from fractions import Fraction

from ..errors import LimitError
from .axes import last_writer, mover, variable_of
from .code import Function, Instruction
from .graph import Continuation, Process, Returned
from .limits import MAX_SYMBOLS, MAX_VALUES, TooLargeError
from .needs import KIND, Need, Variant, level, needed_part
from .syntax import Node, Text, place
from .values import SEQUENCES, Value, brief, checked_size

_MOST_SUSPECTS = 3
_FEW_VALUES = 8


@dataclass(slots=True)
class _Tally:
    label: str
    node: Node
    # Each value, with the number of symbols that there were when it was first seen.
    values: dict[Value, int] = field(default_factory=dict)
    weight: int = 0

    def __str__(self) -> str:
        last = brief(next(reversed(self.values)))
        return f"{self.label} has taken {len(self.values):,} values, the last {last}"


class Growth:
    def __init__(self, text: Text) -> None:
        self._text, self.symbols = text, 0
        # The size of the longest string, tuple or list in any state.
        self.longest = 0
        self._tallies: dict[object, _Tally] = {}
        self._watched: dict[tuple[Variant, int, bool], list[tuple[int, Need, _Tally]]] = {}
        self._latest: Instruction | None = None

    def count_symbol(self, instruction: Instruction) -> None:
        self.symbols += 1
        self._latest = instruction
        if self.symbols > MAX_SYMBOLS:
            raise TooLargeError(f"the program is past the limit of {MAX_SYMBOLS:,} symbols and states")

    def count(self, point: Process | Continuation) -> None:
        variant, position, waits = site = (point.variant, point.position, isinstance(point, Continuation))
        if (watched := self._watched.get(site)) is None:
            needs = (variant.waiting if waits else variant.before)[position]
            watched = self._watched[site] = [
                (slot, need, self._tally(variant.function, slot, position))
                for slot, need in sorted(needs.items())
                if level(need) > KIND
            ]
        for slot, need, tally in watched:
            if (value := needed_part(point.slots[slot], need)) not in tally.values:
                self._see(tally, value)
        self.count_symbol(variant.function.code[position])

    def count_result(self, returned: Returned) -> None:
        function, node = returned.variant.function, returned.instruction.node
        if (tally := self._tallies.get(function)) is None or tally.node is not node:
            tally = self._tallies.setdefault(function, _Tally("", node))
            tally.label, tally.node = f"the result of {function.name}, {self._text.quoted(node)},", node
        self._see(tally, needed_part(returned.value, returned.variant.result))
        self.count_symbol(returned.instruction)

    def _see(self, tally: _Tally, value: Value) -> None:
        if value not in tally.values:
            tally.values[value] = self.symbols
            size = checked_size(value)
            if type(value) in SEQUENCES:
                self.longest = max(self.longest, size)
            tally.weight += size if type(value) in (int, Fraction) else 1 + size // 16
            if tally.weight > MAX_VALUES:
                fewer = ", or fewer if they are long" * (len(tally.values) <= MAX_VALUES)
                raise TooLargeError(f"a variable is past the limit of {MAX_VALUES:,} values{fewer}")

    def _tally(self, function: Function, slot: int, position: int) -> _Tally:
        if function.variable(slot):
            if (function, slot) not in self._tallies:
                self._tallies[function, slot] = _Tally(
                    str(variable_of(function, slot)), mover(function, slot)
                )
            return self._tallies[function, slot]
        node = last_writer(function, slot, position)
        what = f"the range of {self._text.segment(node.target)}" if isinstance(node, ast.For) else None
        label = f"{what or self._text.quoted(node)} in {function.name}"
        return self._tallies.setdefault(node, _Tally(label, node))

    def blamed(self, error: TooLargeError) -> LimitError:
        """The error, with the variables that have taken many values, at the place of the likeliest cause."""
        suspects = [tally for tally in self._tallies.values() if len(tally.values) > _FEW_VALUES]
        if not suspects:
            return error.at(place(self._latest.node)) if self._latest else error
        # A variable that grows keeps taking new values, while one that is merely wide shows its own early.
        suspects.sort(key=lambda tally: -sum(2 * seen > self.symbols for seen in tally.values.values()))
        named = "; ".join(map(str, suspects[:_MOST_SUSPECTS]))
        limit = error.message.partition(", at `")[0]
        if len(suspects) > 1 and max(tally.weight for tally in suspects) <= MAX_VALUES:
            named = f"its variables make too many combinations: {named}"
        return LimitError(f"{limit}: {named}", place(suspects[0].node))
