"""Recursive programs with about 20,000 unknowns: compiling alone, and `value term` to 15 digits with it."""

import json
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

import exactpsjs

from ..families.programs import FAMILIES, unknowns
from ..measure import EXACTPSJS, measure


def run(scratch: Path) -> Iterator[list[object]]:
    yield [
        "Program",
        "Symbols",
        "Unknowns",
        "`convert --to psjs`",
        "`value term`",
        "`check --model`",
        "`term`",
    ]
    for name, family in FAMILIES.items():
        path, certificate = scratch / f"{name}.py", scratch / f"{name}.json"
        path.write_text(family(), encoding="utf-8")
        compiling = measure(*EXACTPSJS, "convert", path, "--to", "psjs")
        solving = measure(*EXACTPSJS, "value", path, "term", "--cert", certificate, "--json")
        checking = measure(*EXACTPSJS, "check", certificate, "--model", path)
        model, term = exactpsjs.load(path), float(Fraction(json.loads(solving.output)["lower"]))
        yield [
            name,
            f"{len(model.rows):,}",
            f"{unknowns(model):,}",
            compiling,
            solving,
            checking,
            f"{term:.6f}",
        ]
