"""Sparse Gaussian elimination of x = A x + b, for a matrix A >= 0 over any ordered field.

No row is ever swapped: ρ(A) < 1 exactly when every pivot `1 - A[k][k]` is positive.
"""

import heapq
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from ..clock import checkpoint

# Floats, balls, rationals and algebraic numbers share no type, only their operators.
Scalar = Any
Rows = list[dict[int, Scalar]]


class _Pivot(NamedTuple):
    unknown: int
    inverse: Scalar
    row: dict[int, Scalar]
    multipliers: list[tuple[int, Scalar]]


class Elimination:
    """Eliminates the cheapest unknown while that costs at most `most_cost` products.

    `invert` gives 1/pivot, or None if the pivot is not positive; then that unknown is `blocked`.
    What is left is the `core`, with its reduced rows, for a dense solver.
    """

    def __init__(
        self,
        rows: Iterable[Mapping[int, Scalar]],
        invert: Callable[[Scalar], Scalar | None],
        most_cost: float,
    ) -> None:
        self.core = {k: dict(row) for k, row in enumerate(rows)}
        self.size = len(self.core)
        self.pivots: list[_Pivot] = []
        self.blocked: int | None = None
        self._users: list[set[int]] = [set() for _ in self.core]
        for k, row in self.core.items():
            for j in row:
                self._users[j].add(k)
        queue = sorted((self._cost(k), k) for k in self.core)
        while queue:
            cost, k = heapq.heappop(queue)
            if k not in self.core or cost != self._cost(k):
                continue
            if cost > most_cost:
                break
            inverse = invert(1 - self.core[k].get(k, 0))
            if inverse is None:
                self.blocked = k
                break
            for neighbour in self._eliminate(k, inverse):
                heapq.heappush(queue, (self._cost(neighbour), neighbour))

    def _cost(self, k: int) -> int:
        loop = k in self.core[k]
        return (len(self.core[k]) - loop) * (len(self._users[k]) - loop)

    def _eliminate(self, k: int, inverse: Scalar) -> set[int]:
        checkpoint()
        row, users = self.core.pop(k), self._users[k] - {k}
        row.pop(k, None)
        multipliers = []
        for user in sorted(users):
            target = self.core[user]
            multiplier = target.pop(k) * inverse
            multipliers.append((user, multiplier))
            for j, entry in row.items():
                target[j] = target[j] + multiplier * entry if j in target else multiplier * entry
        for j in row:
            self._users[j].discard(k)
            self._users[j] |= users
        self.pivots.append(_Pivot(k, inverse, row, multipliers))
        return users.union(row)

    def reduce(self, b: Iterable[Scalar]) -> list[Scalar]:
        """The right side that goes with the reduced rows."""
        reduced = list(b)
        for k, _, _, multipliers in self.pivots:
            for user, multiplier in multipliers:
                reduced[user] = reduced[user] + multiplier * reduced[k]
        return reduced

    def substitute(self, reduced: list[Scalar], core_values: Mapping[int, Scalar]) -> list[Scalar]:
        """The whole solution, from the reduced right side and the solution on the core."""
        x = [core_values.get(k, 0) for k in range(self.size)]
        for k, inverse, row, _ in reversed(self.pivots):
            x[k] = sum([entry * x[j] for j, entry in row.items()], reduced[k]) * inverse
        return x

    def dense_core(self) -> list[list[Scalar]]:
        """I - A on the core."""
        return [[(j == k) - row.get(j, 0) for j in self.core] for k, row in self.core.items()]
