"""Parses a program with `ast`, and refuses syntax that is outside the subset."""

import ast
import warnings
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, TypeAlias

from ..clock import checkpoint
from ..errors import ExactPSJSError, InputError, LimitError, Place, shorten
from ..limits import MAX_NESTING
from ..rationals import read_decimal
from .limits import MAX_SOURCE_CHARACTERS

Node: TypeAlias = ast.expr | ast.stmt

_ALLOWED = (
    *(ast.FunctionDef, ast.Import, ast.ImportFrom, ast.Return, ast.Assign, ast.AugAssign, ast.AnnAssign),
    *(ast.For, ast.While, ast.If, ast.Expr, ast.Pass, ast.Break, ast.Continue, ast.Global, ast.Assert),
    *(ast.BoolOp, ast.BinOp, ast.UnaryOp, ast.IfExp, ast.Compare, ast.Call, ast.Constant, ast.Name),
    *(ast.Tuple, ast.List, ast.Subscript, ast.Slice, ast.Dict, ast.Attribute),
    *(ast.ListComp, ast.GeneratorExp, ast.JoinedStr, ast.FormattedValue),
)
# By the name of the node's class: what to call it, and what to write instead.
_REFUSED = {
    **dict.fromkeys(("Set", "SetComp"), ("a set", "use a tuple or a list")),
    **dict.fromkeys(("AsyncFunctionDef", "Await"), ("async code", "use parallel(…)")),
    **dict.fromkeys(("Yield", "YieldFrom"), ("yield", "")),
    "DictComp": ("a comprehension of a dictionary", "write the entries out"),
    "Lambda": ("lambda", "use def"),
    "ClassDef": ("a class", ""),
    "Delete": ("del", "use .pop(…)"),
    "Raise": ("raise", "use assert"),
    "NamedExpr": (":=", "assign in a statement of its own"),
    "Starred": ("unpacking with *", ""),
    "Match": ("match", "use if and elif"),
}
_MOST_PROBLEMS = 50


def place(node: Node) -> Place:
    return Place(None, node.lineno, node.col_offset + 1)


def outside(what: str, node: Node, advice: str = "") -> InputError:
    message = f"{what} is outside the subset of Python that programs use"
    return InputError(f"{message}; {advice}" if advice else message, place(node))


def is_script_block(node: ast.AST) -> bool:
    """Whether this is `if __name__ == "__main__":`, which is for plain Python alone."""
    match node:
        case ast.If(test=ast.Compare(left=left, ops=[ast.Eq()], comparators=[right]), orelse=[]):
            sides = {ast.dump(side) for side in (left, right) if isinstance(side, ast.Name | ast.Constant)}
            return sides == {ast.dump(ast.Name("__name__", ast.Load())), ast.dump(ast.Constant("__main__"))}
    return False


class Problems:
    """All that is outside the subset, so that one run can list it."""

    def __init__(self) -> None:
        self._errors: dict[tuple[int, int, str], InputError] = {}
        self._refused: set[ast.AST] = set()

    def __bool__(self) -> bool:
        return bool(self._errors)

    def add(self, error: InputError, node: ast.AST | None = None) -> bool:
        """Notes the error, and tells whether it is new. A `node` is one that the later passes are to skip."""
        self._refused.update([node] if node else [])
        key = (error.line or 0, error.column or 0, error.message)
        return self._errors.setdefault(key, error) is error

    def is_refused(self, node: ast.AST) -> bool:
        return node in self._refused

    def report(self) -> None:
        """Raises the first error in the file, with a line for each of the others."""
        if self._errors:
            (line, column, message), *others = sorted(self._errors)
            lines = [f"also at {key[0]}:{key[1]}: {key[2]}" for key in others[:_MOST_PROBLEMS]]
            lines += [f"and {len(others) - _MOST_PROBLEMS:,} more"] * (len(others) > _MOST_PROBLEMS)
            raise InputError("\n".join([message, *lines]), Place(None, line or None, column or None))


