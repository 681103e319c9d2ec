"""Lowers the changes of lists. `grid[i].append(x)` gives the variable `grid` a new value."""

import ast
from collections.abc import Sequence

from . import code
from .code import Function, Operand
from .library import changing
from .lowering import Lowering
from .operations import INDEX
from .syntax import Node, outside

MAX_CHANGE_DEPTH = 3


class ListPlace:
    """A list that is about to change. Making this evaluates it; then come the `later` expressions."""

    def __init__(self, out: Lowering, node: ast.expr, later: Sequence[ast.expr]) -> None:
        self._out, self._node = out, node
        indices: list[ast.expr] = []
        while isinstance(node, ast.Subscript) and not isinstance(node.slice, ast.Slice):
            indices.insert(0, node.slice)
            node = node.value
        if len(indices) > MAX_CHANGE_DEPTH:
            raise outside(f"changing a list inside more than {MAX_CHANGE_DEPTH} others", node)
        slot = out.variable(node)
        self._root = out.copy(node, out.expression(node)) if slot is None else slot
        parts = [part for each in (*indices, *later) for part in ast.walk(each) if isinstance(part, ast.Call)]
        if self._root in out.unsteady and any(isinstance(out.called(part), Function) for part in parts):
            advice = "assign the result of the call to a variable first"
            raise outside("a call while a global list that functions assign is being changed", node, advice)
        self._path: list[Operand] = []
        self.value: Operand = self._root
        # What the list is an item of, if anything.
        self.owner: Operand | None = None
        # The indices must lead to the same list when it changes. A second name forbids changes till then.
        self._held: int | None = None
        for index in indices:
            self._path.append(out.expression(index))
            if self._held is None:
                self._held = out.copy(node, self._root)
            self.owner = self.value
            self.value = out.compute(index, INDEX, [self.value, self._path[-1]])

    def change(self, node: Node, name: str, arguments: list[Operand]) -> None:
        if self._held is not None:
            self._out.code.append(code.Hold(self._node, self._held))
        operation = changing(name, len(self._path))
        self._out.code.append(
            code.Compute(node, self._root, operation, [self._root, *self._path, *arguments])
        )


def item_place(
    out: Lowering, target: ast.Subscript, later: Sequence[ast.expr] = ()
) -> tuple[ListPlace, Operand]:
    """The list and the index in `items[index] = …`."""
    if isinstance(target.slice, ast.Slice):
        raise outside("assignment to a slice", target)
    return ListPlace(out, target.value, [target.slice, *later]), out.expression(target.slice)
