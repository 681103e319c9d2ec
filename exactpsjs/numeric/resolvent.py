"""Solves x = A x + b at the working precision, however close to 1 the spectral radius of A >= 0 is."""

from collections.abc import Callable

from flint import arb, arb_mat, ctx

from ..clock import checkpoint
from .balls import log2
from .elimination import Elimination, Rows

Solver = Callable[[list[arb]], list[arb]]

_SPARSE_COST = 150
_SMALL_CORE, _LARGEST_CORE = 100, 1500


class NoSolution(Exception):
    """As far as this precision tells, the equations have no solution that is not negative."""


class _IllConditioned(Exception):
    pass


def _invert(pivot: arb | int) -> arb | None:
    middle = arb(pivot).mid()
    return 1 / middle if middle > 0 else None


class Resolvents:
    """Makes solvers for matrices of one shape, and remembers which method suits that shape."""

    def __init__(self) -> None:
        self.fills_in = False
        self.floats_fail = False

    def solver(self, rows: Rows, scale: list[arb]) -> Solver:
        """`scale` gives the expected size of each unknown."""
        if not self.fills_in or self.floats_fail:
            elimination = Elimination(rows, _invert, _SPARSE_COST)
            core = len(elimination.core)
            if elimination.blocked is not None or (self.floats_fail and core > _LARGEST_CORE):
                raise NoSolution
            if core <= _SMALL_CORE or self.floats_fail:
                return _eliminating_solver(elimination)
            self.fills_in = True
        try:
            return _bordered_solver(rows, scale)
        except _IllConditioned:
            self.floats_fail = True
            return self.solver(rows, scale)


def _eliminating_solver(elimination: Elimination) -> Solver:
    dense = arb_mat(elimination.dense_core()) if elimination.core else None

    def solve(b: list[arb]) -> list[arb]:
        reduced = elimination.reduce(b)
        core = []
        if dense is not None:
            column = arb_mat([[reduced[k]] for k in elimination.core])
            core = dense.solve(column, nonstop=True, algorithm="approx").entries()
        x = [value.mid() for value in elimination.substitute(reduced, dict(zip(elimination.core, core)))]
        if not all(value.is_finite() for value in x):
            raise NoSolution
        return x

    return solve


def _bordered_solver(rows: Rows, scale: list[arb]) -> Solver:
    """Without the column of its busiest unknown, a nearly critical matrix is one that floats can refine."""
    import numpy as np

    from .floats import FloatMatrix

    scale = [size if size > 0 else arb(1) for size in scale]
    scaled = FloatMatrix.from_rows(
        [{j: entry * scale[j] / size for j, entry in row.items()} for row, size in zip(rows, scale)]
    )
    border = scaled.busiest_unknown()
    rest = scaled.with_entries(np.where(scaled.columns == border, 0.0, scaled.entries))
    if not (0 < (growth := rest.solve(np.ones(len(rows)), 1e-5)).min() <= growth.max() < 1e9):
        raise _IllConditioned
    entries = [[(j, entry) for j, entry in row.items() if j != border] for row in rows]

    def refine(b: list[arb]) -> list[arb]:
        x, residual, goal = [arb(0)] * len(b), b, None
        for _ in range(ctx.prec // 8):
            checkpoint()
            relative = [(r / size).mid() for r, size in zip(residual, scale)]
            largest = max(map(abs, relative))
            goal = log2(largest) - ctx.prec + 48 if goal is None else goal
            if log2(largest) <= goal:
                break
            step = rest.solve(np.array([float(r / largest) for r in relative]))
            x = [(old + size * largest * change).mid() for old, size, change in zip(x, scale, step.tolist())]
            residual = [sum([a * x[j] for j, a in row], b[k] - x[k]) for k, row in enumerate(entries)]
        return x

    response = refine([arb(row.get(border, 0)) for row in rows])
    inverse = _invert(1 - response[border])
    if inverse is None:
        raise NoSolution

    def solve(b: list[arb]) -> list[arb]:
        direct = refine(b)
        feedback = direct[border] * inverse
        return [(value + feedback * gain).mid() for value, gain in zip(direct, response)]

    return solve
