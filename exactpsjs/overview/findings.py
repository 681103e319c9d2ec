"""All that `analyze` has found so far."""

from dataclasses import dataclass, field
from fractions import Fraction
from math import inf

from ..model.core import Model
from ..model.quantities import FINITE_SPACE, LENGTH, RESULT, TERM, TIME, WORK, Quantity
from ..model.queries import Query
from ..model.structure import Structure
from ..prover.results import Answer, Value
from .recursions import Recursion

TERMINATES = Query(TERM, "=", Fraction(1))
STAYS_FINITE = Query(FINITE_SPACE, "=", Fraction(1))
HAS_FINITE_WORK = Query(WORK, "<", inf)
TIME_DIGITS = 5


@dataclass
class Findings:
    model: Model
    digits: int
    structure: Structure
    recursions: list[Recursion]
    answers: dict[Query, Answer] = field(default_factory=dict)
    values: dict[Quantity, Value] = field(default_factory=dict)
    left_out: dict[Quantity, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    complete: bool = False

    def verdict(self, query: Query) -> bool | None:
        return self.answers[query].verdict if query in self.answers else None

    @property
    def amounts(self) -> list[Quantity]:
        """What the model's owner counts, besides work and time."""
        own = [quantity for quantity in (LENGTH, RESULT) if quantity.kind.source == self.model.kind]
        return [*own, *map(Quantity, self.model.costs)]

    def forms(self, mean: Quantity) -> list[Quantity]:
        """The mean over all runs, and also over those that end, if only some do."""
        some_end = not self.structure.term_is_zero and self.verdict(TERMINATES) is False
        return [mean, *[mean._replace(given_termination=True)] * (some_end and not mean.is_conditional)]

    def variance(self, mean: Quantity) -> Quantity | None:
        """Where there is one to show: the mean is finite, and over runs that end."""
        is_finite = mean in self.values and self.values[mean].upper != inf
        is_defined = mean.is_conditional or self.verdict(TERMINATES)
        has_one = is_finite and is_defined and mean._replace(given_termination=False) in self.amounts
        return mean._replace(is_variance=True) if has_one else None

    @property
    def speed_up(self) -> tuple[Fraction, Fraction] | None:
        work, time = (self.values.get(self.forms(mean)[-1]) for mean in (WORK, TIME))
        if work is None or time is None or inf in (work.upper, time.upper):
            return None
        return Fraction(max(work.lower / time.upper, 1)), Fraction(work.upper / time.lower)
