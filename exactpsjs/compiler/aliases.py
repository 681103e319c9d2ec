"""Refuses to change a list that has a second name, since the model would change it under one name only.

A *spot* is a slot and a depth: depth 0 is the slot's value, depth 1 any of its items, and so on. The analysis
finds the pairs of spots that may be one object. A change is safe if its spot is paired with none in a slot
that is used later. Otherwise a guard goes before it, which lets numbers and strings pass.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from ..errors import InputError
from . import code
from .code import Assembler, Constant, Function, Instruction, Operand
from .effects import spread
from .limits import Budget
from .operations import ITEM, ITSELF
from .places import MAX_CHANGE_DEPTH
from .syntax import place
from .values import List, Value, holds_list, parts_of

# Beside the slots there are ("in", i), an input as it came; ("out", i), a result; and _CONSTANTS.
_Spot: TypeAlias = tuple[Hashable, int]
# It holds each pair in both orders.
_Pairs: TypeAlias = set[tuple[_Spot, _Spot]]

_CONSTANTS = "the constants"
# It stands for all greater depths too.
_DEEPEST = MAX_CHANGE_DEPTH + 1
_ADVICE = "copy it with [:] or list(…), or change it through one name only"


@dataclass
class _Summary:
    # Among the inputs, the results and the constants, when the function returns.
    pairs: _Pairs = field(default_factory=set)
    changed: set[tuple[int, int]] = field(default_factory=set)


def guard_aliases(start: Function, arguments: list[Value], constants: list[Value], budget: Budget) -> None:
    """`constants` has the values of the top-level names that are not among the start's arguments."""
    functions = start.reached()
    summaries = {function: _Summary() for function in functions}
    guards: dict[Function, dict[int, list[Instruction]]] = {}

    def analyse(function: Function) -> bool:
        analysis = _Analysis(function, summaries, budget)
        guards[function], before = analysis.guards(), summaries[function]
        summaries[function] = analysis.summary
        return analysis.summary != before

    spread(functions, analyse)
    names = Counter(id(part) for part in parts_of((*arguments, *constants)) if type(part) is List)
    for slot, _ in sorted(summaries[start].changed):
        if any(names[id(part)] > 1 for part in parts_of(arguments[slot])):
            message = f"{start.variables[slot]} changes, but a list in it has a second name from the start"
            raise InputError(f"{message}, an alias that cannot be followed; {_ADVICE}", place(start.node))
    for function in functions:
        out = Assembler()
        for position, instruction in enumerate(function.code):
            out.label(position)
            out.add(*guards[function].get(position, ()), instruction)
        function.code = out.finish()


def _flows(
    source: Hashable, target: Hashable, passes: Iterable[tuple[int, int]]
) -> Iterator[tuple[_Spot, _Spot]]:
    for top, new_top in passes:
        for depth in range(2 * _DEEPEST):
            yield (source, min(top + depth, _DEEPEST)), (target, min(new_top + depth, _DEEPEST))


def _joined(pairs: _Pairs, flows: Iterable[tuple[_Spot, _Spot]]) -> _Pairs:
    """The pairs, once each flow's second spot, which is new, has got an object from its first."""
    heirs: dict[_Spot, set[_Spot]] = {}
    for source, target in flows:
        heirs.setdefault(source, set()).add(target)
    new = {(source, target) for source, targets in heirs.items() for target in targets}
    for first, second in pairs:
        for heir in heirs.get(first, ()):
            new.update((heir, other) for other in (second, *heirs.get(second, ())))
    # A slot's own value is reached in one way only.
    new = {(first, second) for first, second in new if first != second or first[1]}
    return pairs | new | {(second, first) for first, second in new}


def _kept(pairs: _Pairs, names: dict[Hashable, Hashable]) -> _Pairs:
    """The pairs among these slots, under their new names."""
    return {((names[s], d), (names[t], e)) for (s, d), (t, e) in pairs if s in names and t in names}


