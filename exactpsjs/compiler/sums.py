"""Turns the start's result into a sum of prices, so that the variables which only add to it are not needed.

At each place, the result will be a fixed linear function of the slots there, the *share*, plus all that is
gained from there on. Shares are found backwards from the returns. Where one cannot be carried further back,
because an operation is not linear or two paths differ, a Gain pays the difference. So the total is right
whatever shares are chosen. A variable whose value is thrown away on some path ends up in a Gain, which needs
its value; if that has no bound, the program has no model with a `result`.
"""

import ast
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TypeAlias

from . import code
from .actions import measure
from .code import Assembler, Constant, Function, Instruction, Operand, Path
from .library import AS_LIST, LENGTH, SUM, changing
from .limits import Budget
from .operations import ACCUMULATE, ADD, INDEX, LIST, NEGATE, OPERATORS, SUBTRACT, TUPLE
from .syntax import Node
from .values import FAILED, NUMBERS, Value, plain

_Term: TypeAlias = tuple[Operand, Path, Fraction]
# None where no run goes on to return a number from the start, so that any share will do.
_Share: TypeAlias = dict[tuple[int, Path], Fraction] | None
# What a caller takes from a function's result.
_Taken: TypeAlias = tuple[tuple[Path, Fraction], ...]

_LONGEST_PATH = 5
_MOST_COPIES = 8
_ONE = Constant(1)


@dataclass(eq=False)
class _Copy:
    original: Function
    taken: _Taken
    function: Function
    # At the entry and at the heads of loops. They only ever lose terms.
    shares: dict[int, _Share] = field(default_factory=dict)


def summed(start: Function, arguments: list[Value], budget: Budget) -> tuple[Function, Fraction]:
    """A new start, and the number that its Gains must be added to for its result."""
    top = _Summation(start, budget).top
    at_entry = [
        factor * measure(arguments[slot], path)
        for (slot, path), factor in (top.shares[0] or {}).items()
        if slot < len(arguments)
    ]
    return top.function, sum(at_entry, Fraction(0))


def _common(first: _Share, second: _Share) -> _Share:
    if first is None or second is None:
        return second if first is None else first
    return {spot: factor for spot, factor in first.items() if second.get(spot) == factor}


def _rest(node: Node, whole: _Share, part: _Share) -> list[Instruction]:
    """The gains for the terms of a share that are missing from a part of it."""
    return [
        code.Gain(node, *spot, factor) for spot, factor in (whole or {}).items() if spot not in (part or {})
    ]


def _take(share: dict[tuple[int, Path], Fraction], slot: int) -> _Taken:
    return tuple(
        sorted([(path, share.pop((slot, path))) for at, path in list(share) if at == slot], key=repr)
    )


def _give(node: Node, share: dict[tuple[int, Path], Fraction], terms: Iterable[_Term]) -> list[Instruction]:
    """Adds the terms to the share, and gives the gains for those that cannot be in one."""
    gains: list[Instruction] = []
    for operand, path, factor in terms:
        if isinstance(operand, Constant) or len(path) > _LONGEST_PATH:
            gains.append(code.Gain(node, operand, path, factor))
        elif total := share.pop((operand, path), 0) + factor:
            share[operand, path] = total
    return gains


def _scalar(operand: Operand) -> Fraction | None:
    is_number = isinstance(operand, Constant) and type(operand.value) in NUMBERS
    return Fraction(plain(operand.value)) if is_number and isinstance(operand, Constant) else None


