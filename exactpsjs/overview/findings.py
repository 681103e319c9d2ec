"""All that `analyze` has found so far."""

from dataclasses import dataclass, field
from fractions import Fraction
from math import inf

from ..model.core import Model
from ..model.quantities import COST, FINITE_SPACE, LENGTH, RESULT, TERM, TIME, WORK, Quantity
from ..model.queries import NO_VALUE, Query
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
    def costs(self) -> list[Quantity]:
        refused = (name for name in self.model.refusals if name.partition(".")[0] == COST.name)
        return list(map(Quantity, dict.fromkeys([*self.model.costs, *refused])))

    @property
    def outputs(self) -> list[Quantity]:
        if self.model.kind == "program" and NO_VALUE.issuperset(self.structure.exits):
            return []
        return [quantity for quantity in (LENGTH, RESULT) if quantity.kind.source == self.model.kind]

    def forms(self, *means: Quantity) -> list[Quantity]:
        """The means over all runs, and then over those that end, if only some do."""
        some_end = not self.structure.term_is_zero and self.verdict(TERMINATES) is False
        given = [mean._replace(given_termination=True) for mean in means if not mean.is_conditional]
        return [*means, *given * some_end]

    def variance(self, mean: Quantity) -> Quantity | None:
        """Where there is one to show: the mean is a finite cost or output, and over runs that end."""
        value = self.values.get(mean)
        if value is None or not value.complete or value.upper == inf or mean.name in (WORK.name, TIME.name):
            return None
        return mean._replace(is_variance=True) if mean.is_conditional or self.verdict(TERMINATES) else None

    @property
    def speed_up(self) -> tuple[Fraction, Fraction] | None:
        work, time = (self.values.get(self.forms(mean)[-1]) for mean in (WORK, TIME))
        if work is None or time is None or inf in (work.upper, time.upper):
            return None
        return Fraction(max(work.lower / time.upper, 1)), Fraction(work.upper / time.lower)
