"""Lowers expressions to instructions, in Python's order of evaluation, and folds constants."""

import ast
from collections.abc import Iterable, Iterator, Sequence

from ..clock import checkpoint
from ..errors import ExactPSJSError, InputError, LimitError
from . import code
from .code import Callee, Constant, Function, Instruction, Operand, Signature
from .operations import FUNCTIONS, INDEX, OPERATORS, TUPLE, Operation
from .samplers import SAMPLERS
from .scope import (
    PARALLEL,
    PARAM,
    RANGE,
    TICK,
    Library,
    Meaning,
    Scope,
    Table,
    bind,
    is_builtin,
    unbound_message,
)
from .syntax import Node, outside, place
from .values import checked_size, lifted

# What an expression gives after it has failed. No run gets to use it.
_NOTHING = Constant(None)


class ExpressionLowering:
    """Appends to `code`. Outside a function there are no variables, and `constant` allows no code."""

    def __init__(self, scope: Scope, variables: Sequence[str] = ()) -> None:
        self.scope = scope
        self.variables = {name: slot for slot, name in enumerate(variables)}
        self.surely_bound: set[int] = set()
        self.code: list[Instruction] = []
        self.free_slot = self.slots = len(variables)

    def constant(self, node: ast.expr) -> Constant:
        operand = self.expression(node)
        for instruction in self.code:
            if isinstance(instruction, code.Fail):
                raise InputError(instruction.message, place(instruction.node))
            raise outside("a call or a draw in a constant", instruction.node, "move it into a function")
        assert isinstance(operand, Constant)
        return operand

    def temporary(self) -> int:
        self.free_slot += 1
        self.slots = max(self.slots, self.free_slot)
        return self.free_slot - 1

    def fail(self, node: Node, message: str) -> Operand:
        self.code.append(code.Fail(node, message))
        return _NOTHING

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
                return Constant(result)
            except ExactPSJSError as error:
                self.failed_fold(node, error)
        target = self.temporary()
        self.code.append(code.Compute(node, target, operation, operands))
        return target

    def failed_fold(self, node: Node, error: ExactPSJSError) -> None:
        if not self.code:  # Otherwise `constant` reports the earlier fault.
            raise error.at(place(node)) from None

    def expression(self, node: ast.expr) -> Operand:
        match node:
            case ast.Constant(value=value):
                return self._literal(node, lifted(value))
            case ast.Name(id=name) if name in self.variables:
                if self.variables[name] not in self.surely_bound:
                    self.code.append(code.EnsureBound(node, self.variables[name]))
                return self.variables[name]
            case ast.Name() | ast.Attribute():
                return self._global(node)
            case ast.BinOp(left=left, op=sign, right=right):
                operands = [self.expression(left), self.expression(right)]
                return self.compute(node, OPERATORS[type(sign)], operands)
            case ast.UnaryOp(op=prefix, operand=operand):
                return self.compute(node, OPERATORS[type(prefix)], [self.expression(operand)])
            case ast.Tuple(elts=items):
                return self.compute(node, TUPLE, list(map(self.expression, items)))
            case ast.Subscript(value=sequence, slice=position):
                return self.compute(node, INDEX, [self.expression(sequence), self.expression(position)])
            case ast.BoolOp(op=word, values=parts):
                parts_in_turn = map(self.expression, parts)
                return self._short_circuit(node, parts_in_turn, len(parts), isinstance(word, ast.Or))
            case ast.Compare():
                return self._short_circuit(node, self._comparisons(node), len(node.ops), False)
            case ast.IfExp():
                return self._conditional(node)
            case ast.Call():
                return self._call(node)
        raise outside("a dictionary anywhere but in choice(…)", node)

    def _literal(self, node: ast.expr, value: object) -> Constant:
        try:
            checked_size(value)
        except LimitError as error:
            raise error.at(place(node)) from None
        return Constant(value)

    def meaning(self, node: ast.expr) -> Meaning | None:
        root = node
        while isinstance(root, ast.Attribute):
            root = root.value
        return None if isinstance(root, ast.Name) and root.id in self.variables else self.scope.meaning(node)

    def _global(self, node: ast.Name | ast.Attribute) -> Operand:
        meaning = self.meaning(node)
        if isinstance(meaning, Constant):
            return meaning
        if isinstance(meaning, Table):
            raise outside("a dictionary anywhere but in choice(…)", node)
        if meaning is not None:
            raise outside("a function or a module as a value", node, "a call needs its parentheses")
        if isinstance(node, ast.Attribute):
            raise outside(f"the attribute .{node.attr}", node)
        return self.fail(node, unbound_message(node.id, [*self.variables, *self.scope.names]))

    def _comparisons(self, node: ast.Compare) -> Iterator[Operand]:
        left = self.expression(node.left)
        for sign, comparator in zip(node.ops, node.comparators):
            right = self.expression(comparator)
            yield self.compute(node, OPERATORS[type(sign)], [left, right])
            left = right

    def _short_circuit(self, node: Node, parts: Iterable[Operand], count: int, decisive: bool) -> Operand:
        """The first part whose truth is `decisive`, or else the last. Taking a part emits its code."""
        target, jumps = None, []
        for number, part in enumerate(parts, 1):
            if number == count or (isinstance(part, Constant) and bool(part.value) == decisive):
                break
            if not isinstance(part, Constant):
                target = self.temporary() if target is None else target
                self.code.append(code.Move(node, target, part))
                jumps.append(self.jump(node, target, decisive))
        if target is None:
            return part
        self.code.append(code.Move(node, target, part))
        self.land(*jumps)
        return target

    def _conditional(self, node: ast.IfExp) -> Operand:
        test = self.expression(node.test)
        if isinstance(test, Constant):
            return self.expression(node.body if test.value else node.orelse)
        target, to_else = self.temporary(), self.jump(node, test)
        self.code.append(code.Move(node, target, self.expression(node.body)))
        to_end = self.jump(node)
        self.land(to_else)
        self.code.append(code.Move(node, target, self.expression(node.orelse)))
        self.land(to_end)
        return target

    def _call(self, node: ast.Call) -> Operand:
        meaning = self.meaning(node.func)
        if meaning == PARALLEL:
            return self._parallel(node)
        if meaning == TICK:
            return self._tick(node)
        if meaning == PARAM:
            raise outside("param(…) in this place", node, 'write NAME = param("…") at the top of the file')
        if meaning == RANGE:
            raise outside("range(…) anywhere but in a for loop", node)
        if isinstance(meaning, Library) and meaning.name in FUNCTIONS:
            return self.builtin_call(node, meaning.name)
        if isinstance(meaning, Library) and meaning.name in SAMPLERS:
            return self._draw(node, meaning.name)
        callee = self._callee(node)
        if callee is None:
            return _NOTHING
        self.code.append(code.Call(node, [callee]))
        return callee.target

    def builtin_call(self, node: ast.Call, name: str) -> Operand:
        operation, fewest, most = FUNCTIONS[name]
        if node.keywords:
            raise outside(f"a named argument of {name}", node)
        operands = list(map(self.expression, node.args))
        if len(operands) < fewest or (most is not None and len(operands) > most):
            return self.fail(node, f"{name} cannot take {len(operands)} arguments")
        return self.compute(node, operation, operands)

    def arguments(self, node: ast.Call, signature: Signature, tables: bool = False) -> list[Operand] | None:
        """An operand for each parameter, or None if the call fails."""
        lower = self._table if tables else self.expression
        given = list(map(lower, node.args))
        named = {keyword.arg or "": lower(keyword.value) for keyword in node.keywords}
        if len(named) < len(node.keywords):
            raise InputError("this is not Python: an argument is named twice", place(node))
        try:
            return bind(signature, given, named)
        except InputError as error:
            self.fail(node, error.message)
            return None

    def _table(self, node: ast.expr) -> Operand:
        if isinstance(meaning := self.meaning(node), Table):
            return Constant(meaning.entries)
        if not isinstance(node, ast.Dict):
            raise outside("choice of anything but {value: probability, …}", node)
        parts = [part for entry in zip(node.keys, node.values) for part in entry if part]
        return self.compute(node, TUPLE, list(map(self.expression, parts)))

    def _draw(self, node: ast.Call, name: str) -> Operand:
        sampler = SAMPLERS[name]
        signature = Signature(name, sampler.parameters, {}, 0, len(sampler.parameters))
        operands = self.arguments(node, signature, tables=name == "choice")
        if operands is None:
            return _NOTHING
        target = self.temporary()
        self.code.append(code.Draw(node, target, sampler, operands))
        return target

    def _callee(self, node: ast.Call) -> Callee | None:
        meaning, name = self.meaning(node.func), node.func
        if isinstance(meaning, Function):
            operands = self.arguments(node, meaning.signature)
            return None if operands is None else Callee(meaning, operands, self.temporary())
        if meaning is None and isinstance(name, ast.Attribute):
            raise outside(f"the attribute .{name.attr}", name)
        if meaning is not None or not isinstance(name, ast.Name) or name.id in self.variables:
            raise outside("a call of anything but a function's name", node)
        if is_builtin(name.id):
            raise outside(f"the function {name.id}", node)
        self._global(name)
        return None

    def _tick(self, node: ast.Call) -> Operand:
        if len(node.args) > 1 or not (node.args or node.keywords):
            raise InputError("tick takes a cost, or named costs: tick(1), tick(energy=2)", place(node))
        amounts = [("cost", self.expression(amount)) for amount in node.args]
        amounts += [(f"cost.{each.arg}", self.expression(each.value)) for each in node.keywords]
        if len(dict(amounts)) < len(amounts):
            raise InputError("this is not Python: an argument is named twice", place(node))
        self.code += [code.Tick(node, account, amount) for account, amount in amounts]
        return Constant(None)

    def _parallel(self, node: ast.Call) -> Operand:
        expected = "parallel takes one or more calls of the program's functions, as in parallel(f(1), g())"
        if node.keywords or not node.args:
            raise InputError(expected, place(node))
        attempts = []
        for call in node.args:
            if not isinstance(call, ast.Call) or isinstance(self.meaning(call.func), Library):
                raise InputError(expected, place(call))
            attempts.append(self._callee(call))
        callees = [callee for callee in attempts if callee is not None]
        if len(callees) < len(attempts):
            return _NOTHING
        self.code.append(code.Call(node, callees))
        return self.compute(node, TUPLE, [callee.target for callee in callees])