def _linear(compute: code.Compute, path: Path, factor: Fraction) -> list[_Term] | None:
    """Terms over the operands that are equal to this one over the result, if the operation succeeds."""
    operation, operands = compute.operation, compute.operands
    first, last = (operands[0], operands[-1]) if operands else (_ONE, _ONE)
    is_additive = not path or path[0] in ("len", "each")
    if (operation is ADD or operation is ACCUMULATE) and is_additive:
        return [(operand, path, factor) for operand in operands]
    if operation is INDEX and isinstance(last, Constant) and type(last.value) is int:
        return [(first, (last.value, *path), factor)]
    if path:
        if (operation is TUPLE or operation is LIST) and isinstance(at := path[0], int):
            return [(operands[at], path[1:], factor)] if -len(operands) <= at < len(operands) else []
        if operation is TUPLE or operation is LIST:
            return _of_items(operands, path, factor)
        if operation is changing("append", 0) and is_additive:
            return [(first, path, factor), *_of_items([last], path, factor)]
        if operation is changing("an assignment to an item", 0):
            return _before_assignment(operands, path, factor)
        if (operation is changing("extend", 0) or operation is AS_LIST) and is_additive:
            return [(operand, path, factor) for operand in operands]
        return None
    if operation is SUBTRACT:
        return [(first, (), factor), (last, (), -factor)]
    if operation is NEGATE:
        return [(first, (), -factor)]
    if operation is OPERATORS[ast.Mult]:
        for operand, other in ((first, last), (last, first)):
            if (scale := _scalar(other)) is not None:
                return [(operand, (), factor * scale)]
    if operation is OPERATORS[ast.Div] and (divisor := _scalar(last)):
        return [(first, (), factor / divisor)]
    if operation is LENGTH:
        return [(first, ("len",), factor)]
    if operation is SUM:
        return [(first, ("each",), factor), *((start, (), factor) for start in operands[1:])]
    return None


def _before_assignment(operands: list[Operand], path: Path, factor: Fraction) -> list[_Term] | None:
    """For `items[at] = item`. An index from the end may name any item, since the length is not known."""
    items, at, item = operands
    if path[0] == "len":
        return [(items, path, factor)]
    if not isinstance(at, Constant) or any(type(each) is not int or each < 0 for each in (at.value, path[0])):
        return None
    return [(item, path[1:], factor) if at.value == path[0] else (items, path, factor)]


def _of_items(items: list[Operand], path: Path, factor: Fraction) -> list[_Term]:
    return [(_ONE, (), factor) if path[0] == "len" else (item, path[1:], factor) for item in items]


def _fails(instruction: Instruction) -> bool:
    """Whether this is a fault, or hands on a failed assertion, which nothing can catch."""
    if isinstance(instruction, code.Compute):
        return Constant(FAILED) in instruction.operands
    if isinstance(instruction, code.Move | code.Return):
        return instruction.source == Constant(FAILED)
    return isinstance(instruction, code.Fail)


def _returns_none(instructions: list[Instruction], position: int) -> bool:
    """Whether the code goes straight from here to returning the constant None."""
    nones: set[Operand] = {Constant(None)}
    while True:
        instruction = instructions[position]
        if isinstance(instruction, code.Move) and instruction.source in nones:
            nones.add(instruction.target)
        elif type(instruction) is not code.Jump:
            return isinstance(instruction, code.Return) and instruction.source in nones
        (position,) = code.successors(instruction, position)


