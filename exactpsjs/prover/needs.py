"""What the proof of a quantity needs, given what is proved so far."""

from collections.abc import Iterable, Iterator

from ..checker.prices import GAIN, LOSS, SWING
from ..checker.ranges import conditional_range, probability_range, total_range
from ..errors import InputError
from ..model.graphs import start_exits, start_unknowns, unknowns_behind
from ..model.quantities import WORK, Quantity
from ..rules.ledger import Ledger
from .settling import open_classes


def refuse_undefined(ledger: Ledger, quantity: Quantity) -> None:
    facts = ledger.facts
    if quantity.kind.is_returned:
        if conditional_range(facts, LOSS, set(start_exits(facts.graph, quantity))).infinite:
            raise InputError(f"{quantity} is no number: what is subtracted from it has an infinite mean")
    elif quantity.is_variance and not quantity.is_conditional and facts.losing:  # noqa: SIM102
        if total_range(facts, quantity.name).is_finite:
            given = quantity._replace(given_termination=True)
            raise InputError(f"{quantity} is not given, since term < 1; {given} is over the runs that end")


def is_overall(ledger: Ledger, quantity: Quantity) -> bool:
    """Whether the mean matrix settles it. A condition that holds almost surely is no condition."""
    facts = ledger.facts
    if quantity.is_probability or quantity.kind.is_returned:
        return False
    if quantity.is_variance:
        return not quantity.is_conditional and not facts.terminate([facts.graph.start])
    exits = set(start_exits(facts.graph, quantity))
    return not quantity.is_conditional or bool(probability_range(facts, exits).low == 1)


def moments_needed(ledger: Ledger, quantity: Quantity) -> Iterator[tuple[list[int], str, range]]:
    """The unknowns, the costs and the orders of the moments that a quantity needs."""
    roots, facts = start_unknowns(ledger.equations, quantity), ledger.facts
    costs = [c for c in quantity.costs if any(k in facts.cost(c).paying_unknowns for k in roots)]
    for cost in costs + [SWING] * (quantity.is_variance and costs == [GAIN, LOSS]):
        yield roots, cost, range(1, 2 + quantity.is_variance)


def needs_unknowns(ledger: Ledger, quantity: Quantity) -> bool:
    if not is_overall(ledger, quantity):
        return True
    from ..rules.costs import total_needs_unknowns

    # A variance over all runs also has to know whether they all end.
    is_open = quantity.is_variance and not ledger.facts.losing
    return is_open or total_needs_unknowns(ledger, quantity.costs[0])


def unknowns_needed(ledger: Ledger, quantity: Quantity) -> Iterable[int]:
    equations = ledger.equations
    if open_classes(ledger):
        return range(len(equations.names))
    if is_overall(ledger, quantity):
        return unknowns_behind(equations, WORK)
    roots = start_unknowns(equations, quantity)
    # A moment also needs what lies behind an unknown that is exact already.
    return roots if quantity.is_probability else [k for block in equations.behind(roots) for k in block]
