"""One block of a system of equations, with the values of all other unknowns put in."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from flint import arb

from .elimination import Rows, Scalar


class System(NamedTuple):
    """`denominators[k] * x[k]` is the sum of `weight * x[i] * x[j]` over `terms[k]`."""

    terms: Sequence[Sequence[tuple[Scalar, int, int]]] | Mapping[int, Sequence[tuple[Scalar, int, int]]]
    denominators: Sequence[int] | Mapping[int, int]


class Solution(NamedTuple):
    x: list[arb]
    # (I - J(x))⁻¹ x. Its ratio to x measures how close the block is to critical.
    growth: list[arb]


class Block:
    """The equations `x = factor * f(x)` on `unknowns`, numbered from 0."""

    def __init__(self, system: System, unknowns: list[int], values: Mapping[int, arb], factor: arb) -> None:
        own = {unknown: k for k, unknown in enumerate(unknowns)}
        self.size = len(unknowns)
        self.constants: list[arb] = []
        self.linear: Rows = []
        self.quadratic: list[list[tuple[arb, int, int]]] = []
        for unknown in unknowns:
            unit = factor / system.denominators[unknown]
            constant, linear, quadratic = arb(0), dict[int, arb](), []
            for weight, i, j in system.terms[unknown]:
                if j in own:
                    i, j = j, i
                if i not in own:
                    constant += values[i] * values[j] * weight
                elif j in own:
                    quadratic.append((unit * weight, own[i], own[j]))
                else:
                    linear[own[i]] = values[j] * weight + linear.get(own[i], 0)
            self.constants.append(constant * unit)
            self.linear.append({j: entry * unit for j, entry in linear.items()})
            self.quadratic.append(quadratic)

    def curvature(self, x: list[arb]) -> list[arb]:
        """The quadratic part of the right sides."""
        zero = arb(0)
        return [sum([c * x[i] * x[j] for c, i, j in terms], zero) for terms in self.quadratic]

    def residual(self, x: list[arb]) -> list[arb]:
        parts = zip(self.constants, self.linear, self.curvature(x), x)
        return [sum([a * x[j] for j, a in row.items()], c + q - own).mid() for c, row, q, own in parts]

    def jacobian(self, x: list[arb]) -> Rows:
        rows = [dict(row) for row in self.linear]
        for row, terms in zip(rows, self.quadratic):
            for c, i, j in terms:
                row[i] = c * x[j] + row.get(i, 0)
                row[j] = c * x[i] + row.get(j, 0)
        return rows
