"""Certified enclosures and exact values of the quantities that are algebraic: all but time."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import chain

from ..checker.algebraic import Algebraic
from ..checker.claims import is_monotone
from ..checker.guards import PastLimit
from ..checker.ranges import Range
from ..clock import share_of_time
from ..errors import OutOfTimeError
from ..model.quantities import Quantity
from ..model.queries import Query, remarks
from ..rationals import decimal_text, integer_text
from .engine import Engine
from .readings import Enclosure, enclose, exact_value, method, reasons_undecided, trivial_enclosure
from .results import Value

# Digits beyond those asked for: for the proof's margins, and for rounding outward.
_MARGIN_DIGITS, _ROUNDING_DIGITS = 7, 2
_MOST_NODES_WITHOUT_HINT, _CHEAP_BITS = 3000, 512


def unfinished_value(quantity: Quantity, reached: Enclosure, engine: Engine | None, timed_out: bool) -> Value:
    notes = tuple(reasons_undecided(engine, timed_out, "fewer --digits"))
    return Value(str(quantity), *reached, complete=False, notes=notes)


def proved_value(
    engine: Engine,
    quantity: Quantity,
    digits: int,
    exact: bool,
    interim: Callable[[Value], None] | None = None,
) -> Value:
    """`interim` is told, now and then, what to report if the work had to stop at once."""
    reached, kept_digits = trivial_enclosure(quantity), digits + _ROUNDING_DIGITS

    def unfinished(timed_out: bool) -> Value:
        return unfinished_value(quantity, reached.widened(kept_digits), engine, timed_out)

    def is_tight(known: Range) -> bool:
        nonlocal reached
        current = enclose(known)
        reached = reached.within(current)
        tight = current.has_digits(kept_digits)
        if interim is not None and not tight:
            interim(unfinished(timed_out=True))
        return tight

    try:
        if not engine.pursue(quantity, is_tight, engine.default_stages(quantity, digits + _MARGIN_DIGITS)):
            return unfinished(timed_out=False)
        _try_for_a_fraction(engine, quantity, digits)
        found = certified(engine, quantity, kept_digits)
    except OutOfTimeError:
        return unfinished(timed_out=True)
    if exact and found.minimal_polynomial is None and found.lower != math.inf:
        if interim is not None:
            interim(found)
        return _with_polynomial(engine, quantity, kept_digits, found)
    return found


def _is_exact(known: Range) -> bool:
    return known.infinite or exact_value(known) is not None


def _becomes_exact(engine: Engine, quantity: Quantity, stages: Iterator[None]) -> bool:
    """Leaves the proof as it was, unless the value becomes exact."""
    before = engine.ledger.mark()
    found = engine.pursue(quantity, _is_exact, stages)
    if not found:
        engine.ledger.rewind(before)
    return found


def _try_for_a_fraction(engine: Engine, quantity: Quantity, digits: int) -> None:
    """Only what is cheap. A large model has to give a hint first, with digits that look like a fraction."""
    known = engine.ledger.known(quantity)
    if _is_exact(known):
        return
    lower, upper = (Fraction(end) for end in enclose(known))
    hinted = lower <= upper.limit_denominator(10 ** min(digits // 2 - 1, 12) if digits > 3 else 1) <= upper
    if hinted or len(engine.ledger.graph.component_of) <= _MOST_NODES_WITHOUT_HINT:
        stages = engine.rational_stages(quantity, digits + _MARGIN_DIGITS, 1)
        if hinted:
            stages = chain(engine.symmetric_stages(quantity), stages)
        if not _becomes_exact(engine, quantity, stages) and hinted and engine.is_small:
            # A fraction can come out of irrational parts.
            _becomes_exact(engine, quantity, engine.algebraic_stages(quantity, 0, _CHEAP_BITS))


def _with_polynomial(engine: Engine, quantity: Quantity, digits: int, enclosed: Value) -> Value:
    cause = "its degree, or that of a value that it depends on, is too high"
    try:
        # The rest of the time is for a step of LLL that has begun, and for the report.
        with share_of_time(0.6):
            found = _becomes_exact(engine, quantity, engine.algebraic_stages(quantity, 2 * digits))
        if found:
            return certified(engine, quantity, digits)
    except OutOfTimeError:
        cause = "the search ran out of time"
    except PastLimit as limit:
        cause = f"it is {limit}"
    return replace(enclosed, notes=(*enclosed.notes, f"no minimal polynomial was found: {cause}"))


def certified(engine: Engine, quantity: Quantity, digits: int) -> Value:
    known = engine.ledger.known(quantity)
    exact, raw = exact_value(known), enclose(known)
    lower, upper = raw.widened(digits)
    polynomial = None
    if lower == upper:
        claims = [str(Query(quantity, "=", lower))]
    elif isinstance(exact, Algebraic):
        from ..numeric.exact import minimal_polynomial

        polynomial = tuple(minimal_polynomial(exact))
        lower, upper = _isolating(raw, polynomial, digits)
        coefficients = ", ".join(map(integer_text, polynomial))
        claims = [f"{quantity} = root([{coefficients}], {decimal_text(lower)}, {decimal_text(upper)})"]
    else:
        claims = []
    if lower != upper:
        claims = [f"{quantity} >= {decimal_text(lower)}", f"{quantity} <= {decimal_text(upper)}", *claims]
    certificate = engine.certificate(claims)
    rational = exact if isinstance(exact, Fraction) else None
    if rational is not None:
        polynomial = (-rational.numerator, rational.denominator)
    return Value(
        str(quantity),
        lower,
        upper,
        rational,
        polynomial,
        True,
        method(certificate),
        remarks(engine.model, quantity),
        certificate,
    )


def _isolating(raw: Enclosure, polynomial: tuple[int, ...], digits: int) -> Enclosure:
    """An enclosure so narrow that the checker sees the polynomial to be monotone on it."""
    for _ in range(12):
        lower, upper = narrow = raw.widened(digits)
        if is_monotone(list(polynomial), Fraction(lower), Fraction(upper)):
            break
        digits *= 2
    return narrow
