"""`distribution`: the probability of each amount of a measure, and of more."""

import math
from collections.abc import Iterable
from fractions import Fraction

from flint import arb, fmpq

from ..checker.graph import Graph
from ..checker.model import merged
from ..checker.prices import Cost
from ..clock import checkpoint, share_of_time, time_limit
from ..errors import InputError, LimitError, expect, shorten, suggestion
from ..limits import DEFAULT_DIGITS, DEFAULT_TIMEOUT, MAX_VALUE_DIGITS
from ..model.core import Model
from ..model.graphs import checkers_limits, equations_of, rules_of, start_exits, view_for
from ..model.merging import find_merge
from ..model.quantities import COST, FINITE_SPACE, KINDS, RESULT, TERM, TIME, Quantity
from ..model.queries import read_quantity, refusal, remarks
from ..numeric.balls import BITS_PER_DIGIT, precision
from ..prover.readings import Enclosure
from ..prover.valuation import check_digits, evaluate
from ..series.coefficients import SHORT_BITS
from .constants import Chance, chance_of_a_result, chance_within
from .measures import (
    NEGLIGIBLE_BITS,
    SPARE_BITS,
    bits_lost_in_tails,
    cost_chances,
    refuse_parallel_calls,
    space_chances,
    time_chances,
)
from .results import SPACE, Distribution, Entry
from .rounding import decimal_bounds, exact_fraction

MEASURES = [*(name for name, kind in KINDS.items() if kind.unit), SPACE]
MAX_UP_TO = 100_000
_CERTAIN = Enclosure(Fraction(1), Fraction(1))
_BALL_ARITHMETIC = "the probabilities that are not exact rest on ball arithmetic, and have no certificate"
_ENDLESS = "a run that never ends is in every tail, even if its {} stays finite"
_CONDITIONED = "the probabilities are given that the run returns a number"


