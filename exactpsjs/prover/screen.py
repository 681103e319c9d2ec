"""The analysis of a model on one screen, and as JSON."""

import textwrap
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from ..display.notebook import text_html
from ..display.numbers import value_text
from ..errors import listed, shorten
from ..model.core import Model, Symbol
from ..model.names import name_text, tree_text
from ..model.structure import Structure
from ..rationals import decimal_text, short_text
from .readings import Enclosure, reason_for_termination
from .results import Answer, Value

_WIDTH, _MARGIN = 100, 14
_LONGEST_FRACTION, _TIME_DIGITS = 40, 5
_FINITE = {True: "finite", False: "infinite", None: "undecided"}


@dataclass(frozen=True)
class Analysis:
    """What `analyze` found.

    `answers` holds the verdicts on `term = 1`, `finite_space = 1` and `work < inf`, by query. `values` holds
    `term`, `term(q)` for the exits, `finite_space`, `work` and `time`, by quantity; where termination is not
    certain, also `work(*)` and `time(*)`. What the time limit cut off is incomplete or missing.
    `speed_up` encloses work over time where both are finite.
    """

    structure: Structure
    answers: Mapping[str, Answer] = field(default_factory=dict)
    values: Mapping[str, Value] = field(default_factory=dict)
    speed_up: tuple[Fraction, Fraction] | None = None
    notes: tuple[str, ...] = ()
    complete: bool = False
    model: Model = field(kw_only=True, repr=False, compare=False)
    name: str = field(kw_only=True, repr=False, compare=False)
    digits: int = field(kw_only=True, repr=False, compare=False)

    def __str__(self) -> str:
        return _text(self.model, self.name, self, self.digits)

    def __repr__(self) -> str:
        return f"<Analysis: {', '.join(value._brief for value in list(self.values.values())[:3])}>"

    def _repr_html_(self) -> str:
        return text_html(str(self))

    def _json(self) -> dict[str, object]:
        shape, speed_up = self.structure, self.speed_up and Enclosure(*self.speed_up).widened(8)
        return {
            "start": tree_text(self.model.start),
            "parameters": {
                name: short_text(Fraction(value)) for name, value in self.model.parameters.items()
            },
            "verdicts": {query: answer.verdict for query, answer in self.answers.items()},
            "values": {quantity: value._json() for quantity, value in self.values.items()},
            "speed_up": speed_up
            and {"lower": decimal_text(speed_up.lower), "upper": decimal_text(speed_up.upper)},
            "exits": list(shape.exits),
            "can_get_stuck": shape.can_get_stuck,
            "unbounded": [tree_text(symbol) for symbol in shape.unbounded],
            "bounded_for_ever": [tree_text(symbol) for symbol in shape.bounded_for_ever],
            "is_branching_process": shape.is_branching_process,
            "complete": self.complete,
        }


def _section(title: str, lines: Iterable[str]) -> Iterator[str]:
    for number, line in enumerate(lines):
        first = (title if number == 0 else "").ljust(_MARGIN)
        yield textwrap.fill(line, _WIDTH, initial_indent=first, subsequent_indent=" " * (_MARGIN + 2))


def _names(symbols: tuple[Symbol, ...]) -> str:
    return listed(symbols, tree_text, 3) or "none"


class _Screen:
    def __init__(self, found: Analysis, digits: int) -> None:
        self.found, self.shape, self.digits = found, found.structure, digits

    def verdict(self, query: str) -> bool | None:
        return self.found.answers[query].verdict if query in self.found.answers else None

    def line(self, quantity: str) -> str:
        value: Value | None = self.found.values.get(quantity)
        if value is None:
            return f"{quantity} was not reached in time"
        digits = min(self.digits, _TIME_DIGITS) if quantity.startswith("time") else self.digits
        return f"{quantity} {value_text(value.lower, value.upper, digits, _LONGEST_FRACTION)}"

    def termination(self) -> Iterator[str]:
        verdict = self.verdict("term = 1")
        if verdict is None:
            yield f"undecided whether it is almost sure: {self.line('term')}"
        else:
            heading = "almost sure" if verdict else "never" if self.shape.term_is_zero else "not certain"
            yield f"{heading}: {self.line('term')}"
            if certificate := self.found.answers["term = 1"].certificate:
                yield f"because {reason_for_termination(certificate, verdict)}"
        yield from self.found.notes
        shown = [quantity for quantity in self.found.values if quantity.startswith("term(")]
        yield from map(self.line, shown)
        if rest := self.shape.exits[len(shown) :]:
            yield f"it can also end in {listed(rest, name_text)}"
        if self.shape.can_get_stuck:
            which = "several states" if self.shape.is_branching_process else "states that no join takes up"
            yield f"it can {'also ' * bool(self.shape.exits)}end as a tree of {which}"

    def space(self) -> Iterator[str]:
        verdict = self.verdict("finite_space = 1")
        heading = {True: "finite almost surely", False: "not certain to be finite", None: "undecided"}[
            verdict
        ]
        yield f"{'never finite' if self.shape.finite_space_is_zero else heading}: {self.line('finite_space')}"
        yield f"U, whose space has no bound: {_names(self.shape.unbounded)}"
        yield f"B, which run for ever in bounded space: {_names(self.shape.bounded_for_ever)}"

    def work(self) -> Iterator[str]:
        verdict = self.verdict("work < inf")
        yield f"{_FINITE[verdict]}: {self.line('work')}"
        if verdict is not None:
            matrix = (
                "this branching process has ρ(A)"
                if self.shape.is_branching_process
                else "the mean matrix has ρ"
            )
            side = "< 1" if verdict else "= 1: it is critical" if self.verdict("term = 1") else ">= 1"
            yield f"because {matrix} {side}"
        if "work(*)" in self.found.values:
            yield f"given termination, {self.line('work(*)')}"

    def time(self) -> Iterator[str]:
        verdict, given = self.verdict("work < inf"), "(*)" * ("time(*)" in self.found.values)
        yield f"{_FINITE[verdict]}, as work is: {self.line('time')}"
        if given:
            yield f"given termination, {self.line('time(*)')}"
        if self.found.speed_up is not None:
            ratio = value_text(
                *self.found.speed_up, min(self.digits, _TIME_DIGITS) - 1 or 1, _LONGEST_FRACTION
            )
            yield f"speed-up: work{given} / time{given} {ratio}"


def _text(model: Model, name: str, found: Analysis, digits: int) -> str:
    screen, rules = _Screen(found, digits), sum(len(row.weights) for row in model.rows.values())
    settings = [
        f"{parameter} = {shorten(short_text(value), 40)}" for parameter, value in model.parameters.items()
    ]
    counts = ((len(model.rows), "symbol"), (len(model.states), "state"), (rules, "rule"))
    size = ", ".join(f"{count:,} {noun}{'s' * (count != 1)}" for count, noun in counts)
    closing = "The checker has accepted every verdict and value above"
    if found.speed_up is not None:
        closing += ", but finite times rest on ball arithmetic"
    return "\n".join(
        [
            *_section("Model", [", ".join([name, *settings]), f"{size}; start {tree_text(model.start)}"]),
            *_section("Termination", screen.termination()),
            *_section("Space", screen.space()),
            *_section("Work", screen.work()),
            *_section("Time", screen.time()),
            "",
            f"{closing}."
            if found.complete
            else "The time limit left parts undecided; try a larger --timeout.",
        ]
    )
