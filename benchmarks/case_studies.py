"""Remakes the paper's case studies: prints the tables of docs/case-studies.md, and draws its pictures.

`python -m benchmarks.case_studies [FOLDER]` writes the pictures to FOLDER, by default docs/images.
"""

import os
import sys
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import exactpsjs
from exactpsjs.display.plots import LOOKS, panels
from exactpsjs.rationals import decimal_text

from .families.binary_par import binary_par

_DIGITS, _DPI = 12, 130
_IMAGES = Path(__file__).parent.parent / "docs" / "images"


class Bounds(NamedTuple):
    lower: Fraction
    upper: Fraction

    def over(self, other: "Bounds") -> "Bounds":
        return Bounds(self.lower / other.upper, self.upper / other.lower)

    def percent_above(self, other: "Bounds") -> "Bounds":
        return Bounds(*(100 * (end - 1) for end in self.over(other)))

    def text(self, places: int) -> str:
        """Rounded to the nearest, which both ends must agree on."""
        lower, upper = (round(end * 10**places) for end in self)
        if lower != upper:
            raise SystemExit(f"{self} is too wide for {places} places")
        return f"{'-' * (lower < 0)}{abs(lower) // 10**places}.{abs(lower) % 10**places:0{places}}"


class Study(NamedTuple):
    """`columns` has, under each heading, the figure at each of `xs`, and `places` says how to round it."""

    variable: str
    xs: Sequence[Fraction]
    columns: dict[str, list[Bounds]]
    places: Sequence[int]

    def texts(self, heading: str) -> list[str]:
        places = self.places[list(self.columns).index(heading)]
        return [bounds.text(places) for bounds in self.columns[heading]]

    def heights(self, heading: str) -> list[float]:
        return [float(bounds.upper) for bounds in self.columns[heading]]

    def table(self) -> str:
        headings = [self.variable, *self.columns]
        rows = [
            headings,
            ["---:"] * len(headings),
            *zip(map(decimal_text, self.xs), *map(self.texts, self.columns)),
        ]
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _values(models: Sequence[exactpsjs.Model], quantity: str) -> list[Bounds]:
    found = [exactpsjs.value(model, quantity, _DIGITS, timeout=None) for model in models]
    return [Bounds(Fraction(each.lower), Fraction(each.upper)) for each in found]


def _speed_ups(models: Sequence[exactpsjs.Model]) -> dict[str, list[Bounds]]:
    work, time = _values(models, "work"), _values(models, "time")
    return {"work": work, "time": time, "speed-up": [*map(Bounds.over, work, time)]}


def divide_and_conquer() -> Study:
    models = [exactpsjs.load("example:divide-and-conquer", {"p": "0.8"}, start=f"N{n}") for n in range(11)]
    return Study("n", [*map(Fraction, range(11))], _speed_ups(models), (6, 6, 4))


def game_trees(ps: Sequence[Fraction] = tuple(Fraction(step, 20) for step in range(7))) -> Study:
    par, seq, ybw = (
        [exactpsjs.load(f"example:game-{name}", {"p": p}) for p in ps] for name in ("par", "seq", "ybw")
    )
    # seq is sequential, so its time is its work.
    baseline = _values(seq, "work(v2)")
    rivals = {
        "time of par (%)": _values(par, "time(v2)"),
        "time of binary par (%)": _values([exactpsjs.loads(binary_par(), {"p": p}) for p in ps], "time(v2)"),
        "time of YBW (%)": _values(ybw, "time(v2)"),
        "work of YBW (%)": _values(ybw, "work(v2)"),
    }
    increases = {heading: [*map(Bounds.percent_above, each, baseline)] for heading, each in rivals.items()}
    return Study("p", ps, {"work and time of seq": baseline, **increases}, (6, 3, 3, 3, 7))


def binary_process() -> Study:
    ps = [Fraction(1, 2) - Fraction(factor, 10**power) for power in range(1, 5) for factor in (3, 1)]
    return Study("p", ps, _speed_ups([exactpsjs.load("example:binary", {"p": p}) for p in ps]), (4, 6, 4))


def draw_divide_and_conquer(study: Study, path: Path) -> None:
    with panels(path, dpi=_DPI) as (axes,):
        for heading, look in zip(("work", "time"), LOOKS):
            axes.plot([*map(float, study.xs)], study.heights(heading), label=heading, **look)
        axes.set(xlabel="oscillation n", ylabel="expected value", ylim=(0, None))
        axes.legend()


def draw_game_trees(study: Study, path: Path) -> None:
    with panels(path, dpi=_DPI) as (axes,):
        axes.axhline(0, color="black", linewidth=0.8, label="seq")
        for name, look in zip(("par", "binary par", "YBW"), LOOKS):
            axes.plot([*map(float, study.xs)], study.heights(f"time of {name} (%)"), label=name, **look)
        axes.set(xlabel="p, the probability that a node has children", ylabel="time relative to seq (%)")
        axes.legend()


def draw_binary_process(study: Study, path: Path) -> None:
    gaps = [float(Fraction(1, 2) - p) for p in study.xs]
    with panels(path, dpi=_DPI) as (axes,):
        for heading, look in zip(study.columns, LOOKS):
            axes.loglog(gaps, study.heights(heading), label=heading, **look)
        axes.set(xlabel="1/2 − p", ylabel="work, time and work / time")
        axes.invert_xaxis()
        axes.legend()


STUDIES = {
    "divide-and-conquer": (divide_and_conquer, draw_divide_and_conquer),
    "game-trees": (game_trees, draw_game_trees),
    "binary-process": (binary_process, draw_binary_process),
}


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, (compute, draw) in STUDIES.items():
        study = compute()
        draw(study, folder / f"{name}.png")
        print(f"## {name}\n\n{study.table()}\n", flush=True)


if __name__ == "__main__":
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # As the command does: the matrices are small.
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else _IMAGES)
