"""A bound on the degree, in a parameter, of the probabilities and the costs of a program's steps.

It is found only if the parameter reaches nothing but probabilities and costs, through plain arithmetic.
A step makes each draw and tick in its function's text at most once, so their degrees add up to a bound.
"""

import ast
import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ...compiler.code import Constant
from ...compiler.program import Program
from ...compiler.samplers import SAMPLERS
from ...compiler.scope import LANG, PARAM, Library
from ...compiler.values import Dict
from ...formats.source import Source
from ...model.expressions import PARAMETER_PATTERN
from . import NoProof


class _Degree(NamedTuple):
    """Of a quotient of polynomials whose denominator is the same whatever the local variables hold."""

    above: int
    below: int

    def plus(self, other: "_Degree") -> "_Degree":
        return _Degree(max(self.above + other.below, other.above + self.below), self.below + other.below)


_CONSTANT = _Degree(0, 0)


def _refusal(node: ast.AST | None = None) -> NoProof:
    place = f" in line {node.lineno}" if isinstance(node, ast.expr | ast.stmt) else ""
    return NoProof(
        f"the program's use of the parameter{place} is not plain arithmetic in a probability or a cost"
    )


def _names(nodes: Iterable[ast.AST], context: type[ast.expr_context] = ast.expr_context) -> list[str]:
    parts = (part for node in nodes for part in ast.walk(node))
    return [part.id for part in parts if isinstance(part, ast.Name) and isinstance(part.ctx, context)]


