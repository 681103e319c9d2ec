"""Makes every call pure. Globals go in as arguments, and changed globals and lists come back as results."""

import ast
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from ..errors import InputError
from . import code
from .code import Assembler, Callee, Constant, Function, Instruction
from .library import CHANGES
from .operations import TUPLE
from .scope import Scope, assigned, declared_global
from .syntax import Problems, place
from .values import holds_list


def find_variables(functions: Sequence[Function], scope: Scope) -> None:
    """Tells the scope which top-level names the functions may change."""
    parts = {function: list(ast.walk(function.node)) for function in functions}
    calls = [part for some in parts.values() for part in some if isinstance(part, ast.Call)]
    called = {
        scope.meaning(call.func) for call in calls if not isinstance(scope.meaning(call.func), Constant)
    }
    changes_lists = any(_changed(part) for some in parts.values() for part in some)
    variables: set[str] = set()
    for function in functions:
        shared, stored = declared_global(function.node), set(assigned(function.node))
        variables |= shared & stored
        scope.unsteady |= shared & stored if function in called else set()
        own = {*function.signature.parameters, *stored} - shared
        for part in parts[function] if changes_lists else ():
            passes_on = isinstance(part, ast.Call) and isinstance(scope.meaning(part.func), Function)
            for name in map(_root, _arguments(part) if passes_on else _changed(part)):
                meaning = scope.names.get(name)
                if name not in own and isinstance(meaning, Constant) and holds_list(meaning.value):
                    variables.add(name)
    scope.variables = sorted(variables)


def _arguments(call: ast.AST) -> list[ast.expr]:
    given = [*call.args, *(each.value for each in call.keywords)] if isinstance(call, ast.Call) else []
    return [each for each in given if isinstance(each, ast.Name)]


def _changed(node: ast.AST) -> list[ast.expr]:
    """The list that this may change. One that is missed here stays a constant, and changing it is refused."""
    match node:
        case ast.Subscript(value=owner, ctx=ast.Store()):
            return [owner]
        case ast.Call(func=ast.Attribute(value=owner, attr=name)) if name in CHANGES:
            return [owner]
        case ast.Call(func=ast.Attribute(attr="shuffle") | ast.Name(id="shuffle"), args=arguments):
            return arguments
        case ast.AugAssign(target=owner, value=ast.List() | ast.ListComp()):
            return [owner]
    return []


def _root(node: ast.expr) -> str:
    while isinstance(node, ast.Subscript):
        node = node.value
    return node.id if isinstance(node, ast.Name) else ""


def spread(functions: Sequence[Function], grow: Callable[[Function], bool]) -> None:
    """Applies `grow` to each function, and again to the callers of one for which it reports a change."""
    callers: dict[Function, dict[Function, None]] = {function: {} for function in functions}
    for function in functions:
        for callee in function.callees():
            callers[callee.function][function] = None
    waiting = dict.fromkeys(functions)
    while waiting:
        function, _ = waiting.popitem()
        if grow(function):
            waiting.update(callers[function])


def pass_effects(functions: Sequence[Function], problems: Problems) -> None:
    """Gives calls their globals, and calls and returns their outputs."""
    effects = _Effects(functions)
    for function in functions:
        for position, instruction in enumerate(function.code):
            if isinstance(instruction, code.Return):
                function.code[position] = replace(instruction, outputs=effects.outputs(function))
            elif isinstance(instruction, code.Call):
                callees = [effects.connected(function, callee) for callee in instruction.callees]
                function.code[position] = replace(instruction, callees=callees)
                for callee in callees if len(callees) > 1 else ():
                    for name in effects.written_globals(callee.function):
                        message = f"{callee.function.name} changes the global {name}, and under parallel"
                        reason = "the result would depend on the order of the steps"
                        problems.add(InputError(f"{message} {reason}", place(instruction.node)))


class _Effects:
    """For each function, the input slots that it uses, and those whose new values its caller must get."""

    def __init__(self, functions: Sequence[Function]) -> None:
        self._used: dict[Function, set[int]] = {function: set() for function in functions}
        self._written: dict[Function, set[int]] = {function: set() for function in functions}
        spread(functions, self._grow)

    def _grow(self, function: Function) -> bool:
        used, changed, rebound = set[int](), set[int](), set[int]()
        for instruction in function.code:
            used.update(code.reads(instruction))
            is_change = isinstance(instruction, code.Compute) and instruction.operation.changes is not None
            (changed if is_change else rebound).update(code.writes(instruction))
        for callee in function.callees():
            passed = self._passed(function, callee)
            used.update(slot for inner, slot in passed.items() if inner in self._used[callee.function])
            changed.update(slot for inner, slot in passed.items() if inner in self._written[callee.function])
        # A parameter that is assigned no longer names the caller's list, so it cannot hand that back.
        parameters, inputs = range(len(function.signature.parameters)), set(range(function.inputs))
        written = inputs & (changed | rebound) - rebound.intersection(parameters)
        before = self._used[function], self._written[function]
        self._used[function], self._written[function] = inputs & used | written, written
        return before != (self._used[function], written)

    def _passed(self, function: Function, callee: Callee) -> dict[int, int]:
        """The caller's slot for each of the callee's inputs that has one."""
        operands = [*callee.operands, *range(len(function.signature.parameters), function.inputs)]
        return {inner: operand for inner, operand in enumerate(operands) if isinstance(operand, int)}

    def outputs(self, function: Function) -> tuple[int, ...]:
        return tuple(sorted(self._written[function]))

    def written_globals(self, function: Function) -> list[str]:
        count = len(function.signature.parameters)
        return [function.variables[slot] for slot in self.outputs(function) if slot >= count]

    def connected(self, function: Function, callee: Callee) -> Callee:
        passed, used = self._passed(function, callee), self._used[callee.function]
        others = range(len(callee.operands), callee.function.inputs)
        operands = [*callee.operands, *(passed[slot] if slot in used else Constant(None) for slot in others)]
        outputs = [
            passed[slot] if slot in passed else _spare(function) for slot in self.outputs(callee.function)
        ]
        return callee._replace(operands=operands, outputs=tuple(outputs))


def _spare(function: Function) -> int:
    function.slots += 1
    return function.slots - 1


def pack_outputs(functions: Collection[Function]) -> None:
    """A function with outputs returns one tuple, which its callers take apart."""
    for function in functions:
        out = Assembler()
        for position, instruction in enumerate(function.code):
            out.label(position)
            out.add(*_packed(function, instruction))
        function.code = out.finish()


def _packed(function: Function, instruction: Instruction) -> list[Instruction]:
    node = instruction.node
    if isinstance(instruction, code.Return) and instruction.outputs:
        together = _spare(function)
        parts = [instruction.source, *instruction.outputs]
        return [code.Compute(node, together, TUPLE, parts), code.Return(node, together)]
    if isinstance(instruction, code.Call) and any(callee.outputs for callee in instruction.callees):
        call = code.Call(node, [callee._replace(outputs=()) for callee in instruction.callees])
        changing = [callee for callee in instruction.callees if callee.outputs]
        return [call, *(code.Unpack(node, [each.target, *each.outputs], each.target) for each in changing)]
    return [instruction]
