"""The one table of quantities. Parsing, help, the prover's plan and the reports all follow it."""

import json
import re
from typing import NamedTuple


class Kind(NamedTuple):
    meaning: str
    is_probability: bool = False
    least: int = 0
    takes_exit: bool = True  # An expectation that does also takes (*).
    stops_bounded_runs: bool = False  # It is about the model in which the set B ends at once.
    is_algebraic: bool = True
    unit: str = ""  # What it counts, if it has a distribution.


KINDS = {
    "term": Kind("the probability that the run terminates", is_probability=True),
    "finite_space": Kind(
        "the probability that the run stays within bounded space",
        is_probability=True,
        takes_exit=False,
        stops_bounded_runs=True,
    ),
    "work": Kind("the expected number of rewrites", least=1, unit="rewrites"),
    "time": Kind("the expected number of parallel steps", least=1, is_algebraic=False, unit="steps"),
}


class Quantity(NamedTuple):
    name: str
    exit: str | None = None  # The state in `term(q)`, `work(q)` or `time(q)`.
    given_termination: bool = False  # `work(*)` or `time(*)`.

    @property
    def kind(self) -> Kind:
        return KINDS[self.name]

    @property
    def is_probability(self) -> bool:
        return self.kind.is_probability

    @property
    def event(self) -> "Quantity":
        """The probability of the runs that count."""
        return TERM._replace(exit=self.exit)

    @property
    def meaning(self) -> str:
        if self.exit is None:
            return self.kind.meaning + ", given that the run terminates" * self.given_termination
        link = " and" if self.is_probability else ", given that the run"
        return f"{self.kind.meaning}{link} ends in that state"

    @property
    def is_conditional(self) -> bool:
        return not self.is_probability and (self.given_termination or self.exit is not None)

    @property
    def exit_text(self) -> str | None:
        if self.exit is None:
            return "*" if self.given_termination else None
        # The values that programs return, such as 1/2 and (0,1), read better without quotes.
        bare = (
            self.exit not in ("*", "") and self.exit.isprintable() and not re.search(r'[\s"=<>]', self.exit)
        )
        return self.exit if bare else json.dumps(self.exit, ensure_ascii=not self.exit.isprintable())

    def __str__(self) -> str:
        return self.name if self.exit_text is None else f"{self.name}({self.exit_text})"


TERM, FINITE_SPACE, WORK, TIME = map(Quantity, KINDS)


def quantities_help() -> str:
    """A line for each quantity, and one for their conditions."""
    lines = [f"  {name:14}{kind.meaning}" for name, kind in KINDS.items()]
    conditions = "term(q) is for ending in the state q. work(q) is given that, work(*) given termination."
    return "\n".join(["quantities:", *lines, conditions])
