"""The least solution of a block, by Newton's method with a second-order term.

With d the Newton step and w = (I - J)⁻¹ Q(d) for the quadratic part Q, the error e satisfies
e = d + (I - J)⁻¹ Q(e). If w >= ρ d, then e >= d + c² w, where c = 1 + ρ c². Taking that longer step never
overshoots, and at a double root, where Newton's method gains one bit a step, it has order 3/2.
"""

import math

from flint import arb, ctx

from ..clock import checkpoint
from .balls import log2, precision
from .block import Block, Solution
from .resolvent import NoSolution, Resolvents

_LARGEST_WITHOUT_FLOATS = 30


def least_solution(block: Block, bits: int, start: list[arb] | None = None) -> Solution:
    """A point whose residual is `2^-bits` relative to it. `start` must lie below the solution.

    The working precision must be well above `bits`. Raises NoSolution if none is found.
    """
    if block.size == 1:
        return _by_formula(block)
    x = start or [arb(0)] * block.size
    if block.size > _LARGEST_WITHOUT_FLOATS:
        from .float_newton import approach

        reached = approach(block, x, bits)
        if isinstance(reached, Solution):
            return reached
        x = reached
    resolvents, full = Resolvents(), ctx.prec
    for _ in range(bits + block.size + 64):
        checkpoint()
        residual = block.residual(x)
        error = max(log2(r) - log2(value) if value > 0 else math.inf for r, value in zip(residual, x))
        # Far from the solution, few bits are needed, unless the matrix is nearly singular from the start.
        with precision(min(full, 128 - 2 * min(error, 0)) if resolvents.fills_in else full):
            solve = resolvents.solver(block.jacobian(x), x)
            if error < -bits:
                return Solution(x, _positive(solve(x)))
            step = solve(residual)
            if any(block.quadratic):
                step = _lengthened(step, solve(block.curvature(step)))
        x = [(value + change).mid() for value, change in zip(x, step)]
        if any(value < 0 for value in x):
            break
    raise NoSolution


def _by_formula(block: Block) -> Solution:
    """A long chain has one such block for each link, and Newton's method would cost ten times this."""
    constant, slack = block.constants[0], 1 - block.linear[0].get(0, arb(0))
    discriminant = (slack * slack - 4 * constant * block.curvature([arb(1)])[0]).mid()
    _positive([constant.mid(), slack.mid(), discriminant])
    root = discriminant.sqrt()
    x = (2 * constant / (slack + root)).mid()
    return Solution([x], [(x / root).mid()])


def _positive(vector: list[arb]) -> list[arb]:
    if not all(value > 0 for value in vector):
        raise NoSolution
    return vector


def _lengthened(step: list[arb], correction: list[arb]) -> list[arb]:
    if not all(d >= 0 for d in step):
        return step
    ratio = min(((w / d).mid() for w, d in zip(correction, step) if d > 0), default=arb(0))
    discriminant = (1 - 4 * ratio).mid()
    if discriminant < -1:
        raise NoSolution
    # Rounding can push a double root's discriminant either way, and the step must not land past the root.
    length = 2 / (1 + (abs(discriminant) + arb(2) ** (-ctx.prec // 2)).sqrt())
    return [d + length * length * w for d, w in zip(step, correction)]