class ProgramDegree:
    """`bound` is the degree, and `varying` has the module's names that depend on the parameter."""

    def __init__(self, source: Source, parameter: str) -> None:
        program = Program(source.text, source.params)
        self._scope, self._locals = program.scope, set[str]()
        self.varying: dict[str, _Degree] = {}
        functions = [node for node in program.text.statements if isinstance(node, ast.FunctionDef)]
        assignments = [
            node for node in program.text.statements if isinstance(node, ast.Assign | ast.AnnAssign)
        ]
        assigned = _names(assignments, ast.Store)
        if len(set(assigned)) < len(assigned):
            raise NoProof("the program assigns a name twice at its top level")
        for assignment in assignments:
            self._assign(assignment, parameter, source.params)
        if not self.varying.keys().isdisjoint(self._scope.variables):
            raise NoProof("the program assigns a global that depends on the parameter")
        if self._mentions(source.start or "") or any(self._varies(node.args) for node in functions):
            raise _refusal()
        self.bound = max(map(self._function, functions), default=0)

    def _mentions(self, text: str) -> bool:
        return not self.varying.keys().isdisjoint(re.findall(PARAMETER_PATTERN, text))

    def _varies(self, node: ast.AST) -> bool:
        return any(name in self.varying and name not in self._locals for name in _names([node]))

    def _assign(self, node: ast.Assign | ast.AnnAssign, parameter: str, given: Mapping[str, object]) -> None:
        value, targets = node.value, node.targets if isinstance(node, ast.Assign) else [node.target]
        if isinstance(value, ast.Call) and self._scope.meaning(value.func) == PARAM:
            (name,) = _names(targets)
            if name == parameter:
                self.varying[name] = _Degree(1, 0)
                return
            value = self._spelled(given[name]) if name in given else self._default(value.args[0])
        if value is not None and self._varies(value):
            if not all(isinstance(target, ast.Name) for target in targets):
                raise _refusal(node)
            self.varying.update(dict.fromkeys(_names(targets), self._degree(value)))

    def _default(self, node: ast.expr) -> ast.expr | None:
        if isinstance(node, ast.Constant):
            return self._spelled(node.value)
        # A string that is put together might spell the parameter.
        meanings = [self._scope.names.get(name) for name in _names([node])]
        values = [
            each.value for each in (*ast.walk(node), *meanings) if isinstance(each, ast.Constant | Constant)
        ]
        if any(isinstance(value, str | tuple | Dict) for value in values) or any(
            isinstance(part, ast.Call | ast.JoinedStr | ast.Attribute)
            and self._scope.meaning(getattr(part, "func", part)) != Library("fractions.Fraction")
            for part in ast.walk(node)
        ):
            raise _refusal(node)
        return node

    def _spelled(self, value: object) -> ast.expr | None:
        """The expression in a string that gives a parameter its value, if that varies."""
        if not isinstance(value, str) or not self._mentions(value):
            return None
        try:
            return ast.parse(value.strip().replace("^", "**"), mode="eval").body
        except (SyntaxError, RecursionError):
            raise _refusal() from None

    def _function(self, node: ast.FunctionDef) -> int:
        arguments = [part.arg for part in ast.walk(node.args) if isinstance(part, ast.arg)]
        private = [part.target for part in ast.walk(node) if isinstance(part, ast.comprehension)]
        if not self.varying.keys().isdisjoint(_names(private)):
            raise _refusal(node)
        self._locals = {*arguments, *_names(node.body, ast.Store), *self._scope.variables}
        total, waiting = 0, list[ast.AST](node.body)
        while waiting:
            part = waiting.pop()
            if isinstance(part, ast.Call) and (degree := self._draw(part)) is not None:
                total += degree
            elif isinstance(part, ast.Name) and self._varies(part):
                raise _refusal(part)
            else:
                waiting += ast.iter_child_nodes(part)
        return total

    def _draw(self, call: ast.Call) -> int | None:
        """The degree of a draw whose probabilities vary, or of a tick whose costs do."""
        meaning = self._scope.meaning(call.func) if self._varies(call) else None
        if meaning == Library(f"{LANG}.tick"):
            amounts = *call.args, *(keyword.value for keyword in call.keywords)
            return sum(max(self._degree(amount)) for amount in amounts)
        for name in ("flip", "binomial", "choice"):
            if meaning == Library(f"{LANG}.{name}"):
                given = dict(zip(SAMPLERS[name].parameters, call.args))
                given.update({keyword.arg or "": keyword.value for keyword in call.keywords})
                trials = self._whole(given.pop("n")) if "n" in given else 1
                return max(trials, 1) * sum(max(self._degree(chance)) for chance in given.values())
        return None

    def _whole(self, node: ast.expr) -> int:
        is_global = isinstance(node, ast.Name) and node.id not in self._locals and not self._varies(node)
        known = self._scope.meaning(node) if is_global else node
        if isinstance(known, ast.Constant | Constant) and type(known.value) is int and known.value >= 0:
            return known.value
        raise NoProof(f"the count or exponent in line {node.lineno} of the program is not a constant")

    def _is_fixed(self, node: ast.expr) -> bool:
        """Whether this is the same function of the parameter whenever it is evaluated."""
        has_call = any(isinstance(part, ast.Call) for part in ast.walk(node))
        return not has_call and self._locals.isdisjoint(_names([node]))

    def _degree(self, node: ast.expr) -> _Degree:
        if not self._varies(node):
            return _CONSTANT
        match node:
            case ast.Name(id=name):
                return self.varying[name]
            case ast.UnaryOp(op=ast.USub() | ast.UAdd(), operand=operand):
                return self._degree(operand)
            case ast.BinOp(left, ast.Add() | ast.Sub(), right):
                return self._degree(left).plus(self._degree(right))
            case ast.BinOp(left, ast.Mult(), right):
                first, second = self._degree(left), self._degree(right)
                return _Degree(first.above + second.above, first.below + second.below)
            case ast.BinOp(left, ast.Div(), right) if self._is_fixed(right) or not self._varies(right):
                first, second = self._degree(left), self._degree(right)
                return _Degree(first.above + second.below, first.below + second.above)
            case ast.BinOp(left, ast.Pow(), right):
                base, exponent = self._degree(left), self._whole(right)
                return _Degree(base.above * exponent, base.below * exponent)
            case ast.IfExp(test, body, orelse) if not self._varies(test):
                return self._degree(body).plus(self._degree(orelse))
            case ast.Dict(keys, values) if not any(key is None or self._varies(key) for key in keys):
                total = _CONSTANT
                for chance in values:
                    total = total.plus(self._degree(chance))
                return total
        raise _refusal(node)
