"""An algebraic equation between the parameter and a quantity, by eliminating the unknowns of a small model.

The unknowns are taken as power series in s. Those are the only solution of x = s f(x), so of the factors of
each resultant we keep only the ones that vanish there. A rule of cost c has the factor exp(c e), up to the
order that is needed, so that the moments of the cost are derivatives at e = 0.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import factorial, lcm, prod

from flint import fmpq_mpoly_ctx, fmpq_poly, fmpz_mpoly, fmpz_mpoly_ctx, nmod, nmod_poly

from ...clock import checkpoint
from . import NoProof
from .branching import Monomial
from .family import Moments
from .functions import ZERO, Function, common_denominator, constant
from .series import Equation, System

# A few seconds. The cost is the most terms that the result can have, times the cube of the smaller degree.
MAX_RESULTANT_COST = 3_000_000
# The terms of a polynomial that flint factors, or cubes, within about as long.
_MOST_TO_FACTOR, _MOST_TO_CUBE = 25_000, 800
# The series are compared at arbitrary values of the parameter and of e, modulo a prime, and up to this order.
_PRIME, _PARAMETER_VALUE, _E_VALUE, _ORDER = 2**61 - 1, 0x123456789ABCDEF, 0xFEDCBA987654321, 48
# The variables: the parameter, s, e, the mean or the variance, and then the unknowns.
_P, _S, _E, _W, _FIRST = range(5)
_DEGENERATES = "the elimination of the unknowns degenerates"
_TOO_LARGE = "the polynomials grow too large to eliminate the unknowns"


def crossings(system: System, number: Function | None) -> fmpq_poly:
    """A polynomial that is 0 wherever the quantity begins or ceases to equal `number`, which is ∞ if None."""
    equations, order = system
    # If each step costs 1 and nothing else costs, s does the job of exp(e), and a variable is saved.
    marker = _S if all(map(_counts_steps, equations)) else _E
    if marker == _S:
        equations = [each._replace(terms={m: w[:1] for m, w in each.terms.items()}) for each in equations]
    variable = _FIRST + len(equations) - 1
    relation = _Elimination(equations).relation(variable)
    if order:
        statistic = _statistic(relation, variable, marker, order).subs({_E: 0})
        relation = _Series(equations, 0).vanishing(relation.subs({_E: 0}))
        # Setting s first is far cheaper, but gives 0 if two branches meet there whatever the parameter.
        parts = _factors(relation.subs({_S: 1}), [variable])
        cheap = prod(
            (_resultant(part, statistic.subs({_S: 1}), variable) for part in parts), start=relation**0
        )
        relation, variable = _resultant(relation, statistic, variable) if cheap.is_zero() else cheap, _W
    at_one = prod((f.subs({_S: 1}) for f in _factors(relation, [variable])), start=relation**0)
    values = (_at_number(factor, variable, number) for factor in _factors(at_one, [variable]))
    return prod((value for value in values if not value.is_zero()), start=fmpq_poly([1]))


def _counts_steps(equation: Equation) -> bool:
    return all(m == (w[0] if equation.is_step else ZERO) for w in equation.terms.values() for m in w[1:])


def _statistic(relation: fmpz_mpoly, variable: int, marker: int, order: int) -> fmpz_mpoly:
    """It is 0 if w is the mean t'/t, or the variance t''/t - (t'/t)². The relation for t gives t' and t''."""
    s, w, t = (relation.context().gen(v) for v in (_S, _W, variable))

    def marked(polynomial: fmpz_mpoly) -> fmpz_mpoly:
        return polynomial.derivative(marker) * (s if marker == _S else 1)

    a, b = relation.derivative(variable), marked(relation)  # a t' + b = 0
    if order == 1:
        return w * t * a + b
    if len(relation) > _MOST_TO_CUBE:
        raise NoProof(_TOO_LARGE)
    bend = marked(b) * a**2 - 2 * marked(a) * a * b + a.derivative(variable) * b**2  # a³ t'' + bend = 0
    return w * t**2 * a**3 + t * bend + a * b**2


