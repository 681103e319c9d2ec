"""Balls around the probabilities μ of a circuit's gates, and around solutions of y = b + J(μ) y.

Midpoints are guessed, and every ball is then proved by an inequality. docs/time.md has the argument.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from flint import arb

from ..checker.equations import ONE
from ..clock import checkpoint
from ..numeric.balls import log2, precision, to_fraction
from ..numeric.block import Block, System
from ..numeric.newton import least_solution
from ..numeric.resolvent import NoSolution, Resolvents, Solver
from .circuit import Circuit

_MOST_BITS = 200_000
# For summing the errors of many steps.
_SPARE_BITS = 36


def ends(ball: arb) -> tuple[Fraction, Fraction]:
    return to_fraction(ball.lower()), to_fraction(ball.upper())


class Moments:
    """Make and use it within `precision(working_bits(bits))`. Raises NoSolution if `bits` are too few.

    `x` encloses μ. The vector `v` is positive, and `v - J(μ) v >= room > 0`, which shows that ρ(J(μ)) < 1.
    """

    def __init__(self, circuit: Circuit, bits: int) -> None:
        self.circuit, self.bits = circuit, bits
        self._solvers: dict[int, Solver] = {}
        guess = self._guess_probabilities()
        self._rows = [circuit.slopes(k, guess) for k in range(len(circuit))]
        self.v = self._guess_solution(guess)
        margin = arb(2) ** (2 - bits)
        lower, upper = ([(x + side * v).mid() for x, v in zip(guess, self.v)] for side in (-margin, margin))
        self.x = [low.union(high) for low, high in zip(lower, upper)]
        self._rows = [circuit.slopes(k, self.x) for k in range(len(circuit))]
        self.room = [(v - self._times(k, self.v)).lower() for k, v in enumerate(self.v)]
        for k in range(1, len(circuit)):
            inductive = lower[k] <= circuit.image(k, lower) and circuit.image(k, upper) <= upper[k]
            if not (inductive and 0 < lower[k] < upper[k] and self.room[k] > 0):
                raise NoSolution

    def _guess_probabilities(self) -> list[arb]:
        circuit = self.circuit
        system, x = System(circuit.terms, circuit.denominators), [arb(1)] * len(circuit)
        known = {ONE: x[ONE]}
        for unknowns in circuit.blocks:
            checkpoint()
            if circuit.is_recursive(unknowns):
                block = Block(system, unknowns, known, arb(1))
                values = least_solution(block, self.bits).x
                self._solvers[unknowns[0]] = Resolvents().solver(block.jacobian(values), values)
            else:
                values = [circuit.image(unknowns[0], x).mid()]
            for k, value in zip(unknowns, values):
                x[k] = known[k] = value
        return x

    def _times(self, k: int, y: Sequence[arb]) -> arb:
        return sum([slope * y[j] for j, slope in self._rows[k].items()], arb(0))

    def _guess_solution(self, b: Sequence[arb]) -> list[arb]:
        y = [arb(0)] * len(b)
        for unknowns in self.circuit.blocks:
            checkpoint()
            values = [(b[k] + self._times(k, y)).mid() for k in unknowns]
            if unknowns[0] in self._solvers:
                values = self._solvers[unknowns[0]](values)
            for k, value in zip(unknowns, values):
                y[k] = value
        return y

    def dominate(self, b: Sequence[arb]) -> list[arb]:
        """Balls around 0 that hold the solution for any right side that is at most `b` in size."""
        factor = max((abs(size) / room).upper() for size, room in zip(b[1:], self.room[1:]))
        return [arb(0, (factor * v).upper()) for v in self.v]

    def solve(self, b: Sequence[arb]) -> list[arb]:
        guess = self._guess_solution(b)
        residual = [b[k] + self._times(k, guess) - y for k, y in enumerate(guess)]
        return [y + error for y, error in zip(guess, self.dominate(residual))]

    def lost_bits(self) -> int:
        """About how much of the accuracy of `x` a moment loses: v/x once in `x`, and twice in solving."""
        return 3 * math.ceil(max(log2(v) - log2(x) for v, x in zip(self.v, self.x)))


def working_bits(bits: int) -> int:
    return 2 * bits + 64


def accurate_moments(circuit: Circuit, goal_bits: int) -> Moments | None:
    """Moments that are good to `goal_bits`, or None if the circuit is too close to critical for that."""
    bits = goal_bits + _SPARE_BITS + 48
    while bits <= _MOST_BITS:
        try:
            with precision(working_bits(bits)):
                moments = Moments(circuit, bits)
        except NoSolution:
            bits *= 2
            continue
        needed = goal_bits + _SPARE_BITS + moments.lost_bits()
        if bits >= needed:
            return moments
        bits = needed + 8
    return None
