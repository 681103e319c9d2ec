"""Expected time as a fraction, where the equations are linear and one side of every race is bounded."""

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import islice

from flint import fmpq

from ...checker.equations import ONE
from ...clock import checkpoint
from ...numeric.balls import from_fmpq, to_fmpq
from ...numeric.exact import solve_exactly
from ...numeric.matrices import Matrix
from ..circuit import Circuit, Kind
from ..series import SHORT_BITS, exact_time_series

_MOST_BITS = 8 * SHORT_BITS


def exact_time(circuit: Circuit) -> Fraction | None:
    """The expected time of the root's runs, or None if that is not cheap."""
    longest = circuit.longest_runs("time")
    horizon = max((min(longest[i], longest[j]) for i, j in circuit.side_by_side.values()), default=0)
    if horizon == math.inf or any(_is_nonlinear(circuit, block) for block in circuit.blocks):
        return None
    x, z = [fmpq(1)] + [fmpq(0)] * (len(circuit) - 1), [fmpq(0)] * len(circuit)
    if not _solve_into(x, circuit, x, lambda k: circuit.image(k, x)):
        return None
    if (overlaps := _overlaps(circuit, x, int(horizon))) is None:
        return None
    own = {k: x[k] for k in circuit.of_kind(Kind.STEP)} | {k: -overlap for k, overlap in overlaps.items()}

    def moment(k: int) -> fmpq:
        return sum([slope * z[j] for j, slope in circuit.slopes(k, x).items()], own.get(k, fmpq(0)))

    return from_fmpq(z[circuit.root] / x[circuit.root]) if _solve_into(z, circuit, x, moment) else None


def _is_nonlinear(circuit: Circuit, block: list[int]) -> bool:
    own = set(block)
    return any(i in own and j in own for k in block for _, i, j in circuit.terms[k])


def _solve_into(y: list[fmpq], circuit: Circuit, x: list[fmpq], right_side: Callable[[int], fmpq]) -> bool:
    """Fills in `y`, which is 0 so far, if it stays short. In a block, the right sides have slopes J(x)."""
    for block in circuit.blocks:
        checkpoint()
        values = [right_side(k) for k in block]
        if circuit.is_recursive(block):
            column = {k: position for position, k in enumerate(block)}
            rows = [
                {column[j]: from_fmpq(slope) for j, slope in circuit.slopes(k, x).items() if j in column}
                for k in block
            ]
            solution = solve_exactly(Matrix(block, rows, [1] * len(block)), [*map(from_fmpq, values)], 0.1)
            if solution is None:
                return False
            values = [to_fmpq(value) for value in solution if isinstance(value, int | Fraction)]
        if any(value.height_bits() > _MOST_BITS for value in values):
            return False
        for k, value in zip(block, values, strict=True):
            y[k] = value
    return True


def _overlaps(circuit: Circuit, x: list[fmpq], horizon: int) -> dict[int, fmpq] | None:
    """For each BOTH gate, the expected number of steps in which both sides run."""
    running = {k: x[k] for pair in circuit.side_by_side.values() for k in pair if k != ONE}
    overlaps = {k: x[k] for k in circuit.side_by_side}
    steps = 0
    for chances in islice(exact_time_series(circuit), horizon):
        steps += 1
        running = {k: rest - chances[k] for k, rest in running.items()}
        for k, (i, j) in circuit.side_by_side.items():
            overlaps[k] += running[i] * running[j]
    return overlaps if steps == horizon else None
