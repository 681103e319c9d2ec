"""The models that ship in the package."""

from collections.abc import Callable
from pathlib import Path

from ..errors import InputError, expect, suggestion
from . import divide_and_conquer, game_trees


def _file(name: str) -> Callable[[], str]:
    return lambda: (Path(__file__).parent / name).read_text(encoding="utf-8")


GALLERY = (
    "walk",
    "ruin",
    "race",
    "coupons",
    "fair_die",
    "quicksort",
    "family",
    "busy_period",
    "meeting",
    "formulas",
)
EXAMPLES: dict[str, Callable[[], str]] = {
    "running": _file("running.psjs"),
    "binary": _file("binary.psjs"),
    "divide-and-conquer": divide_and_conquer.text,
    "game-par": game_trees.par,
    "game-seq": game_trees.seq,
    "game-ybw": game_trees.ybw,
    "tree.py": _file("programs/tree.py"),
    "div_con.py": _file("programs/div_con.py"),
    "par_max.py": _file("programs/par_max.py"),
    "seq_max.py": _file("programs/seq_max.py"),
    "ybw_max.py": _file("programs/ybw_max.py"),
    **{f"{name}.py": _file(f"programs/{name}.py") for name in GALLERY},
}


def summaries() -> dict[str, str]:
    """Each example's name, with its opening comment."""
    return {name: text().partition("\n")[0].strip('#" ') for name, text in EXAMPLES.items()}


def example(name: str) -> str:
    """The text of a shipped model, which `load("example:NAME")` reads.

    >>> print(example("binary").splitlines()[1])
    param p = 1/2
    """
    if expect(name, str, "the name") not in EXAMPLES:
        hint = suggestion(name, EXAMPLES) or f"; the examples are {', '.join(EXAMPLES)}"
        raise InputError(f"unknown example {name}{hint}")
    return EXAMPLES[name]()
