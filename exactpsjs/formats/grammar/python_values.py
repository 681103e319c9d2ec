"""Works out the values that a Python file spells out, from its syntax tree. Nothing in the file is run."""

import ast
import string
import warnings
from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from ...clock import checkpoint
from ...errors import ExactPSJSError, InputError, LimitError, Place, shorten
from ...model.expressions import apply_operator
from ...rationals import read_decimal
from .python_names import called_name, changes, rename_locals, written
from .weights import Weights

MAX_ITEMS = 1_000_000
_OPERATORS: dict[type, str] = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
_ALPHABETS = (
    "ascii_letters",
    "ascii_lowercase",
    "ascii_uppercase",
    "digits",
    "hexdigits",
    "octdigits",
    "printable",
    "punctuation",
    "whitespace",
)


class Module:
    """A parsed file. A name has a value only if it is assigned once, and its value is never changed."""

    def __init__(self, text: str, weights: Weights | None) -> None:
        self.weights, self.items = weights, 0
        self.lines = [line.encode(errors="replace") for line in text.split("\n")]
        try:
            with warnings.catch_warnings(action="ignore"):
                self.tree = ast.parse(text)
        except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
            place = Place(None, getattr(error, "lineno", 1) or 1, getattr(error, "offset", 1) or 1)
            raise InputError(
                f"this is not Python: {getattr(error, 'msg', 'it is nested too deeply')}", place
            ) from None
        self.nodes = list(ast.walk(self.tree))
        rename_locals(self.nodes)
        self.assignments = [
            (target.id, node.value)
            for node in self.nodes
            if isinstance(node, ast.Assign | ast.AnnAssign) and node.value
            for target in (node.targets if isinstance(node, ast.Assign) else [node.target])
            if isinstance(target, ast.Name)
        ]
        stores = (
            node.id for node in self.nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
        )
        self.stores = Counter(stores)
        self.changes = changes(self.nodes, self.assignments)

    def only_value(self) -> object:
        match self.tree.body:
            case [ast.Expr(value)]:
                return self.value(value)
        raise InputError("expected one value")

    def refuse_changed(self, name: str) -> None:
        if name in self.changes:
            message = f"this line may change {shorten(written(name))}, and the file is never run"
            raise InputError(
                f"{message}; save the finished grammar with json.dump", Place(None, self.changes[name], 1)
            )

    def value(self, node: ast.expr, bound: Mapping[str, object] = {}) -> Any:
        """Strings, lists, tuples and dictionaries as Python has them, and numbers as Fractions."""
        checkpoint()
        place = Place(None, node.lineno, node.col_offset + 1)
        try:
            value = self._value(node, bound)
        except ExactPSJSError as error:
            raise error.at(place) from None
        except (TypeError, ValueError, KeyError, OverflowError, RecursionError):
            raise InputError(
                f"{shorten(self.spelling(node), 50)} cannot be worked out without running the file; "
                "write its value out, or save the finished grammar with json.dump",
                place,
            ) from None
        self._count(len(value) if isinstance(value, list | tuple | dict) else 0)
        return value

    def spelling(self, node: ast.expr) -> str:
        end = node.end_col_offset if node.end_lineno == node.lineno else None
        return self.lines[node.lineno - 1][node.col_offset : end].decode(errors="replace")

    def _count(self, items: int) -> None:
        self.items += items
        if self.items > MAX_ITEMS:
            raise LimitError(f"the values in the file are past the limit of {MAX_ITEMS:,} items")

    def _value(self, node: ast.expr, bound: Mapping[str, object]) -> object:
        match node:
            case ast.Constant(str() | None as constant):
                return constant
            case ast.Constant(int() | float() as number) if not isinstance(number, bool):
                return (
                    Fraction(number)
                    if isinstance(number, int)
                    else read_decimal(self.spelling(node).replace("_", ""))
                )
            case ast.Name(name):
                return bound[name] if name in bound else self._named(name)
            case ast.Attribute(ast.Name("string"), name) if name in _ALPHABETS:
                return getattr(string, name)
            case ast.List(parts) | ast.Tuple(parts):
                items = [
                    item
                    for part in parts
                    for item in (
                        self.value(part.value, bound)
                        if isinstance(part, ast.Starred)
                        else [self.value(part, bound)]
                    )
                ]
                return items if isinstance(node, ast.List) else tuple(items)
            case ast.Dict(keys, values):
                merged: dict[object, object] = {}
                for key, part in zip(keys, values):
                    merged |= (
                        {self.value(key, bound): self.value(part, bound)} if key else self.value(part, bound)
                    )
                return merged
            case ast.UnaryOp(ast.USub(), operand):
                return -self.value(operand, bound)
            case ast.BinOp(left, operator, right):
                return self._combined(
                    _OPERATORS[type(operator)], self.value(left, bound), self.value(right, bound)
                )
            case ast.ListComp(item, [ast.comprehension(ast.Name(name), source, [])]):
                return [self.value(item, {**bound, name: each}) for each in self.value(source, bound)]
            case ast.Call(_, arguments, keywords) if all(keyword.arg for keyword in keywords):
                options = {str(keyword.arg): self._option(keyword, bound) for keyword in keywords}
                if isinstance(node.func, ast.Attribute) and called_name(node) in ("strip", "replace"):
                    arguments = [node.func.value, *arguments]
                return self._called(
                    called_name(node), [self.value(each, bound) for each in arguments], options
                )
        raise ValueError

    def _option(self, keyword: ast.keyword, bound: Mapping[str, object]) -> object:
        """Options such as `pre` hold functions, and the grammar's reader refuses them by name."""
        return self.value(keyword.value, bound) if keyword.arg == "prob" else "…"

    def _named(self, name: str) -> object:
        given = [value for known, value in self.assignments if known == name]
        if name == "START_SYMBOL" and not given:
            return "<start>"
        if len(given) != 1 or self.stores[name] != 1:
            if (
                self.weights is not None
                and not self.stores[name]
                and name in self.weights.parameters.overrides
            ):
                return self.weights.parameter(name)
            raise KeyError(name)
        self.refuse_changed(name)
        self._count(1)
        value = self.value(given[0])
        if isinstance(value, Fraction) and self.weights is not None:
            return self.weights.parameter(name, value) if written(name) == name else value
        return value

    def _combined(self, operator: str, left: Any, right: Any) -> object:
        if isinstance(left, Fraction) and isinstance(right, Fraction):
            return apply_operator(operator, left, right)
        if operator == "+":
            self._count(len(left) // 100)
            return left + right
        items, times = (right, left) if isinstance(left, Fraction) else (left, right)
        if operator != "*":
            raise TypeError
        self._count(len(items) * max(_whole(times), 0))
        return items * _whole(times)

    def _called(self, name: str, arguments: list[Any], options: dict[str, object]) -> object:
        """The Fuzzing Book's helpers, which people also copy into their files, and a few built-ins."""
        match name, arguments:
            case "opts" | "dict", []:
                return options
            case "srange" | "list", [items]:
                return list(items)
            case "crange", [str(first), str(last)]:
                return [chr(code) for code in range(ord(first), ord(last) + 1)]
            case "extend_grammar" | "dict" | "deepcopy" | "dedent", [str() | dict() as whole] if not options:
                return whole
            case "extend_grammar", [dict(base), dict(extension)]:
                return base | extension
            case "strip", [str(text)]:
                return text.strip()
            case "replace", [str(text), str(old), str(new)]:
                self._count((text.count(old) * len(new)) // 100)
                return text.replace(old, new)
            case "range", bounds:
                numbers = range(*map(_whole, bounds))
                self._count(len(numbers))
                return [Fraction(number) for number in numbers]
            case "str" | "chr", [number]:
                return number if isinstance(number, str) else (str if name == "str" else chr)(_whole(number))
        raise ValueError


def _whole(number: object) -> int:
    # A parameter that `threshold` follows is a subclass, and must not decide how many rules there are.
    if type(number) is not Fraction or number.denominator != 1:
        raise TypeError
    return number.numerator
