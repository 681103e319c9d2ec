"""Reads the claims, and holds them against the facts."""

import json
import re
from fractions import Fraction
from typing import Any, NamedTuple

from .algebraic import Interval, Number
from .facts import Facts
from .guards import Rejected, ensure, typed
from .numerals import read_polynomial, read_rational

# The signs of `quantity - number` under which each comparison is true.
SIGNS = {"=": {0}, "==": {0}, "!=": {-1, 1}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}
_CLAIM = re.compile(
    r"(?P<name>\w+)"
    r'(?:\((?P<exit>"(?:[^"\\\x00-\x1f]|\\["\\bfnrt]|\\u[0-9a-f]{4})*"|[^\s"=<>]+)\))?'
    r" (?:(?P<operator>[=!<>]=|[=<>]) (?P<number>\S+)|= root\(\[(?P<polynomial>[-0-9, ]+)\], (\S+), (\S+)\))"
)


class Range(NamedTuple):
    """The quantity is n/d, for some n in [low, high] and some d > 0 in [divisor_low, divisor_high]."""

    low: Number
    high: Number | None  # None: no finite bound is known.
    divisor_low: Number = 1
    divisor_high: Number = 1
    infinite: bool = False
    finite: bool = False  # Known to be finite, even if no bound is.
    excluded: tuple[int, ...] = ()  # Values that it is known not to have.
    floor: int = 0  # It is never less.

    def signs(self, number: Fraction | None) -> set[int]:
        """The signs that `quantity - number` may have, where None stands for ∞."""
        if self.infinite:
            return {0 if number is None else 1}
        if number is None:
            return {-1, 0} if self.high is None and not self.finite else {-1}
        if number < self.floor:
            return {1}
        least, greatest = number * self.divisor_low, number * self.divisor_high
        possible = {
            -1: self.low < greatest and number > self.floor,
            0: self.low <= greatest
            and (self.high is None or least <= self.high)
            and number not in self.excluded,
            1: self.high is None or least < self.high,
        }
        return {sign for sign in possible if possible[sign]}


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


def work_range(facts: Facts) -> Range:
    infinite = bool(facts.losing or facts.critical or facts.z_infinite)
    finite = facts.subcritical.issuperset(facts.graph.recursive)
    return Range(facts.work_lower, facts.work_upper, infinite=infinite, finite=finite, floor=1)


def conditional_range(facts: Facts, exits: set[int]) -> Range:
    ensure(exits, "the claim conditions on an event of probability 0")
    chance = probability_range(facts, exits)
    if chance.low == 1:
        return work_range(facts)
    unknowns = [facts.equations.unknowns[facts.graph.start][e] for e in exits]
    reached = facts.equations.behind(unknowns) if facts.z_infinite else []
    infinite = any(not facts.z_infinite.isdisjoint(block) for block in reached)
    high = sum([facts.z_upper[k] for k in unknowns]) if facts.z_upper.keys() >= set(unknowns) else None
    low = sum([facts.z_lower.get(k, 0) for k in unknowns])
    return Range(low, high, chance.low, 1 if chance.high is None else chance.high, infinite, floor=1)


def ending_in(facts: Facts, exit_text: str | None) -> set[int]:
    """The exits of the start that are meant."""
    exits = facts.graph.exits[facts.graph.start]
    if exit_text is None or exit_text == "*":
        return exits
    state = json.loads(exit_text) if exit_text.startswith('"') else exit_text
    ensure(state in facts.told_apart, "the proof does not tell this exit apart")
    return exits & {facts.graph.numbers[state]}


def term_range(facts: Facts, exit_text: str | None) -> Range:
    ensure(exit_text != "*", "only expectations take (*)")
    return probability_range(facts, ending_in(facts, exit_text))


def space_range(facts: Facts, exit_text: str | None) -> Range:
    ensure(exit_text is None and not facts.graph.bounded_for_ever, "the view is not one of finite_space")
    return term_range(facts, None)


def mean_range(facts: Facts, exit_text: str | None) -> Range:
    return work_range(facts) if exit_text is None else conditional_range(facts, ending_in(facts, exit_text))


QUANTITIES = {"term": term_range, "finite_space": space_range, "work": mean_range, "time": mean_range}


def quantity_range(facts: Facts, name: str, exit_text: str | None) -> Range:
    ensure(name in QUANTITIES, f"unknown quantity {name[:40]!r}")
    ensure(name == "finite_space" or not facts.graph.stopped, "the view is one of finite_space only")
    return QUANTITIES[name](facts, exit_text)


def check_root(known: Range, polynomial: list[int], low: Fraction, high: Fraction) -> None:
    exact = not known.infinite and known.low == known.high and known.divisor_low == known.divisor_high
    ensure(exact, "the exact value is not proved")
    ensure(-1 not in known.signs(low) and 1 not in known.signs(high), "the value is outside the interval")
    total: Number = 0
    power: Number = 1
    for coefficient in reversed(polynomial):
        total, power = total * known.low + coefficient * power, power * known.divisor_low
    ensure(total == 0, "the value is not a root of the polynomial")
    derivative = [degree * coefficient for degree, coefficient in enumerate(polynomial)][1:]
    monotone = Interval(low, high, len(derivative)).sign(derivative)
    ensure(monotone, "the polynomial is not shown to be strictly monotone on the interval")


def check_claim(facts: Facts, claim: Any) -> None:
    match = _CLAIM.fullmatch(typed(claim, str, "a claim"))
    if match is None or not claim.isprintable():
        raise Rejected("it is not a query, in printable characters")
    known = quantity_range(facts, match["name"], match["exit"])
    ensure(match["name"] != "time" or match["number"] == "inf", "time is compared with inf only")
    if match["polynomial"]:
        polynomial, _ = read_polynomial(match["polynomial"].split(", "))
        check_root(known, polynomial, read_rational(match[6]), read_rational(match[7]))
    else:
        number = None if match["number"] == "inf" else read_rational(match["number"])
        ensure(known.signs(number) <= SIGNS[match["operator"]], "the proof does not establish it")
