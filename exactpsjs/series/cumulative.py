"""F(k) = P(time <= k) for every gate, in fixed point and rounded down: the inner loop of expected time.

Rounding keeps each F increasing, and costs each gate less than one unit in the last place.
"""

from operator import add

from flint import fmpz_poly

from ..clock import checkpoint
from .circuit import Circuit, Kind
from .coefficients import sequels

_TERMS_BETWEEN_CHECKPOINTS = 20_000
_MOST_KEPT_NUMBERS = 10_000_000


class Cumulative:
    """`last` is F(count - 1), and `totals` is F(0) + … + F(count - 1), both in units of `2^-bits`."""

    def __init__(self, circuit: Circuit, bits: int) -> None:
        self.bits, self.count = bits, 1
        self.last = [1 << bits] + [0] * (len(circuit) - 1)
        self.totals = list(self.last)
        self._steps = [
            (k, [(weight, i) for weight, i, _ in circuit.terms[k]], circuit.denominators[k])
            for k in circuit.of_kind(Kind.STEP)
        ]
        self._others = [
            (k, circuit.side_by_side.get(k), [i for _, i, _ in circuit.terms[k]])
            for k in circuit.of_kind(Kind.EITHER, Kind.BOTH)
        ]
        self._products = sequels(circuit, fmpz_poly, int)
        self._unrounded = dict.fromkeys(circuit.of_kind(Kind.THEN), 0)
        self._stride = 1 + _TERMS_BETWEEN_CHECKPOINTS // sum(map(len, circuit.terms))

    def has_memory_for(self, count: int) -> bool:
        return count * len(self._products.series) <= _MOST_KEPT_NUMBERS

    def advance_to(self, count: int) -> None:
        while self.count < count:
            checkpoint()
            self._advance(min(self._stride, count - self.count))

    def _advance(self, steps: int) -> None:
        bits, now, totals, unrounded = self.bits, self.last, self.totals, self._unrounded
        for _ in range(steps):
            before, now = now, now.copy()
            for k, terms, denominator in self._steps:
                total = 0
                for weight, i in terms:
                    total += weight * before[i]
                now[k] = total // denominator
            if unrounded:
                for k, growth in self._products.next().items():
                    unrounded[k] += growth
                    now[k] = unrounded[k] >> bits
            for k, pair, parts in self._others:
                now[k] = (now[pair[0]] * now[pair[1]]) >> bits if pair else sum([now[i] for i in parts])
            if unrounded:
                for k, values in self._products.series.items():
                    values.append(now[k] - before[k])
            totals = [*map(add, totals, now)]
        self.last, self.totals, self.count = now, totals, self.count + steps
