"""Which names of a Python file stand for a value that the file changes after it has spelled it out."""

import ast
from collections.abc import Iterator

_CHANGING_METHODS = {
    "append",
    "extend",
    "insert",
    "remove",
    "pop",
    "popitem",
    "clear",
    "update",
    "setdefault",
}
# The Fuzzing Book's, which change their first argument.
_CHANGING_FUNCTIONS = {"set_prob", "set_opts", "duplicate_context"}


def called_name(call: ast.Call) -> str:
    return call.func.attr if isinstance(call.func, ast.Attribute) else written(getattr(call.func, "id", ""))


def written(name: str) -> str:
    """The name as it was before `rename_locals`."""
    return name.partition("@")[0]


def rename_locals(nodes: list[ast.AST]) -> None:
    """Gives each function's own names an ending, so that one name is one variable in all of the file."""
    for function in reversed([node for node in nodes if isinstance(node, ast.FunctionDef)]):
        inside = list(ast.walk(function))
        names = [node for node in inside if isinstance(node, ast.Name) and written(node.id) == node.id]
        own = {name.id for name in names if isinstance(name.ctx, ast.Store)}
        own |= {formal.arg for formal in function.args.args}
        own -= {name for node in inside if isinstance(node, ast.Global | ast.Nonlocal) for name in node.names}
        for name in names:
            name.id += f"@{function.lineno}" * (name.id in own)


def changes(nodes: list[ast.AST], assignments: list[tuple[str, ast.expr]]) -> dict[str, int]:
    """A line that may change each name's value in place, also through another name for it or for a part."""
    lines: dict[str, int] = {}
    for node in nodes:
        if isinstance(node, ast.Subscript) and not isinstance(node.ctx, ast.Load):
            lines[_root(node)] = node.lineno
        elif isinstance(node, ast.AugAssign) and isinstance(node.value, ast.List | ast.Dict):
            lines[_root(node.target)] = node.lineno
        elif isinstance(node, ast.Call) and called_name(node) in _CHANGING_METHODS:
            lines[_root(node.func)] = node.lineno
        elif isinstance(node, ast.Call) and called_name(node) in _CHANGING_FUNCTIONS and node.args:
            lines[_root(node.args[0])] = node.lineno
    aliases = [(name, _root(value)) for name, value in _bindings(nodes, assignments)]
    while found := {other: lines[name] for name, other in aliases if name in lines and other not in lines}:
        lines.update(found)
    return lines


def _bindings(
    nodes: list[ast.AST], assignments: list[tuple[str, ast.expr]]
) -> Iterator[tuple[str, ast.expr]]:
    for name, value in assignments:
        if not isinstance(value, ast.Call) or called_name(value) in ("get", "copy"):
            yield name, value
    functions = {node.name: node for node in nodes if isinstance(node, ast.FunctionDef)}
    for node in nodes:
        if isinstance(node, ast.For):
            yield from ((part.id, node.iter) for part in ast.walk(node.target) if isinstance(part, ast.Name))
        elif isinstance(node, ast.Call) and (function := functions.get(called_name(node))):
            formals = [formal.arg for formal in function.args.args if formal.arg != "self"]
            given = [*zip(formals, node.args), *((keyword.arg, keyword.value) for keyword in node.keywords)]
            yield from ((f"{formal}@{function.lineno}", value) for formal, value in given)


def _root(node: ast.AST) -> str:
    """`a` in `a[1].b()`."""
    while isinstance(node, ast.Subscript | ast.Attribute | ast.Call):
        node = node.func if isinstance(node, ast.Call) else node.value
    return getattr(node, "id", "")
