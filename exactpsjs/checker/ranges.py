"""The table of quantities, and what the facts leave possible for each."""

import json
from fractions import Fraction
from typing import NamedTuple

from .algebraic import Number
from .equations import Equations
from .facts import Facts
from .graph import Graph
from .guards import ensure
from .prices import GAIN, LOSS, SWING, WORK, Amount

# A sum of moments: each has its coefficient, its cost, its order and its unknown. Order 0 is μ.
Form = list[tuple[Amount, str, int, int]]


class Asked(NamedTuple):
    name: str
    exit_text: str | None = None
    is_variance: bool = False


class Range(NamedTuple):
    """The quantity is n/d, for some n in [low, high] and some d > 0 in [divisor_low, divisor_high]."""

    low: Number | None  # None: no finite bound is known.
    high: Number | None
    divisor_low: Number = 1
    divisor_high: Number = 1
    infinite: bool = False
    finite: bool = False  # Known to be finite, even if no bound is.
    excluded: tuple[int, ...] = ()  # Values that it is known not to have.
    floor: Amount | None = 0  # It is never less.

    @property
    def is_finite(self) -> bool:
        return not self.infinite and (self.finite or self.high is not None)

    def signs(self, number: Fraction | None) -> set[int]:
        """The signs that `quantity - number` may have, where None stands for ∞."""
        if self.infinite:
            return {0 if number is None else 1}
        if number is None:
            return {-1} if self.is_finite else {-1, 0}
        if self.floor is not None and number < self.floor:
            return {1}
        least, greatest = (number * self.divisor_low, number * self.divisor_high)[:: 1 if number >= 0 else -1]
        possible = {
            -1: (self.low is None or self.low < greatest) and number != self.floor,
            0: (self.low is None or self.low <= greatest)
            and (self.high is None or least <= self.high)
            and number not in self.excluded,
            1: self.high is None or least < self.high,
        }
        return {sign for sign in possible if possible[sign]}


def ending_in(facts: Facts, exit_text: str | None) -> set[int]:
    """The exits of the start that are meant."""
    exits = facts.graph.exits[facts.graph.start]
    if exit_text is None or exit_text == "*":
        return exits
    state = json.loads(exit_text) if exit_text.startswith('"') else exit_text
    ensure(state in facts.told_apart, "the proof does not tell this exit apart")
    return exits & {facts.graph.numbers[state]}


def probability_range(facts: Facts, exits: set[int]) -> Range:
    """Of the start ending in one of `exits`, all of which it can reach."""
    start = facts.graph.start
    all_exits = exits == facts.graph.exits[start]
    if not exits or (all_exits and facts.terminate([start])):
        return Range(int(bool(exits)), int(bool(exits)))
    excluded = (0, 1) if facts.losing or not all_exits else (0,)
    if not facts.has_bounds():
        return Range(0, 1, excluded=excluded)
    unknowns = [facts.equations.unknowns[start][e] for e in exits]
    high = min(1, sum([facts.bound(k, True) for k in unknowns]))
    return Range(sum([facts.bound(k, False) for k in unknowns]), high, excluded=excluded)


def total_range(facts: Facts, cost: str) -> Range:
    """Of the mean over all runs."""
    graph, prices, doubtful = facts.graph, facts.cost(cost), facts.doubtful(cost)
    if graph.start not in prices.paying:
        return Range(0, 0)
    paying = {number for number, nodes in enumerate(graph.components) if nodes[0] in prices.paying}
    grows = any(graph.components[n][0] not in doubtful for n in paying & (facts.critical | facts.losing))
    infinite = grows or cost in facts.endless or any(name == cost for name, _ in facts.infinite)
    finite = paying.intersection(graph.recursive) <= facts.subcritical
    floor = prices.least(graph.start)
    low, high = facts.totals.get((cost, False), floor), facts.totals.get((cost, True))
    return Range(low, high, infinite=infinite, finite=finite, excluded=(0,), floor=floor)


def form_bound(facts: Facts, form: Form, upper: bool) -> Number | None:
    total: Number = 0
    for coefficient, cost, order, k in form:
        side = upper == (coefficient > 0)
        bound = facts.moment(cost, order, k, side) if order else facts.bound(k, side)
        if bound is None:
            return None
        total += coefficient * bound
    return total


def conditional_range(facts: Facts, cost: str, exits: set[int]) -> Range:
    ensure(exits, "the claim conditions on an event of probability 0")
    chance, prices = probability_range(facts, exits), facts.cost(cost)
    if chance.low == 1:
        return total_range(facts, cost)
    unknowns = [facts.equations.unknowns[facts.graph.start][e] for e in exits]
    if not any(k in prices.paying_unknowns for k in unknowns):
        return Range(0, 0)
    reached = facts.equations.behind(unknowns) if facts.infinite else []
    infinite = any((cost, k) in facts.infinite for block in reached for k in block)
    low, high = (form_bound(facts, [(1, cost, 1, k) for k in unknowns], upper) for upper in (False, True))
    floor = prices.least(facts.graph.start)
    return Range(low, high, chance.low or 0, chance.high or 1, infinite, excluded=(0,), floor=floor)


