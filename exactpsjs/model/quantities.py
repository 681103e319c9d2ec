"""The one table of quantities. Parsing, help, the prover's plan and the reports all follow it."""

import json
import math
import re
from typing import NamedTuple

from ..checker.prices import GAIN, LOSS
from ..checker.ranges import Asked


class Kind(NamedTuple):
    """`about` is an event for a probability, and else the variable whose mean the quantity is."""

    about: str
    is_probability: bool = False
    least: float = 0
    takes_exit: bool = True  # A mean that does also takes (*).
    has_variance: bool = False
    stops_bounded_runs: bool = False  # It is about the model in which the set B ends at once.
    is_algebraic: bool = True
    is_returned: bool = False  # It is the number of the start's exit, plus gains, less losses.
    costs: tuple[str, ...] | None = None  # Those that it depends on, if it is not one itself.
    source: str | None = None  # The one kind of model that has it.
    unit: str = ""  # What it counts, if it has a distribution.


KINDS = {
    "term": Kind("the run terminates", is_probability=True, costs=()),
    "finite_space": Kind(
        "the run stays within bounded space",
        is_probability=True,
        takes_exit=False,
        stops_bounded_runs=True,
        costs=(),
    ),
    "work": Kind("number of rewrites", least=1, has_variance=True, unit="rewrites"),
    "time": Kind("number of parallel steps", least=1, is_algebraic=False, costs=("work",), unit="steps"),
    "cost": Kind("total cost", has_variance=True, unit="cost"),
    "length": Kind("number of words", has_variance=True, source="grammar", unit="words"),
    "result": Kind(
        "number that is returned",
        least=-math.inf,
        takes_exit=False,
        has_variance=True,
        is_returned=True,
        costs=(GAIN, LOSS),
        source="program",
        unit="returned number",
    ),
}


class Quantity(NamedTuple):
    name: str  # That of its kind, or `cost.NAME`.
    exit: str | None = None  # The state in `term(q)` or `work(q)`.
    given_termination: bool = False  # As in `work(*)`.
    is_variance: bool = False

    @staticmethod
    def of(asked: Asked) -> "Quantity":
        """The quantity of a claim."""
        text = asked.exit_text
        state = None if text in (None, "*") else json.loads(str(text)) if str(text).startswith('"') else text
        return Quantity(asked.name, state, text == "*", asked.is_variance)

    @property
    def asked(self) -> Asked:
        return Asked(self.name, self.exit_text, self.is_variance)

    @property
    def kind(self) -> Kind:
        return KINDS[self.name.partition(".")[0]]

    @property
    def is_probability(self) -> bool:
        return self.kind.is_probability

    @property
    def is_conditional(self) -> bool:
        """Whether it is a mean or a variance over the runs with certain exits."""
        given = self.given_termination or self.exit is not None or self.kind.is_returned
        return given and not self.is_probability

    @property
    def least(self) -> float:
        return 0 if self.is_variance else self.kind.least

    @property
    def costs(self) -> tuple[str, ...]:
        return (self.name,) if self.kind.costs is None else self.kind.costs

    @property
    def event(self) -> "Quantity":
        """The probability of the runs that count."""
        return TERM._replace(exit=self.exit)

    @property
    def meaning(self) -> str:
        ending = "the run ends in that state"
        if self.is_probability:
            return f"the probability that {self.kind.about if self.exit is None else ending}"
        moment = "the variance of the" if self.is_variance else "the expected"
        given = ending if self.exit is not None else "the run terminates" * self.given_termination
        return f"{moment} {self.kind.about}" + f", given that {given}" * bool(given)

    @property
    def exit_text(self) -> str | None:
        if self.exit is None:
            return "*" if self.given_termination else None
        # The values that programs return, such as 1/2 and (0,1), read better without quotes.
        bare = self.exit != "*" and self.exit.isprintable() and re.fullmatch(r'[^\s"=<>]+', self.exit)
        return self.exit if bare else json.dumps(self.exit, ensure_ascii=not self.exit.isprintable())

    def __str__(self) -> str:
        mean = self.name if self.exit_text is None else f"{self.name}({self.exit_text})"
        return f"var({mean})" if self.is_variance else mean


TERM, FINITE_SPACE, WORK, TIME, COST, LENGTH, RESULT = map(Quantity, KINDS)


def quantities_help() -> str:
    lines = [
        f"  {name:14}{Quantity(name).meaning}" + f", of a {kind.source}" * bool(kind.source)
        for name, kind in KINDS.items()
    ]
    forms = [
        "term(q) is for ending in the state q. A mean such as work(q) is given that, and work(*) given",
        "termination. cost.NAME is a named cost. var(work), var(cost(*)) and the like are variances.",
    ]
    return "\n".join(["quantities:", *lines, *forms])
