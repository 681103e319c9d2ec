"""What operators and built-in functions do to values: Python's meaning, with exact fractions for floats."""

import ast
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ..errors import InputError
from ..model.expressions import apply_operator, evaluate
from ..rationals import MAX_NUMBER_BITS, too_long
from .limits import MAX_ITEMS
from .values import FALSE, TRUE, Truth, Value, brief, lifted, plain, too_many_items

NUMBERS = (int, Fraction, Truth)
_WHOLE = (int, Truth)
_SEQUENCES = (tuple, str)


class Operation(NamedTuple):
    """A function of values, with what decides whether it fails and which kind of value it gives.

    That is the values of the operands from `strict_from` on, and only the kinds of the others. Where
    `kinds_suffice` is set, this holds only for the operands that it accepts. With `looks_inside`,
    the kinds of a tuple's items count too.
    """

    apply: Callable[..., Value]
    strict_from: int | None = None
    kinds_suffice: Callable[[Sequence[Value]], bool] | None = None
    looks_inside: bool = False


def _refusal(name: str, *operands: Value) -> InputError:
    return InputError(f"{name} cannot take {' and '.join(map(brief, operands[:5]))}")


def _no_sequences(operands: Sequence[Value]) -> bool:
    return not any(type(operand) in _SEQUENCES for operand in operands)


def _on_numbers(sign: str, function: Callable[..., Any], kinds: tuple[type, ...] = NUMBERS) -> Any:
    def apply(*operands: Value) -> Value:
        for operand in operands:
            if type(operand) not in kinds:
                raise _refusal(sign, *operands)
        try:
            return lifted(function(*map(plain, operands)))
        except ZeroDivisionError:
            raise InputError("division by zero") from None

    return apply


_sum, _difference = _on_numbers("+", operator.add), _on_numbers("-", operator.sub)
_product = _on_numbers("*", operator.mul)


def _add(left: Value, right: Value) -> Value:
    if type(left) is type(right) and type(left) in (int, tuple, str):
        return left + right
    return _sum(left, right)


def _subtract(left: Value, right: Value) -> Value:
    return left - right if type(left) is type(right) is int else _difference(left, right)


def _multiply(left: Value, right: Value) -> Value:
    if type(left) is type(right) is int:
        return left * right
    for items, times in ((left, right), (right, left)):
        if type(items) in _SEQUENCES and type(times) in _WHOLE:
            if len(items) * plain(times) > MAX_ITEMS:
                raise too_many_items()
            return items * max(0, min(plain(times), MAX_ITEMS))
    return _product(left, right)


def _dividing(sign: str, function: Callable[[Any, Any], Any]) -> Operation:
    general = _on_numbers(sign, function)

    def apply(left: Value, right: Value) -> Value:
        return function(left, right) if type(left) is type(right) is int and right else general(left, right)

    return Operation(apply, strict_from=1)


def _power(base: int | Fraction, exponent: int | Fraction) -> Fraction:
    return apply_operator("^", Fraction(base), Fraction(exponent))


def _shifting(sign: str, function: Callable[[int, int], int]) -> Operation:
    def shift(number: int, places: int) -> int:
        if places < 0:
            raise InputError("a shift count is negative")
        if sign == "<<" and number and places > MAX_NUMBER_BITS:
            raise too_long()
        return function(number, places)

    return Operation(_on_numbers(sign, shift, _WHOLE), strict_from=0)


def _comparing(sign: str, holds: Callable[[Any, Any], bool]) -> Callable[[Value, Value], Value]:
    def apply(left: Value, right: Value) -> Value:
        if type(left) is type(right) is int:
            return TRUE if holds(left, right) else FALSE
        try:
            return TRUE if holds(plain(left), plain(right)) else FALSE
        except TypeError:
            raise _refusal(sign, left, right) from None

    return apply


def _membership(sign: str, wanted: bool) -> Operation:
    def apply(item: Value, items: Value) -> Value:
        if not (type(items) is tuple or type(items) is type(item) is str):
            raise _refusal(sign, item, items)
        return lifted((plain(item) in plain(items)) == wanted)

    return Operation(apply)


def _candidates(operands: Sequence[Value]) -> Sequence[Value]:
    return operands[0] if len(operands) == 1 and type(operands[0]) is tuple else operands


