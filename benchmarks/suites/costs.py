"""Lengths and variances, each beside the work of the same model."""

from collections.abc import Iterator
from pathlib import Path

from ..families.treebank import treebank
from ..measure import EXACTPSJS, measure


def run(scratch: Path) -> Iterator[tuple[object, ...]]:
    yield "model", "quantity", "`value`", "against the first"
    (grammar := scratch / "treebank-100000.pcfg").write_text(treebank(100_000), encoding="utf-8")
    games = [(f"example:game-{game}", ["work(v2)", "var(work(v2))"]) for game in ("par", "seq", "ybw")]
    for model, quantities in [(grammar, ["work", "length", "var(length)"]), *games]:
        runs = [measure(*EXACTPSJS, "value", model, quantity) for quantity in quantities]
        for quantity, found in zip(quantities, runs):
            yield Path(model).stem, f"`{quantity}`", found, f"{found.seconds / runs[0].seconds:.1f}"
