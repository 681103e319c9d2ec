"""Solves x = A x + b for one matrix A >= 0 with ρ(A) < 1 and many b, in rationals or in balls that hold."""

import math
from collections.abc import Mapping

from ..checker.components import components
from ..numeric.elimination import Elimination, Scalar
from ..numeric.resolvent import NoSolution


class LinearSystem:
    """`rows` may leave out those that are 0. Raises NoSolution if the balls are too wide."""

    def __init__(self, rows: Mapping[int, Mapping[int, Scalar]]) -> None:
        self._blocks: list[tuple[list[int], list[list[tuple[int, Scalar]]], Elimination | None]] = []
        for block in components(rows, lambda k: [i for i in rows[k] if i in rows]):
            own, elimination = {k: position for position, k in enumerate(block)}, None
            if len(block) > 1 or block[0] in rows[block[0]]:
                inside = ({own[i]: entry for i, entry in rows[k].items() if i in own} for k in block)
                elimination = Elimination(inside, _inverse, math.inf)
                if elimination.blocked is not None:
                    raise NoSolution
            outside = [[(i, entry) for i, entry in rows[k].items() if i not in own] for k in block]
            self._blocks.append((block, outside, elimination))

    def solve(self, x: list[Scalar]) -> None:
        """Turns b into the solution."""
        for block, outside, elimination in self._blocks:
            values = [sum([entry * x[i] for i, entry in row], x[k]) for k, row in zip(block, outside)]
            if elimination is not None:
                values = elimination.substitute(elimination.reduce(values), {})
            for k, value in zip(block, values):
                x[k] = value


def _inverse(pivot: Scalar) -> Scalar | None:
    """A row with no entry on the diagonal has the integer 1 as its pivot, whose inverse must be no float."""
    return pivot if type(pivot) is int else 1 / pivot if pivot > 0 else None
