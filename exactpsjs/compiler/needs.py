"""Finds how much of each variable the rest of a run depends on, so that the remainder can be dropped.

A counter that only feeds itself is not needed by value. Its kind still is, since `None + 1` must be reported.
A function is analysed once for each need that its callers have of its result.
"""

from collections import deque
from collections.abc import Container
from dataclasses import dataclass, field
from enum import IntEnum
from typing import TypeAlias

from . import code
from .code import Constant, Function, Instruction, Operand
from .limits import Budget
from .operations import LIST, SLICE, TUPLE
from .values import ROWS, Dict, List, Mark, Value


class Level(IntEnum):
    NOTHING = 0
    KIND = 1  # Whether it is a number, a string, a tuple, a list, a dictionary, None or a mark.
    ITEMS = 2  # Its kind, and for a tuple or a list the set of the kinds of its items.
    SHAPE = 3  # Its kind, and for a tuple or a list the shape of each item.
    VALUE = 4


NOTHING, KIND, ITEMS, SHAPE, VALUE = Level
# A tuple of needs is about a tuple or list of that length, item by item. Of other values it needs the shape.
Need: TypeAlias = "Level | tuple[Need, ...]"
Needs: TypeAlias = dict[int, Need]

_DROPPED, _NUMBER = Mark("_"), Mark("number")
_KINDS = {str: Mark("string"), tuple: Mark("tuple"), List: Mark("list"), Dict: Mark("dictionary")}
_DEEPEST = 3


def needed_part(value: Value, need: Need) -> Value:
    """`value`, with a mark for whatever is not needed of it."""
    if need is VALUE:
        return value
    if need is NOTHING:
        return _DROPPED
    kind = type(value)
    if kind in ROWS and need is not KIND:
        parts = map(needed_part, value, of_items(need, len(value)))
        return kind([frozenset(parts)] if need is ITEMS else parts)
    if value is None or kind is Mark or (kind is Dict and need is not KIND):
        return value
    return _KINDS.get(kind, _NUMBER)


def of_items(need: Need, count: int) -> tuple[Need, ...]:
    if isinstance(need, tuple):
        return need if len(need) == count else (SHAPE,) * count
    return (NOTHING if need is KIND else KIND if need is ITEMS else need,) * count


def level(need: Need) -> Level:
    """The least level that covers `need`."""
    return max([SHAPE, *map(level, need)]) if isinstance(need, tuple) else need


def _of_tuple(items: tuple[Need, ...], depth: int = _DEEPEST) -> Need:
    """The need of a tuple with these items. Its depth is cut, so that the analysis ends."""
    if depth == 0:
        return level(items)
    items = tuple([_of_tuple(item, depth - 1) if isinstance(item, tuple) else item for item in items])
    return level(items) if set(items) in ({SHAPE}, {VALUE}, set()) else items


def _both(first: Need, second: Need) -> Need:
    if first == second or second is NOTHING:
        return first
    if first is NOTHING:
        return second
    lengths = {len(need) for need in (first, second) if isinstance(need, tuple)}
    if len(lengths) != 1:
        return max(level(first), level(second))
    count = lengths.pop()
    return _of_tuple(tuple(map(_both, of_items(first, count), of_items(second, count))))


def _require(needs: Needs, operand: Operand, need: Need) -> None:
    if need is not NOTHING and not isinstance(operand, Constant):
        needs[operand] = _both(needs.get(operand, NOTHING), need)


def _united(first: Needs, second: Needs) -> Needs:
    needs = dict(first)
    for slot, need in second.items():
        _require(needs, slot, need)
    return needs


@dataclass(eq=False)
class Variant:
    """A function, for the callers that need `result` of what it returns."""

    function: Function
    result: Need
    # By position in the code: the needs before the entry, each jump's target, and each draw, call and return.
    before: dict[int, Needs] = field(default_factory=dict)
    # For each call: its callees, and what is needed of the slots that wait for them.
    callees: dict[int, list["Variant"]] = field(default_factory=dict)
    waiting: dict[int, Needs] = field(default_factory=dict)
    # The operations that are trusted to depend on the kinds of their operands alone.
    by_kind: set[int] = field(default_factory=set)
    # The operations of whose result more than the kind is needed.
    telling: set[int] = field(default_factory=set)
    callers: dict["Variant", None] = field(default_factory=dict)


