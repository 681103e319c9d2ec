"""Lowers the body of a function to instructions."""

import ast
from collections.abc import Mapping
from typing import NamedTuple

from ..errors import InputError
from . import code, draws
from .calls import require
from .code import Constant, Function, Operand
from .expressions import ExpressionLowering
from .library import ASSIGNABLE
from .loops import begin_loop
from .operations import INDEX, OPERATORS
from .places import ListPlace, item_place
from .scope import LANG, Library, Scope, assigned, declared_global
from .syntax import Problems, elif_of, outside, place
from .values import FAILED


def lower(function: Function, scope: Scope, problems: Problems, counts_ranges: bool) -> None:
    """Fills in the function's variables and code."""
    parameters, shared = function.signature.parameters, declared_global(function.node)
    if clash := shared.intersection(parameters):
        problems.add(
            InputError(f"this is not Python: the parameter {min(clash)} is global", place(function.node))
        )
    own = [name for name in dict.fromkeys(assigned(function.node)) if name not in (*parameters, *shared)]
    function.variables = [*parameters, *scope.variables, *own]
    function.inputs = len(parameters) + len(scope.variables)
    of_globals = {name: slot for slot, name in enumerate(scope.variables, len(parameters))}
    of_own = {name: slot for slot, name in enumerate(own, function.inputs)}
    slots = of_globals | {name: slot for slot, name in enumerate(parameters)} | of_own
    out = _StatementLowering(scope, problems, slots, len(function.variables))
    out.counts_ranges = counts_ranges
    out.surely_bound.update(
        range(len(parameters)), [of_globals[name] for name in of_globals if name in scope.names]
    )
    out.unsteady = {of_globals[name] for name in scope.unsteady}
    out.intervals = {of_own[name] for name in draws.interval_names(out, function.node) if name in of_own}
    out.block(function.node.body)
    function.code = [*out.code, code.Return(function.node, Constant(None))]
    function.slots = out.slots


class _Loop(NamedTuple):
    node: ast.stmt
    head: int
    breaks: list[code.Jump]


class _StatementLowering(ExpressionLowering):
    def __init__(self, scope: Scope, problems: Problems, variables: Mapping[str, int], slots: int) -> None:
        super().__init__(scope, problems, variables, slots)
        self.loops: list[_Loop] = []

    def block(self, statements: list[ast.stmt]) -> None:
        bound_before, free_slot = set(self.surely_bound), self.free_slot
        for statement in statements:
            try:
                if not self.problems.is_refused(statement):
                    self._statement(statement)
            except InputError as error:
                self.problems.add(error)
            self.free_slot = free_slot
        self.surely_bound = bound_before

    def _statement(self, node: ast.stmt) -> None:
        match node:
            case ast.Expr(value=ast.Constant()) | ast.Pass() | ast.AnnAssign(value=None) | ast.Global():
                pass
            case ast.Expr(value=value):
                self.expression(value)
            case ast.Assign(targets=[ast.Name(id=name) as target]) if self.variables[name] in self.intervals:
                self.assign(target, draws.UNIT_INTERVAL)
            case ast.Assign(targets=targets, value=value):
                self._assign_all(targets, self.expression(value))
            case ast.AnnAssign(target=target, value=ast.expr() as value):
                self.assign(target, self.expression(value))
            case ast.AugAssign():
                self._augment(node)
            case ast.Return(value=result):
                self.code.append(code.Return(node, self.expression(result) if result else Constant(None)))
            case ast.Assert(test=test, msg=message):
                if message and any(map(self._has_effect, _expressions(message))):
                    raise outside("a call in the message of an assert", message)
                require(self, node, test, FAILED)
            case ast.If():
                self._if(node)
            case ast.While(test=test):
                head = len(self.code)
                self._loop(node, head, self.jump(node, self.expression(test)), set(self.surely_bound))
            case ast.For(target=target, iter=items):
                bound_before = set(self.surely_bound)
                head, to_else, item = begin_loop(self, node, items)
                self.assign(target, item)
                self._loop(node, head, to_else, bound_before)
            case ast.Break() | ast.Continue() if not self.loops:
                raise InputError(f"{type(node).__name__.lower()} stands outside a loop", place(node))
            case ast.Break():
                self.loops[-1].breaks.append(self.jump(node))
            case ast.Continue():
                self.code.append(code.BackEdge(self.loops[-1].node, self.loops[-1].head))
            case _:
                raise outside("def or import inside a function", node, "move it to the top level")

    def _has_effect(self, node: ast.expr) -> bool:
        """Whether this is a call that takes steps, costs or rejects."""
        called = self.called(node)
        return isinstance(called, Function) or called in (Library(f"{LANG}.tick"), Library(f"{LANG}.observe"))

    def _assign_all(self, targets: list[ast.expr], source: Operand) -> None:
        if len(targets) > 1:  # The first target may overwrite the variable that the others are to get.
            source = self.copy(targets[0], source)
        for target in targets:
            self.assign(target, source)

    def _augment(self, node: ast.AugAssign) -> None:
        target = node.target
        if isinstance(node.op, ast.Add) and isinstance(node.value, ast.List | ast.ListComp):
            self._extend(node)
        elif isinstance(target, ast.Subscript):
            where, position = item_place(self, target, [node.value])
            item = self._operate(node, self.compute(target, INDEX, [where.value, position]))
            where.change(target, "an assignment to an item", [position, item])
        else:
            self.assign(target, self._operate(node, self.expression(target)))

    def _extend(self, node: ast.AugAssign) -> None:
        """Only a list can take `+= […]`, and it changes in place."""
        where = ListPlace(self, node.target, [node.value])
        more = self.expression(node.value)
        if where.owner is not None:  # Python then assigns the item, which a tuple does not allow.
            self.compute(node, ASSIGNABLE, [where.owner])
        where.change(node, "extend", [more])

    def _operate(self, node: ast.AugAssign, old: Operand) -> Operand:
        operands, result = [old, self.expression(node.value)], self.temporary()
        in_place = isinstance(node.op, ast.Add | ast.Mult)
        self.code.append(code.Compute(node, result, OPERATORS[type(node.op)], operands, in_place))
        return result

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

    def _loop(self, node: ast.While | ast.For, head: int, to_else: code.Jump, bound_before: set[int]) -> None:
        self.loops.append(_Loop(node, head, []))
        self.block(node.body)
        self.code.append(code.BackEdge(node, head))
        breaks = self.loops.pop().breaks
        self.surely_bound = bound_before
        self.land(to_else)
        self.block(node.orelse)
        self.land(*breaks)


def _expressions(node: ast.expr) -> list[ast.expr]:
    return [part for part in ast.walk(node) if isinstance(part, ast.expr)]
