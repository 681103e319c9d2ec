"""The proof so far. A step enters it only when the checker accepts it, and what is known is read back."""

import copy
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from ..checker.algebraic import Algebraic, Number
from ..checker.equations import Equations
from ..checker.facts import Facts
from ..checker.guards import Rejected
from ..checker.model import Rules, Tree
from ..checker.prices import WORK
from ..checker.ranges import Range, quantity_range
from ..checker.steps import RULES, apply_step
from ..checker.verify import begin
from ..clock import checkpoint
from ..model.graphs import View, checkers_limits
from ..model.quantities import Quantity
from ..rationals import integer_text, number_text
from .table import Step


class Mark(NamedTuple):
    facts: Facts
    steps: list[Step]


def _tree_document(tree: Tree) -> object:
    if isinstance(tree, str):
        return tree
    return [child if isinstance(child, str) else _tree_document(child) for child in tree]


def _rules_document(model: Rules, left: Tree) -> list[object]:
    if left not in model.prices:
        return [[integer_text(weight), _tree_document(right)] for right, weight in model.rows[left].items()]
    return [
        [integer_text(weight), _tree_document(right), *[{c: number_text(n) for c, n in price}] * bool(price)]
        for (right, price), weight in model.prices[left].items()
    ]


def model_document(model: Rules) -> dict[str, Any]:
    rows = [
        [_tree_document(left), integer_text(sum(row.values())), _rules_document(model, left)]
        for left, row in model.rows.items()
    ]
    results = {state: number_text(number) for state, number in model.results.items()}
    head = {"states": model.states, "start": _tree_document(model.start)}
    return head | ({"results": results} if results else {}) | {"rows": rows}


def step_of(rule: str, members: Mapping[str, object]) -> Step:
    """What the rule takes for granted is left out, so that format 1 serves wherever it can."""
    usual = RULES[rule].__kwdefaults__ or {}
    return {"rule": rule} | {key: part for key, part in members.items() if part != usual.get(key)}


class Ledger:
    """The graph and the equations are the checker's own."""

    def __init__(self, model: Rules, view: View, merge: dict[str, str]) -> None:
        self.view = {"finite_space": view.stops_bounded_runs, "exits": list(view.exits), "merge": merge}
        self.costs = view.costs or (WORK,)
        self.model_document = model_document(model)
        checkpoint()
        with checkers_limits():
            self.facts = begin(self.model_document, self.view)
        self.graph = self.facts.graph
        self.steps: list[Step] = []
        checkpoint()

    @cached_property
    def equations(self) -> Equations:
        with checkers_limits():
            return self.facts.equations

    def propose(self, rule: str, **witnesses: object) -> bool:
        """Adds the step if the checker accepts it. A rejected step leaves no trace."""
        checkpoint()
        step = step_of(rule, witnesses)
        try:
            apply_step(self.facts, step)
        except Rejected:
            return False
        self.steps.append(step)
        return True

    def mark(self) -> Mark:
        return Mark(_copied(self.facts), list(self.steps))

    def rewind(self, mark: Mark) -> None:
        self.facts, self.steps = _copied(mark.facts), list(mark.steps)

    def exact(self, unknown: int) -> Number | None:
        """The value of an unknown, if its bounds have met."""
        low, high = self.facts.lower.get(unknown, 0), self.facts.upper.get(unknown, 1)
        return low if low is high or same_number(low, high) else None

    def known(self, quantity: Quantity) -> Range:
        return quantity_range(self.facts, quantity.asked)

    def is_sure(self, number: int) -> bool:
        """Whether the class is known to terminate almost surely."""
        return self.facts.terminate(self.graph.components[number][:1])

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
