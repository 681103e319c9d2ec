"""The rules that bound expected time: work, less the steps in which both sides of a split run at once."""

from collections import deque
from functools import lru_cache
from operator import mul
from typing import Any

from .algebraic import Algebraic, Number
from .equations import ONE, Equations, InTurn, Term
from .facts import Facts
from .guards import MAX_PRODUCTS, ensure, within
from .numerals import Vector, read_natural
from .prices import WORK
from .steps import rule


def is_race(term: Term) -> bool:
    return type(term) is not InTurn and ONE not in term[1:]


def products(equations: Equations, rounds: int, scale: int) -> int:
    """The price of a step, in products of short numbers."""
    terms = [term for each in equations.terms for term in each]
    long_sums = sum([type(term) is InTurn and bool(equations.factors[term[2]]) for term in terms])
    words = 1 + (scale * max(equations.denominators)).bit_length() // 256
    return (rounds + 1) * (32 * len(terms) + long_sums * rounds // 2) * words**2


def divide(numerator: int, denominator: int, up: bool) -> int:
    return -(-numerator // denominator) if up else numerator // denominator


@lru_cache(maxsize=1)  # The prover has just asked for the same.
def curves(
    equations: Equations, at_once: frozenset[int], rounds: int, scale: int, up: bool
) -> list[deque[int]]:
    """For each unknown, bounds on `scale * P(event, time <= t)`, for t from `rounds` down to 0."""
    values = [deque[int]() for _ in equations.names]
    rises = [list[int]() for _ in equations.names]  # From t = 0 up, without the zeros at the end.

    def image(k: int) -> int:
        total = 0
        for term in equations.terms[k]:
            weight, i, j = term
            in_turn = type(term) is InTurn
            total += weight * (sum(map(mul, rises[j], values[i])) if in_turn else values[i][0] * values[j][0])
        return min(scale, divide(total, equations.denominators[k] * scale, up))

    for t in range(rounds + 1):
        # A symbol is one step behind its right sides, and a helper level with what it uses.
        stepped = [image(k) if t else scale * (k in at_once) for k in range(equations.helpers)]
        for k, curve in enumerate(values):
            value = stepped[k] if k < equations.helpers else image(k)
            if rise := value - (curve[0] if t else 0):
                rises[k] += [0] * (t - len(rises[k])) + [rise]
            curve.appendleft(value)
    return values


class TimeBound:
    """Linear inequalities that the expected times Z obey: Z <= b + A Z if `upper`, and else Z >= b + A Z."""

    def __init__(self, facts: Facts, rounds: int, scale: int, upper: bool) -> None:
        ensure(scale, "the scale is 0")
        self.equations = equations = facts.equations
        self.scale, self.upper = scale, upper
        within(products(equations, rounds, scale), MAX_PRODUCTS, "products in a step")
        free = [k for k, (symbol, _) in equations.owners.items() if not facts.cost(WORK).least(symbol)]
        self.at_once = frozenset([ONE, *free])
        self.curves = curves(equations, self.at_once, rounds, scale, upper)
        # Bounds on μ, times the scale: on the side of this bound, and on the other.
        self.near, self.far = (
            [self._scaled(facts.bound(k, up), up) for k in range(len(equations.names))]
            for up in (upper, not upper)
        )

    def _scaled(self, bound: Number, up: bool) -> int:
        if isinstance(bound, Algebraic):
            return self.scale * up
        return divide(bound.numerator * self.scale, bound.denominator, up)

    def race(self, i: int, j: int) -> tuple[int, int, int, int]:
        """The two sides, the factor of Z[j], and the level from which the curve of i is subtracted."""
        if self.upper:
            return i, j, self.near[i], self.far[i]
        if self.curves[i][0] * self.far[j] < self.curves[j][0] * self.far[i]:
            i, j = j, i  # Either order is sound. The bound is tighter if i is nearer its end.
        return i, j, self.curves[i][0], self.curves[i][0]

    def row(self, k: int) -> tuple[int, list[tuple[int, int]]]:
        """Row k of `scale² b` and of `scale A`, times its denominator."""
        equations, near, slopes = self.equations, self.near, []
        takes_step = k < equations.helpers and k not in self.at_once
        source = takes_step * equations.denominators[k] * near[k] * self.scale
        for term in equations.terms[k]:
            weight, i, j = term
            factor = near[i]
            if is_race(term):
                i, j, factor, level = self.race(i, j)
                top, pairs = self.far[j], zip(self.curves[i], self.curves[j])
                source -= weight * sum([(level - a) * (top - b) for a, b in pairs if a < level and b < top])
            slopes += [(weight * near[j], i), (weight * factor, j)]
        return source, slopes


def bound_time(facts: Facts, z: Vector, rounds: Any, scale: Any, upper: bool) -> None:
    equations, bound = facts.equations, TimeBound(facts, read_natural(rounds), read_natural(scale), upper)
    for k in z.values:
        source, slopes = bound.row(k)
        image = source * z.scale + bound.scale * sum([slope * z.scaled[i] for slope, i in slopes])
        own = equations.denominators[k] * bound.scale**2 * z.scaled[k]
        holds = own >= image if upper else own <= image
        ensure(holds, f"z {'>=' if upper else '<='} b + A z fails at {equations.names[k]}")
    facts.times[upper] = z.values


@rule
def time_upper(facts: Facts, z: Any, rounds: Any, scale: Any) -> None:
    """It holds where the expected time is finite, which other rules have to show."""
    bounds = facts.on_unknowns(z)
    is_closed = all(facts.equations.factors[k] <= bounds.values.keys() for k in bounds.values)
    ensure(is_closed, "z lacks an unknown that one of its entries depends on")
    bound_time(facts, bounds, rounds, scale, upper=True)


@rule
def time_lower(facts: Facts, z: Any, rounds: Any, scale: Any) -> None:
    bound_time(facts, facts.on_unknowns(z), rounds, scale, upper=False)