class _Analysis:
    def __init__(self, function: Function, summaries: dict[Function, _Summary], budget: Budget) -> None:
        self._function, self._summaries, self._budget = function, summaries, budget
        self.summary = _Summary()
        self._lasting: list[Hashable] = [_CONSTANTS, *(("in", slot) for slot in range(function.inputs))]
        self._live = _live_slots(function.code, budget)
        flows = (flow for slot in range(function.inputs) for flow in _flows(("in", slot), slot, [ITSELF]))
        self._before: dict[int, _Pairs] = {0: _joined(set(), flows)}
        waiting = {0}
        while waiting:
            waiting.remove(position := min(waiting))
            after = self._after(position, self._before[position])
            for following in code.successors(function.code[position], position):
                if following not in self._before or not after <= self._before[following]:
                    self._before[following] = self._before.get(following, set()) | after
                    waiting.add(following)

    def _live_after(self, position: int) -> set[int]:
        following = code.successors(self._function.code[position], position)
        return {slot for each in following for slot in self._live[each]}

    def _copies(self, pairs: _Pairs, operands: Sequence[Operand], tag: Hashable = "copy") -> _Pairs:
        """With a slot (tag, i) for each operand, so that one that stands twice is paired with itself."""
        for number, operand in enumerate(operands):
            if isinstance(operand, int) or holds_list(operand.value):
                source = _CONSTANTS if isinstance(operand, Constant) else operand
                pairs = _joined(pairs, _flows(source, (tag, number), [ITSELF]))
        return pairs

    def _after(self, position: int, pairs: _Pairs) -> _Pairs:
        instruction = self._function.code[position]
        self._budget.spend(2 + len(pairs) // 4)
        match instruction:
            case code.Move(source=source):
                pairs = self._result(pairs, [source], [ITSELF])
            case code.Compute(operation=operation, operands=operands) if operation.changes is not None:
                flows = [*_flows(("copy", 0), ("new", 0), [ITSELF])]
                flows += _flows(("copy", len(operands) - 1), ("new", 0), operation.passes)
                pairs = _joined(self._copies(pairs, operands), flows)
            case code.Compute(operation=operation, operands=operands):
                pairs = self._result(pairs, operands * (1 + operation.repeats), operation.passes)
            case code.Unpack(targets=targets, source=source):
                flows = [
                    flow for n in range(len(targets)) for flow in _flows(("copy", 0), ("new", n), [ITEM])
                ]
                pairs = _joined(self._copies(pairs, [source]), flows)
            case code.Call():
                pairs = self._call(pairs, instruction)
            case code.Return(source=source, outputs=outputs):
                results = [("out", number) for number in range(1 + len(outputs))]
                pairs = self._copies(pairs, [source, *outputs], "out")
                self.summary.pairs |= _kept(pairs, {name: name for name in (*self._lasting, *results)})
        written, live = code.writes(instruction), self._live_after(position)
        names: dict[Hashable, Hashable] = {name: name for name in (*self._lasting, *live.difference(written))}
        names.update({("new", number): slot for number, slot in enumerate(written) if slot in live})
        return _kept(pairs, names)

    def _result(self, pairs: _Pairs, operands: list[Operand], passes: Sequence[tuple[int, int]]) -> _Pairs:
        flows = [flow for n in range(len(operands)) for flow in _flows(("copy", n), ("new", 0), passes)]
        return _joined(self._copies(pairs, operands), flows) if passes else pairs

    def _call(self, pairs: _Pairs, call: code.Call) -> _Pairs:
        first = 0
        for number, callee in enumerate(call.callees):
            count = 1 + len(callee.outputs)
            results: dict[Hashable, Hashable] = {("out", n): ("new", first + n) for n in range(count)}
            sources: dict[Hashable, Hashable] = {("in", n): (number, n) for n in range(len(callee.operands))}
            sources[_CONSTANTS] = _CONSTANTS
            known = self._summaries[callee.function].pairs
            flows = [
                ((sources[s], d), (results[t], e))
                for (s, d), (t, e) in known
                if s in sources and t in results
            ]
            pairs = _joined(self._copies(pairs, callee.operands, number), flows) | _kept(known, results)
            first += count
        return pairs

    def guards(self) -> dict[int, list[Instruction]]:
        """The guards that each position needs. This also completes the summary."""
        guards: dict[int, list[Instruction]] = {}
        for position, pairs in self._before.items():
            instruction = self._function.code[position]
            operands, changes = self._changes(instruction)
            if not changes:
                continue
            pairs = self._copies(pairs, operands)
            live = self._live_after(position).difference(code.writes(instruction))
            # A list must not come to hold itself, so what goes into it is a rival too.
            passes = instruction.operation.passes if isinstance(instruction, code.Compute) else [ITSELF]
            least = min((top for top, _ in passes), default=_DEEPEST + 1)
            rivals: dict[Hashable, Operand] = {slot: slot for slot in live}
            rivals.update({("copy", number): operand for number, operand in enumerate(operands)})
            found: dict[tuple[Operand, Operand | None, bool], None] = {}
            for number, depth in changes:
                partners = sorted(
                    (other for spot, other in pairs if spot == (("copy", number), depth)), key=repr
                )
                for name, other_depth in partners:
                    if name == _CONSTANTS or name == ("copy", number):
                        found[operands[number], None, depth == 0] = None
                    elif name in live or (name in rivals and other_depth >= least):
                        found[operands[number], rivals[name], depth == 0] = None
                    elif isinstance(name, tuple) and name[0] == "in":
                        self.summary.changed.add((name[1], other_depth))
            guards[position] = [self._guard(instruction, *each) for each in found]
        return guards

    def _changes(self, instruction: Instruction) -> tuple[list[Operand], list[tuple[int, int]]]:
        """The operands, and the spots in them that may change, by the operand's number."""
        operands: list[Operand] = []
        changes = []
        if isinstance(instruction, code.Compute):
            depth = 0 if instruction.in_place else instruction.operation.changes
            return instruction.operands[:1] + instruction.operands[1:][-1:], [] if depth is None else [
                (0, depth)
            ]
        for callee in instruction.callees if isinstance(instruction, code.Call) else ():
            changes += [
                (len(operands) + n, depth) for n, depth in sorted(self._summaries[callee.function].changed)
            ]
            operands += callee.operands
        return operands, changes

    def _guard(
        self, change: Instruction, changed: Operand, rival: Operand | None, of_list: bool
    ) -> Instruction:
        name = self._function.variable(rival) if isinstance(rival, int) and rival != changed else ""
        second = f"that {name} may hold too" if name else "that may be held in another place too"
        message = f"this changes a list {second}, an alias that cannot be followed; {_ADVICE}"
        slots = [each for each in (changed, rival) if isinstance(each, int)]
        if isinstance(changed, Constant):
            return code.Fail(change.node, message)
        return code.EnsureApart(change.node, slots, of_list, message)


def _live_slots(instructions: list[Instruction], budget: Budget) -> list[set[int]]:
    """Before each instruction, the slots that may be read before they are written."""
    live: list[set[int]] = [set() for _ in instructions]
    changed = True
    while changed:
        changed = False
        for position, instruction in reversed(list(enumerate(instructions))):
            after = {slot for following in code.successors(instruction, position) for slot in live[following]}
            before = after.difference(code.writes(instruction)).union(code.reads(instruction))
            budget.spend(2 + len(before) // 4)
            changed |= before != live[position]
            live[position] = before
    return live
