"""The analysis of a model on one screen, in the language of its source."""

import textwrap
from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from ..display.notebook import table_html
from ..display.numbers import counted, square_root, value_text
from ..errors import listed, printable, shorten
from ..model.core import Model, Tree
from ..model.names import name_text
from ..model.quantities import FINITE_SPACE, RESULT, TERM, TIME, WORK, Quantity
from ..prover.results import Value
from ..rationals import short_text
from .findings import HAS_FINITE_WORK, STAYS_FINITE, TERMINATES, TIME_DIGITS, Findings
from .languages import LANGUAGES
from .reasons import Reasons
from .recursions import Standing

_WIDTH, _MARGIN = 110, 14
_LONGEST_FRACTION = 40


class Screen(NamedTuple):
    sections: tuple[tuple[str, tuple[str, ...]], ...] = ()
    closing: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()  # The command has printed these on reading the model.

    def text(self) -> str:
        def filled(line: str, first: str = "", later: int = 0) -> str:
            return textwrap.fill(
                line, _WIDTH, initial_indent=first, subsequent_indent=" " * later, break_on_hyphens=False
            )

        lines = [
            filled(line, (title * (number == 0)).ljust(_MARGIN), _MARGIN + 2)
            for title, lines in self.sections
            for number, line in enumerate(lines)
        ]
        return "\n".join([*lines, "", *map(filled, self.closing)])

    def html(self) -> str:
        rows = [(title, "\n".join(lines)) for title, lines in self.sections]
        return table_html((), rows, tuple, [*self.closing, *self.notes])


def screen_of(found: Findings, name: str) -> Screen:
    writer = _Writer(found)
    sections = [(writer.language.title, tuple(writer.heading(name)))]
    for quantity, (title, counts) in writer.language.sections.items():
        if lines := tuple(writer.section(quantity, counts)):
            sections.append((title, lines))
    closing = "The checker has accepted every verdict and value above"
    if uncertified := [value.quantity for value in writer.shown if value._only_finiteness_is_certified]:
        closing += f", but the digits of {listed(uncertified)} rest on ball arithmetic"
    if not found.complete:
        closing = "The time limit left parts undecided; try a larger --timeout"
    return Screen(tuple(sections), (f"{closing}.", *writer.reasons.footnotes), found.model.notes)


def _runs_in_parallel(tree: Tree, model: Model) -> bool:
    running = [] if isinstance(tree, str) else [c for c in tree if not isinstance(c, str) or c in model.rows]
    return len(running) > 1 or any(_runs_in_parallel(child, model) for child in running)


