"""Kleene's and Newton's iteration in doubles, from 0, as a tool without proofs would run them.

Both get the equations with the zero unknowns already removed. Work is the sum of `z = c(x) + J(x) z` over
the start's exits. It is reported as infinite if termination is more than 1e-9 from 1, or if z diverges.
"""

import math
import warnings

import numpy as np
from scipy.sparse import csc_array, identity
from scipy.sparse.linalg import spsolve

from exactpsjs.checker.equations import Equations
from exactpsjs.model.graphs import graph_for, start_unknowns
from exactpsjs.model.queries import read_quantity

KLEENE_STEPS, NEWTON_STEPS = 100_000, 2_000
_ALMOST_SURE = 1 - 1e-9


class System:
    """Unknown 0 is the constant 1."""

    def __init__(self, equations):
        self.size, denominators = len(equations.names), equations.denominators
        terms = [
            (k, w / denominators[k], i, j) for k in range(1, self.size) for w, i, j in equations.terms[k]
        ]
        self.rows, self.weights, self.first, self.second = map(np.array, zip(*terms))
        self.costs = np.array([0 < k < equations.helpers for k in range(self.size)])
        self.origin = np.eye(1, self.size)[0]

    def image(self, x):
        return self.origin + np.bincount(self.rows, self.weights * x[self.first] * x[self.second], self.size)

    def jacobian(self, x):
        columns, others = np.r_[self.first, self.second], np.r_[self.second, self.first]
        entries = np.tile(self.weights, 2) * x[others] * (columns > 0)
        matrix = csc_array((entries, (np.tile(self.rows, 2), columns)), shape=(self.size, self.size))
        matrix.eliminate_zeros()
        return matrix

    def solve(self, x, right):
        return spsolve(identity(self.size, format="csc") - self.jacobian(x), right)


def _iterated(step, x, most):
    """Until nothing changes, or a step fails."""
    for _ in range(most):
        following = step(x)
        if np.array_equal(following, x) or np.isnan(following).any():
            break
        x = following
    return x


def kleene(system):
    x = _iterated(system.image, system.origin, KLEENE_STEPS)
    jacobian, costs = system.jacobian(x).tocsr(), system.costs * x
    return x, lambda: _iterated(lambda z: costs + jacobian @ z, 0 * x, KLEENE_STEPS)


def newton(system):
    def step(x):
        return np.clip(
            x + system.solve(x, system.image(x) - x), x, 1
        )  # The exact iterates rise, and stay below 1.

    x = _iterated(step, system.origin, NEWTON_STEPS)
    return x, lambda: system.solve(x, system.costs * x)


def solved(method, model, quantity_text):
    """`term`, `term(q)` or `work`."""
    quantity = read_quantity(quantity_text, model)
    equations = Equations(graph_for(model, quantity))
    roots = start_unknowns(equations, quantity)
    with warnings.catch_warnings(action="ignore"):  # Of singular matrices and overflow.
        x, work_by_unknown = method(System(equations))
        chance = float(x[roots].sum())
        if quantity.is_probability:
            return chance
        work = float(work_by_unknown()[roots].sum()) if chance >= _ALMOST_SURE else math.inf
    return work if work > 0 else math.inf
