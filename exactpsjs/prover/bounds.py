"""The rules `lower_bound` and `upper_bound`.

With ε = 10^-digits, the solution of x = (1 - ε) f(x) lies below μ with room to spare, also at criticality,
and that of x = (1 + ε) f(x) lies above it. Where the latter has none, the complement rule takes over.
"""

from collections.abc import Mapping

from flint import arb

from ..clock import checkpoint
from ..numeric.balls import BITS_PER_DIGIT, ball_text, log2, precision
from ..numeric.block import Block, Solution, System
from ..numeric.exact import approximate
from ..numeric.newton import least_solution
from ..numeric.resolvent import NoSolution
from ..system.equations import ONE, Equations
from .ledger import Ledger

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
    exact = {k: value for k in range(1, len(equations)) if (value := ledger.exact(k)) is not None}
    blocks = equations.blocks(range(len(equations)), exact)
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
                if k < equations.first_helper:
                    values[k] = min(one, (approximate(ledger.bound(k, True)) * margin.factor).mid())
                else:
                    values[k] = min(one, margin.image(system, k, values))
    witness = ledger.on_unknowns({k: margin.text(value) for k, value in values.items() if value < 1})
    if witness:
        ledger.propose("upper_bound", u=witness)
