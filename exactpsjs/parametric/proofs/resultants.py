"""An algebraic equation between the parameter and a quantity, by eliminating the unknowns of a small model.

The unknowns are taken as power series in s, the generating functions of work. Those are the only solution
of x = s f(x), so of the factors of each resultant we keep only the ones that vanish there.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import repeat
from math import lcm, prod
from typing import NamedTuple

from flint import fmpq_mpoly_ctx, fmpq_poly, fmpz_mpoly, fmpz_mpoly_ctx, nmod, nmod_poly

from ...checker.equations import ONE, Equations
from ...clock import checkpoint
from ...model.graphs import start_unknowns
from ...model.quantities import Quantity
from . import NoProof
from .branching import Monomial, Offspring
from .family import Family
from .functions import Function, common_denominator, constant

MAX_UNKNOWNS = 200
# A few seconds. The cost is the most terms that the result can have, times the cube of the smaller degree.
MAX_RESULTANT_COST = 3_000_000
# The series are compared at one arbitrary value of the parameter, modulo a prime, and up to this order.
_PRIME, _PARAMETER_VALUE, _ORDER = 2**61 - 1, 0x123456789ABCDEF, 48
# The variables: the parameter, s, the work, and then the unknowns.
_P, _S, _W, _FIRST = range(4)


class Equation(NamedTuple):
    """The unknown is the sum of these terms, times s if `is_step`."""

    terms: Offspring
    is_step: bool


def equations_behind(family: Family, equations: Equations, quantity: Quantity) -> tuple[list[Equation], int]:
    """The equations that the quantity needs, numbered anew, and that of the runs which count."""
    roots = start_unknowns(equations, quantity)
    number = {k: n for n, k in enumerate(k for block in equations.behind(roots) for k in block)}
    if len(number) > MAX_UNKNOWNS:
        raise NoProof(f"the model is past the limit of {MAX_UNKNOWNS} unknowns for elimination")
    chances = {
        k: [family.probability(equations.graph, symbol, right) for right in equations.rights(k)]
        for k, (symbol, _) in equations.owners.items()
        if k in number
    }
    found = []
    for k in number:
        terms: Offspring = {}
        for chance, (_, *factors) in zip(chances.get(k) or repeat(constant(1)), equations.terms[k]):
            monomial = tuple(sorted(Counter(number[i] for i in factors if i != ONE).items()))
            terms[monomial] = terms[monomial] + chance if monomial in terms else chance
        found.append(Equation(terms, is_step=k in chances))
    return [*found, Equation({((number[k], 1),): constant(1) for k in roots}, is_step=False)], len(found)


def crossings(equations: Sequence[Equation], root: int, of_work: bool, number: Function | None) -> fmpq_poly:
    """A polynomial that is 0 wherever the quantity begins or ceases to equal `number`, which is ∞ if None.

    The quantity is the probability of the unknown `root`, or else the expected work of its runs.
    """
    relation, variable = _Elimination(equations).relation(_FIRST + root), _FIRST + root
    if of_work:
        relation, variable = _work_relation(relation, variable), _W
    at_one = prod(
        (f.subs({_S: 1}) for f in _factors(relation, [variable])), start=relation.context().constant(1)
    )
    values = (_at_number(factor, variable, number) for factor in _factors(at_one, [variable]))
    return prod((value for value in values if not value.is_zero()), start=fmpq_poly([1]))


def _work_relation(relation: fmpz_mpoly, variable: int) -> fmpz_mpoly:
    """The work is s t'(s) / t at s = 1, and t' comes from differentiating the relation for t."""
    s, w, t = (relation.context().gen(v) for v in (_S, _W, variable))
    derivative = w * t * relation.derivative(variable) + s * relation.derivative(_S)
    # Setting s first is far cheaper, but gives 0 if two branches meet there for every value of the parameter.
    cheap = _resultant(relation.subs({_S: 1}), derivative.subs({_S: 1}), variable)
    return _resultant(relation, derivative, variable) if cheap.is_zero() else cheap


def _factors(polynomial: fmpz_mpoly, variables: Sequence[int]) -> list[fmpz_mpoly]:
    """The irreducible factors in which one of `variables` occurs. No variable is itself 0."""
    checkpoint()
    if polynomial.is_zero():
        raise NoProof("the elimination of the unknowns degenerates")
    # fmpz_mpoly.factor overflows on large coefficients. The rational one gives whole factors too.
    context = polynomial.context()
    rational = fmpq_mpoly_ctx.get(context.names(), "lex").from_dict(polynomial.to_dict())
    factors = [
        context.from_dict({exponents: c.p for exponents, c in factor.terms()})
        for factor, _ in rational.factor()[1]
        if len(factor) > 1
    ]
    return [factor for factor in factors if any(factor.degrees()[v] for v in variables)]


def _at_number(polynomial: fmpz_mpoly, variable: int, number: Function | None) -> fmpq_poly:
    above, below = (
        (fmpq_poly([1]), fmpq_poly([])) if number is None else (number.numerator, number.denominator)
    )
    degree, total = int(polynomial.degrees()[variable]), fmpq_poly([])
    for exponents, coefficient in polynomial.terms():
        power = int(exponents[variable])
        total += (above**power * below ** (degree - power) * coefficient).left_shift(int(exponents[_P]))
    return total


def _resultant(first: fmpz_mpoly, second: fmpz_mpoly, variable: int) -> fmpz_mpoly:
    """It cannot be interrupted, so its cost is bounded first."""
    checkpoint()
    m, n = int(first.degrees()[variable]), int(second.degrees()[variable])
    degrees = [int(a * n + b * m) for a, b in zip(first.degrees(), second.degrees())]
    dense = prod(degree + 1 for v, degree in enumerate(degrees) if v != variable)
    if min(dense, len(first) ** n * len(second) ** m) * max(min(m, n), 1) ** 3 > MAX_RESULTANT_COST:
        raise NoProof("the polynomials grow too large to eliminate the unknowns")
    return first.resultant(second, variable)


class _Elimination:
    def __init__(self, equations: Sequence[Equation]) -> None:
        self.context = fmpz_mpoly_ctx.get(("x", _FIRST + len(equations)), "lex")
        self.unknowns = range(_FIRST, _FIRST + len(equations))
        self.polynomials = [self._polynomial(k, equation) for k, equation in enumerate(equations)]
        self.series = _series(equations)

    def _polynomial(self, unknown: int, equation: Equation) -> fmpz_mpoly:
        p, s, _, *x = self.context.gens()
        denominator = common_denominator(equation.terms.values())
        parts = [(-denominator, x[unknown])] + [
            (
                chance.times(denominator),
                prod((x[k] ** power for k, power in monomial), start=s**equation.is_step),
            )
            for monomial, chance in equation.terms.items()
        ]
        scale, total = lcm(*(int(factor.denom()) for factor, _ in parts)), self.context.constant(0)
        for factor, product in parts:
            for power, coefficient in enumerate((factor * scale).numer().coeffs()):
                total += product * p**power * coefficient
        return total

    def relation(self, kept: int) -> fmpz_mpoly:
        """A polynomial in the parameter, s and the unknown `kept`, which vanishes on the series."""
        polynomials = self.polynomials
        while (choice := self._cheapest(polynomials, kept)) is not None:
            variable, pivot = choice[0], polynomials.pop(choice[1])
            polynomials = [
                self._vanishing(_resultant(pivot, other, variable)) if other.degrees()[variable] else other
                for other in polynomials
                if other != pivot
            ]
        if not polynomials:
            raise NoProof("the elimination of the unknowns degenerates")
        return self._vanishing(min(polynomials, key=len))

    def _cheapest(self, polynomials: list[fmpz_mpoly], kept: int) -> tuple[int, int] | None:
        """The variable to eliminate next, and the position of the polynomial to do it with."""
        checkpoint()
        users: dict[int, list[tuple[int, int, int]]] = {}
        for position, polynomial in enumerate(polynomials):
            for variable, degree in enumerate(polynomial.degrees()):
                if degree and variable >= _FIRST and variable != kept:
                    users.setdefault(variable, []).append((int(degree), len(polynomial), position))
        costs = []
        for variable, uses in users.items():
            (degree, size, position), *others = sorted(uses)
            costs.append((degree, sum(size**n * length for n, length, _ in others), variable, position))
        return min(costs)[2:] if costs else None

    def _vanishing(self, polynomial: fmpz_mpoly) -> fmpz_mpoly:
        """Without the factors that are seen not to vanish on the series, and with no factor twice."""
        factors = _factors(polynomial, self.unknowns)
        if len(factors) > 1:
            factors = [factor for factor in factors if self._on_series(factor).is_zero()]
        assert factors, "a product that vanishes has a factor that does"
        return prod(factors[1:], start=factors[0])

    def _on_series(self, polynomial: fmpz_mpoly) -> nmod_poly:
        total = nmod_poly([], _PRIME)
        for exponents, coefficient in polynomial.terms():
            checkpoint()
            scalar = int(coefficient) * pow(_PARAMETER_VALUE, int(exponents[_P]), _PRIME) % _PRIME
            monomial = tuple((k, int(power)) for k, power in enumerate(exponents[_FIRST:]) if power)
            total += (_product(monomial, self.series) * scalar).left_shift(int(exponents[_S]))
        return total.truncate(_ORDER)


def _product(monomial: Monomial, series: Sequence[nmod_poly]) -> nmod_poly:
    product = nmod_poly([1], _PRIME)
    for k, power in monomial:
        product = product.mul_low(series[k].pow_trunc(power, _ORDER), _ORDER)
    return product


def _residue(function: Function) -> nmod:
    value = function.numerator(_PARAMETER_VALUE) / function.denominator(_PARAMETER_VALUE)
    if value.q % _PRIME == 0:
        raise NoProof("the elimination of the unknowns degenerates")
    return nmod(value.p, _PRIME) / nmod(value.q, _PRIME)


def _series(equations: Sequence[Equation]) -> list[nmod_poly]:
    """Every cycle of the equations passes a step, so iterating them settles."""
    zero = nmod_poly([], _PRIME)
    terms = [[(monomial, _residue(chance)) for monomial, chance in each.terms.items()] for each in equations]
    series, before = [zero] * len(equations), None
    while series != before:
        checkpoint()
        before = list(series)
        for k, equation in enumerate(equations):
            total = sum((_product(monomial, series) * chance for monomial, chance in terms[k]), zero)
            series[k] = total.left_shift(int(equation.is_step)).truncate(_ORDER)
    return series
