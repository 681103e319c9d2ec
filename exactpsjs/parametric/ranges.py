"""A parameter that varies, and the model at each of its values."""

from contextlib import AbstractContextManager
from fractions import Fraction

from ..clock import seconds_left, time_limit
from ..errors import ExactPSJSError, InputError, shorten, suggestion
from ..model.core import Model, Origin
from ..model.expressions import Exact, exact
from ..rationals import decimal_text, number_text

_USEFUL_SECONDS = 5


def origin_of(model: Model, parameter: str) -> Origin:
    """What reads the model again with another value of `parameter`."""
    if parameter not in model.parameters or model.origin is None:
        known = f"; the model has {', '.join(model.parameters) or 'no parameters'}"
        hint = suggestion(str(parameter), model.parameters) or known
        raise InputError(f"unknown parameter {shorten(str(parameter))}{hint}")
    return model.origin


def range_number(number: Exact, role: str, model: Model) -> Fraction:
    try:
        return exact(number, model.parameters)
    except ExactPSJSError as error:
        raise type(error)(f"in the {role} of the range: {error.message}") from None


def time_for_a_point(share: float) -> AbstractContextManager[None]:
    """A share of the time left, so that one that resists starves no other; but too little would be wasted."""
    left = max(seconds_left(), 0)
    return time_limit(max(left * share, min(left / 2, _USEFUL_SECONDS)))


def setting(parameter: str, at: Fraction) -> str:
    return f"{parameter} = {shorten(min(decimal_text(at), number_text(at), key=_length))}"


def _length(text: str) -> int:
    """A decimal reads more easily than a fraction that is a little shorter."""
    return len(text) + ("/" in text)
