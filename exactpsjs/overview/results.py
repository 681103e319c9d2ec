"""What `analyze` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from ..errors import shorten
from ..model.names import tree_text
from ..model.quantities import TERM, TIME, WORK
from ..model.structure import Structure
from ..prover.readings import Enclosure
from ..prover.results import Answer, Value
from ..rationals import decimal_text, short_text
from .findings import Findings
from .screen import Screen, screen_of

_HEADLINE = [str(quantity) for quantity in (TERM, WORK, TIME)]


@dataclass(frozen=True)
class Analysis:
    """What `analyze` found.

    `answers` holds the verdicts on `term = 1`, `finite_space = 1` and `work < inf`, by query. `values` holds
    `term`, `term(q)` for the exits, `finite_space`, `work`, `time`, each cost, a grammar's `length` and a
    program's `result`, by quantity. Where termination is not certain, it also has forms such as `work(*)`.
    A finite cost, length or result comes with its variance, such as `var(cost)`.

    What the time limit cut off is incomplete or missing. `left_out` says why a quantity cannot be given.
    `speed_up` encloses work over time where both are finite.
    """

    structure: Structure
    answers: Mapping[str, Answer] = field(default_factory=dict)
    values: Mapping[str, Value] = field(default_factory=dict)
    speed_up: tuple[Fraction, Fraction] | None = None
    notes: tuple[str, ...] = ()
    complete: bool = False
    left_out: Mapping[str, str] = field(default_factory=dict)
    _setting: Mapping[str, object] = field(default_factory=dict, compare=False)
    _screen: Screen = field(default=Screen(), compare=False)

    def __repr__(self) -> str:
        main = [value._brief for name, value in self.values.items() if name in _HEADLINE]
        return f"<Analysis: {shorten(', '.join(main + ['not complete'] * (not self.complete)), 105)}>"

    def __str__(self) -> str:
        return self._screen.text()

    def _repr_html_(self) -> str:
        return self._screen.html()

    def _json(self) -> dict[str, object]:
        shape, speed_up = self.structure, self.speed_up and Enclosure(*self.speed_up).widened(8)
        return {
            **self._setting,
            "verdicts": {query: answer.verdict for query, answer in self.answers.items()},
            "values": {quantity: value._json() for quantity, value in self.values.items()},
            "speed_up": speed_up and dict(zip(Enclosure._fields, map(decimal_text, speed_up))),
            "exits": list(shape.exits),
            "can_get_stuck": shape.can_get_stuck,
            "unbounded": [tree_text(symbol) for symbol in shape.unbounded],
            "bounded_for_ever": [tree_text(symbol) for symbol in shape.bounded_for_ever],
            "is_branching_process": shape.is_branching_process,
            "complete": self.complete,
            "left_out": dict(self.left_out),
        }


def analysis_of(found: Findings, name: str) -> Analysis:
    parameters = {parameter: short_text(value) for parameter, value in found.model.parameters.items()}
    return Analysis(
        found.structure,
        {str(query): answer for query, answer in found.answers.items()},
        {str(quantity): value for quantity, value in found.values.items()},
        found.speed_up,
        found.notes,
        found.complete,
        {str(quantity): reason for quantity, reason in found.left_out.items()},
        {"start": tree_text(found.model.start), "parameters": parameters},
        screen_of(found, name),
    )
