"""The rules that bound μ.

With ε = 10^-digits, the solution of x = (1 - ε) f(x) lies below μ with room to spare, also at criticality,
and that of x = (1 + ε) f(x) lies above it. Where the latter has none, the complement rule takes over.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from flint import arb

from ..checker.equations import ONE, Equations
from ..clock import checkpoint
from ..numeric.balls import BITS_PER_DIGIT, ball_text, log2, precision
from ..numeric.block import Block, Solution, System
from ..numeric.exact import approximate
from ..numeric.newton import least_solution
from ..numeric.resolvent import NoSolution
from .ledger import Ledger
from .record import Entries, Point, State, point
from .table import described, with_fewer_digits
from .terms import Condition, Label, holds, one_minus, total

# Squaring down a chain makes values too small to write. Below 10^-this, they are not told from 0.
_MOST_ZEROS = 100_000


class Margin:
    """The room that a guess leaves for its own errors. Use it within `precision(margin.working_bits)`."""

    def __init__(self, digits: int, upper: bool) -> None:
        self.digits, self.upper = digits, upper
        self.bits = int(digits * BITS_PER_DIGIT) + 4
        self.working_bits = 2 * self.bits + 64
        with precision(self.working_bits):
            self.factor = (1 + (1 if upper else -1) * arb(10) ** -digits).mid()
            self.floor = (arb(10) ** -_MOST_ZEROS).mid()

    def text(self, value: arb) -> str:
        return ball_text(value, self.digits + 2)

    def image(self, system: System, unknown: int, values: Mapping[int, arb]) -> arb:
        total = sum([values[i] * values[j] * weight for weight, i, j in system.terms[unknown]], arb(0))
        return (total * self.factor / system.denominators[unknown]).mid()

    def solve(
        self, system: System, block: list[int], values: Mapping[int, arb], start: list[arb] | None = None
    ) -> Solution:
        return least_solution(Block(system, block, values, self.factor), self.bits, start)


def bound_unknowns(ledger: Ledger, digits: int, start: Mapping[int, arb]) -> dict[int, arb]:
    """Proves bounds on all of μ, as tight as a margin of `10^-digits` gives.

    Returns the lower ones, which are a `start` for more digits.
    """
    equations = ledger.equations
    exact = {k: value for k in range(1, len(equations.names)) if (value := ledger.exact(k)) is not None}
    blocks = equations.behind(range(len(equations.names)), exact)
    if not blocks:
        return {}
    below, above = Margin(digits, upper=False), Margin(digits, upper=True)
    with precision(below.working_bits):
        known = {k: approximate(value) for k, value in exact.items()}
        try:
            lower, directions = _guess_lower(ledger.equations, blocks, known, below, start)
            if any(value == 0 for value in lower.values()):
                # Some digits are out of reach anyway, so the checker is spared the longest numbers.
                below.floor = above.floor = (arb(10) ** -(2 * digits + 20)).mid()
                lower, directions = _guess_lower(ledger.equations, blocks, known, below, start)
        except NoSolution:
            return {}
        witness = ledger.on_unknowns({k: below.text(value) for k, value in lower.items() if k != ONE})
        if not ledger.propose("lower_bound", l=witness, v=ledger.on_unknowns(directions)):
            return {}
        _prove_upper(ledger, blocks, known, above, lower)
    return {k: lower[k] for block in blocks for k in block}


def _beside(known: Mapping[int, arb], margin: Margin) -> dict[int, arb]:
    """Exact values, moved just far enough that rounding cannot carry them to the wrong side."""
    return {
        ONE: arb(1),
        **{k: value if value == 1 else (value * margin.factor).mid() for k, value in known.items()},
    }


def _guess_lower(
    equations: Equations,
    blocks: list[list[int]],
    known: Mapping[int, arb],
    margin: Margin,
    start: Mapping[int, arb],
) -> tuple[dict[int, arb], dict[int, str]]:
    system, values = System(equations.terms, equations.denominators), _beside(known, margin)
    directions = {}
    for block in blocks:
        checkpoint()
        if not equations.is_recursive(block):
            image = margin.image(system, block[0], values)
            values[block[0]] = image if image > margin.floor else arb(0)
            continue
        values.update(dict.fromkeys(block, arb(0)))
        if not any(margin.image(system, k, values) > margin.floor for k in block):
            continue
        x, growth = margin.solve(system, block, values, [start.get(k, arb(0)) for k in block])
        values.update(zip(block, x))
        # v - J v is x, so v needs as many digits as it is larger than x.
        digits = 3 + int(max(log2(v) - log2(value) for v, value in zip(growth, x)) / BITS_PER_DIGIT)
        directions.update({k: ball_text(v / growth[0], digits) for k, v in zip(block, growth)})
    return values, directions


def _prove_upper(
    ledger: Ledger,
    blocks: list[list[int]],
    known: Mapping[int, arb],
    margin: Margin,
    lower: Mapping[int, arb],
) -> None:
    equations = ledger.equations
    system, values = System(equations.terms, equations.denominators), _beside(known, margin)
    complemented, one = False, arb(1)
    for block in blocks:
        checkpoint()
        if not equations.is_recursive(block):
            values[block[0]] = min(one, max(margin.image(system, block[0], values), margin.floor))
            continue
        try:
            x = margin.solve(system, block, values, [lower[k] for k in block]).x
            # So close to 0 the block is linear, and a multiple of a bound is one too.
            lift = max((margin.floor / max(x)).mid(), one)
            values.update({k: min(one, (value * lift).mid()) for k, value in zip(block, x)})
        except NoSolution:
            complemented = complemented or ledger.propose("complement")
            for k in block:
                if k < equations.helpers:
                    values[k] = min(one, (approximate(ledger.facts.bound(k, True)) * margin.factor).mid())
                else:
                    values[k] = min(one, margin.image(system, k, values))
    witness = ledger.on_unknowns({k: margin.text(value) for k, value in values.items() if value < 1})
    if witness:
        ledger.propose("upper_bound", u=witness)


def _better(state: State, entries: Entries, upper: bool) -> Entries:
    """The entries that improve on the known bound. The others must be known already."""
    better = {}
    for k, entry in entries.items():
        if holds(entry, "<" if upper else ">", state.bound(k, upper)):
            better[k] = entry
        else:
            state.require([Condition(entry, "≥" if upper else "≤", state.bound(k, upper), routine=True)])
    return better


def contraction(
    state: State, block: list[int], letter: str, x: Point, v: Entries, relation: str
) -> Iterator[Condition]:
    inside = point({k: v[k] for k in block if k in v}, 0, 0)
    for k in block:
        yield Condition(inside(k), ">", 0, routine=True)
        yield Condition(total(state.slope(k, x, inside)), relation, inside(k), Label(f"(J({letter}) v)", k))


@described(
    "Let $u ≥ 0$, with 1 where no entry is given. If $f(u) ≤ u$ at each unknown where $μ ≤ u$ is not yet "
    "known, then $μ ≤ u$.",
    proof="By induction each iterate of $f$ from 0 is at most $u$, and the iterates rise to $μ$.",
    shorter=with_fewer_digits,
)
def upper_bound(state: State, u: Any) -> None:
    entries = state.on_unknowns("u", u)
    better, x = _better(state, entries, True), point(entries, 1, 1)
    state.require(Condition(state.image(k, x), "≤", x(k), Label("f(u)", k)) for k in better)
    state.bounds[True].update(better)
    state.conclude("$μ ≤ u$.")


@described(
    "Let $l ≥ 0$, and consider the unknowns where $l ≤ μ$ is not yet known. "
    "Let $f(l) ≥ l$ on these, and let each of their blocks with a cycle have a $v > 0$, taken as 0 outside "
    "it, with $J(l) v < v$. Then $l ≤ μ$.",
    proof="Going up through the blocks, the positive part $d$ of $l - μ$ has $d ≤ J(l) d$ on each. By $v$ "
    "the powers of $J(l)$ tend to 0 there, so $d = 0$.",
    shorter=with_fewer_digits,
)
def lower_bound(state: State, l: Any, v: Any) -> None:  # noqa: E741
    equations = state.facts.equations
    entries, direction = state.on_unknowns("l", l), state.on_unknowns("v", v)
    better, x = _better(state, entries, False), point(entries, 0, 1)
    state.require(Condition(state.image(k, x), "≥", x(k), Label("f(l)", k)) for k in better)
    for block in equations.blocks(better):
        if equations.is_recursive(block):
            state.require(contraction(state, block, "l", x, direction, "<"))
    state.bounds[False].update(better)
    state.conclude("$μ ≥ l$.")


def _from_the_others(state: State, unknowns: list[int], upper: bool) -> None:
    for k in unknowns:
        rest = one_minus(state.bound(other, not upper) for other in unknowns if other != k)
        if holds(rest, "<" if upper else ">", state.bound(k, upper)):
            state.bounds[upper][k] = bound = state.named("upper" if upper else "lower", Label("μ", k), rest)
            state.step.derived.append(("≤" if upper else "≥", bound))


@described(
    "The probabilities of a symbol's exits sum to at most 1, and to exactly 1 if it terminates almost "
    "surely. So bounds on all but one of them bound the last.",
    proof="The exits are disjoint events, and each terminating run has one.",
)
def complement(state: State) -> None:
    by_symbol = {symbol: list(by_exit.values()) for symbol, by_exit in state.facts.equations.unknowns.items()}
    sure, losing = [], []
    for symbol, unknowns in by_symbol.items():
        _from_the_others(state, unknowns, True)
        low, high = (total(state.bound(k, upper) for k in unknowns) for upper in (False, True))
        if holds(low, "=", 1):
            state.require([Condition(low, "=", 1, Label("Σl", node=symbol))])
            sure.append(symbol)
        elif holds(high, "<", 1):
            state.require([Condition(high, "<", 1, Label("Σu", node=symbol))])
            losing.append(symbol)
    for symbol, unknowns in by_symbol.items():
        if symbol in state.facts.terminating:
            _from_the_others(state, unknowns, False)
    if sure:
        state.conclude("Termination is almost sure from {}.", nodes=sure)
    if losing:
        state.conclude("Termination is not almost sure from {}, and so not from the start.", nodes=losing)
