"""The rule that finds exact values from identities, whatever the values beneath them are."""

from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from .equations import ONE, Equations
from .facts import Facts
from .guards import MAX_TERMS, ensure, typed, within
from .numerals import read_rational
from .steps import rule

# From each monomial, a sorted tuple of unknowns, to its coefficient, which is not 0. A variable k is μ[k].
Polynomial = dict[tuple[int, ...], Fraction]
UNIT: Polynomial = {(): Fraction(1)}


def combined(products: Iterable[tuple[Fraction, Polynomial, Polynomial]]) -> Polynomial:
    total, size = Counter[tuple[int, ...]](), 0
    for factor, first, second in products:
        within(size := size + len(first) * len(second), MAX_TERMS, "terms")
        for left, a in first.items():
            total.update({tuple(sorted(left + right)): factor * a * b for right, b in second.items()})
    return {monomial: Fraction(coefficient) for monomial, coefficient in total.items() if coefficient}


class Substitution:
    """A polynomial for each unknown: its entry of `x`, or else what its like gets from a sum, or is."""

    def __init__(self, equations: Equations, alike: Any, x: Any) -> None:
        self.equations = equations
        self.like = {self.unknown(k): self.unknown(r) for k, r in typed(alike, dict, "alike").items()}
        self.x = {self.unknown(k): self._polynomial(terms) for k, terms in typed(x, dict, "x").items()}
        self.summed: dict[int, Polynomial] = {ONE: UNIT}

    def unknown(self, name: Any) -> int:
        ensure(typed(name, str, "an unknown") in self.equations.index, "there is no such unknown in reach")
        return self.equations.index[name]

    def _polynomial(self, terms: Any) -> Polynomial:
        return combined(
            (read_rational(number), {tuple(map(self.unknown, names.split())): Fraction(1)}, UNIT)
            for names, number in typed(terms, dict, "a polynomial").items()
        )

    def of(self, k: int, entries: Mapping[int, Polynomial]) -> Polynomial:
        like = self.like.get(k, k)
        return entries[k] if k in entries else self.summed.get(like, {(like,): Fraction(1)})

    def image(self, k: int, entries: Mapping[int, Polynomial]) -> Polynomial:
        terms, denominator = self.equations.terms[k], self.equations.denominators[k]
        return combined(
            (Fraction(w, denominator), self.of(i, entries), self.of(j, entries)) for w, i, j in terms
        )

    def add_sum(self, k: int, settled: Mapping[int, Polynomial]) -> None:
        """Solves for k, and its likes, the equation that the exits of its symbol sum to 1."""
        exits, like = self.equations.unknowns[self.equations.owners[k][0]].values(), self.like.get(k, k)
        others = [self.of(other, settled) for other in exits if self.like.get(other, other) != like]
        share = Fraction(1, len(exits) - len(others))
        self.summed[like] = combined([(share, UNIT, UNIT), *((-share, other, UNIT) for other in others)])


def constant_of(polynomial: Polynomial) -> Fraction | None:
    return polynomial.get((), Fraction(0)) if polynomial.keys() <= {()} else None


@rule
def identity(facts: Facts, alike: Any, sums: Any, x: Any) -> None:
    equations = facts.equations
    put, names = Substitution(equations, alike, x), equations.names
    for k, like in put.like.items():
        ensure(like not in put.like, "the like of an unknown must stand for itself")
        ensure(put.image(k, {}) == put.image(like, {}), f"the equality with its like fails at {names[k]}")
    settled = {
        k: p for k, p in put.x.items() if facts.bound(k, False) == constant_of(p) == facts.bound(k, True)
    }
    for k in map(put.unknown, typed(sums, list, "the sums")):
        is_sure = k in equations.owners and facts.terminate([equations.owners[k][0]])
        ensure(is_sure, "a sum is over a symbol that is not known to terminate")
        put.add_sum(k, settled)
    for block in equations.blocks(put.x.keys() - settled):
        ensure(not equations.is_nonlinear(block), "a block of x is not linear")
        for k in block:
            ensure(put.image(k, put.x) == put.x[k], f"the identity x = f(x) fails at {names[k]}")
    values = {k: constant_of(put.of(k, put.x)) for k in (*put.x, *put.summed, *put.like)}
    exact = {k: value for k, value in values.items() if value is not None}
    facts.lower.update(exact)
    facts.upper.update(exact)
