"""`structure` and `branching_work`: what needs no nonlinear solver, confirmed by the checker."""

import math

from ..clock import time_limit
from ..errors import InputError, UndecidedError, expect
from ..limits import DEFAULT_TIMEOUT
from ..model.core import Model
from ..model.graphs import View
from ..model.quantities import FINITE_SPACE, TERM, WORK, Quantity
from ..model.queries import Query
from ..model.structure import Structure, structure_of
from ..rationals import Extended
from .decisions import engine_for
from .engine import Engine
from .readings import enclose


def structure(model: Model, *, timeout: float | None = DEFAULT_TIMEOUT) -> Structure:
    """The possible exits, the graph of the symbols, U and B, and whether `finite_space = 0`.

    >>> import exactpsjs
    >>> found = structure(exactpsjs.load("example:running"))
    >>> found.exits, found.unbounded
    (('q', 'r'), ('X', ('q', 'r')))

    The checker has confirmed which probabilities are 0.
    """
    expect(model, Model, "the model")
    with time_limit(timeout):
        engine = Engine(model, View(model.states), merge=False)
        graph = engine.ledger.graph
        ends = graph.exits[graph.start]
        claims = [_sign_claim(TERM._replace(exit=q), graph.numbers[q] in ends) for q in model.states]
        engine.certificate([_sign_claim(TERM, bool(ends)), *claims])
        bounded = bool(ends)
        if not ends:
            space = engine_for(model, FINITE_SPACE, merge=False)
            bounded = bool(space.ledger.graph.exits[space.ledger.graph.start])
            space.certificate([_sign_claim(FINITE_SPACE, bounded)])
        return structure_of(graph, not bounded)


def _sign_claim(quantity: Quantity, positive: bool) -> str:
    return f"{quantity} {'>' if positive else '='} 0"


def branching_work(model: Model, *, timeout: float | None = DEFAULT_TIMEOUT) -> Extended:
    """The exact expected work of a branching process: `math.inf` if ρ(A) >= 1, and else a Fraction.

    >>> import exactpsjs
    >>> branching_work(exactpsjs.load("example:binary", params={"p": "2/5"}))
    Fraction(5, 1)

    The checker has accepted the result. For thousands of types the fraction is huge, and `value` is quicker.
    """
    expect(model, Model, "the model")
    with time_limit(timeout):
        engine = engine_for(model, WORK, merge=False)
        if not engine.ledger.graph.join_states.keys().isdisjoint(engine.ledger.graph.reached):
            raise InputError("this is not a branching process, since a join can form; use value")
        stages = engine.exact_consequences(WORK, math.inf)
        if not engine.pursue(WORK, lambda known: len(set(enclose(known))) == 1, stages):
            raise UndecidedError("the exact work is past the checker's limits")
        exact = enclose(engine.ledger.known(WORK)).lower
        engine.certificate([str(Query(WORK, "=", exact))])
    return exact
