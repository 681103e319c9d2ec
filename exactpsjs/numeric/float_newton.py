"""Newton's method in floats, which does nearly all the work on a large block that is far from critical."""

import numpy as np
from flint import arb

from ..clock import checkpoint
from .balls import log2
from .block import Block, Solution
from .floats import FloatMatrix, Floats

_WORST_GROWTH = 1e6
_SMALLEST, _SETTLED = 1e-250, 2e-14
_MOST_STEPS = 60
# Refinement gains about 30 bits a step. Past this many bits, Newton's method in balls is quicker.
_MOST_REFINED_BITS = 700


class _FloatBlock:
    def __init__(self, block: Block) -> None:
        self.constants = np.array([float(c) for c in block.constants])
        self.linear = FloatMatrix.from_rows(block.linear)
        terms = [(k, i, j) for k, row in enumerate(block.quadratic) for _, i, j in row]
        self.rows, self.firsts, self.seconds = np.array(terms, dtype=np.intp).reshape(-1, 3).T
        self.weights = np.array([float(c) for row in block.quadratic for c, _, _ in row])
        self.jacobian = FloatMatrix(
            block.size,
            np.concatenate([self.linear.rows, self.rows, self.rows]),
            np.concatenate([self.linear.columns, self.firsts, self.seconds]),
            np.zeros(0),
        )

    def image(self, x: Floats) -> Floats:
        quadratic = np.bincount(self.rows, self.weights * x[self.firsts] * x[self.seconds], len(x))
        return np.asarray(self.constants + self.linear.times(x) + quadratic)

    def linearise(self, x: Floats, scale: Floats) -> FloatMatrix:
        """J(x) in units of `scale`, so that small unknowns get as many right digits as large ones."""
        slopes = [self.linear.entries, self.weights * x[self.seconds], self.weights * x[self.firsts]]
        units = scale[self.jacobian.columns] / scale[self.jacobian.rows]
        self.jacobian = self.jacobian.with_entries(np.concatenate(slopes) * units)
        return self.jacobian


def approach(block: Block, start: list[arb], bits: int) -> Solution | list[arb]:
    """The solution with a relative residual of `2^-bits`, or else a point below it to go on from."""
    with np.errstate(all="ignore"):
        floats, x = _FloatBlock(block), np.array([float(value) for value in start])
        ones, safe = np.ones(block.size), None
        for _ in range(_MOST_STEPS):
            positive = bool(x.min() > _SMALLEST)
            scale = x if positive else ones
            jacobian = floats.linearise(x, scale)
            residual = (floats.image(x) - x) / scale
            size = np.abs(residual).max()
            if size < _SETTLED and positive:
                growth = jacobian.solve(ones, 1e-5)
                if not 0 < growth.min() <= growth.max() < _WORST_GROWTH:
                    break
                return _refine(block, [arb(value) for value in x.tolist()], jacobian, growth, bits)
            if size < _SETTLED:
                if not jacobian.iterative:
                    break
                jacobian.iterative = False  # Only a direct solver reaches the far end of a long chain.
            step = jacobian.solve(residual, 1e-5)
            # A huge step, or one that leads away from the image, tells of a matrix at or past criticality.
            if not (np.abs(step).max() < _WORST_GROWTH * size and (size < 1e-9 or step @ residual > 0)):
                break
            safe = x if positive else None
            x = floats.image(np.maximum(x + scale * step, 0))
    return start if safe is None else [arb(value) for value in safe.tolist()]


def _refine(
    block: Block, x: list[arb], jacobian: FloatMatrix, growth: Floats, bits: int
) -> Solution | list[arb]:
    for _ in range(min(bits, _MOST_REFINED_BITS) // 16 + 2):
        checkpoint()
        relative = [(r / value).mid() for r, value in zip(block.residual(x), x)]
        largest = max(map(abs, relative))
        if log2(largest) <= -bits:
            return Solution(x, [value * ratio for value, ratio in zip(x, growth.tolist())])
        tolerance = 2.0 ** max(-bits - log2(largest) - 6, -33)
        step = jacobian.solve(np.array([float(r / largest) for r in relative]), tolerance)
        x = [(value * (1 + largest * change)).mid() for value, change in zip(x, step.tolist())]
    return x
