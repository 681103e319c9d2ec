"""The checker's facts during a replay, with each bound kept as the term that it came from."""

import copy
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from ..checker.equations import ONE
from ..checker.facts import Facts
from .terms import Condition, Label, Named, Term, holds, product, total

Entries = Mapping[int, Named]
Point = Callable[[int], Term]
_CHOICE = re.compile(r"«([a-z+]+):([^|»]*)\|?(.*?)»")


class Finding(NamedTuple):
    """A sentence of a conclusion. Its `{}` stands for the one of these that is given."""

    sentence: str
    classes: Sequence[int] = ()
    nodes: Sequence[int] = ()
    unknowns: Sequence[int] = ()
    number: "Term | None" = None


@dataclass
class Step:
    """One step: what it gives, what has to hold, and what follows."""

    number: int
    rule: str
    witnesses: list[list[Named]] = field(default_factory=list)
    conditions: list[Condition] = field(default_factory=list)
    derived: list[tuple[str, Named]] = field(default_factory=list)  # New bounds on μ, after their relation.
    findings: list[Finding] = field(default_factory=list)
    subject: str = ""  # What the witness bounds, if its rule serves several.
    # Equations in letters that lead up to the step, in groups, each after a sentence.
    displays: Callable[[], dict[str, list[tuple[Label, Term]]]] = dict
    unknowns: Sequence[int] = ()  # Those whose equations a reader needs, though no entry names them.
    for_solvers: Callable[[], Iterable[Condition]] = tuple  # More conditions, too many to make for a reader.


def point(entries: Entries, default: int, at_one: int) -> Point:
    return lambda k: at_one if k == ONE else entries.get(k, default)


class State:
    def __init__(self, facts: Facts, is_priced: bool = False) -> None:
        self.facts, self.graph = facts, facts.graph
        has_joins = not self.graph.joins.keys().isdisjoint(self.graph.reached)
        # What our sentences have to allow for. `ending` is that the proof may rest on termination.
        self.cases = {"priced": is_priced, "unpriced": not is_priced, "joins": has_joins, "ending": True}
        self.cases["several"] = len(self.graph.symbols_in(self.graph.reached)) > 1
        self.step = Step(0, "")
        self.had_bounds = False  # Before the current step.
        self.root: tuple[list[int], Named, Named] | None = None  # The polynomial and the interval of α.
        # By whether it is an upper bound.
        self.bounds: dict[bool, dict[int, Term]] = {False: {ONE: 1}, True: {}}
        self.totals: defaultdict[tuple[str, bool], dict[int, Term]] = defaultdict(dict)
        self.moments: defaultdict[tuple[str, int, bool], dict[int, Term]] = defaultdict(dict)
        self.times: dict[bool, Entries] = {}

    def trial(self) -> "State":
        """A copy in which the current step can be worked out, and then forgotten."""
        twin = copy.copy(self)
        twin.step = Step(self.step.number, self.step.rule)
        for name in ("bounds", "totals", "moments"):
            setattr(
                twin, name, defaultdict(dict, {key: dict(part) for key, part in vars(self)[name].items()})
            )
        return twin

    def worded(self, text: str) -> str:
        """One of our sentences, for this proof. `«a+b:X|Y»` is X if the cases a and b apply, and else Y."""
        text = _CHOICE.sub(
            lambda found: found[2 if all(map(self.cases.get, found[1].split("+"))) else 3], text
        )
        return text if self.cases["joins"] else re.sub("M[⁺⁻]", "M", text)

    def require(self, conditions: Iterable[Condition]) -> None:
        self.step.conditions.extend(conditions)

    def conclude(self, sentence: str, **subject: Any) -> None:
        self.step.findings.append(Finding(sentence, **subject))

    def named(self, prefix: str, label: Label, body: Term, inline: bool = False) -> Named:
        index = label.node if label.unknown is None else label.unknown
        return Named(f"{prefix}{self.step.number}_{index}", label, body, inline)

    def on_unknowns(self, letter: str, entries: Any) -> Entries:
        values = sorted(self.facts.on_unknowns(entries).values.items(), key=lambda entry: entry[0])
        return self._witness({k: self.named(letter, Label(letter, k), number) for k, number in values})

    def on_nodes(self, letter: str, entries: Any) -> Entries:
        values = sorted(self.facts.on_nodes(entries).values.items(), key=lambda entry: entry[0])
        return self._witness({n: self.named(letter, Label(letter, node=n), number) for n, number in values})

    def _witness(self, entries: dict[int, Named]) -> Entries:
        if entries:
            self.step.witnesses.append(list(entries.values()))
        self.require(Condition(entry, "≥", 0, routine=True) for entry in entries.values())
        return entries

    def bound(self, unknown: int, upper: bool) -> Term:
        return self.bounds[upper].get(unknown, int(upper))

    def moment(self, cost: str, order: int, unknown: int, upper: bool) -> Term:
        """The bound on a moment, of which μ is the one of order 0. Where nothing is paid it is 0."""
        return self.moments[cost, order, upper].get(unknown, 0) if order else self.bound(unknown, upper)

    def improve(self, known: dict[int, Term], entries: Entries, upper: bool) -> None:
        for index, entry in entries.items():
            if index not in known or holds(entry, "<" if upper else ">", known[index]):
                known[index] = entry

    def image(self, k: int, x: Point) -> Term:
        """`f(x)[k]`."""
        return total(product(p, x(i), x(j)) for p, i, j in self.terms(k))

    def slope(self, k: int, x: Point, v: Point) -> list[Term]:
        """The summands of `(J(x) v)[k]`."""
        summands = []
        for p, i, j in self.terms(k):
            pairs = [(2, x(i), v(i))] if i == j else [(1, v(i), x(j)), (1, x(i), v(j))]
            summands += [product(count, p, first, second) for count, first, second in pairs]
        return summands

    def terms(self, k: int) -> list[tuple[Fraction, int, int]]:
        equations = self.facts.equations
        return [(Fraction(weight, equations.denominators[k]), i, j) for weight, i, j in equations.terms[k]]

    def mean(self, symbol: int, of: Point) -> Term:
        """The mean of `of` over the right sides of a symbol."""
        denominator = self.graph.denominators[symbol]
        rules = self.graph.rules[symbol].items()
        return total(product(Fraction(weight, denominator), of(right)) for right, weight in rules)
