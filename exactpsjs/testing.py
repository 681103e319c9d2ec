"""An assertion for the tests of a numeric tool. It needs no test framework."""

import numbers
import warnings
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

from .auditing.criterion import DEFAULT_TOLERANCE, read_criterion
from .auditing.oracle import Oracle
from .auditing.reported import Reported, read_reported
from .auditing.results import AuditRow, findings
from .clock import checkpoint, time_limit
from .errors import InputError, OutOfTimeError, UndecidedError, shorten
from .files import StrPath
from .formats.source import load
from .limits import DEFAULT_TIMEOUT
from .model.core import Model
from .model.expressions import Exact
from .model.queries import read_quantity
from .rationals import short_text

__all__ = ["assert_right"]


def assert_right(
    model: Model | StrPath,
    quantity: str,
    value: Exact | float | Decimal,
    tolerance: Exact | float = DEFAULT_TOLERANCE,
    *,
    strict: bool = False,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> None:
    """Passes if `|value - truth| <= tolerance * |truth|` is proved, or if both are infinite.

    >>> assert_right("example:binary", "work", float("inf"))

    If the opposite is proved, the AssertionError shows the truth and the error. If neither is proved within
    `timeout` seconds, it raises UndecidedError. A float counts as the binary number that it is. A value of
    exactly 0 or 1 where the truth is not gives a UserWarning, and fails with `strict`.
    """
    __tracebackhide__ = True  # pytest then points at the caller's line.
    criterion, reported = read_criterion(tolerance, strict), _exactly(value)
    oracle = Oracle(model if isinstance(model, Model) else load(model), criterion)
    asked = read_quantity(quantity, oracle.model)
    with time_limit(timeout), suppress(OutOfTimeError):
        oracle.work_on(asked, [reported])
        while not oracle.is_settled(asked, [reported]) and not oracle.knowledge(asked).is_exhausted:
            checkpoint()
            oracle.work_on(asked, [reported])
    row = AuditRow(0, "", quantity, "", "", *oracle.judgement(asked, reported))
    shown = shorten(short_text(reported) if isinstance(value, int | Fraction) else str(value))
    heading = f"{asked} = {shown} is {row.verdict} (tolerance {short_text(criterion.tolerance)})"
    message = "\n  ".join([heading, *findings(row), *row.notes])
    if row.verdict == "wrong":
        raise AssertionError(message)
    if row.verdict == "undecided":
        raise UndecidedError(message)
    if row.warning:
        warnings.warn(message, stacklevel=2)


def _exactly(value: object) -> Reported:
    if isinstance(value, str | Decimal):
        return read_reported(str(value))
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if not hasattr(value, "as_integer_ratio") or isinstance(value, bool):
        raise InputError(f"expected a number or a string as the value, not {shorten(repr(value))}")
    try:
        return Fraction(*value.as_integer_ratio())
    except (OverflowError, ValueError):
        return float(str(value))
