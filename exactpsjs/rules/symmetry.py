"""The rule that gives exact values by identities.

The search takes the exits of every symbol with a nonlinear equation as variables, and solves what stands
above them in rational functions. A symbol whose exits are then no short polynomials becomes variables too.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from fractions import Fraction
from typing import Any

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from ..checker.equations import ONE, Equations
from ..checker.symmetry import Polynomial, Substitution, constant_of
from ..clock import checkpoint
from ..numeric.balls import from_fmpq, to_fmpq
from ..numeric.elimination import Elimination
from ..numeric.matrices import jacobian
from ..rationals import number_text
from .ledger import Ledger
from .record import State
from .table import described
from .terms import Condition, Label, Term, letter, product, total

_MOST_VARIABLES, _MOST_PRODUCTS, _MOST_ROUNDS = 400, 40_000, 6


class _TooLarge(Exception):
    pass


class _Ratio:
    """A rational function, in lowest terms, with a monic denominator."""

    def __init__(self, above: fmpq_mpoly, below: fmpq_mpoly) -> None:
        divisor = above.gcd(below) * below.leading_coefficient()
        self.above, self.below = above / divisor, below / divisor

    def _beside(self, other: "_Ratio | int | Fraction") -> "_Ratio":
        if not isinstance(other, _Ratio):
            return _Ratio(self.below**0 * to_fmpq(other), self.below**0)
        if max(len(self.above), len(self.below)) * max(len(other.above), len(other.below)) > _MOST_PRODUCTS:
            raise _TooLarge
        return other

    def __add__(self, other: "_Ratio | int | Fraction") -> "_Ratio":
        other = self._beside(other)
        return _Ratio(self.above * other.below + other.above * self.below, self.below * other.below)

    def __mul__(self, other: "_Ratio | int | Fraction") -> "_Ratio":
        other = self._beside(other)
        return _Ratio(self.above * other.above, self.below * other.below)

    __radd__, __rmul__ = __add__, __mul__

    def __rsub__(self, other: int) -> "_Ratio":
        return self * -1 + other


def _likes(equations: Equations, wanted: list[int]) -> dict[int, int]:
    """The coarsest partition in which like unknowns have one equation, if it joins any that are wanted."""
    unknowns = sorted(k for block in equations.behind(wanted) for k in block)
    like = dict.fromkeys(unknowns, unknowns[0]) | {ONE: ONE}
    while len({like[k] for k in wanted}) < len(wanted):
        checkpoint()
        first: dict[Hashable, int] = {}
        finer = {ONE: ONE}
        for k in unknowns:
            image = defaultdict[tuple[int, ...], Fraction](Fraction)
            for weight, i, j in equations.terms[k]:
                image[min(like[i], like[j]), max(like[i], like[j])] += Fraction(
                    weight, equations.denominators[k]
                )
            finer[k] = first.setdefault((like[k], frozenset(image.items())), k)
        if finer == like:
            return {k: other for k, other in like.items() if k != other}
        like = finer
    return {}


class _Attempt:
    """With the exits of the `opaque` symbols as variables. `failed` is the symbols that must join them."""

    def __init__(
        self, ledger: Ledger, roots: list[int], opaque: set[int], exact: dict[int, Fraction]
    ) -> None:
        self.ledger, self.failed = ledger, set[int]()
        equations = self.equations = ledger.equations
        cut = exact.keys() | {k for symbol in opaque for k in equations.unknowns[symbol].values()}
        blocks = equations.behind(roots, cut)
        met = cut & set(roots).union(*(equations.factors[k] for block in blocks for k in block))
        symbols = sorted({equations.owners[k][0] for k in met - exact.keys()})
        exits = [k for symbol in symbols for k in equations.unknowns[symbol].values()]
        variables = [k for k in exits if k not in exact]
        if len(variables) > _MOST_VARIABLES:
            raise _TooLarge
        self.like = _likes(equations, variables) if variables else {}
        self.x: dict[int, Polynomial] = {k: {(): exact[k]} for k in sorted({*met, *exits} & exact.keys())}
        put = Substitution(equations, {}, {})
        put.like, self.sums = self.like, []
        for symbol in filter(lambda symbol: ledger.facts.terminate([symbol]), symbols):
            # A variable that an earlier sum uses has to stay one.
            taken = {*put.summed, *(k for p in put.summed.values() for monomial in p for k in monomial)}
            own = (k for k in equations.unknowns[symbol].values() if k not in exact)
            if (k := next((k for k in own if self.like.get(k, k) not in taken), None)) is not None:
                put.add_sum(k, self.x)
                self.sums.append(k)
        self.variables = sorted({self.like.get(k, k) for k in variables})
        self.context = fmpq_mpoly_ctx.get(("t", len(self.variables) + 1), "lex")
        self.values = {k: self._ratio(put.of(k, self.x)) for k in (ONE, *met)}
        for block in blocks:
            self._solve(block)
        self.is_exact = all(k in self.values and constant_of(put.of(k, self.x)) is not None for k in roots)

    def _ratio(self, polynomial: Polynomial) -> _Ratio:
        powers = {(*map(m.count, self.variables), 0): to_fmpq(c) for m, c in polynomial.items()}
        return _Ratio(self.context.from_dict(powers), self.context.constant(1))

    def _solve(self, block: list[int]) -> None:
        equations, values, own = self.equations, self.values, set(block)
        if any(i not in values and i not in own for k in block for i in equations.factors[k]):
            return
        shares = [Fraction(1, equations.denominators[k]) for k in block]
        try:
            constants = [
                sum(
                    [
                        values[i] * values[j] * (w * share)
                        for w, i, j in equations.terms[k]
                        if own.isdisjoint((i, j))
                    ],
                    values[ONE] * 0,
                )
                for k, share in zip(block, shares)
            ]
            rows = jacobian(equations, block, values).rows
            scaled = [{j: entry * share for j, entry in row.items()} for row, share in zip(rows, shares)]
            elimination = Elimination(scaled, self._inverse, math.inf)
            solution = elimination.substitute(elimination.reduce(constants), {})
        except _TooLarge:
            solution = []
        if not solution or not all(value.below.is_one() for value in solution):
            self.failed |= self._symbols_of(block)
            return
        values.update(zip(block, solution))
        for k, value in zip(block, solution):
            self.x[k] = {
                tuple(v for v, n in zip(self.variables, powers) for _ in range(n)): from_fmpq(coefficient)
                for powers, coefficient in value.above.terms()
            }

    def _inverse(self, pivot: _Ratio | int) -> _Ratio:
        ratio = self.values[ONE] * pivot
        return _Ratio(ratio.below, ratio.above)

    def _symbols_of(self, block: list[int]) -> set[int]:
        """A helper stands for the symbols that it uses."""
        equations = self.equations
        unknowns = [k for k in block if k in equations.owners] or equations.factors[block[0]]
        return {equations.owners[k][0] for k in unknowns if k in equations.owners}

    def propose(self) -> bool:
        names = self.equations.names
        x = {
            names[k]: {
                " ".join(names[v] for v in monomial): number_text(c) for monomial, c in polynomial.items()
            }
            for k, polynomial in self.x.items()
        }
        alike = {names[k]: names[like] for k, like in self.like.items()}
        return self.ledger.propose("identity", alike=alike, sums=[names[k] for k in self.sums], x=x)


def find_identity(ledger: Ledger, roots: list[int]) -> bool:
    """Proves the exact values of the roots, if identities give them all."""
    equations = ledger.equations
    known = {k: ledger.exact(k) for k in range(1, len(equations.names))}
    exact = {k: Fraction(value) for k, value in known.items() if isinstance(value, int | Fraction)}
    nonlinear = filter(equations.is_nonlinear, equations.behind(roots, exact))
    opaque = {equations.owners[k][0] for block in nonlinear for k in block if k in equations.owners}
    for _ in range(_MOST_ROUNDS if opaque else 0):
        try:
            attempt = _Attempt(ledger, roots, opaque, exact)
        except _TooLarge:
            break
        if attempt.failed <= opaque:
            return attempt.is_exact and attempt.propose()
        opaque |= attempt.failed
    return False


def _coefficients(
    products: Iterable[tuple[Fraction, Polynomial, Polynomial]],
) -> dict[tuple[int, ...], list[Term]]:
    found = defaultdict[tuple[int, ...], list[Term]](list)
    for factor, first, second in products:
        for left, a in first.items():
            for right, b in second.items():
                found[tuple(sorted(left + right))].append(product(factor, a, b))
    return found


def _equal(
    first: dict[tuple[int, ...], list[Term]], second: dict[tuple[int, ...], list[Term]]
) -> Iterator[Condition]:
    for monomial in sorted(first.keys() | second.keys()):
        yield Condition(total(first.get(monomial, ())), "=", total(second.get(monomial, ())), routine=True)


@described(
    "Let a renaming of unknowns to their likes, which it leaves fixed, give each the same equation as its "
    "like. Then $μ$ is equal on the two. And if polynomials in $μ$ satisfy the equations of a linear block, "
    "then they are its values.",
    proof="Each iterate of $f$ from 0 is equal on an unknown and its like. A linear block has one solution, "
    "since its least one is positive.",
)
def identity(state: State, alike: Any, sums: Any, x: Any) -> None:
    put = Substitution(state.facts.equations, alike, x)

    def image(k: int, entries: dict[int, Polynomial]) -> dict[tuple[int, ...], list[Term]]:
        return _coefficients((p, put.of(i, entries), put.of(j, entries)) for p, i, j in state.terms(k))

    for k, like in put.like.items():
        state.require(_equal(image(k, {}), image(like, {})))
    settled = {}
    for k, polynomial in put.x.items():
        known = [
            Condition(constant_of(polynomial) or 0, "=", state.bound(k, up), routine=True)
            for up in (False, True)
        ]
        if all(map(Condition.holds, known)):
            state.require(known)
            settled[k] = polynomial
    for name in sums:
        put.add_sum(put.unknown(name), settled)
    for k in sorted(put.x.keys() - settled):
        state.require(_equal(image(k, put.x), {monomial: [c] for monomial, c in put.x[k].items()}))
    constants = {
        k: constant_of(put.of(k, put.x)) for k in sorted({*put.x, *put.summed, *put.like} - {ONE, *settled})
    }
    exact = {
        k: state.named("x", Label("μ", k), number) for k, number in constants.items() if number is not None
    }
    state.step.derived += [("=", bound) for bound in exact.values()]
    for bounds in state.bounds.values():
        bounds.update(exact)
    groups: dict[str, dict[int, Polynomial]] = {
        "Renaming each unknown on the left to the one on the right gives the two the same equation:": {
            k: {(like,): Fraction(1)} for k, like in put.like.items()
        },
        "The exits of a symbol that terminates almost surely sum to 1, so:": {
            k: polynomial for k, polynomial in put.summed.items() if k != ONE
        },
        "These values, with those above put in, satisfy their linear equations identically:": {
            k: put.x[k] for k in sorted(put.x.keys() - settled)
        },
    }
    state.step.unknowns = [
        *(k for group in groups.values() for k in group),
        *(k for group in groups.values() for each in group.values() for monomial in each for k in monomial),
    ]
    state.step.displays = lambda: {
        sentence: [(Label("μ", k), _in_letters(polynomial)) for k, polynomial in group.items()]
        for sentence, group in groups.items()
        if group
    }


def _in_letters(polynomial: Polynomial) -> Term:
    return total(product(c, *(letter("μ", k) for k in monomial)) for monomial, c in polynomial.items())
