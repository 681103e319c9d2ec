"""When a reported number is right, as queries on the truth."""

import math
from fractions import Fraction
from typing import NamedTuple

from ..errors import InputError, shorten
from ..model.expressions import Exact, exact
from ..model.quantities import Quantity
from ..model.queries import Query
from ..prover.results import Value
from ..rationals import magnitude
from .reported import Reported

DEFAULT_TOLERANCE = "1e-9"
_LEAST_DIGITS, _SPARE_DIGITS, _MOST_DIGITS = 15, 3, 1000


class Criterion(NamedTuple):
    tolerance: Fraction
    strict: bool

    @property
    def digits(self) -> int:
        """So many digits of the truth settle all but the rows at the very edge of the tolerance."""
        needed = _SPARE_DIGITS - magnitude(self.tolerance) if self.tolerance else _LEAST_DIGITS
        return min(max(needed, _LEAST_DIGITS), _MOST_DIGITS)

    def conditions(self, quantity: Quantity, value: Reported) -> list[list[Query]]:
        """One query of each holds exactly when `|value - truth| <= tolerance * |truth|`, or both are ∞."""
        if isinstance(value, float):
            return [[Query(quantity, "=" if value == math.inf else ">", math.inf)]]
        outward, inward = (">=", "<=") if value >= 0 else ("<=", ">=")
        far_enough = Query(quantity, outward, value / (1 + self.tolerance))
        finite = Query(quantity, "<", math.inf)
        if self.tolerance == 1:
            return [[far_enough], [finite]] if value else [[finite]]
        other_edge = Query(quantity, inward, value / (1 - self.tolerance))
        # A tolerance above 1 also admits a large truth of the other sign.
        either = (
            [other_edge]
            if value < 0 <= quantity.least
            else [far_enough, *[other_edge] * (quantity.least < 0)]
        )
        return [[far_enough], [other_edge]] if self.tolerance < 1 else [either, [finite]]


def read_criterion(tolerance: Exact | float, strict: bool) -> Criterion:
    """A tolerance is no part of a model, so a float will do. It counts as the decimal that it prints as."""
    try:
        number = exact(str(tolerance) if isinstance(tolerance, float) else tolerance)
    except InputError:
        number = Fraction(-1)
    if number < 0:
        raise InputError(
            f"the tolerance must be a number such as 1e-6, at least 0, not {shorten(repr(tolerance))}"
        )
    return Criterion(number, strict)


def verdict_within(query: Query, truth: Value) -> bool | None:
    """The verdict, if it is the same for all that the enclosure leaves possible."""
    possible = [truth.lower, truth.upper]
    if truth.upper == math.inf and truth.lower != math.inf and truth.certificate is not None:
        # Expected time is known to be finite before any bound on it is.
        possible[1] = max(truth.lower, query.number if query.number != math.inf else 0) + 1
    if possible[0] < query.number < possible[1]:
        possible.append(query.number)
    verdicts = set(map(query.holds_for, possible))
    return verdicts.pop() if len(verdicts) == 1 else None


def least_error(value: Reported, truth: Value) -> Fraction | None:
    """A lower bound on the relative error, if the value and the truth are finite, and the truth is not 0."""
    lower, upper = truth.lower, truth.upper
    if isinstance(value, float) or isinstance(lower, float) or isinstance(upper, float):
        return None
    nearest = min(max(value, lower), upper)
    return min((abs(value / end - 1) for end in (lower, nearest, upper) if end), default=None)
