"""`value`: any quantity, to any number of proved digits."""

import math
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace
from typing import Any

from ..checker.ranges import is_sequential
from ..clock import share_of_time, time_limit
from ..errors import InputError, LimitError, OutOfTimeError, expect
from ..limits import DEFAULT_DIGITS, DEFAULT_TIMEOUT, MAX_VALUE_DIGITS
from ..model.core import Model
from ..model.quantities import Quantity
from ..model.queries import Query, read_quantity
from .decisions import engine_for, settle_finiteness, without_field
from .engine import Engine
from .readings import BALL_ARITHMETIC, Enclosure, enclose, method, trivial_enclosure
from .results import Value
from .values import certified, proved_value, unfinished_value

_OUT_OF_TIME = "the time limit was reached; try a larger --timeout, or fewer --digits"


def value(
    model: Model,
    quantity: str,
    digits: int = DEFAULT_DIGITS,
    *,
    exact: bool = False,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Value:
    """Encloses a quantity, so that `upper - lower <= 10^-digits * upper`.

    >>> import exactpsjs
    >>> value(exactpsjs.load("example:binary", params={"p": "2/3"}), "term").rational
    Fraction(1, 2)

    With `exact`, it also searches for the minimal polynomial. If the time runs out, the result holds the
    enclosure reached, and its `complete` is False.
    """
    expect(model, Model, "the model")
    with time_limit(timeout):
        found = evaluate(model, read_quantity(quantity, model), digits, exact)
    return replace(found, digits=digits, in_full=exact)


def check_digits(digits: int) -> None:
    if type(digits) is not int or digits < 1:
        raise InputError(f"the number of digits must be a positive whole number, not {digits!r}")
    if digits > MAX_VALUE_DIGITS:
        raise LimitError(f"that is past the limit of {MAX_VALUE_DIGITS:,} digits")


def evaluate(
    model: Model, quantity: Quantity, digits: int, exact: bool, interim: Callable[[Value], None] | None = None
) -> Value:
    check_digits(digits)
    try:
        engine = engine_for(model, quantity)
    except OutOfTimeError:
        return unfinished_value(quantity, trivial_enclosure(quantity), None, timed_out=True)
    if quantity.kind.is_algebraic or is_sequential(engine.ledger.graph):
        return proved_value(engine, quantity, digits, exact, interim)
    return time_value(engine, quantity, digits, interim)


def time_value(
    engine: Engine,
    quantity: Quantity,
    digits: int,
    interim: Callable[[Value], None] | None = None,
    seconds: float = math.inf,
) -> Value:
    """Certified, unless that would be too slow. Then only finiteness is, and the first note says so.

    Once it has a first enclosure of a finite time, it goes on for at most so many more `seconds`.
    """
    if is_sequential(engine.ledger.graph):
        return proved_value(engine, quantity, digits, False, interim)
    engine, infinite = without_field(engine), Query(quantity, "=", math.inf)
    found = unfinished_value(quantity, trivial_enclosure(quantity), engine, timed_out=True)

    def keep(**changes: Any) -> None:
        nonlocal found
        found = replace(found, **changes)
        if interim is not None:
            interim(found)

    def narrow(reached: Enclosure) -> None:
        keep(**reached.widened(digits + 3).within(Enclosure(found.lower, found.upper))._asdict())

    with suppress(OutOfTimeError):
        if not settle_finiteness(engine, quantity):
            return unfinished_value(quantity, trivial_enclosure(quantity), engine, timed_out=False)
        if (known := engine.ledger.known(quantity)).infinite:
            return certified(engine, quantity, digits)
        certificate = engine.certificate([str(infinite.negated())])
        keep(certificate=certificate, method=method(certificate), notes=(BALL_ARITHMETIC, _OUT_OF_TIME))
        narrow(enclose(known))
        from .timing import Timer

        with closing(Timer(engine, quantity)) as timer:
            with suppress(OutOfTimeError), share_of_time(1 / 2, seconds):
                if timer.prove_exactly():
                    return certified(engine, quantity, digits)
            enclosures = timer.enclosures(digits + 1)
            bounds = next(enclosures, None)
            narrow(timer.reached)
            with time_limit(seconds):
                for bounds in enclosures:  # noqa: B007
                    narrow(timer.reached)
                if bounds is None or not Enclosure(found.lower, found.upper).has_digits(digits):
                    return replace(found, notes=(BALL_ARITHMETIC, "the digits asked for are out of reach"))
                keep(complete=True, notes=(BALL_ARITHMETIC,))
                timer.prove(bounds, digits + 2)
            if enclose(engine.ledger.known(quantity)).widened(digits + 3).has_digits(digits):
                return certified(engine, quantity, digits + 3)
    return found
