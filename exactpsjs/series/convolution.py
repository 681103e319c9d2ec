"""Products of power series whose coefficients arrive one at a time, each depending on the products so far.

This is relaxed multiplication. A pair of indices of which one is below `_DIRECT` is multiplied when it is
due. The other pairs are tiled with squares: for each power of two L, the coefficients L…2L-1 of one factor
times each later run of L coefficients of the other. A square is complete before any of it is due.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from math import gcd
from operator import mul
from typing import Any

from flint import fmpz_poly

from ..clock import checkpoint
from ..numeric.elimination import Scalar

_DIRECT, _LONG = 16, 100
# One of flint's polynomial types, which share their methods but no base class.
Polynomial = Any
Product = tuple[int, int]


class Convolutions:
    """For each key of `sums`, the sum of the products of its pairs of series, which have no constant term."""

    def __init__(
        self,
        sums: Mapping[int, Sequence[Product]],
        polynomial: Callable[[list[Scalar]], Polynomial],
        scalar: Callable[[Scalar], Scalar],
        last: int | None = None,
    ) -> None:
        """`polynomial` makes a polynomial of coefficients, and `scalar` converts one of its own back.

        `last` is the greatest index that will be asked for, if that is known.
        """
        self._last = last
        self._polynomial, self._scalar, self._zero = polynomial, scalar, scalar(0)
        self._sums = {key: Counter((min(pair), max(pair)) for pair in pairs) for key, pairs in sums.items()}
        self.series = {k: [self._zero] for pairs in sums.values() for pair in pairs for k in pair}
        self._index = 0
        self._heads: dict[int, dict[int, Polynomial]] = {}
        # By the size of the squares and the key: what they add beyond the current run of that size.
        self._later: dict[int, dict[int, Polynomial]] = {}
        self._due = {key: [self._zero] * _DIRECT for key in sums}

    def next(self) -> dict[int, Scalar]:
        """The next coefficient of each sum. Then the caller appends one to each of `series`."""
        n = self._index = self._index + 1
        if n % _DIRECT == 0 and n > _DIRECT:
            self._multiply_squares(n)
        # A pair of two early indices counts once: as early in the first factor.
        early = {k: values[1:_DIRECT] for k, values in self.series.items()}
        recent = {k: values[:-_DIRECT:-1] for k, values in self.series.items()}
        late = recent if n >= 2 * _DIRECT else {k: v[: max(n - _DIRECT, 0)] for k, v in recent.items()}
        found = {}
        for key, pairs in self._sums.items():
            total = self._due[key][n % _DIRECT]
            for (i, j), count in pairs.items():
                part = sum(map(mul, early[i], recent[j]))
                part += part if i == j and late is recent else sum(map(mul, early[j], late[i]))
                total = total + (part if count == 1 else part * count)
            found[key] = total
        return found

    def _multiply_squares(self, n: int) -> None:
        """Adds the squares that have just become complete, and hands down what is due from size to size."""
        empty = self._polynomial([])
        carried: dict[int, Polynomial] = dict.fromkeys(self._sums, empty)
        size = min(n & -n, n // 2)
        wanted = n if self._last is None else self._last - n + 1
        while size >= _DIRECT:
            runs = {k: self._polynomial(values[n - size : n]) for k, values in self.series.items()}
            heads, later = self._heads.setdefault(size, runs), self._later.setdefault(size, {})
            for key, pairs in self._sums.items():
                checkpoint()
                total = carried[key] + later.get(key, empty)
                for (i, j), count in pairs.items():
                    part = _product(heads[i], runs[j], wanted)
                    if heads is not runs:
                        part += part if i == j else _product(heads[j], runs[i], wanted)
                    total += part if count == 1 else part * count
                carried[key], later[key] = total.truncate(size), total.right_shift(size)
            size //= 2
        for key, due in carried.items():
            self._due[key] = [*map(self._scalar, due.coeffs()), *[self._zero] * (_DIRECT - len(due))]


def _product(first: Polynomial, second: Polynomial, length: int) -> Polynomial:
    """Right in its first `length` coefficients.

    With splits of one width, only every second or third amount of work occurs. flint would pay for the zeros.
    """
    factors = [first.truncate(length), second.truncate(length)]
    if not isinstance(first, fmpz_poly) or min(map(len, factors)) < _LONG:
        return factors[0] * factors[1]
    shifts = [next(k for k in range(len(factor)) if factor[k]) for factor in factors]
    first, second = (factor.right_shift(shift) for factor, shift in zip(factors, shifts))
    period = gcd(first.deflation()[1], second.deflation()[1])
    product = first.deflate(period).mul_low(second.deflate(period), length // period + 1)
    return product.inflate(period).left_shift(sum(shifts))
