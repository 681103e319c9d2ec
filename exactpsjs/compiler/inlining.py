"""Turns calls into jumps, so that a counter can pass through them. The steps stay as many as they were.

A call of a helper is replaced by its body. A recursion is a loop in disguise where the caller only adds to
what the callee returns. Such a call becomes a jump, and the step of its return is taken at once.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import fields, replace
from typing import Any, NamedTuple

from ..checker.components import components
from . import code
from .code import Assembler, Callee, Constant, Function, Instruction, Operand
from .failures import failure_of
from .operations import ACCUMULATE, ADD, NEGATE, SUBTRACT
from .syntax import Node
from .values import EMPTY, UNBOUND

_MOST_INSTRUCTIONS = 5000
_MOST_NESTED = 20
_SLOT_FIELDS = ("target", "source", "operands", "targets", "slot", "slots", "amount", "test", "outputs")


def inlined(start: Function) -> Function | None:
    """The new start, or None if no call can become a jump."""
    calls = _Calls(start)
    copies = {start: replace(start)}
    waiting, changed = [start], False
    while waiting:
        original = waiting.pop()
        body = _Body(calls, original)
        changed |= body.regions > 1 or bool(calls.tails[original])
        copy = copies[original]
        copy.code, copy.variables, copy.slots = body.out.finish(), body.names, len(body.names)
        for call in (each for each in copy.code if isinstance(each, code.Call)):
            for callee in call.callees:
                if callee.function not in copies:
                    copies[callee.function] = replace(callee.function)
                    waiting.append(callee.function)
            call.callees = [callee._replace(function=copies[callee.function]) for callee in call.callees]
    return copies[start] if changed else None


class _Addition(NamedTuple):
    node: Node
    operand: Operand
    on_left: bool
    negated: bool


class _Calls:
    """For each function, its tail calls by position, each with what the caller does afterwards."""

    def __init__(self, start: Function) -> None:
        functions = start.reached()
        numbers = {function: number for number, function in enumerate(functions)}
        self.tails: dict[Function, dict[int, list[Instruction | _Addition]]] = {}
        for group in components([0], lambda n: [numbers[each.function] for each in functions[n].callees()]):
            members = {functions[number] for number in group}
            results = {result for member in members for result in _results(member)}
            for member in members:
                self.tails[member] = {
                    position: rest
                    for position, call in enumerate(member.code)
                    if isinstance(call, code.Call) and len(call.callees) == 1
                    if call.callees[0].function in members
                    if (rest := _after_tail_call(member, position, call.callees[0], results)) is not None
                }

    def region(self, first: Function) -> list[Function]:
        """The functions that tail calls lead to."""
        members = [first]
        for member in members:
            for position in self.tails[member]:
                if (callee := _only_callee(member.code[position]).function) not in members:
                    members.append(callee)
        return members

    def is_worth_inlining(self, callee: Callee) -> bool:
        members = self.region(callee.function)
        for member in members:
            for position, call in enumerate(member.code):
                is_real = isinstance(call, code.Call) and position not in self.tails[member]
                if is_real and any(each.function in members for each in getattr(call, "callees", ())):
                    return False
        gives = any(isinstance(result, int) for member in members for result in _results(member))
        return gives or bool(callee.outputs) or any(isinstance(each, int) for each in callee.operands)


def _only_callee(call: Instruction) -> Callee:
    assert isinstance(call, code.Call)
    return call.callees[0]


def _results(function: Function) -> Iterator[Operand]:
    return (each.source for each in function.code if isinstance(each, code.Return) and not failure_of(each))


def _after_tail_call(
    function: Function, position: int, callee: Callee, results: set[Operand]
) -> list[Instruction | _Addition] | None:
    """What follows the call, if all of it can be done before. `results` are those of the whole recursion."""
    rest: list[Instruction | _Addition] = []
    # The slots that hold the callee's result with the additions so far, and all that depend on the call.
    carriers, dependent = {callee.target}, {callee.target, *callee.outputs}
    while True:
        instruction = function.code[position := position + 1]
        used, written = dependent.intersection(code.reads(instruction)), set(code.writes(instruction))
        if not written.isdisjoint(callee.outputs):
            return None
        match instruction:
            case code.Unless(to=to, test=test, mark=mark):
                if test != callee.target or rest or failure_of(function.code[position + 1]) is not mark:
                    return None
                position = to - 1
            case code.Branch():
                return None
            case code.Jump(to=to):
                position = to - 1
            case code.Return(source=source, outputs=outputs):
                is_same = isinstance(source, Constant) and results == {source}
                adds = any(isinstance(each, _Addition) for each in rest)
                passes_on = source in carriers or (is_same and not adds)
                return rest if passes_on and outputs == callee.outputs else None
            case code.Move(source=source) if source in carriers:
                carriers, dependent = carriers | written, dependent | written
            case code.Compute(operation=operation, operands=[left, right]) if used:
                if (
                    left in carriers
                    and right not in dependent
                    and (operation is ADD or operation is SUBTRACT)
                ):
                    rest.append(_Addition(instruction.node, right, False, operation is SUBTRACT))
                elif right in carriers and left not in dependent and operation is ADD:
                    rest.append(_Addition(instruction.node, left, True, False))
                else:
                    return None
                carriers, dependent = written, dependent | written
            case code.Move() | code.Compute() | code.Draw() | code.EnsureBound() | code.EnsureApart() if (
                not used
            ):
                rest.append(instruction)
                carriers, dependent = carriers - written, dependent - written
            case _:
                return None


def _shift(part: Any, offset: int) -> Any:
    if type(part) in (list, tuple):
        return type(part)([_shift(each, offset) for each in part])
    return part + offset if isinstance(part, int) else part


def _shifted(instruction: Any, offset: int) -> Any:
    """A copy of the instruction, for slots that begin at `offset`."""
    if isinstance(instruction, code.Call):
        moved = [
            Callee(
                each.function,
                _shift(each.operands, offset),
                each.target + offset,
                False,
                _shift(each.outputs, offset),
            )
            for each in instruction.callees
        ]
        return code.Call(instruction.node, moved)
    names = [field.name for field in fields(instruction) if field.name in _SLOT_FIELDS]
    return replace(instruction, **{name: _shift(getattr(instruction, name), offset) for name in names})


class _Region(NamedTuple):
    """One copy of some functions that are joined by tail calls."""

    offsets: dict[Function, int]
    # The slots for what the callers that were left add on the left and on the right, if any do.
    sums: tuple[int, int] | None
    # The call that it replaces, and the label after that call. The host's own region has neither.
    caller: Callee | None
    after: Hashable


class _Body:
    """The code of a function with its calls inlined."""

    def __init__(self, calls: _Calls, host: Function) -> None:
        self._calls, self._host = calls, host
        self.out, self.names, self.regions = Assembler(), list[str](), 0
        self._open: list[Function] = []
        self._region(host, None, None, host.node)

    def _spare(self) -> int:
        self.names.append("")
        return len(self.names) - 1

    def _region(self, first: Function, caller: Callee | None, after: Hashable, node: Node) -> None:
        members, offsets = self._calls.region(first), {}
        number = self.regions = self.regions + 1
        for member in members:
            offsets[member] = len(self.names)
            prefix = "" if member is self._host else f"{member.name}."
            self.names += [name and prefix + name for name in map(member.variable, range(member.slots))]
        afterwards = [
            each for member in members for rest in self._calls.tails[member].values() for each in rest
        ]
        adds = any(isinstance(each, _Addition) for each in afterwards)
        region = _Region(offsets, (self._spare(), self._spare()) if adds else None, caller, after)
        self.out.add(*[code.Move(node, slot, Constant(EMPTY)) for slot in region.sums or ()])
        if caller:
            self._enter(node, first, offsets[first], caller.operands)
            self.out.jump(code.BackEdge(first.node, -1), (number, first, 0))
        self._open += members
        for member in members:
            for position, instruction in enumerate(member.code):
                self.out.label((number, member, position))
                if position in self._calls.tails[member]:
                    self._tail_call(region, member, position)
                    callee = _only_callee(instruction).function
                    self.out.jump(code.BackEdge(callee.node, -1), (number, callee, 0))
                elif isinstance(instruction, code.Jump | code.BackEdge):
                    self.out.jump(_shifted(instruction, offsets[member]), (number, member, instruction.to))
                else:
                    self._other(region, _shifted(instruction, offsets[member]))
        del self._open[-len(members) :]

    def _enter(self, node: Node, function: Function, offset: int, arguments: Sequence[Operand]) -> None:
        blanks = [Constant(UNBOUND)] * (len(function.variables) - len(arguments))
        self.out.add(*[code.Move(node, offset + at, each) for at, each in enumerate([*arguments, *blanks])])

    def _other(self, region: _Region, instruction: Instruction) -> None:
        node = instruction.node
        if isinstance(instruction, code.Return):
            result = instruction.source
            if region.sums and not failure_of(instruction):
                result = self._accumulated(node, self._spare(), region.sums[0], result)
                self._accumulated(node, result, result, region.sums[1])
            if region.caller is None:
                self.out.add(code.Return(node, result, instruction.outputs))
            else:
                targets = (region.caller.target, *region.caller.outputs)
                self.out.add(
                    *[code.Move(node, *pair) for pair in zip(targets, (result, *instruction.outputs))]
                )
                self.out.jump(code.BackEdge(node, -1), region.after)
        elif isinstance(instruction, code.Call) and self._may_inline(instruction):
            self._region(instruction.callees[0].function, instruction.callees[0], after := object(), node)
            self.out.label(after)
        else:
            self.out.add(instruction)

    def _may_inline(self, call: code.Call) -> bool:
        has_room = len(self.out.code) < _MOST_INSTRUCTIONS and len(self._open) < _MOST_NESTED
        callee, *others = call.callees
        is_new = not others and callee.function not in self._open
        return has_room and is_new and self._calls.is_worth_inlining(callee)

    def _accumulated(self, node: Node, target: int, left: Operand, right: Operand) -> int:
        self.out.add(code.Compute(node, target, ACCUMULATE, [left, right]))
        return target

    def _tail_call(self, region: _Region, member: Function, position: int) -> None:
        """All but the jump to the callee. It ends one step, which stands for that of the return."""
        offset = region.offsets[member]
        call = _shifted(member.code[position], offset)
        callee, node = _only_callee(call), call.node
        arguments = [self._spare() for _ in callee.operands]
        self.out.add(*[code.Move(node, *pair) for pair in zip(arguments, callee.operands)])
        left, right = self._spare(), self._spare()
        self.out.add(code.Move(node, left, Constant(EMPTY)), code.Move(node, right, Constant(EMPTY)))
        for each in self._calls.tails[member][position]:
            if not isinstance(each, _Addition):
                self.out.add(_shifted(each, offset))
                continue
            operand = _shift(each.operand, offset)
            if each.negated:
                self.out.add(code.Compute(each.node, negative := self._spare(), NEGATE, [operand]))
                operand = negative
            self._accumulated(
                each.node, *((left, operand, left) if each.on_left else (right, right, operand))
            )
        if region.sums:
            self._accumulated(node, region.sums[0], region.sums[0], left)
            self._accumulated(node, region.sums[1], right, region.sums[1])
        self._enter(node, callee.function, region.offsets[callee.function], arguments)
        self.out.jump(code.BackEdge(node, -1), paused := object())
        self.out.label(paused)
