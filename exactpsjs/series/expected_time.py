"""Expected time: expected work, less the steps in which both sides of a split run at once.

With z = E[time; the gate's runs] and R(k) = P(time > k; the gate's runs), z = c - m + J(μ) z. Here c is μ on
STEP gates, and m is Σ R_i(k) R_j(k) on BOTH gates. The first K terms of m give an upper bound on z, and that
bounds the other terms in turn. docs/time.md has the proof.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from ..clock import progress
from ..numeric.balls import BITS_PER_DIGIT, log2, precision
from .circuit import Circuit, Kind
from .cumulative import Cumulative
from .moments import Moments, accurate_moments, ends, working_bits

_FEWEST_STEPS = 16


class TimeBounds(NamedTuple):
    """Bounds on an expected time, and what a certificate would need to match them."""

    lower: Fraction
    upper: Fraction
    rounds: int
    lost_digits: int  # Of the accuracy of μ.
    leading_zeros: int  # Of the least entry of μ.


def tighter_bounds(circuit: Circuit, digits: int) -> Iterator[TimeBounds]:
    """Ever tighter bounds on an expected time that is known to be finite, until they have `digits` digits.

    They stop short of that only at the limits on precision and memory.
    """
    goal_bits = math.ceil(digits * BITS_PER_DIGIT) + 1
    progress("solving for the expected time")
    if (moments := accurate_moments(circuit, goal_bits)) is None:
        return
    zero_bits = -int(min(map(log2, moments.x)))
    needs = [math.ceil(bits / BITS_PER_DIGIT) for bits in (moments.lost_bits(), zero_bits + 1)]
    run, accuracy = Cumulative(circuit, moments.bits + zero_bits), list[tuple[int, float]]()
    run.advance_to(_FEWEST_STEPS + 1)
    while True:
        # flint's precision is global, so it must not stay changed while the caller runs.
        with precision(working_bits(moments.bits)):
            lower, upper = _bounds(moments, run)
        yield TimeBounds(lower, upper, run.count - 1, *needs)
        if (upper - lower) * 10**digits <= upper:
            return
        relative = (upper - lower) / upper
        accuracy.append((run.count, math.log2(relative.denominator) - math.log2(relative.numerator)))
        count = _next_count(accuracy, goal_bits)
        if not run.has_memory_for(count):
            return
        progress(f"expected time: {accuracy[-1][1] / BITS_PER_DIGIT:.0f} digits after {run.count:,} steps")
        run.advance_to(count)


def _next_count(accuracy: list[tuple[int, float]], goal_bits: int) -> int:
    """Twice the steps so far, or fewer if the bits gained lately say that fewer will do."""
    count, bits = accuracy[-1]
    wanted = float(count)
    if len(accuracy) > 1 and (gained := bits - accuracy[-2][1]) > 0:
        wanted = min(wanted, (goal_bits + 1 - bits) / gained * (count - accuracy[-2][0]))
    return count + max(int(wanted), count // 16, _FEWEST_STEPS)


def _bounds(moments: Moments, run: Cumulative) -> tuple[Fraction, Fraction]:
    circuit, x, unit = moments.circuit, moments.x, arb(2) ** -run.bits
    rounding = moments.dominate([unit] * len(circuit))
    # R(K - 1), and R(0) + … + R(K - 1).
    running = [mass - last * unit + error for mass, last, error in zip(x, run.last, rounding)]
    heads = [(mass + error) * run.count - total * unit for mass, total, error in zip(x, run.totals, rounding)]
    costs, unseen = [arb(0)] * len(circuit), [arb(0)] * len(circuit)
    for k in circuit.of_kind(Kind.STEP):
        costs[k] = x[k]
    for k, (i, j) in circuit.side_by_side.items():
        costs[k] = heads[k] - x[j] * heads[i] - x[i] * heads[j]
    above = moments.solve(costs)
    for k, (i, j) in circuit.side_by_side.items():
        unseen[k] = min((running[a] * (above[b] - heads[b])).upper() for a, b in ((i, j), (j, i)))
    root = circuit.root
    below = above[root] - moments.solve(unseen)[root]
    return max(ends(below / x[root])[0], ends(heads[root] / x[root])[0]), ends(above[root] / x[root])[1]
