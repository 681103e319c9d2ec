"""The code of one function while it is being written: slots, jumps, and folded constants."""

import ast
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping

from ..clock import checkpoint
from ..errors import ExactPSJSError, InputError
from . import code
from .code import Constant, Instruction, Operand, Signature
from .operations import Operation
from .scope import Meaning, Scope, bind
from .syntax import Node, Problems, place
from .values import checked_size, holds_list

# What an expression gives after it has failed. No run gets to use it.
NO_VALUE = Constant(None)


class Lowering(ABC):
    """`variables` gives the slots of the names in sight, among the first `slots`."""

    def __init__(self, scope: Scope, problems: Problems, variables: Mapping[str, int], slots: int) -> None:
        self.scope, self.problems = scope, problems
        self.variables = dict(variables)
        self.free_slot = self.slots = slots
        self.surely_bound: set[int] = set()
        # The slots of the globals that a call may assign.
        self.unsteady: set[int] = set()
        # The slots that hold what is known of a `random.random()`.
        self.intervals: set[int] = set()
        # Whether a loop over a range keeps plain numbers, which may be unbounded, and not the range.
        self.counts_ranges = False
        self.code: list[Instruction] = []

    @abstractmethod
    def expression(self, node: ast.expr) -> Operand:
        """Appends the code that evaluates the expression."""

    @abstractmethod
    def assign(self, target: ast.expr, source: Operand) -> None:
        """Appends the code that assigns to a name, an item, or several of them."""

    @abstractmethod
    def items(self, node: ast.expr, holding: list[int] | None = None) -> Operand:
        """Like `expression`, where the items are taken at once. `holding` gets what an iterator refers to."""

    @abstractmethod
    def sized(self, node: ast.expr) -> Operand:
        """Like `items`, where Python needs a length, which a range has, and an iterator has not."""

    def temporary(self) -> int:
        self.free_slot += 1
        self.slots = max(self.slots, self.free_slot)
        return self.free_slot - 1

    def copy(self, node: Node, source: Operand) -> int:
        self.code.append(code.Move(node, target := self.temporary(), source))
        return target

    def fail(self, node: Node, message: str) -> Operand:
        self.code.append(code.Fail(node, message))
        return NO_VALUE

    def jump(self, node: Node, test: Operand | None = None, when: bool = False) -> code.Jump:
        """A jump for `land` to complete. With a `test`, it is taken if that has the truth `when`."""
        jump = code.Branch(node, test=test, when=when) if isinstance(test, int) else code.Jump(node)
        if not isinstance(test, Constant) or bool(test.value) == when:
            self.code.append(jump)
        return jump

    def land(self, *jumps: code.Jump) -> None:
        for jump in jumps:
            jump.to = len(self.code)

    def compute(self, node: Node, operation: Operation, operands: list[Operand]) -> Operand:
        checkpoint()
        values = [operand.value for operand in operands if isinstance(operand, Constant)]
        if len(values) == len(operands):
            try:
                result = operation.apply(*values)
                checked_size(result)
                if not holds_list(result):  # Each evaluation makes a list of its own.
                    return Constant(result)
            except ExactPSJSError:
                pass  # The operation is left to fail if a run reaches it.
        target = self.temporary()
        self.code.append(code.Compute(node, target, operation, operands))
        return target

    def variable(self, node: ast.expr) -> int | None:
        """The slot, if this is a variable's name. It is then known to be bound."""
        if not isinstance(node, ast.Name) or node.id not in self.variables:
            return None
        if (slot := self.variables[node.id]) not in self.surely_bound:
            self.code.append(code.EnsureBound(node, slot))
        return slot

    def meaning(self, node: ast.expr) -> Meaning | None:
        root = node
        while isinstance(root, ast.Attribute):
            root = root.value
        return None if isinstance(root, ast.Name) and root.id in self.variables else self.scope.meaning(node)

    def called(self, node: ast.expr) -> Meaning | None:
        """What the expression calls, if it is a call."""
        return self.meaning(node.func) if isinstance(node, ast.Call) else None

    def arguments(
        self, node: ast.Call, signature: Signature, lower: Callable[[ast.expr], Operand]
    ) -> list[Operand] | None:
        """An operand for each parameter, or None if the call fails."""
        given = list(map(lower, node.args))
        named = {keyword.arg or "": lower(keyword.value) for keyword in node.keywords}
        if len(named) < len(node.keywords):
            raise InputError("this is not Python: an argument is named twice", place(node))
        try:
            return bind(signature, given, named)
        except InputError as error:
            self.fail(node, error.message)
            return None
