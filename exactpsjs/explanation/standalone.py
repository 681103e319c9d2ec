"""`kit`: the checker's own source, joined into one file that runs on a bare Python."""

import ast
from collections import Counter, defaultdict
from collections.abc import Iterator
from graphlib import TopologicalSorter
from importlib.resources import files

from .. import __version__, checker

_HEAD = f'''#!/usr/bin/env python3
"""The certificate checker of exactpsjs {__version__}, in one file. It needs Python 3.11 and nothing else.

    python3 THIS_FILE CERTIFICATE.json ...

It rebuilds everything from the model in each certificate, and prints the claims that are proved.
Exit status: 0 all are valid; 1 one is invalid; 2 one cannot be read; 4 an internal error.

`exactpsjs kit` joined the modules of exactpsjs/checker, and changed only their imports. To review it, begin
at `verify`, near the end. docs/soundness.md of exactpsjs proves each rule. The licence is MIT.
"""
'''


def kit() -> str:
    """The source of the checker as one Python file, to submit beside certificates.

    >>> "def verify(" in kit()
    True
    """
    folder = files(checker)
    names = sorted(entry.name for entry in folder.iterdir() if entry.name.endswith(".py"))
    return joined({name: folder.joinpath(name).read_text("utf-8") for name in names if name != "__init__.py"})


def joined(sources: dict[str, str]) -> str:
    """The modules, by file name, each after those that it imports."""
    trees = {name: ast.parse(source) for name, source in sources.items()}
    _refuse_clashes(trees)
    needs = {
        name: [
            f"{node.module or alias.name}.py"
            for node in tree.body
            if isinstance(node, ast.ImportFrom) and node.level
            for alias in node.names
        ]
        for name, tree in trees.items()
    }
    # The command comes last, since it runs as soon as it is read.
    order = sorted(TopologicalSorter(needs).static_order(), key=lambda name: name == "__main__.py")
    parts = [_without_imports(name, sources[name], trees[name]) for name in order]
    return "\n\n\n".join([f"{_HEAD}\n{_imports(trees)}", *parts]) + "\n"


def _imports(trees: dict[str, ast.Module]) -> str:
    modules, members = set[str](), defaultdict[str, set[str]](set)
    for node in (node for tree in trees.values() for node in tree.body):
        if isinstance(node, ast.Import):
            modules.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            members[str(node.module)].update(alias.name for alias in node.names)
    lines = [f"from {module} import {', '.join(sorted(members[module]))}" for module in sorted(members)]
    return "\n".join([*(f"import {module}" for module in sorted(modules)), *lines])


def _without_imports(name: str, source: str, tree: ast.Module) -> str:
    docstring = ast.get_docstring(tree) or ""
    dropped = [node for node in tree.body if isinstance(node, ast.Import | ast.ImportFrom)]
    dropped_lines = {
        number
        for node in (*tree.body[: bool(docstring)], *dropped)
        for number in range(node.lineno, (node.end_lineno or node.lineno) + 1)
    }
    kept = [line for number, line in enumerate(source.split("\n"), 1) if number not in dropped_lines]
    heading = [f"# ==== {name} ====", *(f"# {line}".rstrip() for line in docstring.splitlines())]
    return "\n".join([*heading, "", "\n".join(kept).strip()])


def _bindings(tree: ast.Module, module: str) -> Iterator[tuple[str, str]]:
    """Each global name of a module, with the module that it comes from."""
    for node in tree.body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name, module
        elif isinstance(node, ast.Import | ast.ImportFrom):
            if any(alias.asname for alias in node.names):
                raise RuntimeError(f"{module} renames an import, which one file cannot follow")
            if isinstance(node, ast.Import) or not node.level:
                yield from ((alias.name, getattr(node, "module", "")) for alias in node.names)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                yield from ((part.id, module) for part in ast.walk(target) if isinstance(part, ast.Name))


def _refuse_clashes(trees: dict[str, ast.Module]) -> None:
    """In one file, a name that two modules define would silently mean the later one."""
    bindings = {binding for module, tree in trees.items() for binding in _bindings(tree, module)}
    if clashes := sorted(name for name, count in Counter(name for name, _ in bindings).items() if count > 1):
        raise RuntimeError(f"two modules of the checker define {', '.join(clashes)}")
