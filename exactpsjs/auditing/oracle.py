"""Judges the numbers that are reported for one model. What is proved for one serves the others."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

from ..clock import seconds_left, share_of_time
from ..model.core import Model
from ..model.quantities import Quantity
from ..model.queries import Query, remarks
from ..prover.certificate import Certificate
from ..prover.decisions import Engines, settle
from ..prover.engine import Engine
from ..prover.readings import Enclosure, trivial_enclosure
from ..prover.results import Value
from ..prover.valuation import time_value
from ..prover.values import proved_value
from .criterion import Criterion, least_error, verdict_within
from .reported import Reported
from .results import BY_ENCLOSURE

OUT_OF_TIME = "the time limit was reached; try a larger --timeout"
_AT_THE_EDGE = "the enclosure of the truth reaches to both sides of the tolerance"
# Expected time costs more with each digit, so it gets few at first.
_FIRST_TIME_DIGITS = 4


class Judgement(NamedTuple):
    verdict: str
    reason: str | None = None
    warning: str | None = None
    notes: tuple[str, ...] = ()
    truth: Value | None = None
    error: Fraction | None = None
    certificate: Certificate | None = None


@dataclass
class Knowledge:
    """What is proved of one quantity. Only what the checker has accepted enters it, but for finite times."""

    quantity: Quantity
    truth: Value
    verdicts: dict[Query, tuple[bool, Certificate | None]] = field(default_factory=dict)
    digits: int = 0  # That the truth is known to.
    reason: str = OUT_OF_TIME  # Why a query is open.
    is_exhausted: bool = False  # More time would not help.

    def verdict(self, query: Query) -> tuple[bool | None, Certificate | None]:
        if query in self.verdicts:
            return self.verdicts[query]
        truth = self.truth
        if truth.certificate is None:
            truth = Value(truth.quantity, *trivial_enclosure(self.quantity))
        verdict = verdict_within(query, truth)
        if not self.quantity.kind.is_algebraic and truth.lower != math.inf and query.number != math.inf:
            return verdict, None
        return verdict, truth.certificate

    def verdict_of_any(self, queries: Sequence[Query]) -> tuple[bool | None, Certificate | None]:
        """Whether one of them holds. A certificate comes with it if one says all."""
        first, *others = verdicts = [self.verdict(query) for query in queries]
        for deciding in (True, None):
            for found in verdicts:
                if found[0] is deciding:
                    return found
        return first if all(other == first for other in others) else (False, None)


class Oracle:
    def __init__(self, model: Model, criterion: Criterion) -> None:
        self.model, self.criterion = model, criterion
        self._engines = Engines(model)
        self._known: dict[Quantity, Knowledge] = {}

    def knowledge(self, quantity: Quantity) -> Knowledge:
        nothing = Value(str(quantity), *trivial_enclosure(quantity), complete=False)
        return self._known.setdefault(quantity, Knowledge(quantity, nothing))

    def _open_queries(self, known: Knowledge, values: Sequence[Reported]) -> Iterator[Query]:
        """Lazily, so that each verdict spares the queries that it makes needless."""
        for value in dict.fromkeys(values):
            quantity = known.quantity
            for queries in (*self.criterion.conditions(quantity, value), *_exactness(quantity, value)):
                for query in queries:
                    if known.verdict(query)[0] is None and known.verdict_of_any(queries)[0] is None:
                        yield query
                if known.verdict_of_any(queries)[0] is False:
                    break

    def is_settled(self, quantity: Quantity, values: Sequence[Reported]) -> bool:
        return not any(self._open_queries(self.knowledge(quantity), values))

    def work_on(self, quantity: Quantity, values: Sequence[Reported]) -> None:
        """Goes on from where it was, until the values are judged or the time limit is reached."""
        known, engine = self.knowledge(quantity), self._engines.of(quantity)
        if not quantity.kind.is_algebraic:
            self._enclose_time(known, engine, values)
            return
        if not known.truth.complete:
            # A verdict is often far cheaper than the digits, so they must leave time for it.
            with share_of_time(1 / 2):
                found = proved_value(engine, quantity, self.criterion.shown_digits, exact=False)
            known.truth = found if found.complete else _narrowed(known.truth, found.lower, found.upper)
        known.is_exhausted = True
        for query in self._open_queries(known, values):
            with share_of_time(1 if len(set(values)) == 1 else 1 / 2):
                answer = settle(engine, query, engine.default_stages(quantity))
                known.is_exhausted &= answer.verdict is None and seconds_left() > 0
            if not known.truth.complete:
                known.truth = _narrowed(known.truth, answer.lower, answer.upper)
            if answer.verdict is None:
                known.reason = "; ".join(answer.notes[:-1])
            else:
                known.verdicts[query] = answer.verdict, answer.certificate

    def _enclose_time(self, known: Knowledge, engine: Engine, values: Sequence[Reported]) -> None:
        enough = self.criterion.digits
        for digits in (min(_FIRST_TIME_DIGITS, enough), enough, 2 * enough + 10):
            if digits <= known.digits:
                continue
            found = time_value(engine, known.quantity, digits)
            if found.certificate is not None:
                narrower = _narrowed(known.truth, found.lower, found.upper)
                complete = found.complete or known.truth.complete
                known.truth = replace(found, lower=narrower.lower, upper=narrower.upper, complete=complete)
            if not found.complete:
                known.is_exhausted = seconds_left() > 0
                cause = found.notes[1:] if found.certificate else found.notes[:-1]
                known.reason = "; ".join(cause) if known.is_exhausted else OUT_OF_TIME
                return
            known.digits = digits
            if self.is_settled(known.quantity, values):
                return
        known.reason, known.is_exhausted = _AT_THE_EDGE, True

    def judgement(self, quantity: Quantity, value: Reported) -> Judgement:
        known = self.knowledge(quantity)
        truth = known.truth
        by_enclosure = (
            not quantity.kind.is_algebraic and isinstance(value, Fraction) and truth.lower != math.inf
        )
        found = Judgement(
            "right",
            None,
            None,
            (*remarks(self.model, quantity), *[BY_ENCLOSURE] * by_enclosure),
            truth,
            least_error(value, truth),
        )
        verdicts = list(map(known.verdict_of_any, self.criterion.conditions(quantity, value)))
        for verdict, certificate in verdicts:
            if verdict is False:
                return found._replace(
                    verdict="wrong", reason=_why_wrong(quantity, value, truth), certificate=certificate
                )
        if not all(verdict for verdict, _ in verdicts):
            return found._replace(verdict="undecided", reason=known.reason)
        for verdict, certificate in map(known.verdict_of_any, _exactness(quantity, value)):
            if verdict:
                continue
            doubt = f"the value is exactly {value}, and the truth is not{' known to be' * (verdict is None)}"
            if not self.criterion.strict:
                return found._replace(warning=doubt)
            return found._replace(
                verdict="undecided" if verdict is None else "wrong", reason=doubt, certificate=certificate
            )
        return found


def _exactness(quantity: Quantity, value: Reported) -> list[list[Query]]:
    """0 and 1 say more than a number near them: never, and almost surely."""
    return [[Query(quantity, "=", value)]] if value in (0, 1) else []


def _why_wrong(quantity: Quantity, value: Reported, truth: Value) -> str:
    if value != value:
        return "the value is not a number"
    if value == math.inf:
        return "the truth is finite"
    if truth.lower == math.inf:
        return "the truth is infinite"
    return "the value is negative" if value < 0 <= quantity.least else "the error is above the tolerance"


def _narrowed(truth: Value, lower: Fraction | float, upper: Fraction | float) -> Value:
    lower, upper = Enclosure(truth.lower, truth.upper).within(Enclosure(lower, upper))
    return replace(truth, lower=lower, upper=upper)
