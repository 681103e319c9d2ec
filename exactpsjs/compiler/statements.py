"""Lowers the body of a function to instructions."""

import ast
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..errors import ExactPSJSError, InputError
from . import code
from .code import Constant, Function, Operand
from .expressions import ExpressionLowering
from .operations import FIRST, OPERATORS, REST
from .scope import RANGE, Scope
from .syntax import Node, elif_of, outside, place


def lower(function: Function, scope: Scope) -> None:
    """Fills in the function's variables and code."""
    parameters = function.signature.parameters
    function.variables = list(dict.fromkeys([*parameters, *_assigned(function.node)]))
    lowering = _StatementLowering(scope, function.variables)
    lowering.surely_bound.update(range(len(parameters)))
    lowering.block(function.node.body)
    function.code = [*lowering.code, code.Return(function.node, Constant(None))]
    function.slots = lowering.slots


def _assigned(node: ast.FunctionDef) -> Iterator[str]:
    names = [part for part in ast.walk(node) if isinstance(part, ast.Name) and type(part.ctx) is ast.Store]
    return (name.id for name in sorted(names, key=place))


class _Loop(NamedTuple):
    node: ast.stmt
    head: int
    breaks: list[code.Jump]


class _StatementLowering(ExpressionLowering):
    def __init__(self, scope: Scope, variables: Sequence[str]) -> None:
        super().__init__(scope, variables)
        self.loops: list[_Loop] = []

    def failed_fold(self, node: Node, error: ExactPSJSError) -> None:
        """In a function, the operation is left to fail if a run reaches it."""

    def block(self, statements: list[ast.stmt]) -> None:
        bound_before, free_slot = set(self.surely_bound), self.free_slot
        for statement in statements:
            self._statement(statement)
            self.free_slot = free_slot
        self.surely_bound = bound_before

    def _statement(self, node: ast.stmt) -> None:
        match node:
            case ast.Expr(value=ast.Constant()) | ast.Pass() | ast.AnnAssign(value=None):
                pass
            case ast.Expr(value=value):
                self.expression(value)
            case ast.Assign(targets=targets, value=value):
                self._assign_all(targets, self.expression(value))
            case ast.AnnAssign(target=target, value=ast.expr() as value):
                self._assign(target, self.expression(value))
            case ast.AugAssign(target=target, op=sign, value=value):
                operands = [self.expression(target), self.expression(value)]
                self._assign(target, self.compute(node, OPERATORS[type(sign)], operands))
            case ast.Return(value=result):
                self.code.append(code.Return(node, self.expression(result) if result else Constant(None)))
            case ast.If():
                self._if(node)
            case ast.While(test=test):
                head = len(self.code)
                self._loop(node, head, self.jump(node, self.expression(test)))
            case ast.For():
                self._for(node)
            case ast.Break() | ast.Continue() if not self.loops:
                raise InputError(f"{type(node).__name__.lower()} stands outside a loop", place(node))
            case ast.Break():
                self.loops[-1].breaks.append(self.jump(node))
            case ast.Continue():
                self.code.append(code.BackEdge(self.loops[-1].node, self.loops[-1].head))
            case _:
                raise outside("def or import inside a function", node, "move it to the top level")

    def _assign_all(self, targets: list[ast.expr], source: Operand) -> None:
        if len(targets) > 1:  # The first target may overwrite the variable that the others are to get.
            copy = self.temporary()
            self.code.append(code.Move(targets[0], copy, source))
            source = copy
        for target in targets:
            self._assign(target, source)

    def _assign(self, target: ast.expr, source: Operand) -> None:
        if isinstance(target, ast.Name):
            self.code.append(code.Move(target, self.variables[target.id], source))
            self.surely_bound.add(self.variables[target.id])
        elif isinstance(target, ast.Tuple):
            parts = [self.temporary() for _ in target.elts]
            self.code.append(code.Unpack(target, parts, source))
            for element, part in zip(target.elts, parts):
                self._assign(element, part)
        else:
            raise outside("assignment to an item or an attribute", target)

    def _if(self, node: ast.If) -> None:
        to_end, free_slot = [], self.free_slot
        clause: ast.If | None = node
        while clause is not None:
            to_next = self.jump(clause, self.expression(clause.test))
            self.free_slot = free_slot
            self.block(clause.body)
            if clause.orelse:
                to_end.append(self.jump(clause))
            self.land(to_next)
            node, clause = clause, elif_of(clause)
        self.block(node.orelse)
        self.land(*to_end)

    def _for(self, node: ast.For) -> None:
        if not isinstance(node.iter, ast.Call) or self.meaning(node.iter.func) != RANGE:
            raise outside("a for loop over anything but range(…)", node.iter)
        remaining = self.temporary()
        self.code.append(code.Move(node, remaining, self.builtin_call(node.iter, "range")))
        head, bound_before = len(self.code), set(self.surely_bound)
        to_else = self.jump(node, remaining)
        self._assign(node.target, self.compute(node, FIRST, [remaining]))
        self.code.append(code.Compute(node, remaining, REST, [remaining]))
        self._loop(node, head, to_else, bound_before)

    def _loop(
        self, node: ast.While | ast.For, head: int, to_else: code.Jump, bound_before: set[int] | None = None
    ) -> None:
        self.loops.append(_Loop(node, head, []))
        self.block(node.body)
        self.code.append(code.BackEdge(node, head))
        breaks = self.loops.pop().breaks
        if bound_before is not None:
            self.surely_bound = bound_before
        self.land(to_else)
        self.block(node.orelse)
        self.land(*breaks)
