"""Judges the numbers that are reported for one model. What is proved for one serves the others."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from itertools import chain
from typing import NamedTuple

from ..clock import seconds_left, share_of_time
from ..model.core import Model
from ..model.quantities import Quantity
from ..model.queries import Query, remarks
from ..prover.certificate import Certificate
from ..prover.decisions import Engines, settle
from ..prover.readings import Enclosure, trivial_enclosure
from ..prover.results import Answer, Value
from ..prover.valuation import time_value
from ..prover.values import proved_value
from .criterion import Criterion, least_error, verdict_within
from .reported import Reported
from .results import BY_ENCLOSURE

OUT_OF_TIME = "the time limit was reached; try a larger --timeout"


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
    """What is proved of one quantity. Only a time's enclosure may enter it with no certificate."""

    quantity: Quantity
    truth: Value
    verdicts: dict[Query, tuple[bool, Certificate | None]] = field(default_factory=dict)
    reason: str = OUT_OF_TIME  # Why a query is open.
    is_exhausted: bool = False  # More time would not help.

    @property
    def is_final(self) -> bool:
        return self.truth.complete and not self.truth._only_finiteness_is_certified

    def verdict(self, query: Query) -> tuple[bool | None, Certificate | None]:
        if query in self.verdicts:
            return self.verdicts[query]
        truth = self.truth
        if truth.certificate is None:
            truth = Value(truth.quantity, *trivial_enclosure(self.quantity))
        verdict = verdict_within(query, truth)
        is_bare = truth._only_finiteness_is_certified and query.number != math.inf
        return verdict, None if is_bare else truth.certificate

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

    def _conditions(self, quantity: Quantity, value: Reported) -> list[list[Query]]:
        return [*self.criterion.conditions(quantity, value), *_exactness(quantity, value)]

    def _open_queries(self, known: Knowledge, values: Sequence[Reported]) -> Iterator[Query]:
        """Lazily, so that each verdict spares the queries that it makes needless."""
        for value in dict.fromkeys(values):
            for queries in self._conditions(known.quantity, value):
                for query in queries:
                    if known.verdict(query)[0] is None and known.verdict_of_any(queries)[0] is None:
                        yield query
                if known.verdict_of_any(queries)[0] is False:
                    break

    def _bare_refutations(self, known: Knowledge, values: Sequence[Reported]) -> Iterator[Query]:
        """To refute a value takes few digits, so that may have a certificate where the truth has none."""
        for value in dict.fromkeys(values):
            for query, *others in self._conditions(known.quantity, value):
                if not others and known.verdict(query) == (False, None):
                    yield query

    def is_settled(self, quantity: Quantity, values: Sequence[Reported]) -> bool:
        return not any(self._open_queries(self.knowledge(quantity), values))

    def work_on(self, quantity: Quantity, values: Sequence[Reported]) -> None:
        """Goes on from where it was, until the values are judged or the time limit is reached."""
        known, engine = self.knowledge(quantity), self._engines.of(quantity)
        if not known.is_final:
            enclose = partial(proved_value, exact=False) if quantity.kind.is_algebraic else time_value
            # A verdict is often far cheaper than the digits, so they must leave time for it.
            with share_of_time(1 / 2):
                found = enclose(engine, quantity, self.criterion.digits)
            known.truth = (
                _narrowed(found, known.truth) if found.certificate else _narrowed(known.truth, found)
            )
        known.is_exhausted = True
        for query in chain(self._open_queries(known, values), self._bare_refutations(known, values)):
            with share_of_time(1 if len(set(values)) == 1 else 1 / 2):
                answer = settle(engine, query, engine.default_stages(quantity))
                known.is_exhausted &= answer.verdict is None and seconds_left() > 0
            known.truth = _narrowed(known.truth, answer)
            if answer.verdict is None:
                known.reason = "; ".join(answer.notes[:-1])
            else:
                known.verdicts[query] = answer.verdict, answer.certificate

    def judgement(self, quantity: Quantity, value: Reported) -> Judgement:
        known = self.knowledge(quantity)
        truth = known.truth
        verdicts = list(map(known.verdict_of_any, self.criterion.conditions(quantity, value)))
        refutations = [certificate for verdict, certificate in verdicts if verdict is False]
        grounds = refutations[:1] or [certificate for _, certificate in verdicts]
        by_enclosure = truth._only_finiteness_is_certified and None in grounds
        notes = (*remarks(self.model, quantity), *[BY_ENCLOSURE] * by_enclosure)
        found = Judgement("right", notes=notes, truth=truth, error=least_error(value, truth))
        if refutations:
            return found._replace(
                verdict="wrong", reason=_why_wrong(quantity, value, truth), certificate=grounds[0]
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


def _narrowed(truth: Value, other: Value | Answer) -> Value:
    """A complete value stays just what its certificate says."""
    lower, upper = Enclosure(truth.lower, truth.upper).within(Enclosure(other.lower, other.upper))
    return truth if truth.complete else replace(truth, lower=lower, upper=upper)
