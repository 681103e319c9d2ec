"""Exact values as SymPy expressions. They are built from integers; no text is ever parsed."""

from collections.abc import Sequence
from typing import Any

import sympy

from ..rationals import Extended

_LONGEST_RADICALS = 40  # operations
_HIGHEST_DEGREE_IN_RADICALS = 8


def sympy_value(polynomial: Sequence[int] | None, lower: Extended, upper: Extended) -> Any:
    """The polynomial's only root in the interval, or infinity if there is no polynomial."""
    if polynomial is None:
        return sympy.oo
    low, high = sympy.Rational(lower), sympy.Rational(upper)
    if low == high:
        return low
    poly = sympy.Poly(list(reversed(polynomial)), sympy.Symbol("x"))
    return radicals(polynomial, lower, upper) or sympy.CRootOf(poly, poly.count_roots(None, low))


def radicals(polynomial: Sequence[int], lower: Extended, upper: Extended) -> Any | None:
    """The root in real radicals, if that is short."""
    if len(polynomial) - 1 > _HIGHEST_DEGREE_IN_RADICALS or max(polynomial, key=abs).bit_length() > 200:
        return None
    poly = sympy.Poly(list(reversed(polynomial)), sympy.Symbol("x"))
    low, high = sympy.Rational(lower), sympy.Rational(upper)
    digits = 30 + int(1 / (1 - low / high)).bit_length() // 3
    for root in sympy.roots(poly):
        short = sympy.count_ops(root) <= _LONGEST_RADICALS and not root.has(sympy.I, sympy.Piecewise)
        if short and (number := root.evalf(digits)).is_real and low <= number <= high:
            return root
    return None