class Text:
    """Parsed source. In its tree a decimal is a Fraction, and a column counts characters, not bytes."""

    def __init__(self, text: str) -> None:
        self.lines, self.problems = text.split("\n"), Problems()
        self.statements = [node for node in _parse(text).body if not is_script_block(node)]
        # Children go on the stack in reverse, so that the first limit in the file is the one reported.
        stack: list[tuple[ast.AST, int]] = [(node, 0) for node in reversed(self.statements)]
        while stack:
            checkpoint()
            node, depth = stack.pop()
            if isinstance(node, ast.expr | ast.stmt):
                self._prepare(node, depth)
            stack += [(child, depth + deeper) for child, deeper in _children(node)][::-1]

    def _prepare(self, node: Node, depth: int) -> None:
        node.col_offset = _column(self.lines[node.lineno - 1], node.col_offset)
        node.end_col_offset = _column(self.lines[(node.end_lineno or 1) - 1], node.end_col_offset or 0)
        if depth > MAX_NESTING:
            raise LimitError(f"the program is past the nesting limit of {MAX_NESTING}", place(node))
        try:
            _check(node)
        except InputError as error:
            self.problems.add(error, node)
        if isinstance(node, ast.Constant) and isinstance(node.value, float):
            try:
                written = self.segment(node).replace("_", "")
                if not _is_spelling(
                    written, node.value
                ):  # Python 3.11 may misplace the parts of an f-string.
                    raise outside("a decimal in this f-string", node, "assign it to a name first")
                exact: Any = read_decimal(written)
            except ExactPSJSError as error:
                raise error.at(place(node)) from None
            node.value = exact

    def segment(self, node: Node) -> str:
        """The node's source, as far as its first line goes."""
        line = self.lines[node.lineno - 1]
        if node.end_lineno == node.lineno:
            return line[node.col_offset : node.end_col_offset]
        return line[node.col_offset :].rstrip() + " …"

    def quoted(self, node: Node) -> str:
        return f"`{shorten(self.segment(node), 80)}`"


def _is_spelling(written: str, number: float) -> bool:
    try:
        return float(written) == number
    except ValueError:
        return False


def _parse(text: str) -> ast.Module:
    if len(text) > MAX_SOURCE_CHARACTERS:
        raise LimitError(f"the program is past the limit of {MAX_SOURCE_CHARACTERS:,} characters")
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text)
    except SyntaxError as error:
        where = Place(None, error.lineno or 1, max(error.offset or 1, 1))
        if error.msg.startswith("too many"):
            raise LimitError(f"the program is past Python's nesting limit: {error.msg}", where) from None
        if error.msg.startswith("Exceeds the limit"):
            message = "a literal is past Python's limit of 4,300 digits; write it with ** or an exponent"
            raise LimitError(message, where) from None
        raise InputError(f"this is not Python: {error.msg}", where) from None
    except (RecursionError, MemoryError):
        raise LimitError(f"the program is past the nesting limit of {MAX_NESTING}", _longest(text)) from None
    except ValueError as error:
        raise InputError(f"this is not Python: {error}") from None


def _longest(text: str) -> Place:
    """The parser does not say where it gave up, but such depth takes a long line."""
    lengths = [len(line) for line in text.split("\n")]
    return Place(None, lengths.index(max(lengths)) + 1, 1) if max(lengths) > MAX_NESTING else Place()


def _column(line: str, byte_offset: int) -> int:
    return byte_offset if line.isascii() else _columns(line)[min(byte_offset, len(line.encode()))]


@lru_cache(maxsize=16)
def _columns(line: str) -> list[int]:
    return [column for column, letter in enumerate(line + " ") for _ in letter.encode()]


def _children(node: ast.AST) -> Iterator[tuple[ast.AST, bool]]:
    """The parts that have a meaning, which annotations do not, each with whether it is nested deeper."""
    for field, content in ast.iter_fields(node):
        if field not in ("annotation", "returns"):
            for child in content if isinstance(content, list) else [content]:
                if isinstance(child, ast.AST):
                    is_elif = isinstance(node, ast.If) and field == "orelse" and elif_of(node) is child
                    yield child, not is_elif


def elif_of(node: ast.If) -> ast.If | None:
    return node.orelse[0] if len(node.orelse) == 1 and isinstance(node.orelse[0], ast.If) else None


def _check(node: Node) -> None:
    if not isinstance(node, _ALLOWED):
        kind = type(node).__name__
        what, advice = _REFUSED.get(kind, (kind.lower(), ""))
        raise outside(what, node, advice)
    match node:
        case ast.Constant(value=value) if not (value is None or isinstance(value, int | float | str)):
            raise outside(f"a value of the type {type(value).__name__}", node)
        case ast.BinOp(op=ast.MatMult()) | ast.AugAssign(op=ast.MatMult()):
            raise outside("@", node)
        case ast.FunctionDef(decorator_list=[decorator, *_]):
            raise outside("a decorator", decorator)
        case ast.FunctionDef(args=arguments) if arguments.vararg or arguments.kwarg:
            raise outside("a parameter with * or **", node)
        case ast.Call(keywords=keywords) if any(keyword.arg is None for keyword in keywords):
            raise outside("unpacking with **", node)
        case ast.Dict(keys=keys) if None in keys:
            raise outside("unpacking with **", node)
        case ast.ListComp(generators=clauses) | ast.GeneratorExp(generators=clauses):
            if any(clause.is_async for clause in clauses):
                raise outside("async code", node)
        case ast.Compare(left=first, ops=signs, comparators=others):
            for sign, *sides in zip(signs, [first, *others], others):
                if isinstance(sign, ast.Is | ast.IsNot) and not any(map(_is_singleton, sides)):
                    raise outside("`is` with anything but None, True or False", node, "use ==")


def _is_singleton(node: ast.expr) -> bool:
    return isinstance(node, ast.Constant) and (node.value is None or isinstance(node.value, bool))
