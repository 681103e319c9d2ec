"""Solves x = A x + b in floats. NumPy is enough for small matrices; SciPy is imported for large ones."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..clock import checkpoint
from .elimination import Rows

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

_LARGEST_INVERTED = 500
# Up to this size, a matrix with this many entries a row is factored as a dense one.
_LARGEST_DENSE, _DENSE_ROW = 2500, 8
_KRYLOV_RESTART, _KRYLOV_CYCLES = 40, 8


def _dense_solver(matrix: Floats) -> Callable[[Floats], Floats]:
    if len(matrix) <= _LARGEST_INVERTED:
        return partial(np.matmul, np.linalg.inv(matrix))
    from scipy.linalg import lu_factor, lu_solve

    with warnings.catch_warnings(action="ignore"):
        return partial(lu_solve, lu_factor(matrix), check_finite=False)


class FloatMatrix:
    """A sparse square matrix A, in which repeated positions add up."""

    def __init__(self, size: int, rows: Indices, columns: Indices, entries: Floats) -> None:
        self.size, self.rows, self.columns, self.entries = size, rows, columns, entries
        self.dense = size <= _LARGEST_INVERTED or (size <= _LARGEST_DENSE and len(rows) >= _DENSE_ROW * size)
        # Sparse LU fills in on random graphs, where GMRES converges at once. Long cycles are the reverse.
        self.iterative = not self.dense
        self._inverse: Any = None
        self._sparse: Any = None

    @staticmethod
    def from_rows(rows: Rows) -> "FloatMatrix":
        lengths = [len(row) for row in rows]
        columns = np.array([j for row in rows for j in row], dtype=np.intp)
        entries = np.array([float(entry) for row in rows for entry in row.values()], dtype=np.float64)
        return FloatMatrix(len(rows), np.repeat(np.arange(len(rows)), lengths), columns, entries)

    def with_entries(self, entries: Floats) -> "FloatMatrix":
        matrix = FloatMatrix(self.size, self.rows, self.columns, entries)
        matrix.iterative = self.iterative
        return matrix

    def transposed(self) -> "FloatMatrix":
        return FloatMatrix(self.size, self.columns, self.rows, self.entries)

    def times(self, x: Floats) -> Floats:
        return np.bincount(self.rows, self.entries * x[self.columns], self.size).astype(np.float64)

    def solve(self, b: Floats, tolerance: float = 1e-9) -> Floats:
        """(I - A)⁻¹ b, or NaNs if I - A is singular. GMRES stops at the relative `tolerance`."""
        checkpoint()
        try:
            if np.isfinite(self.entries).all() and np.isfinite(b).all():
                with np.errstate(all="ignore"):
                    return self._dense(b) if self.dense else self._large(b, tolerance)
        except (np.linalg.LinAlgError, RuntimeError):
            pass
        return np.full(self.size, np.nan)

    def _dense(self, b: Floats) -> Floats:
        if self._inverse is None:
            flat = np.bincount(self.rows * self.size + self.columns, self.entries, self.size**2)
            self._inverse = _dense_solver(np.eye(self.size) - flat.reshape(self.size, self.size))
        return np.asarray(self._inverse(b))

    def _large(self, b: Floats, tolerance: float) -> Floats:
        from scipy.sparse import coo_array, eye_array
        from scipy.sparse.linalg import gmres, splu

        if self._sparse is None:
            matrix = coo_array((self.entries, (self.rows, self.columns)), shape=(self.size, self.size))
            self._sparse = (eye_array(self.size) - matrix).tocsr()
        if self.iterative:
            x, _ = gmres(self._sparse, b, rtol=tolerance, restart=_KRYLOV_RESTART, maxiter=_KRYLOV_CYCLES)
            if np.abs(self._sparse @ x - b).max() <= min(1000 * tolerance, 0.1) * np.abs(b).max():
                return np.asarray(x)
            self.iterative = False
        if self._inverse is None:
            self._inverse = splu(self._sparse.tocsc()).solve
        return np.asarray(self._inverse(b))

    def busiest_unknown(self) -> int:
        """The unknown through which most of the cycles of a nearly critical matrix pass."""
        shifted, ones = self.with_entries(self.entries * (1 - 1e-5)), np.ones(self.size)
        return int(
            np.argmax(
                np.nan_to_num(np.abs(shifted.solve(ones, 1e-4) * shifted.transposed().solve(ones, 1e-4)))
            )
        )