def sum_of(facts: Facts, asked: Asked) -> tuple[dict[int, Amount], dict[str, int]]:
    """The variable behind a result or a variance: a number for each exit that counts, and signed costs."""
    graph = facts.graph
    offsets: dict[int, Amount] = dict.fromkeys(ending_in(facts, asked.exit_text), 0)
    signs = {asked.name: 1}
    if asked.name == "result":
        ensure(asked.exit_text is None, "a result takes no condition")
        ensure(graph.results.keys() <= set(facts.told_apart), "the proof does not tell the results apart")
        offsets = {graph.numbers[q]: n for q, n in graph.results.items() if graph.numbers[q] in offsets}
        signs = {GAIN: 1, LOSS: -1}
    exits = set(offsets)
    return offsets, {
        c: sign for c, sign in signs.items() if conditional_range(facts, c, exits) != Range(0, 0)
    }


def moment_forms(
    equations: Equations, offsets: dict[int, Amount], signs: dict[str, int]
) -> tuple[Form, Form]:
    """The first and the second moment of such a variable, on the event of its exits."""
    # (A - B)² = 2 A² + 2 B² - (A + B)²
    squares = dict.fromkeys(signs, 1) if len(signs) < 2 else {GAIN: 2, LOSS: 2, SWING: -1}
    first: Form = []
    second: Form = []
    for e, offset in sorted(offsets.items()):
        k = equations.unknowns[equations.graph.start][e]
        first += [(offset, "", 0, k), *((sign, cost, 1, k) for cost, sign in signs.items())]
        second += [(offset**2, "", 0, k), *((2 * offset * sign, cost, 1, k) for cost, sign in signs.items())]
        second += [(factor, cost, 2, k) for cost, factor in squares.items()]
    return [part for part in first if part[0]], [part for part in second if part[0]]


def sum_range(facts: Facts, asked: Asked) -> Range:
    """Of the mean or the variance of such a variable, given that the run ends in one of its exits."""
    offsets, signs = sum_of(facts, asked)
    if not signs and len(numbers := set(offsets.values())) == 1:
        number = 0 if asked.is_variance else numbers.pop()
        return Range(number, number, floor=number)
    means = {sign: conditional_range(facts, cost, set(offsets)) for cost, sign in signs.items()}
    ensure(-1 not in means or means[-1].is_finite, "the losses are not known to have a finite mean")
    chance = probability_range(facts, set(offsets))
    least, most = chance.low or 0, chance.high or 1
    infinite, finite = 1 in means and means[1].infinite, all(mean.is_finite for mean in means.values())
    first, second = moment_forms(facts.equations, offsets, signs)
    low, high = (form_bound(facts, first, upper) for upper in (False, True))
    if not asked.is_variance:
        return Range(low, high, least, most, infinite, finite, floor=None)
    square_low, square_high = (form_bound(facts, second, upper) for upper in (False, True))
    if low is None or high is None or square_low is None or square_high is None:
        return Range(0, None, infinite=infinite, finite=finite)
    nearest, farthest = max(low, 0 - high, 0), max(high, 0 - low)
    low, high = max(square_low, 0) * least - farthest * farthest, square_high * most - nearest * nearest
    return Range(low, high, least * least, most * most)


def term_range(facts: Facts, asked: Asked) -> Range:
    ensure(asked.exit_text != "*" and not asked.is_variance, "a probability takes neither (*) nor var")
    return probability_range(facts, ending_in(facts, asked.exit_text))


def space_range(facts: Facts, asked: Asked) -> Range:
    ensure(
        asked.exit_text is None and not facts.graph.bounded_for_ever, "the view is not one of finite_space"
    )
    return term_range(facts, asked)


def cost_range(facts: Facts, asked: Asked) -> Range:
    if asked.exit_text is None:
        overall = total_range(facts, asked.name)
        if overall.infinite or not asked.is_variance:
            return overall
        ensure(facts.terminate([facts.graph.start]), "a variance over all runs needs term = 1")
    if asked.is_variance:
        return sum_range(facts, asked)
    return conditional_range(facts, asked.name, ending_in(facts, asked.exit_text))


def is_sequential(graph: Graph) -> bool:
    """Whether all children of each split, but for one, are states."""
    states = range(graph.symbols, graph.stuck)
    return all(sum([c not in states for c in graph.children.get(n, ())]) < 2 for n in graph.reached)


def time_range(facts: Facts, asked: Asked) -> Range:
    """Time is at most work, and infinite exactly when work is. The two have one divisor."""
    ensure(not asked.is_variance, "time has no variance")
    work = cost_range(facts, asked._replace(name=WORK))
    if is_sequential(facts.graph):
        return work
    if not facts.times:
        return work._replace(low=0)
    unknowns = [facts.equations.unknowns[facts.graph.start][e] for e in ending_in(facts, asked.exit_text)]
    lows, highs = facts.times.get(False, {}), facts.times.get(True, {})
    high = sum([highs[k] for k in unknowns]) if work.is_finite and highs.keys() >= {*unknowns} else work.high
    return work._replace(low=sum([lows.get(k, 0) for k in unknowns]), high=high)


QUANTITIES = {
    **{"term": term_range, "finite_space": space_range, "time": time_range, "result": sum_range},
    **dict.fromkeys([WORK, "length", "cost", "cost."], cost_range),
}


def quantity_range(facts: Facts, asked: Asked) -> Range:
    kind = "".join(asked.name.partition(".")[:2])
    ensure(kind in QUANTITIES, f"unknown quantity {asked.name[:40]!r}")
    ensure(kind == "finite_space" or not facts.graph.stopped, "the view is one of finite_space only")
    return QUANTITIES[kind](facts, asked)
