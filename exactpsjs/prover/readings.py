"""Turns what the ledger knows of a quantity into numbers and sentences for the user."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import NamedTuple

from ..checker.algebraic import Algebraic, Number
from ..checker.graph import Graph
from ..checker.ranges import Range
from ..errors import listed
from ..model.graphs import node_name
from ..model.quantities import Quantity
from ..rationals import Extended, rounded
from ..rules.ledger import same_number
from .certificate import Certificate
from .engine import Engine
from .settling import open_classes

BALL_ARITHMETIC = "this time rests on ball arithmetic and has no certificate, which would be too slow"
_MOST_CLASSES = 6


class Enclosure(NamedTuple):
    lower: Extended
    upper: Extended

    def has_digits(self, digits: int) -> bool:
        lower, upper = self
        size = max(upper, -lower)
        return lower == upper or (size != math.inf and (upper - lower) * 10**digits <= size)

    def widened(self, digits: int) -> "Enclosure":
        """Rounded outward, unless it is one number."""
        if self.lower == self.upper:
            return self
        lower, upper = (
            rounded(end, digits, up=up) if isinstance(end, Fraction) else end
            for end, up in zip(self, (False, True))
        )
        return Enclosure(lower, upper)

    def within(self, other: "Enclosure") -> "Enclosure":
        return Enclosure(max(self.lower, other.lower), min(self.upper, other.upper))


def trivial_enclosure(quantity: Quantity) -> Enclosure:
    least = quantity.least if quantity.least == -math.inf else Fraction(quantity.least)
    return Enclosure(least, Fraction(1) if quantity.is_probability else math.inf)


def rational_bound(number: Number, upper: bool) -> Fraction:
    if isinstance(number, Algebraic):
        from ..numeric.exact import enclosure

        return enclosure(number)[upper]
    return Fraction(number)


def exact_value(known: Range) -> Number | None:
    """The finite value, if its bounds have met."""
    if known.infinite or known.low is None or known.high is None or not same_number(known.low, known.high):
        return None
    if not same_number(known.divisor_low, known.divisor_high):
        return None
    if not isinstance(known.low, Algebraic) and not isinstance(known.divisor_low, Algebraic):
        return Fraction(known.low) / known.divisor_low
    from ..numeric.exact import inverse, simplified

    return simplified(known.low * inverse(known.divisor_low))


def enclose(known: Range) -> Enclosure:
    if known.infinite:
        return Enclosure(math.inf, math.inf)
    if isinstance(exact := exact_value(known), Fraction):
        return Enclosure(exact, exact)
    least, greatest = rational_bound(known.divisor_low, False), rational_bound(known.divisor_high, True)

    def quotient(number: Number | None, upper: bool) -> Extended:
        end = None if number is None else rational_bound(number, upper)
        divisor = least if end and (end > 0) == upper else greatest
        return end / divisor if end is not None and divisor > 0 else math.inf if upper else -math.inf

    lower = quotient(known.low, False)
    return Enclosure(
        lower if known.floor is None else max(lower, Fraction(known.floor)), quotient(known.high, True)
    )


def method(certificate: Certificate) -> str:
    """The rules that the proof uses, in order."""
    rules = dict.fromkeys(step["rule"].replace("_", " ") for step in certificate["proof"]["steps"])
    return ", ".join(rules) or "graph facts"


def _class_names(graph: Graph, numbers: Iterable[int]) -> str:
    symbols = [symbol for number in numbers for symbol in graph.symbols_in(graph.components[number])]
    return listed(symbols, partial(node_name, graph))


def causes_of_loss(engine: Engine) -> list[str]:
    """Notes on the symbols that make termination less than certain."""
    graph, facts = engine.ledger.graph, engine.ledger.facts
    losing = {number: graph.components[number] for number in graph.recursive if number in facts.losing}
    endless = [number for number, nodes in losing.items() if not graph.exits[nodes[0]]]
    ending = {number: nodes for number, nodes in losing.items() if graph.exits[nodes[0]]}
    growing = (number for number, nodes in ending.items() if facts.terminate(graph.below(nodes)))
    return [f"these never terminate: {_class_names(graph, endless)}"] * bool(endless) + [
        f"the recursion through {_class_names(graph, [number])} can grow for ever"
        for number in islice(growing, _MOST_CLASSES)
    ]


def reasons_undecided(engine: Engine | None, timed_out: bool, easier: str) -> list[str]:
    """Notes on what resisted, and on what to try."""
    notes = ["the time limit was reached" if timed_out else "the engine has no further method for this"]
    if engine is not None and (unsettled := open_classes(engine.ledger)):
        names = _class_names(engine.ledger.graph, unsettled[:1])
        notes.append(f"the class of {names} resisted: it is not shown to be below, at or above criticality")
    elif engine is not None:
        graph = engine.ledger.graph
        ending = [number for number in graph.recursive if graph.exits[graph.components[number][0]]]
        largest = max([*ending, graph.component_of[graph.start]], key=lambda n: len(graph.components[n]))
        names = _class_names(graph, [largest])
        notes.append(f"the class of {names} resisted: its values were not found exactly, or closely enough")
    advice = "try a larger --timeout, " if timed_out else "try "
    return [*notes, f"{advice}{easier}, or --start on a part of the model"]