def distribution(
    model: Model,
    measure: str,
    up_to: int,
    *,
    ends_in: str | None = None,
    digits: int = DEFAULT_DIGITS,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Distribution:
    """The probability that a run terminates with the amount k of a measure, for k = 0…`up_to`.

    >>> import exactpsjs
    >>> found = distribution(exactpsjs.load("example:binary"), "work", 5)
    >>> [str(entry.lower) for entry in found.entries]
    ['0', '1/2', '0', '1/8', '0', '1/16']

    The measure is `work`, `time`, `space`, `cost`, `cost.NAME`, `length` or `result`. Work is exact. The
    others are exact while they are short fractions, and else enclosed to `digits` digits.
    Raises UndecidedError if the time runs out.
    """
    expect(model, Model, "the model")
    _check(model, measure, up_to)
    check_digits(digits)
    with time_limit(timeout):
        ending = TERM if ends_in is None else _ending(str(ends_in), model)
        quantity = TERM if measure == SPACE else Quantity(measure)  # Space needs no prices.
        if quantity == RESULT and ends_in is not None:
            raise InputError("result is over all runs that return a number, so name no state to end in")
        graph = _smallest_graph(model, quantity._replace(exit=ending.exit))
        chances = _chances(graph, measure, ending, up_to, digits)
        chances += [fmpq(0)] * (up_to + 1 - len(chances))
        total_digits = digits + math.ceil(bits_lost_in_tails(chances) / BITS_PER_DIGIT) + 10
        condition = chance_of_a_result(model, total_digits) if quantity == RESULT else _CERTAIN
        total = _CERTAIN if ends_in is None else _probability(model, ending, total_digits)
        with precision(digits * BITS_PER_DIGIT - NEGLIGIBLE_BITS + SPARE_BITS):
            if is_conditioned := condition != _CERTAIN:
                divisor = chance_within(condition)
                chances = [chance if chance == 0 else chance / divisor for chance in chances]
            tails = _tails(chance_within(total), chances)
        entries = [
            Entry(k, *_bounds(c, digits), *_bounds(t, digits)) for k, (c, t) in enumerate(zip(chances, tails))
        ]
        may_idle = ends_in is None and _may_idle(model, graph, measure)
        notes = (
            *([_CONDITIONED] * is_conditioned if quantity == RESULT else remarks(model, quantity)),
            *[_ENDLESS.format(measure)] * may_idle,
            *[_BALL_ARITHMETIC] * any(isinstance(tail, arb) for tail in tails),
        )
        return Distribution(
            measure, ending.exit_text, tuple(entries), notes, digits, is_conditioned, may_idle
        )


def _check(model: Model, measure: str, up_to: int) -> None:
    if measure not in MEASURES and not (isinstance(measure, str) and measure.startswith(f"{COST}.")):
        hint = suggestion(str(measure), [*MEASURES, *model.costs])
        choices = ", ".join(MEASURES)
        raise InputError(f"the measure must be {choices} or cost.NAME, not {shorten(repr(measure))}{hint}")
    if reason := _space_refusal(model) if measure == SPACE else refusal(model, Quantity(measure)):
        raise InputError(reason)
    if type(up_to) is not int or up_to < 0:
        raise InputError(f"the greatest k must be a whole number from 0 up, not {shorten(repr(up_to))}")
    if up_to > MAX_UP_TO:
        raise LimitError(f"the greatest k is past the limit of {MAX_UP_TO:,}")


def _space_refusal(model: Model) -> str | None:
    if model.kind == "grammar":
        return "space is not given for a grammar; its time is the height of the derivation tree"
    reason = model.refusals.get(SPACE) or model.refusals.get(FINITE_SPACE.name)
    return reason and f"space cannot be given: {reason}"


def _ending(state: str, model: Model) -> Quantity:
    if state.strip() in ("", "*"):
        raise InputError(f"{state!r} is not a state; to count every run that terminates, name none")
    try:
        return read_quantity(f"term({state})", model)
    except InputError as error:
        raise InputError(error.message) from None


@checkers_limits()
def _smallest_graph(model: Model, quantity: Quantity) -> Graph:
    """The names that behave alike are one in it."""
    view = view_for(model, quantity)
    rules, exits = rules_of(model, view), list(view.exits)
    return Graph(merged(rules, find_merge(rules, exits), exits), exits)


def _chances(graph: Graph, measure: str, ending: Quantity, up_to: int, digits: int) -> list[Chance]:
    """Any that are missing at the end are 0."""
    if measure == SPACE:
        refuse_parallel_calls(graph)
    if not start_exits(graph, RESULT if measure == RESULT.name else ending):
        return []
    if measure in (SPACE, TIME.name):
        return (space_chances if measure == SPACE else time_chances)(graph, ending, up_to, digits)
    return cost_chances(graph, Quantity(measure), ending, up_to, digits)


def _may_idle(model: Model, graph: Graph, measure: str) -> bool:
    """Whether, for all that is known, a run can go on for ever while its amount stays finite."""
    if measure == SPACE:
        return bool(graph.bounded_for_ever)
    if measure == RESULT.name:
        return False
    paying = Cost(graph, lambda: equations_of(graph), Quantity(measure).costs[0]).paying
    is_idle = any(graph.components[number][0] not in paying for number in graph.recursive)
    return is_idle and _probability(model, TERM, 1) != _CERTAIN


def _probability(model: Model, ending: Quantity, digits: int) -> Enclosure:
    """With fewer digits if time is short, since only the tails depend on it."""
    with share_of_time(1 / 2):
        found = evaluate(model, ending, min(digits, MAX_VALUE_DIGITS), exact=False)
    return Enclosure(found.lower, found.upper)


def _tails(rest: Chance, chances: Iterable[Chance]) -> list[Chance]:
    """Exact while that is short, and balls after that."""
    tails = []
    for chance in chances:
        rest = rest - chance
        if isinstance(rest, fmpq) and rest.height_bits() > SHORT_BITS:
            rest = arb(rest)
        tails.append(rest)
    return tails


def _bounds(chance: Chance, digits: int) -> tuple[Fraction, Fraction]:
    checkpoint()
    if isinstance(chance, arb):
        return decimal_bounds(chance, digits + 2)
    exact = exact_fraction(chance)
    return exact, exact