def _factors(polynomial: fmpz_mpoly, variables: Sequence[int]) -> list[fmpz_mpoly]:
    """The irreducible factors in which one of `variables` occurs. Of the variables, only w can be 0."""
    checkpoint()
    if polynomial.is_zero():
        raise NoProof(_DEGENERATES)
    if len(polynomial) > _MOST_TO_FACTOR:
        raise NoProof(_TOO_LARGE)
    # fmpz_mpoly.factor overflows on large coefficients. The rational one gives whole factors too.
    context = polynomial.context()
    rational = fmpq_mpoly_ctx.get(context.names(), "lex").from_dict(polynomial.to_dict())
    factors = [
        context.from_dict({exponents: c.p for exponents, c in factor.terms()})
        for factor, _ in rational.factor()[1]
        if len(factor) > 1 or factor.degrees()[_W]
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
        raise NoProof(_TOO_LARGE)
    return first.resultant(second, variable)


def _taylor(moments: Moments) -> list[Function]:
    """The coefficients of the powers of e."""
    return [moment * constant(Fraction(1, factorial(power))) for power, moment in enumerate(moments)]


class _Elimination:
    def __init__(self, equations: Sequence[Equation]) -> None:
        self.context = fmpz_mpoly_ctx.get(("x", _FIRST + len(equations)), "lex")
        self.polynomials = [self._polynomial(k, equation) for k, equation in enumerate(equations)]
        self._vanishing = _Series(equations, _E_VALUE).vanishing

    def _polynomial(self, unknown: int, equation: Equation) -> fmpz_mpoly:
        p, s, e, _, *x = self.context.gens()
        terms = [(constant(-1), x[unknown])] + [
            (weight, prod((x[k] ** power for k, power in monomial), start=s**equation.is_step * e**order))
            for monomial, moments in equation.terms.items()
            for order, weight in enumerate(_taylor(moments))
        ]
        denominator = common_denominator(weight for weight, _ in terms)
        parts = [(weight.times(denominator), product) for weight, product in terms]
        scale, total = lcm(*(int(factor.denom()) for factor, _ in parts)), self.context.constant(0)
        for factor, product in parts:
            for power, coefficient in enumerate((factor * scale).numer().coeffs()):
                total += product * p**power * coefficient
        return total

    def relation(self, kept: int) -> fmpz_mpoly:
        """A polynomial in the parameter, s, e and the unknown `kept`, which vanishes on the series."""
        polynomials = self.polynomials
        while (choice := self._cheapest(polynomials, kept)) is not None:
            variable, pivot = choice[0], polynomials.pop(choice[1])
            polynomials = [
                self._vanishing(_resultant(pivot, other, variable)) if other.degrees()[variable] else other
                for other in polynomials
                if other != pivot
            ]
        if not polynomials:
            raise NoProof(_DEGENERATES)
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


class _Series:
    """The unknowns at one value of e. Every cycle of the equations passes a step, so iteration settles."""

    def __init__(self, equations: Sequence[Equation], e: int) -> None:
        zero, self.e = nmod_poly([], _PRIME), e
        terms = [[(m, self._residue(moments)) for m, moments in each.terms.items()] for each in equations]
        self.series, before = [zero] * len(equations), None
        while self.series != before:
            checkpoint()
            before = list(self.series)
            for k, equation in enumerate(equations):
                total = sum((self._product(monomial) * weight for monomial, weight in terms[k]), zero)
                self.series[k] = total.left_shift(int(equation.is_step)).truncate(_ORDER)

    def _residue(self, moments: Moments) -> nmod:
        value = fmpq_poly([weight(_PARAMETER_VALUE) for weight in _taylor(moments)])(self.e)
        if value.q % _PRIME == 0:
            raise NoProof(_DEGENERATES)
        return nmod(value.p, _PRIME) / nmod(value.q, _PRIME)

    def _product(self, monomial: Monomial) -> nmod_poly:
        product = nmod_poly([1], _PRIME)
        for k, power in monomial:
            product = product.mul_low(self.series[k].pow_trunc(power, _ORDER), _ORDER)
        return product

    def vanishing(self, polynomial: fmpz_mpoly) -> fmpz_mpoly:
        """Without the factors that are seen not to vanish on the series, and with no factor twice."""
        factors = _factors(polynomial, range(_FIRST, _FIRST + len(self.series)))
        if len(factors) > 1:
            factors = [factor for factor in factors if self._value(factor).is_zero()]
        assert factors, "a product that vanishes has a factor that does"
        return prod(factors[1:], start=factors[0])

    def _value(self, polynomial: fmpz_mpoly) -> nmod_poly:
        total = nmod_poly([], _PRIME)
        for exponents, coefficient in polynomial.terms():
            checkpoint()
            p, s, e, _, *powers = map(int, exponents)
            scalar = int(coefficient) * pow(_PARAMETER_VALUE, p, _PRIME) * pow(self.e, e, _PRIME) % _PRIME
            monomial = tuple((k, power) for k, power in enumerate(powers) if power)
            total += (self._product(monomial) * scalar).left_shift(s)
        return total.truncate(_ORDER)
