"""Exact linear algebra, over the rationals and over the checker's algebraic numbers."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

from flint import arb, fmpq, fmpq_mat, fmpq_poly, fmpz_poly

from ..checker.algebraic import Algebraic, Field, Number
from .balls import from_fmpq, to_ball, to_fmpq
from .elimination import Elimination, Rows, Scalar
from .matrices import Matrix

_SPARSE_COST = 60
# What one unit of effort pays for: bits in a solution, and cubed rows of a dense matrix.
_BITS_PER_EFFORT, _DENSE_PER_EFFORT = 2 * 10**7, 300**3


def in_field(field: Field, polynomial: fmpq_poly) -> Number:
    """The number that a polynomial in α stands for, as a Fraction if it is rational."""
    return simplified(
        Algebraic(field, [int(c) for c in polynomial.numer().coeffs()], int(polynomial.denom()))
    )


def as_polynomial(number: Number) -> fmpq_poly:
    coefficients = number.coefficients if isinstance(number, Algebraic) else [number.numerator]
    return fmpq_poly(coefficients) / number.denominator


def simplified(number: Number) -> Number:
    if isinstance(number, Algebraic) and not any(number.coefficients[1:]):
        return Fraction(sum(number.coefficients), number.denominator)
    return number


def inverse(number: Number) -> Number:
    if not isinstance(number, Algebraic):
        return 1 / Fraction(number)
    return in_field(number.field, as_polynomial(number).xgcd(fmpq_poly(number.field.polynomial))[1])


def bit_size(number: Number) -> int:
    parts = number.coefficients if isinstance(number, Algebraic) else [number.numerator]
    return sum(part.bit_length() for part in parts) + number.denominator.bit_length()


def enclosure(number: Number) -> tuple[Fraction, Fraction]:
    """Rational bounds on a number, as tight as the interval of its field allows."""
    if not isinstance(number, Algebraic):
        return Fraction(number), Fraction(number)
    interval = number.field.interval
    ends = [(c * low, c * high) for c, low, high in zip(number.coefficients, interval.lows, interval.highs)]
    scale = interval.lows[0] * number.denominator
    return Fraction(sum(map(min, ends)), scale), Fraction(sum(map(max, ends)), scale)


def approximate(number: Number) -> arb:
    return to_ball(enclosure(number)[0] if isinstance(number, Algebraic) else number)


def minimal_polynomial(number: Number) -> list[int]:
    """Primitive, from the constant term up, with a positive leading coefficient."""
    if not isinstance(number, Algebraic):
        return [-number.numerator, number.denominator]
    modulus, element = fmpq_poly(number.field.polynomial), as_polynomial(number)
    multiples = [element.left_shift(power) % modulus for power in range(modulus.degree())]
    matrix = fmpq_mat([[multiple[power] for power in range(modulus.degree())] for multiple in multiples])
    polynomial: fmpz_poly = matrix.minpoly().numer()
    return [int(c // polynomial.content()) for c in polynomial.coeffs()]


def _affordable(matrix: Matrix, effort: float) -> bool:
    """Hadamard's bound limits the size of each entry of a solution."""
    bits = 0
    for row, denominator in zip(matrix.rows, matrix.denominators):
        fractions = [bit_size(entry) for entry in row.values() if not isinstance(entry, int)]
        bits += denominator.bit_length() - 1 + max(fractions, default=0)
    return bits * len(matrix.rows) <= effort * _BITS_PER_EFFORT


def _is_chain(matrix: Matrix) -> bool:
    """Whether it is that of a Markov chain. Its solutions are often far shorter than Hadamard's bound."""
    return all(sum(row.values()) <= total for row, total in zip(matrix.rows, matrix.denominators))


class _TooLong(Exception):
    pass


def _is_rational(matrix: Matrix, others: Iterable[Number] = ()) -> bool:
    entries = [entry for row in matrix.rows for entry in row.values()]
    return not any(isinstance(entry, Algebraic) for entry in (*entries, *others))


def _eliminate(matrix: Matrix, rational: bool, most_cost: float, most_bits: float = math.inf) -> Elimination:
    def invert(pivot: fmpq | int) -> fmpq | None:
        if (pivot := fmpq(pivot)).height_bits() > most_bits:
            raise _TooLong
        return 1 / pivot if pivot > 0 else None

    pairs = zip(matrix.rows, matrix.denominators)
    rows: Rows
    if rational:
        rows = [{j: fmpq(a.numerator, a.denominator * d) for j, a in row.items()} for row, d in pairs]
        return Elimination(rows, invert, most_cost)
    rows = [{j: entry * Fraction(1, denominator) for j, entry in row.items()} for row, denominator in pairs]
    return Elimination(rows, lambda pivot: inverse(pivot) if pivot > 0 else None, math.inf)


def _numbers(values: Iterable[Scalar]) -> list[Number]:
    return [from_fmpq(value) if isinstance(value, fmpq) else simplified(value) for value in values]


def _dense_solution(rows: list[list[Scalar]], b: list[Scalar]) -> list[Scalar] | None:
    try:
        return fmpq_mat(rows).solve(fmpq_mat([[value] for value in b])).entries()
    except ZeroDivisionError:
        return None


def solve_exactly(matrix: Matrix, b: Sequence[Number], effort: float) -> list[Number] | None:
    """The solution of x = A x + b, unless it has a negative entry, does not exist, or costs too much."""
    rational, is_affordable = _is_rational(matrix, b), _affordable(matrix, effort)
    if not (is_affordable or (rational and _is_chain(matrix))):
        return None
    try:
        most_bits = math.inf if is_affordable else effort * _BITS_PER_EFFORT / len(b)
        elimination = _eliminate(matrix, rational, _SPARSE_COST, most_bits)
    except _TooLong:
        return None
    most_cubed = effort * _DENSE_PER_EFFORT * is_affordable
    if elimination.blocked is not None or len(elimination.core) ** 3 > most_cubed:
        return None
    reduced = elimination.reduce(to_fmpq(v) if rational and not isinstance(v, Algebraic) else v for v in b)
    core = elimination.core
    on_core = _dense_solution(elimination.dense_core(), [reduced[k] for k in core]) if core else []
    if on_core is None or any(value < 0 for value in on_core):
        return None
    return _numbers(elimination.substitute(reduced, dict(zip(core, on_core))))


def perron_vector(matrix: Matrix, effort: float) -> list[Number] | None:
    """A vector v >= 0, v != 0, with A v >= v if there is one, and else with A v <= v. None if too costly.

    This solves the linear program A v >= v exactly, by pivoting: it is feasible just when a pivot is not
    positive, and then the equations eliminated so far give v.
    """
    if not _affordable(matrix, effort):
        return None
    rational = _is_rational(matrix)
    elimination = _eliminate(matrix, rational, _SPARSE_COST)
    zeros = [0] * elimination.size
    if elimination.blocked is None and elimination.core:
        if len(elimination.core) ** 3 > 30 * effort * _DENSE_PER_EFFORT:
            return None
        # Fix one entry at 1, and make all other rows tight. That is positive unless the rest has ρ >= 1.
        others = elimination.dense_core()[1:]
        rest = _dense_solution([row[1:] for row in others], [-row[0] for row in others])
        if rest is not None and all(value >= 0 for value in rest):
            return _numbers(elimination.substitute(zeros, dict(zip(elimination.core, [1, *rest]))))
        elimination = _eliminate(matrix, rational, math.inf)
    if elimination.blocked is None:
        elimination.blocked = elimination.pivots.pop().unknown
    return _numbers(elimination.substitute(zeros, {elimination.blocked: 1}))
