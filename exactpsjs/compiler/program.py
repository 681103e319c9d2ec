"""Reads the top level of a program: imports, parameters, constants and functions, and then its start."""

import ast
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from ..errors import ExactPSJSError, InputError, Place, shorten, suggestion
from ..model.expressions import Exact, Parameters, evaluate
from .code import Constant, Function, Signature, Tick
from .expressions import ExpressionLowering
from .operations import number, unpacked
from .scope import LANG, MODULES, PARAM, Library, Scope, Table, bind
from .statements import lower
from .syntax import Text, outside, place
from .values import Value, lifted, value_text

# Their names serve annotations, which are ignored.
_IGNORED_MODULES = ("__future__", "typing")
_PLAIN_FRACTION = re.compile(r"-?[0-9]+(?:/[0-9]+)?")


class Program:
    """A program with its functions lowered and its parameters set."""

    def __init__(self, source: str, overrides: Mapping[str, Exact]) -> None:
        self.text = Text(source)
        self.scope = Scope()
        self._parameters = Parameters(overrides)
        self._functions: list[Function] = []
        for statement in self.text.statements:
            try:
                self._statement(statement)
            except ExactPSJSError as error:
                raise error.at(place(statement)) from None
        self.parameters = self._parameters.finish()
        for function in self._functions:
            lower(function, self.scope)

    @property
    def costs(self) -> tuple[str, ...]:
        instructions = (each for function in self._functions for each in function.code)
        return tuple(sorted({each.account for each in instructions if isinstance(each, Tick)}))

    def start(self, call: str | None) -> tuple[Function, list[Value]]:
        """The function to start from and its arguments, for `f(3)`, for `f`, or by default for `main()`."""
        if call is not None:
            with _within(f"in the start {shorten(call)!r}"):
                return self._call(_expression(call))
        main = self.scope.names.get("main")
        try:
            return self._call(ast.Name("main"))
        except InputError as error:
            where = place(main.node) if isinstance(main, Function) else Place(None, 1, 1)
            raise InputError(
                f"{error.message}; or name the first call, as in --start 'f(3)'", where
            ) from None

    def _call(self, node: ast.expr) -> tuple[Function, list[Value]]:
        call = node if isinstance(node, ast.Call) else ast.Call(node, [], [])
        if not isinstance(call.func, ast.Name):
            raise InputError("expected a call, such as f(3)")
        function = self.scope.names.get(call.func.id)
        if not isinstance(function, Function):
            hint = suggestion(call.func.id, [each.name for each in self._functions])
            raise InputError(f"the program has no function {call.func.id}{hint.rstrip('?')}")
        given = [self._constant(argument) for argument in call.args]
        named = {keyword.arg or "": self._constant(keyword.value) for keyword in call.keywords}
        operands = bind(function.signature, given, named)
        return function, [operand.value for operand in operands if isinstance(operand, Constant)]

    def _constant(self, node: ast.expr) -> Constant:
        return ExpressionLowering(self.scope).constant(node)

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
            raise outside(f"importing {alias.name}", node, f"randomness comes from {LANG}")

    def _import_from(self, node: ast.ImportFrom) -> None:
        module = "." * node.level + (node.module or "")
        if module in _IGNORED_MODULES:
            return
        if module not in MODULES:
            raise outside(f"importing {module}", node, f"randomness comes from {LANG}")
        known = MODULES[module]
        for alias in node.names:
            for name in known if alias.name == "*" else [alias.name]:
                if name not in known:
                    hint = suggestion(name, known) or f"; it can import {', '.join(known)}"
                    raise InputError(f"a program cannot import {name} from {module}{hint}")
                self.scope.names[alias.asname or name] = Library(f"{module}.{name}")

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
            case [ast.Name(id=name)], ast.Dict(keys=keys, values=chances):
                parts = [part for entry in zip(keys, chances) for part in entry if part]
                self.scope.names[name] = Table(tuple([self._constant(part).value for part in parts]))
            case _:
                value = self._constant(node).value
                for target in targets:
                    self._assign(target, value)

    def _assign(self, target: ast.expr, value: Value) -> None:
        if isinstance(target, ast.Name):
            self.scope.names[target.id] = Constant(value)
        elif not isinstance(target, ast.Tuple):
            raise outside("assignment to an item or an attribute", target)
        else:
            for element, item in zip(target.elts, unpacked(value, len(target.elts))):
                self._assign(element, item)

    def _parameter(self, name: str, call: ast.Call) -> Constant:
        if len(call.args) != 1 or call.keywords:
            raise InputError('param takes 1 argument, its default, as in param("1/3")', place(call))
        given = self._constant(call.args[0]).value
        try:
            known = self._parameters.values
            default = evaluate(given, known) if type(given) is str else number(given, "a parameter")
        except ExactPSJSError as error:
            raise error.at(place(call.args[0])) from None
        return Constant(lifted(self._parameters.declare(name, default)))


def spell_exit(spelling: str) -> str:
    """The name of the exit for a returned value, however a query writes that value.

    >>> [spell_exit(text) for text in ("0.5", "(0, 1)", '"a"', "2/2", "True")]
    ['1/2', '(0,1)', "'a'", '1', 'True']
    """
    with _within(f"{shorten(spelling)} is not a value such as True, 2, 1/2, 'a' or (0,1)"):
        if _PLAIN_FRACTION.fullmatch(spelling):  # It may have more digits than Python's parser reads.
            return value_text(lifted(evaluate(spelling, {})))
        return value_text(ExpressionLowering(Scope()).constant(_expression(spelling)).value)


def _expression(source: str) -> ast.expr:
    match Text(source.strip()).statements:
        case [ast.Expr(value=node)]:
            return node
    raise InputError("expected one expression")


@contextmanager
def _within(context: str) -> Iterator[None]:
    """For text that is not in the file: errors get `context` in place of a line and a column."""
    try:
        yield
    except ExactPSJSError as error:
        raise type(error)(f"{context}: {error.message}") from None
