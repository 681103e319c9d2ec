"""The Coq sources in `theory/`, as parts of one file."""

import re
from importlib.resources import files

# Each needs only those before it.
FILES = """
    Semantics Sums Tables Operators Graph Equations Means Tails Runs Simulation Quantities
    Facts BlockRules ClassRules WorkRules Fields Claims Checker Witnesses
""".split()  # noqa: SIM905
_REQUIRE = re.compile(r"^(From ExactPSJS )?Require (?:Import|Export) (.*)\.\n", re.MULTILINE)


def source(name: str) -> str:
    return (files(__package__) / "theory" / f"{name}.v").read_text(encoding="ascii")


def imports() -> str:
    """All the standard modules are loaded first, so that none can hide a name that the statement uses."""
    lists = [modules for name in FILES for ours, modules in _REQUIRE.findall(source(name)) if not ours]
    return f"From Coq Require Import {' '.join(dict.fromkeys(' '.join(lists).split()))}."


def semantics() -> str:
    return _without_imports(FILES[0])


def checker() -> str:
    return "\n\n".join(map(_without_imports, FILES[1:]))


def _without_imports(name: str) -> str:
    return _REQUIRE.sub("", source(name)).strip()
