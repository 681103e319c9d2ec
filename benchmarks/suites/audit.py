"""`audit` on 1,000 rows over 100 small models."""

import csv
import json
from collections.abc import Iterator
from fractions import Fraction
from itertools import cycle, islice
from pathlib import Path
from random import Random

import exactpsjs
from exactpsjs.auditing import families

from ..measure import EXACTPSJS, measure

_MODELS, _ROWS_A_MODEL = 100, 10


def _model(number: int) -> exactpsjs.Model:
    """Below, at and above criticality in turn."""
    offset = Fraction(number // 3 % 3 - 1, 20)
    if number % 3 == 0:
        return families.branching_process(4, number, offset)
    return (
        families.queue(2, number, offset) if number % 3 == 1 else families.valued_tree(2, 2, number, offset)
    )


def _rows(scratch: Path, quantities: list[str]) -> Iterator[tuple[str, str, object]]:
    """Every other value is off by 1e-6, or is finite where the truth is not."""
    random = Random(0)
    for number in range(_MODELS):
        model, name = _model(number), f"model-{number}.psjs"
        (scratch / name).write_text(exactpsjs.convert(model, "psjs").text, encoding="utf-8")
        spelled = [quantity.format(*exactpsjs.structure(model).exits * 2) for quantity in quantities]
        truths = {quantity: float(exactpsjs.value(model, quantity, 12).lower) for quantity in spelled}
        for quantity in islice(cycle(spelled), _ROWS_A_MODEL):
            truth = truths[quantity]
            yield name, quantity, random.choice([truth, min(truth, 1e9) * (1 + 1e-6)])


def run(scratch: Path) -> Iterator[tuple[object, ...]]:
    yield "quantities of each model", "audit", "right", "wrong"
    algebraic = [
        "term",
        "work",
        "term({0})",
        "term({1})",
        "finite_space",
        "work(*)",
        "work({0})",
        "work({1})",
    ]
    tables = {
        "`term` and `work`": algebraic[:2],
        "8, with exits and conditions": algebraic,
        "those, `time` and `time(*)`": [*algebraic, "time", "time(*)"],
    }
    for title, quantities in tables.items():
        with (scratch / "results.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([("model", "quantity", "value"), *_rows(scratch, quantities)])
        command = (*EXACTPSJS, "audit", scratch / "results.csv", "--json", "--timeout", 300)
        taken = measure(*command, repeats=1, statuses=(1,))
        counts = json.loads(taken.output)["counts"]
        yield title, taken, counts["right"], counts["wrong"]
