"""The instructions that functions are lowered to.

They work on numbered slots: a function's parameters, its other variables, and then intermediate results.
Every jump but a BackEdge goes forward, so one step passes its instructions in their order.
"""

import ast
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from .operations import Operation
from .samplers import Sampler
from .syntax import Node
from .values import Value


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
    variables: list[str] = field(default_factory=list)
    slots: int = 0
    code: list["Instruction"] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.signature.name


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


@dataclass(eq=False)
class Unpack(Instruction):
    targets: list[int]
    source: Operand


@dataclass(eq=False)
class EnsureBound(Instruction):
    slot: int


@dataclass(eq=False)
class Fail(Instruction):
    """A fault that counts only if a run reaches it."""

    message: str


@dataclass(eq=False)
class Tick(Instruction):
    """Adds to the price of the step. The account is `cost` or `cost.NAME`."""

    account: str
    amount: Operand


@dataclass(eq=False)
class Jump(Instruction):
    to: int = -1


@dataclass(eq=False)
class Branch(Jump):
    """Jumps if the truth of the slot `test` is `when`."""

    test: int = -1
    when: bool = False


@dataclass(eq=False)
class Draw(Instruction):
    target: int
    sampler: Sampler
    operands: list[Operand]


class Callee(NamedTuple):
    function: Function
    operands: list[Operand]
    target: int


@dataclass(eq=False)
class Call(Instruction):
    """Ends the step. Several callees run side by side."""

    callees: list[Callee]


@dataclass(eq=False)
class BackEdge(Instruction):
    """Ends the step. Its node is the loop."""

    to: int


@dataclass(eq=False)
class Return(Instruction):
    source: Operand
