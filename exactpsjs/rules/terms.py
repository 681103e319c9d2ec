"""Arithmetic that is kept unevaluated, so that a reader or a solver can do it again."""

import math
import operator
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple, TypeAlias

from ..checker.algebraic import Algebraic, Number
from ..checker.guards import Rejected

Term: TypeAlias = "Number | Operation | Named"

_OPERATORS: dict[str, Callable[[Sequence[Any]], Any]] = {
    "+": sum,
    "*": math.prod,
    "-": lambda values: reduce(operator.sub, values),
    "^": lambda values: math.prod([values[0]] * values[1]),
    "max": max,
    "min": min,
}
_RELATIONS = {"<": operator.lt, "≤": operator.le, "=": operator.eq, "≥": operator.ge, ">": operator.gt}


class Label(NamedTuple):
    """What a term stands for, such as `f(u)` at an unknown, or `v` at a node."""

    head: str
    unknown: int | None = None
    node: int | None = None


class Operation:
    __slots__ = ("known", "operands", "operator")

    def __init__(self, operator: str, *operands: Term) -> None:
        self.operator, self.operands = operator, operands
        self.known: Number | None = None


class Named(NamedTuple):
    """A term that is used more than once. A reader sees its value, or its body if it is `inline`."""

    identifier: str
    label: Label
    body: Term
    inline: bool = False


class Condition(NamedTuple):
    """A comparison on which the proof rests. A `routine` one, such as `v ≥ 0`, is not shown to a reader."""

    left: Term
    relation: str
    right: Term
    label: Label | None = None
    routine: bool = False

    def holds(self) -> bool:
        return holds(self.left, self.relation, self.right)


def letter(head: str, unknown: int) -> Named:
    """A variable of an equation, which is printed and never evaluated."""
    return Named("", Label(head, unknown), 0)


def value(term: Term) -> Number:
    if isinstance(term, Named):
        return value(term.body)
    if not isinstance(term, Operation):
        return term
    if term.known is None:
        term.known = _OPERATORS[term.operator]([value(operand) for operand in term.operands])
    return term.known


def holds(left: Term, relation: str, right: Term) -> bool:
    """False also where the number field's interval is too wide to tell."""
    try:
        return bool(_RELATIONS[relation](value(left), value(right)))
    except Rejected:
        return False


def is_literal(term: Term, number: int) -> bool:
    return type(term) in (int, Fraction) and term == number  # isinstance is slow on an abstract base.


def _combined(operator: str, operands: list[Term], neutral: int) -> Term:
    return Operation(operator, *operands) if len(operands) > 1 else operands[0] if operands else neutral


def total(terms: Iterable[Term]) -> Term:
    return _combined("+", [term for term in terms if not is_literal(term, 0)], 0)


def product(*factors: Term) -> Term:
    if any(is_literal(factor, 0) for factor in factors):
        return 0
    return _combined("*", [factor for factor in factors if not is_literal(factor, 1)], 1)


def power(base: Term, exponent: int) -> Term:
    return 1 if exponent == 0 else base if exponent == 1 else Operation("^", base, exponent)


def one_minus(terms: Iterable[Term]) -> Term:
    return _combined("-", [1, *(term for term in terms if not is_literal(term, 0))], 1)


def extreme(terms: Iterable[Term], upper: bool) -> Term:
    return _combined("max" if upper else "min", list(terms), 0)


def tighter(first: Term, second: Term, upper: bool) -> Term:
    """The better of two bounds. Either is sound, so the choice needs no condition."""
    return second if holds(second, "<" if upper else ">", first) else first


def polynomial_at(coefficients: Sequence[int], point: Term) -> Term:
    return total(product(c, power(point, degree)) for degree, c in reversed(list(enumerate(coefficients))))


def is_rational(number: Number) -> bool:
    return not isinstance(number, Algebraic) or not any(number.coefficients[1:])


def one_of(conditions: Iterable[Condition]) -> Condition:
    """One that holds, or else one that fails."""
    listed = list(conditions)
    return next(filter(Condition.holds, listed), listed[0] if listed else Condition(0, ">", 0))


def strict_somewhere(conditions: list[Condition]) -> list[Condition]:
    """The weak inequalities, with one of them made strict: one that is, if there is any."""
    strict = [c._replace(relation={"≤": "<", "≥": ">"}[c.relation]) for c in conditions]
    position = next((n for n, condition in enumerate(strict) if condition.holds()), 0)
    return [*conditions[:position], strict[position], *conditions[position + 1 :]]
