"""`decide`: true or false with a certificate, or undecided with the bounds reached."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction

from ..checker.claims import SIGNS
from ..checker.ranges import Range, is_sequential
from ..clock import time_limit
from ..errors import InputError, OutOfTimeError, expect
from ..limits import DEFAULT_TIMEOUT
from ..model.core import Model
from ..model.graphs import View, view_for
from ..model.quantities import Quantity
from ..model.queries import Query, read_query, remarks
from .engine import Engine
from .readings import (
    BALL_ARITHMETIC,
    Enclosure,
    causes_of_loss,
    enclose,
    method,
    reasons_undecided,
    trivial_enclosure,
)
from .results import Answer

ENGINES = ("auto", "z3")
_REPORTED_DIGITS = 40


def decide(
    model: Model, query: str, *, engine: str = "auto", timeout: float | None = DEFAULT_TIMEOUT
) -> Answer:
    """Decides a query such as `term = 1`, `work(q) < 7/2` or `time = inf`.

    >>> import exactpsjs
    >>> decide(exactpsjs.load("example:binary", params={"p": "1/2 + 1e-60"}), "term = 1").verdict
    False

    The verdict is None if nothing was proved within `timeout` seconds. With `engine="z3"`, z3 solves
    the query's formula, and its model is turned into the certificate.
    """
    expect(model, Model, "the model")
    if engine not in ENGINES:
        raise InputError(f"the engine must be one of {', '.join(ENGINES)}, not {engine!r}")
    with time_limit(timeout):
        return answer(model, read_query(query, model), engine)


def engine_for(model: Model, quantity: Quantity, merge: bool = True) -> Engine:
    return Engine(model, view_for(model, quantity), merge)


class Engines:
    """One engine for each view of a model, so that what is proved for one quantity serves the next."""

    def __init__(self, model: Model) -> None:
        self.model, self._engines = model, dict[View, Engine]()

    def of(self, quantity: Quantity) -> Engine:
        view = view_for(self.model, quantity)
        if view not in self._engines:
            self._engines[view] = Engine(self.model, view)
            self._engines[view].shortens = False  # That would take most of the time, for proofs seldom read.
        return self._engines[view]


def verdict_of(query: Query, known: Range) -> bool | None:
    possible = known.signs(query.number if isinstance(query.number, Fraction) else None)
    wanted = SIGNS[query.comparison]
    return True if possible <= wanted else False if possible.isdisjoint(wanted) else None


def answer(
    model: Model, query: Query, engine_name: str = "auto", interim: Callable[[Answer], None] | None = None
) -> Answer:
    """`interim` is told, now and then, what to report if the work had to stop at once."""
    try:
        engine = engine_for(model, query.quantity, merge=engine_name == "auto")
    except OutOfTimeError:
        return _undecided(query, trivial_enclosure(query.quantity), None, timed_out=True)
    if engine_name == "auto":
        return settle(engine, query, engine.default_stages(query.quantity), interim)
    if not query.quantity.kind.is_algebraic and query.number != math.inf:
        raise InputError("z3 compares time with inf only, since it is not algebraic; try --engine auto")
    tell = None if interim is None else lambda found: interim(_by_z3(found))
    return _by_z3(settle(engine, query, _z3_stages(engine, query), tell))


def _by_z3(found: Answer) -> Answer:
    if found.verdict is None:
        return replace(found, notes=(found.notes[0], "z3 copes with a few unknowns only; try --engine auto"))
    return replace(found, method=f"z3: {found.method}")


def _undecided(query: Query, reached: Enclosure, engine: Engine | None, timed_out: bool) -> Answer:
    notes = tuple(reasons_undecided(engine, timed_out, "a number outside the enclosure"))
    return Answer(str(query), None, "undecided", *reached.widened(_REPORTED_DIGITS), notes)


def without_field(engine: Engine) -> Engine:
    """The rules on time use rational bounds only, and those cannot replace an exact algebraic value."""
    return engine if engine.ledger.facts.field is None else Engine(engine.model, engine.view)


def settle_finiteness(engine: Engine, quantity: Quantity) -> bool:
    stages = engine.default_stages(quantity)
    return engine.pursue(quantity, lambda known: known.infinite or known.is_finite, stages)


def settle(
    engine: Engine, query: Query, stages: Iterator[None], interim: Callable[[Answer], None] | None = None
) -> Answer:
    """A finite time, if it is not just the work, has stages of its own."""
    quantity = query.quantity
    if quantity.kind.is_algebraic or query.number == math.inf or is_sequential(engine.ledger.graph):
        return _settle(engine, query, stages, interim)
    from .timing import Timer

    engine, timers = without_field(engine), list[Timer]()

    def time_stages() -> Iterator[None]:
        if settle_finiteness(engine, quantity):
            yield
            timers.append(Timer(engine, quantity))
            yield from timers[0].stages(Fraction(query.number))

    found = _settle(engine, query, time_stages(), interim)
    for timer in timers:
        timer.close()
        if found.verdict is None and timer.reached.upper != math.inf:
            lower, upper = timer.reached.widened(_REPORTED_DIGITS).within(Enclosure(found.lower, found.upper))
            advice = "try a larger --timeout, or a number farther from the enclosure"
            found = replace(found, lower=lower, upper=upper, notes=(found.notes[0], BALL_ARITHMETIC, advice))
    return found


def _settle(
    engine: Engine, query: Query, stages: Iterator[None], interim: Callable[[Answer], None] | None
) -> Answer:
    quantity, reached = query.quantity, trivial_enclosure(query.quantity)

    def is_settled(known: Range) -> bool:
        nonlocal reached
        reached = reached.within(enclose(known))
        settled = verdict_of(query, known) is not None
        if interim is not None and not settled:
            interim(_undecided(query, reached, engine, timed_out=True))
        return settled

    try:
        if not engine.pursue(quantity, is_settled, stages):
            return _undecided(query, reached, engine, timed_out=False)
        verdict = verdict_of(query, engine.ledger.known(quantity))
        certificate = engine.certificate([str(query if verdict else query.negated())])
    except OutOfTimeError:
        return _undecided(query, reached, engine, timed_out=True)
    notes = (*remarks(engine.model, quantity), *(causes_of_loss(engine) if quantity.exit is None else ()))
    return Answer(
        str(query), verdict, method(certificate), *reached.widened(_REPORTED_DIGITS), notes, certificate
    )


def _z3_stages(engine: Engine, query: Query) -> Iterator[None]:
    from ..smt.formulas import least_solution_formula, query_formula
    from ..smt.z3_process import first_model

    equations = engine.ledger.equations
    # What the two sentences share is enough, and z3 often solves it sooner: given x, the rest is linear.
    formulas = [query_formula(equations, side) for side in (query, query.negated())]
    formulas.append(least_solution_formula(equations, query.quantity))
    yield from engine.stages_from_z3(query.quantity, first_model(formulas))
