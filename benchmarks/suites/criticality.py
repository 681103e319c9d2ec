"""Critical families of growing size, beside z3 alone. It also draws docs/images/criticality.svg."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import exactpsjs
from exactpsjs.auditing.families import branching_process, ladder, queue

from ..measure import EXACTPSJS, Measurement, measure

_PLOT = Path(__file__).parent.parent.parent / "docs" / "images" / "criticality.svg"
_Z3_SECONDS, _UNDECIDED = 20, 3


class Family(NamedTuple):
    name: str
    model: Callable[[int], exactpsjs.Model]
    sizes: tuple[int, ...]
    power: int  # The number of unknowns, without helpers, is the size to this power.
    queries: tuple[str, ...] = ("term = 1", "work = inf")


_FAMILIES = [
    Family("queue", partial(queue, seed=1), (1, 2, 3, 6, 10, 20, 40, 64, 80, 90, 100), 2),
    Family("branching process", partial(branching_process, seed=1), (1, 3, 6, 20, 60, 200, 600), 1),
    Family("ladder", ladder, (2, 4, 8, 30, 100, 400), 1, ("term < 1", "work = inf")),
]
Curve = list[tuple[int, Measurement]]


def run(scratch: Path) -> Iterator[tuple[object, ...]]:
    yield "family", "size", "unknowns", "`term`", "`work`", "`check` of `term`", "z3 alone on `term`"
    path, certificate = scratch / "model.psjs", scratch / "certificate.json"
    curves: dict[str, tuple[Curve, Curve]] = {}
    for family in _FAMILIES:
        ours, z3 = curves[family.name] = [], []
        for size in family.sizes:
            unknowns = size**family.power
            path.write_text(exactpsjs.convert(family.model(size), "psjs").text, encoding="utf-8")
            work, term = (
                measure(*EXACTPSJS, "decide", path, query, "--cert", certificate)
                for query in reversed(family.queries)
            )
            ours.append((unknowns, term))
            alone = ""
            # Once z3 has given up twice, the larger sizes are not tried.
            if sum(run.status == _UNDECIDED for _, run in z3) < 2:
                options = ("--engine", "z3", "--timeout", _Z3_SECONDS)
                tried = measure(
                    *EXACTPSJS, "decide", path, family.queries[0], *options, repeats=1, statuses=(0, 3)
                )
                z3.append((unknowns, tried))
                alone = f"no answer in {_Z3_SECONDS} s" if tried.status else f"{tried.seconds:.2f} s"
            yield (
                family.name,
                size,
                f"{unknowns:,}",
                term,
                work,
                measure(*EXACTPSJS, "check", certificate),
                alone,
            )
    _draw(curves)


def _draw(curves: dict[str, tuple[Curve, Curve]]) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3), layout="constrained")
    panels = figure.subplots(1, len(curves), sharey=True)
    for axes, (name, (ours, z3)) in zip(panels, curves.items()):
        styles = [
            (ours, 0, "o-C0", "exactpsjs"),
            (z3, 0, "s--C1", "z3 alone"),
            (z3, _UNDECIDED, "xC1", "z3: no answer"),
        ]
        for curve, status, style, label in styles:
            points = [(unknowns, run.seconds) for unknowns, run in curve if run.status == status]
            axes.loglog([x for x, _ in points], [y for _, y in points], style, label=label)
        axes.set(title=name, xlabel="unknowns")
    panels[0].set_ylabel("seconds, whole command")
    panels[-1].legend()
    with rc_context({"svg.fonttype": "none"}):
        figure.savefig(_PLOT, metadata={"Date": None, "Creator": None})
