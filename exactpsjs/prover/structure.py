"""The paper's polynomial-time checks. They need no nonlinear solver."""

import math
from dataclasses import dataclass

from ..clock import time_limit
from ..errors import InputError, UndecidedError, expect
from ..limits import DEFAULT_TIMEOUT
from ..model.core import Model, Symbol
from ..model.queries import Quantity, Query
from ..rationals import Extended
from ..system.graph import Graph
from .engine import Engine
from .readings import enclose


@dataclass(frozen=True)
class Structure:
    """What the graph of a model says, about the symbols that the start reaches.

    `exits` are the states q with `term(q) > 0`, and `can_get_stuck` says whether a run can end in a tree
    that is not one state. `unbounded` is the paper's U: the symbols whose space has no bound.
    `bounded_for_ever` is its B: the other symbols that never terminate. In a branching process no join forms.
    """

    symbols: tuple[Symbol, ...]
    exits: tuple[str, ...]
    can_get_stuck: bool
    term_is_zero: bool
    finite_space_is_zero: bool
    unbounded: tuple[Symbol, ...]
    bounded_for_ever: tuple[Symbol, ...]
    is_branching_process: bool


def structure(model: Model, *, timeout: float | None = DEFAULT_TIMEOUT) -> Structure:
    """Which exits have positive probability, the sets U and B, and whether `finite_space = 0`.

    >>> import exactpsjs
    >>> found = structure(exactpsjs.load("example:running"))
    >>> found.exits, found.unbounded
    (('q', 'r'), ('X', ('q', 'r')))

    The checker has confirmed which probabilities are 0.
    """
    expect(model, Model, "the model")
    with time_limit(timeout):
        engine = Engine(model, model.states, merge=False)
        graph, symbols = engine.ledger.graph, list(model.rows)
        ends = graph.exits[graph.start]
        exits = tuple(state for state in model.states if graph.number_of[state] in ends)
        claims = [_sign_claim(Quantity("term", state), state in exits) for state in model.states]
        engine.certificate([_sign_claim(Quantity("term"), bool(ends)), *claims])
        bounded = bool(ends)
        if not ends:
            space = Engine(model, space=True, merge=False)
            bounded = bool(space.ledger.graph.exits[space.ledger.graph.start])
            space.certificate([_sign_claim(Quantity("finite_space"), bounded)])
    reached = graph.symbols_among(graph.reached)
    return Structure(
        symbols=tuple(symbols[symbol] for symbol in reached),
        exits=exits,
        can_get_stuck=graph.stuck in ends,
        term_is_zero=not ends,
        finite_space_is_zero=not bounded,
        unbounded=tuple(symbols[symbol] for symbol in reached if symbol in graph.unbounded),
        bounded_for_ever=tuple(symbols[symbol] for symbol in graph.bounded_for_ever),
        is_branching_process=_is_branching(graph),
    )


def _sign_claim(quantity: Quantity, positive: bool) -> str:
    return f"{quantity} {'>' if positive else '='} 0"


def _is_branching(graph: Graph) -> bool:
    return graph.join_states.keys().isdisjoint(graph.reached)


def branching_work(model: Model, *, timeout: float | None = DEFAULT_TIMEOUT) -> Extended:
    """The exact expected work of a branching process: `math.inf` if ρ(A) >= 1, and else a Fraction.

    >>> import exactpsjs
    >>> branching_work(exactpsjs.load("example:binary", params={"p": "2/5"}))
    Fraction(5, 1)

    The checker has accepted the result. For thousands of types the fraction is huge, and `value` is quicker.
    """
    expect(model, Model, "the model")
    with time_limit(timeout):
        engine, work = Engine(model, merge=False), Quantity("work")
        if not _is_branching(engine.ledger.graph):
            raise InputError("this is not a branching process, since a join can form; use value")
        stages = engine.exact_consequences(work, math.inf)
        if not engine.pursue(work, lambda known: len(set(enclose(known))) == 1, stages):
            raise UndecidedError("the exact work is past the checker's limits")
        exact = enclose(engine.ledger.known(work)).lower
        engine.certificate([str(Query(work, "=", exact))])
    return exact
