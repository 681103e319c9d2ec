"""`analyze`: proves the main quantities of a model, the quick and the important ones first."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from ..clock import share_of_time, time_limit
from ..errors import InputError, LimitError, OutOfTimeError, expect
from ..limits import DEFAULT_TIMEOUT
from ..model.core import Model
from ..model.graphs import View
from ..model.quantities import TERM, TIME, WORK, Quantity
from ..model.queries import Query, refusal
from ..prover.decisions import Engines, settle
from ..prover.engine import Engine
from ..prover.readings import causes_of_loss
from ..prover.structure import structure
from ..prover.valuation import check_digits, time_value
from ..prover.values import proved_value
from .findings import HAS_FINITE_WORK, STAYS_FINITE, TERMINATES, TIME_DIGITS, Findings
from .recursions import Recursion, blame_for_infinite_work, learn
from .results import Analysis, analysis_of

# These can take far longer than the rest, and `value` is there for more of them.
_TIME_SECONDS, _VARIANCE_SECONDS = 4, 30
_MOST_EXITS = 24


def analyze(model: Model, digits: int = 10, *, timeout: float | None = DEFAULT_TIMEOUT) -> Analysis:
    """Termination by exit, finite space, expected work and time, and each cost with its variance.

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
    model: Model,
    digits: int,
    name: str = "",
    interim: Callable[[Analysis], None] | None = None,
    shortens: bool = True,
) -> Analysis:
    """`interim` is told after each part what to report if the work had to stop at once.

    Shortening the proofs can take most of the time, and is of no use if only the screen is shown.
    """
    shape = structure(model, timeout=None)
    found = Findings(model, digits, shape, [Recursion(symbols) for symbols in shape.classes])
    with suppress(OutOfTimeError):
        _Analyst(found, shortens, lambda: interim and interim(analysis_of(found, name))).run()
    return analysis_of(found, name)


class _Analyst:
    def __init__(self, found: Findings, shortens: bool, changed: Callable[[], object]) -> None:
        self.found, self.shortens, self.changed = found, shortens, changed
        self.model, self.engines = found.model, Engines(found.model)

    def run(self) -> None:
        found, main = self.found, self.engines.of(TERM)
        self.decide(TERMINATES, main)
        learn(found.recursions, main.ledger)
        found.notes = tuple(causes_of_loss(main))
        self.decide(STAYS_FINITE, None if found.structure.bounded_for_ever else main)
        self.decide(HAS_FINITE_WORK)
        learn(found.recursions, self.engines.of(WORK).ledger)
        if found.verdict(TERMINATES) and found.verdict(HAS_FINITE_WORK) is False:
            blame_for_infinite_work(found.recursions)
        for given_termination in found.forms(WORK)[1:]:
            self.enclose(given_termination)
        if exits := found.structure.exits[:_MOST_EXITS]:
            by_exit = Engine(self.model, View(exits))
            for state in exits:
                self.enclose(TERM._replace(exit=state), by_exit)
        for time in found.forms(TIME):
            self.enclose(time)
        for cost in found.forms(*found.costs):
            self.enclose_if_defined(cost)
        decided = all(answer.verdict is not None for answer in found.answers.values())
        found.complete = decided and all(
            value.complete or value.certificate for value in found.values.values()
        )
        for mean in found.forms(*found.outputs):
            self.enclose_if_defined(mean)
        for variance in filter(None, map(found.variance, found.forms(*found.outputs, *found.costs))):
            with time_limit(_VARIANCE_SECONDS):
                self.enclose_if_defined(variance)

    def is_refused(self, quantity: Quantity) -> bool:
        if reason := refusal(self.model, quantity):
            self.found.left_out[Quantity(quantity.name)] = reason
        return reason is not None

    def decide(self, query: Query, engine: Engine | None = None) -> None:
        """The verdict, and then the value."""
        if not self.is_refused(query.quantity):
            engine = engine or self.engines.of(query.quantity)
            engine.shortens = self.shortens
            with share_of_time(1 / 2):
                self.found.answers[query] = settle(engine, query, engine.default_stages(query.quantity))
            self.changed()
            self.enclose(query.quantity, engine)

    def enclose(self, quantity: Quantity, engine: Engine | None = None) -> None:
        if self.is_refused(quantity):
            return
        found, digits, engine = self.found, self.found.digits, engine or self.engines.of(quantity)
        engine.shortens = self.shortens
        if quantity.kind.is_algebraic:
            with share_of_time(1 / 2):
                value = proved_value(engine, quantity, digits, exact=False)
        else:
            digits = min(digits, TIME_DIGITS)
            with share_of_time(1 / 2, 3 * _TIME_SECONDS):
                value = time_value(engine, quantity, digits, seconds=_TIME_SECONDS)
            work = found.values.get(quantity._replace(name=WORK.name), value)
            value = replace(value, upper=min(value.upper, work.upper))  # Time is at most work.
        found.values[quantity] = replace(value, digits=digits)
        self.changed()

    def enclose_if_defined(self, quantity: Quantity) -> None:
        try:
            self.enclose(quantity)
        except (InputError, LimitError) as error:
            self.found.left_out[quantity] = error.message
