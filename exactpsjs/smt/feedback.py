"""Splits a block into a few unknowns that cut its cycles, and the rest, which follow from those."""

from typing import NamedTuple

from ..checker.components import components
from ..checker.equations import Equations


class Feedback(NamedTuple):
    """Each of `rest` uses, from its block, only `cut` and earlier ones of `rest`."""

    unknowns: list[int]
    cut: list[int]
    rest: list[int]

    @staticmethod
    def of(equations: Equations, block: list[int]) -> "Feedback":
        """The cut is the unknowns of symbols that use themselves or a later one, perhaps through helpers."""
        factors = equations.factors
        latest = {k: k for k in block if k < equations.helpers}
        symbols = list(latest)
        for helper in block[len(symbols) :]:
            latest[helper] = max((latest.get(i, 0) for i in factors[helper]), default=0)
        cut = [k for k in symbols if any(latest.get(i, 0) >= k for i in factors[k])]
        others = set(block).difference(cut)
        ordered = components(sorted(others), lambda k: sorted(factors[k] & others))
        return Feedback(block, cut, [k for (k,) in ordered])
