"""Imports point one way."""

import ast
from pathlib import Path

import exactpsjs

PACKAGE = Path(exactpsjs.__file__).parent
# Each part may import only those before it.
ORDER = """
    checker errors limits clock files rationals display model lang numeric series examples formats compiler
    smt rules prover overview distributions parametric explanation auditing testing cli __init__ __main__
""".split()  # noqa: SIM905


def test_imports_point_one_way():
    upward = []
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        imports = [n for n in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(n, ast.ImportFrom)]
        used = {node.module.partition(".")[0] for node in imports if node.level == len(parts) and node.module}
        upward += [f"{path} imports {name}" for name in used if ORDER.index(name) > ORDER.index(parts[0])]
    assert upward == []