class Analysis:
    """A backward analysis to a fixed point. The `strict` operations need their operands by value."""

    def __init__(self, start: Function, result: Need, strict: Container[Instruction], budget: Budget) -> None:
        self._strict, self._budget = strict, budget
        self._variants: dict[tuple[Function, Need], Variant] = {}
        self._returns_only_none: dict[Function, bool] = {}
        self._queue: deque[Variant] = deque()
        self._queued: set[Variant] = set()
        self.start = self._variant(start, result)
        while self._queue:
            variant = self._queue.popleft()
            self._queued.remove(variant)
            at_entry = variant.before.get(0, {})
            while self._pass(variant):
                pass
            if variant.before[0] != at_entry:
                for caller in variant.callers:
                    self._enqueue(caller)

    def _enqueue(self, variant: Variant) -> None:
        if variant not in self._queued:
            self._queued.add(variant)
            self._queue.append(variant)

    def _variant(self, function: Function, result: Need) -> Variant:
        if function not in self._returns_only_none:
            results = [each.source for each in function.code if isinstance(each, code.Return)]
            self._returns_only_none[function] = set(results) == {Constant(None)}
        key = (function, VALUE if self._returns_only_none[function] else result)
        if key not in self._variants:
            self._variants[key] = Variant(*key)
            self._enqueue(self._variants[key])
        return self._variants[key]

    def _pass(self, variant: Variant) -> bool:
        """Goes through the code once, and tells whether the head of a loop came to need more."""
        instructions = variant.function.code
        heads = {each.to for each in instructions if isinstance(each, code.BackEdge)}
        kept = {0, *heads, *(each.to for each in instructions if isinstance(each, code.Jump))}
        needs: Needs = {}
        changed = False
        for position in reversed(range(len(instructions))):
            needs = self._transfer(variant, position, needs)
            self._budget.spend(3)
            if position in kept or isinstance(instructions[position], code.Draw | code.Call | code.Return):
                self._budget.spend(2 * len(needs))
                earlier = variant.before.get(position, {})
                variant.before[position] = _united(earlier, needs)
                changed |= position in heads and variant.before[position] != earlier
                needs = dict(variant.before[position])
        return changed

    def _transfer(self, variant: Variant, position: int, needs: Needs) -> Needs:
        """The needs before an instruction, from those after it, which it may overwrite."""
        match variant.function.code[position]:
            case code.Move(target=target, source=source):
                _require(needs, source, needs.pop(target, NOTHING))
            case code.Compute() as instruction:
                self._compute(variant, position, instruction, needs)
            case code.Unpack(targets=targets, source=source) as instruction:
                need = _of_tuple(tuple([needs.pop(slot, NOTHING) for slot in targets]))
                variant.by_kind.discard(position)
                if instruction not in self._strict and need is not VALUE:
                    variant.by_kind.add(position)
                _require(needs, source, VALUE if instruction in self._strict else need)
            case code.EnsureBound(slot=slot):
                _require(needs, slot, KIND)
            case code.EnsureApart(slots=slots):
                for slot in slots:
                    _require(needs, slot, KIND)
            case code.Unless(to=to, test=test):
                needs = _united(needs, variant.before[to])
                _require(needs, test, KIND)
            case code.Tick(amount=amount) | code.Gain(source=amount):
                _require(needs, amount, VALUE)
            case code.Branch(to=to, test=test):
                needs = _united(needs, variant.before[to])
                _require(needs, test, VALUE)
            case code.Jump(to=to) | code.BackEdge(to=to):
                needs = dict(variant.before.get(to, {}))
            case code.Draw(target=target, operands=operands):
                needs.pop(target, None)
                for operand in operands:
                    _require(needs, operand, VALUE)
            case code.Call() as call:
                self._call(variant, position, call, needs)
            case code.Return(source=source):
                needs = {}
                _require(needs, source, variant.result)
            case code.Fail():
                needs = {}
        return needs

    def _compute(self, variant: Variant, position: int, instruction: code.Compute, needs: Needs) -> None:
        operation, operands = instruction.operation, instruction.operands
        result = needs.pop(instruction.target, NOTHING)
        if operation is TUPLE or operation is LIST:
            for operand, need in zip(operands, of_items(result, len(operands))):
                _require(needs, operand, need)
            return
        if level(result) > KIND:
            variant.telling.add(position)
        strict_from = 0 if level(result) is VALUE or instruction in self._strict else operation.strict_from
        variant.by_kind.discard(position)
        if strict_from != 0:
            variant.by_kind.add(position)
        least = max(
            level(result), SHAPE if operation.looks_inside else ITEMS if operation.looks_at_items else KIND
        )
        if operation is SLICE and least is ITEMS:  # Which kinds are left depends on where they stand.
            least = SHAPE
        for index, operand in enumerate(operands):
            _require(needs, operand, least if strict_from is None or index < strict_from else VALUE)

    def _call(self, variant: Variant, position: int, call: code.Call, needs: Needs) -> None:
        callees = [self._variant(each.function, needs.pop(each.target, NOTHING)) for each in call.callees]
        variant.callees[position], variant.waiting[position] = callees, dict(needs)
        for callee, written in zip(callees, call.callees):
            callee.callers[variant] = None
            for parameter, operand in enumerate(written.operands):
                _require(needs, operand, callee.before.get(0, {}).get(parameter, NOTHING))
