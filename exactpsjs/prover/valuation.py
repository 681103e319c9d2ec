"""`value`: any quantity, to any number of proved digits."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from ..clock import time_limit
from ..errors import InputError, LimitError, OutOfTimeError, expect
from ..limits import DEFAULT_DIGITS, DEFAULT_TIMEOUT, MAX_VALUE_DIGITS
from ..model.core import Model
from ..model.quantities import Quantity
from ..model.queries import Query, read_quantity, with_exit
from .decisions import engine_for, verdict_of
from .engine import Engine
from .readings import Enclosure, method, trivial_enclosure
from .results import Value
from .values import proved_value, unfinished_value

BALL_ARITHMETIC = "expected time rests on ball arithmetic and has no certificate; that it is finite has one"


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
    enclosure reached, and its `complete` is False. A finite expected time is proved, but not certified.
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
    if not quantity.kind.is_algebraic:
        return time_value(engine, with_exit(model, quantity), quantity, digits, interim)
    return proved_value(engine, quantity, digits, exact, interim)


def time_value(
    engine: Engine,
    model: Model,
    quantity: Quantity,
    digits: int,
    interim: Callable[[Value], None] | None = None,
) -> Value:
    infinite = Query(quantity, "=", math.inf)
    found = unfinished_value(quantity, trivial_enclosure(quantity), engine, timed_out=True)
    try:
        stages = engine.default_stages(quantity)
        if not engine.pursue(quantity, lambda known: verdict_of(infinite, known) is not None, stages):
            return unfinished_value(quantity, trivial_enclosure(quantity), engine, timed_out=False)
        is_infinite = engine.ledger.known(quantity).infinite
        certificate = engine.certificate([str(infinite if is_infinite else infinite.negated())])
        proved = Value(str(quantity), math.inf, math.inf, method=method(certificate), certificate=certificate)
        if is_infinite:
            return proved
        from ..distributions.time.expected import enclose_time

        notes = (BALL_ARITHMETIC, "the time limit was reached; try a larger --timeout, or fewer --digits")
        found = replace(proved, lower=Fraction(1), complete=False, notes=notes)
        for bounds in enclose_time(model, quantity, digits + 1):
            lower, upper = Enclosure(*bounds).widened(digits + 3)
            found = replace(found, lower=lower, upper=upper)
            if interim is not None:
                interim(found)
    except OutOfTimeError:
        return found
    if not Enclosure(found.lower, found.upper).has_digits(digits):
        return replace(found, notes=(BALL_ARITHMETIC, "the digits asked for are out of reach"))
    rational = Fraction(found.lower) if found.lower == found.upper else None
    polynomial = None if rational is None else (-rational.numerator, rational.denominator)
    return replace(
        found, rational=rational, minimal_polynomial=polynomial, complete=True, notes=(BALL_ARITHMETIC,)
    )