class _Summation:
    def __init__(self, start: Function, budget: Budget) -> None:
        self._budget = budget
        self._copies: dict[tuple[Function, _Taken], _Copy] = {}
        self._counts = Counter[Function]()
        top = self._copy(start, (((), Fraction(1)),))
        assert top is not None
        is_called = any(each.function is start for function in start.reached() for each in function.callees())
        self._outermost = None if is_called else top
        self._changed = True
        while self._changed:
            self._changed = False
            for copy in reversed(list(self._copies.values())):
                self._rewrite(copy)
        self.top = top

    def _copy(self, function: Function, taken: _Taken) -> _Copy | None:
        if (function, taken) not in self._copies and self._counts[function] < _MOST_COPIES:
            self._copies[function, taken] = _Copy(function, taken, replace(function))
            self._counts[function] += 1
            self._changed = True
        return self._copies.get((function, taken))

    def _rewrite(self, copy: _Copy) -> None:
        """One pass backwards. In the last one, which changes no share, all the gains fit together."""
        instructions = copy.original.code
        heads = {0, *(each.to for each in instructions if isinstance(each, code.BackEdge))}
        shares: dict[int, _Share] = {len(instructions): None}
        pieces: dict[int, list[Instruction]] = {}
        on_jumps: dict[int, list[Instruction]] = {}
        for position, instruction in reversed(list(enumerate(instructions))):
            after, node = shares[position + 1], instruction.node
            self._budget.spend(4 + len(after or ()))
            if isinstance(instruction, code.Branch | code.Unless):
                share = _common(after, shares[instruction.to])
                on_jumps[position] = _rest(node, shares[instruction.to], share)
                piece = [instruction, *_rest(node, after, share)]
            elif isinstance(instruction, code.Jump):
                share, piece = shares[instruction.to], [instruction]
            elif isinstance(instruction, code.BackEdge):
                share, piece = copy.shares.get(instruction.to), [instruction]
            elif copy is self._outermost and _returns_none(instructions, position):
                share, piece = None, [instruction]
            else:
                share, piece = self._before(copy, instruction, None if after is None else dict(after))
            if position in heads:
                kept = _common(copy.shares.get(position), share)
                self._changed |= kept != copy.shares.get(position)
                share, piece, copy.shares[position] = kept, [*_rest(node, share, kept), *piece], kept
            shares[position], pieces[position] = share, piece
        out = Assembler()
        for position in range(len(instructions)):
            out.label(position)
            for instruction in pieces[position]:
                if isinstance(instruction, code.Jump) and on_jumps.get(position):
                    out.jump(instruction, taken := object())
                    out.jump(code.Jump(instruction.node), not_taken := object())
                    out.label(taken)
                    out.add(*on_jumps[position], code.Jump(instruction.node, instruction.to))
                    out.label(not_taken)
                else:
                    out.add(instruction)
        copy.function.code = out.finish()

    def _before(
        self, copy: _Copy, instruction: Instruction, share: _Share
    ) -> tuple[_Share, list[Instruction]]:
        """The share before an instruction that is no jump, and the instruction with its gains."""
        node = instruction.node
        if _fails(instruction):
            return None, [instruction]
        if isinstance(instruction, code.Return):
            source, share = instruction.source, {}
            return share, [*_give(node, share, [(source, *term) for term in copy.taken]), instruction]
        if share is None:
            return None, [instruction]
        taken = [_take(share, slot) for slot in code.writes(instruction)]
        terms: list[_Term] = []
        afterwards: list[Instruction] = []
        match instruction:
            case code.Move(source=source):
                terms = [(source, *term) for term in taken[0]]
            case code.Unpack(source=source):
                terms = [
                    (source, (at, *path), factor) for at, some in enumerate(taken) for path, factor in some
                ]
            case code.Compute(target=target) | code.Draw(target=target):
                for term in taken[0]:
                    parts = _linear(instruction, *term) if isinstance(instruction, code.Compute) else None
                    terms += parts or []
                    afterwards += [code.Gain(node, target, *term)] * (parts is None)
            case code.Call(callees=callees):
                instruction = code.Call(node, list(callees))
                for number, (callee, some) in enumerate(zip(callees, taken)):
                    if (inner := self._copy(callee.function, some) if some else None) is None:
                        afterwards += [code.Gain(node, callee.target, *term) for term in some]
                        continue
                    instruction.callees[number] = callee._replace(function=inner.function)
                    if (entry := inner.shares.get(0)) is None:
                        return None, [instruction]
                    terms += [
                        (callee.operands[at], path, factor)
                        for (at, path), factor in entry.items()
                        if at < len(callee.operands)
                    ]
        return share, [*_give(node, share, terms), instruction, *afterwards]
