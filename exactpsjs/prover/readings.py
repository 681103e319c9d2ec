"""Turns what the ledger knows of a quantity into numbers and sentences for the user."""

import math
from fractions import Fraction
from typing import NamedTuple

from ..checker.algebraic import Algebraic, Number
from ..checker.claims import Range
from ..errors import listed
from ..model.queries import Quantity
from ..rationals import Extended, rounded
from .certificate import Certificate
from .engine import Engine
from .ledger import same_number

_MOST_CLASSES = 6


class Enclosure(NamedTuple):
    lower: Extended
    upper: Extended

    def has_digits(self, digits: int) -> bool:
        lower, upper = self
        return lower == upper or (upper != math.inf and (upper - lower) * 10**digits <= upper)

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
    return (
        Enclosure(Fraction(0), Fraction(1)) if quantity.is_probability else Enclosure(Fraction(1), math.inf)
    )


def _end(number: Number, upper: bool) -> Fraction:
    if isinstance(number, Algebraic):
        from ..numeric.exact import enclosure

        return enclosure(number)[upper]
    return Fraction(number)


def exact_value(known: Range) -> Number | None:
    """The finite value, if its bounds have met."""
    if known.infinite or known.high is None or not same_number(known.low, known.high):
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
    lower = max(_end(known.low, False) / _end(known.divisor_high, True), Fraction(known.floor))
    least_divisor = _end(known.divisor_low, False)
    if known.high is None or least_divisor <= 0:
        return Enclosure(lower, math.inf)
    return Enclosure(lower, _end(known.high, True) / least_divisor)


def method(certificate: Certificate) -> str:
    """The rules that the proof uses, in order."""
    rules = dict.fromkeys(step["rule"].replace("_", " ") for step in certificate["proof"]["steps"])
    return ", ".join(rules) or "graph facts"


def causes_of_loss(engine: Engine) -> list[str]:
    """Notes on the symbols that make termination less than certain."""
    graph, notes = engine.ledger.graph, []
    lowest = [
        symbol
        for nodes in graph.components
        if not graph.exits[nodes[0]] and graph.is_recursive(nodes)
        for symbol in graph.symbols_among(nodes)
    ]
    if lowest:
        notes.append(f"these never terminate: {listed(lowest, graph.name)}")
    for first in list(engine.classes.losing)[:_MOST_CLASSES]:
        symbols = graph.symbols_among(graph.components[graph.component_of[first]])
        notes.append(f"the recursion through {listed(symbols, graph.name)} can grow for ever")
    return notes


def reasons_undecided(engine: Engine | None, timed_out: bool, easier: str) -> list[str]:
    """Notes on what resisted, and on what to try."""
    notes = ["the time limit was reached" if timed_out else "the engine has no further method for this"]
    if engine is not None and (unsettled := engine.classes.open()):
        graph = engine.ledger.graph
        names = listed(graph.symbols_among(unsettled[0]), graph.name)
        notes.append(f"the class of {names} resisted: it is not shown to be below, at or above criticality")
    elif engine is not None:
        graph = engine.ledger.graph
        ending = [nodes for nodes in engine.classes.recursive if graph.exits[nodes[0]]]
        largest = max([*ending, [graph.start]], key=len)
        names = listed(graph.symbols_among(largest), graph.name)
        notes.append(f"the class of {names} resisted: its values were not found exactly, or closely enough")
    advice = "try a larger --timeout, " if timed_out else "try "
    return [*notes, f"{advice}{easier}, or --start on a part of the model"]