def _extreme(pick: Callable[..., Any]) -> Operation:
    def apply(*operands: Value) -> Value:
        if len(operands) == 1 and not (type(operands[0]) is tuple and operands[0]):
            raise InputError(f"{pick.__name__} takes several values, or a tuple that is not empty")
        try:
            return pick(_candidates(operands), key=plain)
        except TypeError:
            raise _refusal(pick.__name__, *operands) from None

    return Operation(apply, None, lambda operands: _no_sequences(_candidates(operands)), looks_inside=True)


def _index(items: Value, position: Value) -> Value:
    if type(items) not in _SEQUENCES or type(position) not in _WHOLE:
        raise _refusal("indexing", items, position)
    if not -len(items) <= plain(position) < len(items):
        raise InputError(f"the index {brief(position)} is outside {brief(items)}")
    return items[plain(position)]


def unpacked(items: Value, count: int) -> Sequence[Value]:
    if type(items) not in _SEQUENCES or len(items) != count:
        raise InputError(f"cannot unpack {brief(items)} into {count} values")
    return list(items)


def whole(value: Value, role: str) -> int:
    if type(value) not in _WHOLE:
        raise InputError(f"{role} must be a whole number, not {brief(value)}")
    return int(plain(value))


def number(value: Value, role: str) -> Fraction:
    if type(value) not in NUMBERS:
        raise InputError(f"{role} must be a number, not {brief(value)}")
    return Fraction(plain(value))


def _range(*operands: Value) -> range:
    ends = [whole(operand, "an argument of range") for operand in operands]
    if ends[2:] == [0]:
        raise InputError("the step of a range must not be 0")
    return range(*ends)


def _fraction(*operands: Value) -> Value:
    if len(operands) == 1 and type(operands[0]) is str:
        return lifted(evaluate(operands[0], {}))
    return _on_numbers("Fraction", Fraction)(*operands)


OPERATORS: dict[type[ast.AST], Operation] = {
    ast.Add: Operation(_add),
    ast.Sub: Operation(_subtract),
    ast.Mult: Operation(_multiply, kinds_suffice=_no_sequences),
    ast.Div: Operation(_on_numbers("/", Fraction), strict_from=1),
    ast.FloorDiv: _dividing("//", operator.floordiv),
    ast.Mod: _dividing("%", operator.mod),
    ast.Pow: Operation(_on_numbers("**", _power), strict_from=0),
    ast.BitAnd: Operation(_on_numbers("&", operator.and_, _WHOLE), strict_from=0),
    ast.BitOr: Operation(_on_numbers("|", operator.or_, _WHOLE), strict_from=0),
    ast.BitXor: Operation(_on_numbers("^ (a power is written **)", operator.xor, _WHOLE), strict_from=0),
    ast.LShift: _shifting("<<", operator.lshift),
    ast.RShift: _shifting(">>", operator.rshift),
    ast.Invert: Operation(_on_numbers("~", lambda bits: -1 - bits, _WHOLE), strict_from=0),
    ast.UAdd: Operation(_on_numbers("+", operator.pos)),
    ast.USub: Operation(_on_numbers("-", operator.neg)),
    ast.Not: Operation(lambda value: FALSE if value else TRUE),
    ast.Eq: Operation(_comparing("==", operator.eq)),
    ast.NotEq: Operation(_comparing("!=", operator.ne)),
    ast.Lt: Operation(_comparing("<", operator.lt), kinds_suffice=_no_sequences),
    ast.LtE: Operation(_comparing("<=", operator.le), kinds_suffice=_no_sequences),
    ast.Gt: Operation(_comparing(">", operator.gt), kinds_suffice=_no_sequences),
    ast.GtE: Operation(_comparing(">=", operator.ge), kinds_suffice=_no_sequences),
    ast.Is: Operation(lambda left, right: lifted(left is right)),
    ast.IsNot: Operation(lambda left, right: lifted(left is not right)),
    ast.In: _membership("in", True),
    ast.NotIn: _membership("not in", False),
}

TUPLE = Operation(lambda *items: items)
INDEX = Operation(_index, strict_from=0)
RANGE = Operation(_range, strict_from=0)
FIRST = Operation(lambda numbers: numbers.start, strict_from=0)
REST = Operation(lambda numbers: numbers[1:], strict_from=0)

# Each with the fewest and the most arguments that it takes.
FUNCTIONS: dict[str, tuple[Operation, int, int | None]] = {
    "abs": (Operation(_on_numbers("abs", abs)), 1, 1),
    "min": (_extreme(min), 1, None),
    "max": (_extreme(max), 1, None),
    "range": (RANGE, 1, 3),
    "Fraction": (Operation(_fraction, strict_from=0), 1, 2),
}
