"""The instructions that functions are lowered to.

They work on numbered slots: a function's parameters, the program's globals, its other variables, and then
intermediate results. Every jump but a BackEdge goes forward, so one step passes its instructions in order.
"""

import ast
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from .operations import Operation
from .samplers import Sampler
from .syntax import Node
from .values import Mark, Value


class Constant(NamedTuple):
    value: Value


Operand: TypeAlias = int | Constant


class Signature(NamedTuple):
    """The parameters of a function. Those before `named_from` and from `positional` on go one way only."""

    name: str
    parameters: tuple[str, ...]
    defaults: dict[str, Constant]
    named_from: int
    positional: int


@dataclass(eq=False)
class Function:
    signature: Signature
    node: ast.FunctionDef
    # The names of the first slots. An empty name is that of an intermediate result.
    variables: list[str] = field(default_factory=list)
    # The slots that a call fills: the parameters, and then the globals.
    inputs: int = 0
    slots: int = 0
    code: list["Instruction"] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.signature.name

    def variable(self, slot: int) -> str:
        return self.variables[slot] if slot < len(self.variables) else ""

    def callees(self) -> Iterator["Callee"]:
        return (callee for each in self.code if isinstance(each, Call) for callee in each.callees)

    def reached(self) -> list["Function"]:
        """This function, and all that it may call, directly or not."""
        functions, known = [self], {self}
        for function in functions:
            for callee in function.callees():
                if callee.function not in known:
                    known.add(callee.function)
                    functions.append(callee.function)
        return functions

    def is_recursive(self) -> bool:
        return any(self in callee.function.reached() for callee in self.callees())


@dataclass(eq=False)
class Instruction:
    node: Node


@dataclass(eq=False)
class Move(Instruction):
    target: int
    source: Operand


@dataclass(eq=False)
class Compute(Instruction):
    target: int
    operation: Operation
    operands: list[Operand]
    # For `+=` and `*=`, which change their first operand if it is a list.
    in_place: bool = False


@dataclass(eq=False)
class Unpack(Instruction):
    targets: list[int]
    source: Operand


@dataclass(eq=False)
class EnsureBound(Instruction):
    slot: int


@dataclass(eq=False)
class Hold(Instruction):
    """Does nothing. Python still has a reference to the list in the slot here."""

    slot: int


@dataclass(eq=False)
class EnsureApart(Instruction):
    """Fails if all these slots hold containers, or with `of_list`, if the first also holds a list."""

    slots: list[int]
    of_list: bool
    message: str


@dataclass(eq=False)
class Fail(Instruction):
    """A fault that counts only if a run reaches it."""

    message: str


@dataclass(eq=False)
class Tick(Instruction):
    """Adds to the price of the step. The account is `cost` or `cost.NAME`."""

    account: str
    amount: Operand


# How a number is taken from a value: by indices, "each" for the sum over the items, and "len".
Path: TypeAlias = tuple[int | str, ...]


@dataclass(eq=False)
class Gain(Instruction):
    """Adds a multiple of a number in the source to the start's result, as a part of the step's price."""

    source: Operand
    path: Path
    factor: Fraction


@dataclass(eq=False)
class Jump(Instruction):
    to: int = -1


@dataclass(eq=False)
class Branch(Jump):
    """Jumps if the truth of the slot `test` is `when`."""

    test: int = -1
    when: bool = False


@dataclass(eq=False, kw_only=True)
class Unless(Jump):
    """Jumps unless the slot `test` holds this mark of a failure."""

    test: int
    mark: Mark


@dataclass(eq=False)
class Draw(Instruction):
    target: int
    sampler: Sampler
    operands: list[Operand]


class Callee(NamedTuple):
    function: Function
    operands: list[Operand]
    target: int
    # Whether it stands in `query(…)`.
    restarts: bool = False
    # The slots that take the `outputs` of its Return.
    outputs: tuple[int, ...] = ()


@dataclass(eq=False)
class Call(Instruction):
    """Ends the step. Several callees run side by side."""

    callees: list[Callee]


@dataclass(eq=False)
class BackEdge(Instruction):
    """Ends the step, and goes on at `to` in the next one. Its node is the loop."""

    to: int


@dataclass(eq=False)
class Return(Instruction):
    source: Operand
    # The lists and globals that the function may have changed.
    outputs: tuple[Operand, ...] = ()


def reads(instruction: Instruction) -> list[int]:
    operands: list[Operand] = []
    match instruction:
        case Move(source=one) | Unpack(source=one) | Gain(source=one) | Tick(amount=one):
            operands = [one]
        case EnsureBound(slot=slot) | Hold(slot=slot) | Branch(test=slot) | Unless(test=slot):
            operands = [slot]
        case Compute() | Draw():
            operands = instruction.operands
        case EnsureApart(slots=slots):
            operands = [*slots]
        case Call(callees=callees):
            operands = [operand for callee in callees for operand in callee.operands]
        case Return(source=source, outputs=outputs):
            operands = [source, *outputs]
    return [operand for operand in operands if isinstance(operand, int)]


def writes(instruction: Instruction) -> list[int]:
    match instruction:
        case Move(target=target) | Compute(target=target) | Draw(target=target):
            return [target]
        case Unpack(targets=targets):
            return targets
        case Call(callees=callees):
            return [slot for callee in callees for slot in (callee.target, *callee.outputs)]
    return []


def successors(instruction: Instruction, position: int) -> list[int]:
    match instruction:
        case Branch(to=to) | Unless(to=to):
            return [position + 1, to]
        case Jump(to=to) | BackEdge(to=to):
            return [to]
        case Return() | Fail():
            return []
    return [position + 1]


class Assembler:
    """Collects new code. Jumps go to labels, such as the positions in the old code."""

    def __init__(self) -> None:
        self.code: list[Instruction] = []
        self._labels: dict[Hashable, int] = {}
        self._jumps: list[tuple[Jump | BackEdge, Hashable]] = []

    def label(self, label: Hashable) -> None:
        self._labels[label] = len(self.code)

    def jump(self, instruction: Jump | BackEdge, label: Hashable) -> None:
        self.code.append(copy := replace(instruction))
        self._jumps.append((copy, label))

    def add(self, *instructions: Instruction) -> None:
        """Adds instructions. A jump among them goes to the label that is its old target."""
        for instruction in instructions:
            if isinstance(instruction, Jump | BackEdge):
                self.jump(instruction, instruction.to)
            else:
                self.code.append(instruction)

    def finish(self) -> list[Instruction]:
        for jump, label in self._jumps:
            jump.to = self._labels[label]
        return self.code
