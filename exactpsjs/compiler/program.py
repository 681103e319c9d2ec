"""Reads the top level of a program: imports, parameters, constants and functions, and then its start."""

import ast
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from ..errors import ExactPSJSError, InputError, LimitError, Place, shorten, suggestion
from ..model.expressions import Exact, Parameters, evaluate
from .code import Constant, Function, Signature, Tick
from .constants import constant
from .effects import find_variables, pass_effects
from .limits import Budget
from .operations import number, unpacked
from .scope import LANG, MODULES, PARAM, Library, Scope, bind, member, missing_member
from .statements import lower
from .syntax import Problems, Text, outside, place
from .values import FAILED, UNBOUND, Value, holds_list, lifted

# Their names serve annotations, which are ignored.
_IGNORED_MODULES = ("__future__", "typing")
_IMPORTS = f"randomness comes from random or {LANG}"
_PLAIN_FRACTION = re.compile(r"-?[0-9]+(?:/[0-9]+)?")


class Program:
    """A program with its functions lowered and its parameters set."""

    def __init__(self, source: str, overrides: Mapping[str, Exact], counts_ranges: bool = False) -> None:
        self.text = Text(source)
        self.scope = Scope()
        self._parameters = Parameters(overrides)
        self._functions: list[Function] = []
        self._budget, problems = Budget(), self.text.problems
        for statement in self.text.statements:
            try:
                if not problems.is_refused(statement):
                    self._statement(statement)
            except InputError as error:
                problems.add(error.at(place(statement)))
            except ExactPSJSError as error:
                raise error.at(place(statement)) from None
        find_variables(self._functions, self.scope)
        for name in self.scope.variables:
            if not isinstance(meaning := self.scope.names.get(name, Constant(None)), Constant):
                where = place(meaning.node) if isinstance(meaning, Function) else Place(None, 1, 1)
                problems.add(InputError(f"{name} is a function or a module, and cannot be assigned", where))
        for function in self._functions:
            try:
                lower(function, self.scope, problems, counts_ranges)
            except RecursionError:
                raise LimitError(
                    "this function is past Python's nesting limit", place(function.node)
                ) from None
        pass_effects(self._functions, problems)
        problems.report()
        self.parameters = self._parameters.finish()

    @property
    def costs(self) -> tuple[str, ...]:
        instructions = (each for function in self._functions for each in function.code)
        return tuple(sorted({each.account for each in instructions if isinstance(each, Tick)}))

    @property
    def constants(self) -> list[Value]:
        """The values that the top level holds, but for those of the global variables."""
        meanings = [meaning for name, meaning in self.scope.names.items() if name not in self.scope.variables]
        meanings += [default for each in self._functions for default in each.signature.defaults.values()]
        return [meaning.value for meaning in meanings if isinstance(meaning, Constant)]

    def may_change_lists(self, arguments: list[Value]) -> bool:
        """Whether there can be any list at all."""
        parts = (part for statement in self.text.statements for part in ast.walk(statement))
        return any(map(holds_list, arguments)) or any(map(self._makes_list, parts))

    @property
    def generates(self) -> bool:
        """Whether it has a `while` or a recursion, and also lists, f-strings or `random`."""
        parts = [part for statement in self.text.statements for part in ast.walk(statement)]
        paths = [each.path for each in self.scope.names.values() if isinstance(each, Library)]
        builds = any(path.startswith("random") for path in paths) or any(
            isinstance(part, ast.JoinedStr) or self._makes_list(part) for part in parts
        )
        return builds and (
            any(isinstance(part, ast.While) for part in parts)
            or any(function.is_recursive() for function in self._functions)
        )

    def _makes_list(self, node: ast.AST) -> bool:
        if not isinstance(node, ast.Call):
            return isinstance(node, ast.List | ast.ListComp | ast.GeneratorExp)
        meaning = self.scope.meaning(node.func)
        name = meaning.name if isinstance(meaning, Library) else getattr(node.func, "attr", "")
        return name in ("list", "sorted", "choices", "sample", "split")

    def start(self, call: str | None) -> tuple[Function, list[Value]]:
        """The function to start from and its arguments, for `f(3)`, for `f`, or by default for `main()`."""
        if call is not None:
            with _within(f"in the start {shorten(call)!r}"):
                return self._call(*_expression(call))
        main = self.scope.names.get("main")
        try:
            return self._call(ast.Name("main"), Problems())
        except InputError as error:
            where = place(main.node) if isinstance(main, Function) else Place(None, 1, 1)
            raise InputError(
                f"{error.message}; or name the first call, as in --start 'f(3)'", where
            ) from None

    def _call(self, node: ast.expr, problems: Problems) -> tuple[Function, list[Value]]:
        call = node if isinstance(node, ast.Call) else ast.Call(node, [], [])
        if not isinstance(call.func, ast.Name):
            raise InputError("expected a call, such as f(3)")
        function = self.scope.names.get(call.func.id)
        if not isinstance(function, Function):
            hint = suggestion(call.func.id, [each.name for each in self._functions])
            raise InputError(f"the program has no function {call.func.id}{hint.rstrip('?')}")
        given = [constant(argument, self.scope, problems, self._budget) for argument in call.args]
        named = {
            each.arg or "": constant(each.value, self.scope, problems, self._budget) for each in call.keywords
        }
        problems.report()
        initial = [self.scope.names.get(name, Constant(UNBOUND)) for name in self.scope.variables]
        operands = [*bind(function.signature, given, named), *initial]
        return function, [operand.value for operand in operands if isinstance(operand, Constant)]

    def _constant(self, node: ast.expr) -> Constant:
        return constant(node, self.scope, self.text.problems, self._budget)

    def _statement(self, node: ast.stmt) -> None:
        match node:
            case ast.Expr(value=ast.Constant()) | ast.Pass() | ast.AnnAssign(value=None):
                pass
            case ast.Import(names=aliases):
                for alias in aliases:
                    self._import(node, alias)
            case ast.ImportFrom():
                self._import_from(node)
            case ast.FunctionDef():
                self._functions.append(Function(self._signature(node), node))
                self.scope.names[node.name] = self._functions[-1]
            case ast.Assign(targets=targets, value=value):
                self._define(targets, value)
            case ast.AnnAssign(target=target, value=ast.expr() as value):
                self._define([target], value)
            case _:
                advice = 'put it in a function, or under `if __name__ == "__main__":`'
                raise outside("this statement at the top level", node, advice)

    def _import(self, node: ast.stmt, alias: ast.alias) -> None:
        if alias.name in MODULES:
            path = alias.name if alias.asname else alias.name.partition(".")[0]
            self.scope.names[alias.asname or path] = Library(path)
        elif alias.name not in _IGNORED_MODULES:
            raise outside(f"importing {alias.name}", node, _IMPORTS)

    def _import_from(self, node: ast.ImportFrom) -> None:
        module = "." * node.level + (node.module or "")
        if module in _IGNORED_MODULES:
            return
        if module not in MODULES:
            raise outside(f"importing {module}", node, _IMPORTS)
        known = MODULES[module]
        for alias in node.names:
            for name in known if alias.name == "*" else [alias.name]:
                if name not in known:
                    self.text.problems.add(InputError(missing_member(module, name), place(node)))
                else:
                    self.scope.names[alias.asname or name] = member(module, name)
            if alias.name == "*" and module in ("math", "random", "string"):
                raise outside(f"importing * from {module}", node, "name what the program uses")

    def _signature(self, node: ast.FunctionDef) -> Signature:
        listed = node.args
        positional = [parameter.arg for parameter in (*listed.posonlyargs, *listed.args)]
        names = (*positional, *(parameter.arg for parameter in listed.kwonlyargs))
        if len(set(names)) < len(names):
            raise InputError(f"{node.name} has two parameters of one name")
        optional = zip(names[len(positional) - len(listed.defaults) :], listed.defaults + listed.kw_defaults)
        defaults = {name: self._constant(value) for name, value in optional if value is not None}
        return Signature(node.name, names, defaults, len(listed.posonlyargs), len(positional))

    def _define(self, targets: list[ast.expr], node: ast.expr) -> None:
        match targets, node:
            case [ast.Name(id=name)], ast.Call() as call if self.scope.meaning(call.func) == PARAM:
                self.scope.names[name] = self._parameter(name, call)
            case _:
                value = self._constant(node).value
                for target in targets:
                    self._assign(target, value)

    def _assign(self, target: ast.expr, value: Value) -> None:
        if isinstance(target, ast.Name):
            self.scope.names[target.id] = Constant(value)
        elif not isinstance(target, ast.Tuple | ast.List):
            raise outside("assignment to an item or an attribute at the top level", target)
        elif not self.text.problems:
            for element, item in zip(target.elts, unpacked(value, len(target.elts))):
                self._assign(element, item)

    def _parameter(self, name: str, call: ast.Call) -> Constant:
        if len(call.args) != 1 or call.keywords:
            raise InputError('param takes 1 argument, its default, as in param("1/3")', place(call))
        given = self._constant(call.args[0]).value
        if self.text.problems:
            return Constant(1)
        try:
            known = self._parameters.values
            default = evaluate(given, known) if type(given) is str else number(given, "a parameter")
        except ExactPSJSError as error:
            raise error.at(place(call.args[0])) from None
        return Constant(lifted(self._parameters.declare(name, default)))


def exit_value(spelling: str) -> Value:
    """The returned value that a query means."""
    with _within(f"{shorten(spelling)} is not a value such as True, 2, 1/2, 'a' or (0,1)"):
        if _PLAIN_FRACTION.fullmatch(spelling):  # It may have more digits than Python's parser reads.
            return lifted(evaluate(spelling, {}))
        if spelling == FAILED.text:
            return FAILED
        node, problems = _expression(spelling)
        value = constant(node, Scope(), problems, Budget()).value
        problems.report()
        return value


def _expression(source: str) -> tuple[ast.expr, Problems]:
    text = Text(source.strip())
    text.problems.report()
    match text.statements:
        case [ast.Expr(value=node)]:
            return node, text.problems
    raise InputError("expected one expression")


@contextmanager
def _within(context: str) -> Iterator[None]:
    """For text that is not in the file: errors get `context` in place of a line and a column."""
    try:
        yield
    except ExactPSJSError as error:
        raise type(error)(f"{context}: {error.message}") from None
