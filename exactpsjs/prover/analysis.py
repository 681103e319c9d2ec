"""`analyze`: the main quantities of a model, from one engine."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from ..clock import share_of_time, time_limit
from ..errors import OutOfTimeError, expect
from ..limits import DEFAULT_TIMEOUT
from ..model.core import Model
from ..model.graphs import View
from ..model.quantities import FINITE_SPACE, TERM, TIME, WORK, Quantity
from ..model.queries import Query
from .decisions import engine_for, settle
from .engine import Engine
from .readings import Enclosure, causes_of_loss
from .screen import Analysis
from .structure import structure
from .valuation import check_digits, time_value
from .values import proved_value

# Expected time can take far longer than the rest, and `value` is there for more of it.
_TIME_DIGITS, _TIME_SECONDS = 5, 4
_MOST_EXITS = 24


def analyze(model: Model, digits: int = 10, *, timeout: float | None = DEFAULT_TIMEOUT) -> Analysis:
    """Termination by exit, finite space, and expected work and time.

    >>> import exactpsjs
    >>> found = analyze(exactpsjs.load("example:binary"))
    >>> found.answers["term = 1"].verdict, found.values["work"].lower
    (True, inf)

    Expected time gets at most 5 digits and a few seconds here.
    """
    expect(model, Model, "the model")
    check_digits(digits)
    with time_limit(timeout):
        return analysis(model, digits)


def analysis(
    model: Model, digits: int, name: str = "", interim: Callable[[Analysis], None] | None = None
) -> Analysis:
    """`interim` is told after each part what to report if the work had to stop at once."""
    found = Analysis(structure(model, timeout=None), model=model, name=name, digits=digits)
    with suppress(OutOfTimeError):
        for found in _Analyst(model, digits, found).parts():  # noqa: B020
            if interim is not None:
                interim(found)
    return found


class _Analyst:
    def __init__(self, model: Model, digits: int, found: Analysis) -> None:
        self.model, self.digits, self.found = model, digits, found

    def decide(
        self, engine: Engine, quantity: Quantity, comparison: str, number: Fraction | float
    ) -> Analysis:
        query = Query(quantity, comparison, number)
        with share_of_time(1 / 2):
            answer = settle(engine, query, engine.default_stages(quantity))
        self.found = replace(self.found, answers={**self.found.answers, str(query): answer})
        return self.found

    def enclose(self, engine: Engine, quantity: Quantity) -> Analysis:
        if not quantity.kind.is_algebraic:
            with share_of_time(1 / 2, _TIME_SECONDS):
                value = time_value(engine, self.model, quantity, min(self.digits, _TIME_DIGITS))
            work = self.found.values[str(quantity._replace(name=WORK.name))]
            value = replace(value, upper=min(value.upper, work.upper))  # Time is at most work.
        else:
            with share_of_time(1 / 2):
                value = proved_value(engine, quantity, self.digits, exact=False)
        self.found = replace(self.found, values={**self.found.values, str(quantity): value})
        return self.found

    def parts(self) -> Iterator[Analysis]:
        shape = self.found.structure
        engine = engine_for(self.model, TERM)
        yield self.decide(engine, TERM, "=", Fraction(1))
        yield self.enclose(engine, TERM)
        self.found = replace(self.found, notes=tuple(causes_of_loss(engine)))
        space = engine_for(self.model, FINITE_SPACE) if shape.bounded_for_ever else engine
        yield self.decide(space, FINITE_SPACE, "=", Fraction(1))
        yield self.enclose(space, FINITE_SPACE)
        yield self.decide(engine, WORK, "<", math.inf)
        yield self.enclose(engine, WORK)
        given = not shape.term_is_zero and self.found.answers["term = 1"].verdict is False
        if given:
            yield self.enclose(engine, WORK._replace(given_termination=True))
        if exits := shape.exits[:_MOST_EXITS]:
            by_exit = Engine(self.model, View(exits))
            for state in exits:
                yield self.enclose(by_exit, TERM._replace(exit=state))
        yield self.enclose(engine, TIME)
        if given:
            yield self.enclose(engine, TIME._replace(given_termination=True))
        yield self.finished("(*)" * given)

    def finished(self, condition: str) -> Analysis:
        found = self.found
        work, time = found.values[f"work{condition}"], found.values[f"time{condition}"]
        speed_up = None
        if work.upper != math.inf and time.upper != math.inf:
            lower, upper = Enclosure(max(work.lower / time.upper, Fraction(1)), work.upper / time.lower)
            speed_up = (Fraction(lower), Fraction(upper))
        decided = all(answer.verdict is not None for answer in found.answers.values())
        enclosed = all(value.complete or value.certificate for value in found.values.values())
        return replace(found, speed_up=speed_up, complete=decided and enclosed)