class _Writer:
    def __init__(self, found: Findings) -> None:
        self.found, self.model, self.shape = found, found.model, found.structure
        self.language = LANGUAGES[found.model.kind](found.model)
        self.reasons, self.is_rules = Reasons(found, self.language), found.model.kind == "psjs"
        self.shown: list[Value] = []

    def heading(self, name: str) -> Iterator[str]:
        model = self.model
        settings = [f"{key} = {shorten(short_text(value), 40)}" for key, value in model.parameters.items()]
        if name or settings:
            yield printable(", ".join(filter(None, [name, *settings])))
        start = f"starts at {self.language.name(model.start)}"
        if self.is_rules:
            rules = sum(len(row.weights) for row in model.rows.values())
            sizes = map(counted, (len(model.rows), len(model.states), rules), ("symbol", "state", "rule"))
            start = f"{', '.join(sizes)}; {start}"
        yield start

    def section(self, quantity: Quantity, counts: str) -> Iterator[str]:
        if quantity == RESULT:
            yield from self.exits()
        if quantity in self.found.left_out:
            yield self.found.left_out[quantity]
        elif quantity == TERM:
            yield from self.termination()
        elif quantity == FINITE_SPACE:
            yield from self.space()
        elif quantity == TIME:
            yield from self.time(counts)
        else:
            for mean in [WORK, *self.found.outputs, *self.found.costs]:
                if mean.kind is quantity.kind:
                    yield from self.means(mean, counts)

    def number(self, quantity: Quantity) -> str:
        if (value := self.found.values.get(quantity)) is None:
            return f"{quantity} was not reached in time"
        self.shown.append(value)
        figure = value_text(value.lower, value.upper, value.digits, _LONGEST_FRACTION)
        return f"{quantity} {figure}{', which is all that was proved in time' * (not value.complete)}"

    def termination(self) -> Iterator[str]:
        verdict, (sure, unsure, never, undecided) = self.found.verdict(TERMINATES), self.language.terminations
        heading = (
            undecided
            if verdict is None
            else sure
            if verdict
            else never
            if self.shape.term_is_zero
            else unsure
        )
        yield f"{heading}: a {self.language.run} ends with probability {self.number(TERM)}"
        yield from self.reasons.termination()
        if self.model.kind in ("psjs", "pushdown"):
            yield from self.exits()
        if self.is_rules and self.shape.can_get_stuck:
            which = "several states" if self.shape.is_branching_process else "states that no join takes up"
            yield f"it can {'also ' * bool(self.shape.exits)}end as a tree of {which}"

    def exits(self) -> Iterator[str]:
        shown = [state for state in self.shape.exits if TERM._replace(exit=state) in self.found.values]
        for state in sorted(shown, key=lambda state: self.model.results.get(state, inf)):
            yield f"{self.language.ending(state)} with probability {self.number(TERM._replace(exit=state))}"
        if rest := self.shape.exits[len(shown) :]:
            names = listed(rest, name_text if self.is_rules else printable)
            yield f"it can {'also ' * bool(shown)}end with {names}"

    def space(self) -> Iterator[str]:
        verdict, shape, language = self.found.verdict(STAYS_FINITE), self.shape, self.language
        heading = {True: "finite almost surely", False: "not certain to be finite", None: "undecided"}[
            verdict
        ]
        yield f"{'never finite' if shape.finite_space_is_zero else heading}: {self.number(FINITE_SPACE)}"
        if shape.unbounded:
            lead = f"{'but ' * bool(verdict)}any amount of space can be used by"
            yield f"{lead} {language.names(shape.unbounded)}{' (the set U)' * self.is_rules}"
        elif self.is_rules:
            yield "one bound holds for all runs (the set U is empty)"
        if not self.is_rules:
            bounded = set(shape.bounded_for_ever)
            loops = [r.symbols for r in self.reasons.having(Standing.ENDLESS) if r.symbols[0] in bounded]
            yield from (f"{language.subject(loop)} can run for ever in bounded space" for loop in loops[:1])
        elif shape.bounded_for_ever:
            yield f"for ever in bounded space: {language.names(shape.bounded_for_ever)} (the set B)"
        else:
            yield "nothing runs for ever in bounded space (the set B is empty)"

    def means(self, overall: Quantity, counts: str) -> Iterator[str]:
        for mean in self.found.forms(overall):
            lead = f"in the {self.language.run}s that end" if mean.given_termination else f"mean {counts}"
            if mean in self.found.left_out:
                yield self.found.left_out[mean]
                return
            yield f"{lead}: {self.number(mean)}{self.deviation(mean)}"
            if mean == WORK and self.found.verdict(HAS_FINITE_WORK) is False:
                yield from self.reasons.infinite_work()
            elif (
                mean == RESULT
                and mean in self.found.values
                and (not self.found.verdict(TERMINATES) or set(self.shape.exits) - self.model.results.keys())
            ):
                yield "that is over the runs that return a number"

    def deviation(self, mean: Quantity) -> str:
        if (variance := self.found.variance(mean)) is None:
            return ""
        if (value := self.found.values.get(variance)) is None or (value.upper == inf and not value.complete):
            return ", standard deviation undecided"
        bounds = square_root(value.lower, value.upper, value.digits + 3)
        return (
            f", standard deviation {value_text(*bounds, value.digits, _LONGEST_FRACTION).removeprefix('= ')}"
        )

    def time(self, counts: str) -> Iterator[str]:
        rights = (right for symbol in self.shape.symbols for right in self.model.rows[symbol].weights)
        if self.model.kind == "program" and not any(_runs_in_parallel(right, self.model) for right in rights):
            return
        yield from self.means(TIME, counts)
        if self.model.kind != "grammar" and (speed_up := self.found.speed_up):
            work, time = (self.found.forms(mean)[-1] for mean in (WORK, TIME))
            digits = min(self.found.digits, TIME_DIGITS) - 1 or 1
            yield f"speed-up: {work} / {time} {value_text(*speed_up, digits, _LONGEST_FRACTION)}"
