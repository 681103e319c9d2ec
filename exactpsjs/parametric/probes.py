"""Certified verdicts of one query at chosen values of a parameter, and the choice of those values."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from fractions import Fraction

from ..checker.claims import SIGNS
from ..clock import checkpoint, progress
from ..errors import InputError, UndecidedError
from ..model.core import Model, Origin
from ..model.queries import Query, read_query
from ..prover.certificate import Certificate
from ..prover.decisions import answer
from ..prover.results import Answer
from ..rationals import magnitude
from .ranges import setting, time_for_a_point

_SHARE = 1 / 5


@dataclass
class Probe:
    """`signs` are those that `quantity - number` may still have. The verdict is None if it is undecided."""

    at: Fraction
    verdict: bool | None
    signs: set[int]
    certificate: Certificate | None = field(repr=False)

    @property
    def sign(self) -> int | None:
        return min(self.signs) if len(self.signs) == 1 else None


class Prober:
    def __init__(self, origin: Origin, parameter: str, query: str) -> None:
        self.origin, self.parameter, self.query = origin, parameter, query

    @contextmanager
    def _placing_errors(self, at: Fraction) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            error.message = f"at {setting(self.parameter, at)}: {error.message}"
            raise

    def model_at(self, at: Fraction) -> Model:
        with self._placing_errors(at):
            return self.origin.load({self.parameter: at})

    def probe(self, at: Fraction, need_sign: bool = False) -> Probe:
        """Raises InputError if the model or the quantity is not defined there."""
        progress(f"deciding at {setting(self.parameter, at)}")
        model = self.model_at(at)
        with self._placing_errors(at):
            query = read_query(self.query, model)
            found = _within_share(model, query)
        is_greatest = query.number == math.inf or (query.quantity.is_probability and query.number >= 1)
        signs = _narrowed({-1, 0} if is_greatest else {-1, 0, 1}, query, found)
        if found is None:
            return Probe(at, None, signs, None)
        if need_sign and len(signs) > 1:
            finer = query._replace(comparison="<" if -1 in signs else ">")
            signs = _narrowed(signs, finer, _within_share(model, finer))
        return Probe(at, found.verdict, signs, found.certificate)

    def between(self, low: Fraction, high: Fraction, need_sign: bool = False) -> Probe:
        """Near the middle, or off it if that is undecided: a round number is often just critical."""
        width = high - low
        found = self.probe(short_decimal(low + width * 9 / 20, high - width * 9 / 20), need_sign)
        if found.verdict is None or (need_sign and found.sign is None):
            return self.probe(short_decimal(low + width * 61 / 100, low + width * 62 / 100), need_sign)
        return found


def _within_share(model: Model, query: Query) -> Answer | None:
    with suppress(UndecidedError), time_for_a_point(_SHARE):
        if (found := answer(model, query)).verdict is not None:
            return found
    checkpoint()
    return None


def _narrowed(signs: set[int], query: Query, found: Answer | None) -> set[int]:
    if found is None:
        return signs
    if found.upper < query.number or found.lower > query.number:
        return {-1 if found.upper < query.number else 1}
    return signs & SIGNS[(query if found.verdict else query.negated()).comparison]


def short_decimal(low: Fraction, high: Fraction) -> Fraction:
    """A decimal with the fewest digits in [low, high], where low < high."""
    unit = Fraction(10) ** (magnitude(high - low) + 1)
    while (found := math.ceil(low / unit) * unit) > high:
        unit /= 10
    return found


def simplest_fraction(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the least denominator in [low, high]."""
    wholes = []
    while math.ceil(low) > high:
        wholes.append(whole := math.floor(low))
        low, high = 1 / (high - whole), 1 / (low - whole)
    found = Fraction(math.ceil(low))
    for whole in reversed(wholes):
        found = whole + 1 / found
    return found
