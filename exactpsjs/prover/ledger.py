"""The proof so far. A step enters it only when the checker accepts it, and what is known is read back."""

import copy
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from ..checker.algebraic import Algebraic, Number
from ..checker.claims import Range, quantity_range
from ..checker.facts import Facts
from ..checker.guards import PastLimit, Rejected
from ..checker.verify import apply_step, begin
from ..clock import checkpoint
from ..errors import LimitError
from ..model.core import Model
from ..model.queries import Quantity
from ..rationals import integer_text, number_text
from ..system.equations import Equations
from ..system.graph import Graph, finite_space_graph
from ..system.merging import merged_model
from .certificate import Step, model_document


class Mark(NamedTuple):
    facts: Facts
    steps: list[Step]


class Ledger:
    def __init__(self, model: Model, exits: Iterable[str], space: bool, merge: Mapping[str, str]) -> None:
        self.view: dict[str, Any] = {"finite_space": space, "exits": list(exits), "merge": dict(merge)}
        viewed = merged_model(model, merge)
        self.graph = finite_space_graph(viewed) if space else Graph(viewed, self.view["exits"])
        self.model_document = model_document(model)
        try:
            self.facts = begin(self.model_document, self.view)
        except PastLimit as limit:
            raise LimitError(str(limit)) from None
        self.steps: list[Step] = []
        checkpoint()

    @cached_property
    def equations(self) -> Equations:
        return Equations(self.graph)

    @cached_property
    def _checkers_numbers(self) -> list[int]:
        index = self.facts.equations.index
        return [0] + [index[name] for name in self.equations.names[1:]]

    def propose(self, rule: str, **witnesses: object) -> bool:
        """Adds the step if the checker accepts it. A rejected step leaves no trace."""
        checkpoint()
        step = {"rule": rule, **witnesses}
        try:
            apply_step(self.facts, step)
        except Rejected:
            return False
        self.steps.append(step)
        return True

    def mark(self) -> Mark:
        return Mark(_copied(self.facts), list(self.steps))

    def rewind(self, mark: Mark) -> None:
        # The equations do not change, and are costly to build again.
        built = {name: value for name, value in vars(self.facts).items() if name == "equations"}
        self.facts, self.steps = _copied(mark.facts), list(mark.steps)
        vars(self.facts).update(built)

    def bound(self, unknown: int, upper: bool) -> Number:
        return self.facts.bound(self._checkers_numbers[unknown], upper)

    def exact(self, unknown: int) -> Number | None:
        """The value of an unknown, if its bounds have met."""
        number = self._checkers_numbers[unknown]
        low, high = self.facts.lower.get(number, 0), self.facts.upper.get(number, 1)
        return low if low is high or same_number(low, high) else None

    def known(self, quantity: Quantity) -> Range:
        return quantity_range(self.facts, quantity.name, quantity.exit_text)

    def terminates(self, nodes: Iterable[int]) -> bool:
        return self.facts.terminate(nodes)

    def is_critical(self, symbol: int) -> bool:
        return self.facts.graph.component_of[symbol] in self.facts.critical

    def is_subcritical(self, symbol: int) -> bool:
        return self.facts.graph.component_of[symbol] in self.facts.subcritical

    def on_unknowns(self, values: Mapping[int, Number | str]) -> dict[str, object]:
        names = self.equations.names
        return {names[unknown]: entry(value) for unknown, value in values.items()}


def _copied(facts: Facts) -> Facts:
    twin = copy.copy(facts)
    for name, value in vars(facts).items():
        if isinstance(value, dict | set):
            setattr(twin, name, value.copy())
    return twin


def same_number(first: Number, second: Number) -> bool:
    """Equality that needs no sign, and so no narrow interval."""
    if type(first) is Algebraic or type(second) is Algebraic:
        difference = first - second
        return isinstance(difference, Algebraic) and not any(difference.coefficients)
    return first == second


def entry(value: Number | str) -> object:
    """A number as a witness spells it."""
    if isinstance(value, Algebraic):
        texts = [number_text(Fraction(c, value.denominator)) for c in value.coefficients]
        while len(texts) > 1 and texts[-1] == "0":
            texts.pop()
        return texts if len(texts) > 1 else texts[0] if texts else "0"
    if isinstance(value, int):
        return integer_text(value)
    return value if isinstance(value, str) else number_text(value)


def on_nodes(nodes: Iterable[int], values: Iterable[Number | str]) -> dict[str, object]:
    entries = {str(node): entry(value) for node, value in zip(nodes, values)}
    return {name: text for name, text in entries.items() if text != "0"}
