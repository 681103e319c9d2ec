"""What operators do to values: Python's meaning, with exact fractions for floats."""

import ast
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ..errors import InputError
from ..model.expressions import apply_operator
from ..rationals import MAX_NUMBER_BITS, too_long
from .limits import MAX_ITEMS
from .symbolic import Formula, Number
from .values import (
    EMPTY,
    FALSE,
    NUMBERS,
    ROWS,
    SEQUENCES,
    TRUE,
    WHOLE,
    Dict,
    List,
    Value,
    brief,
    lifted,
    plain,
    refuse_formulas,
    too_many_items,
)

# Where a list in an operand can get to: from this depth in the operand, to that depth in the result.
ITSELF, WRAPPED, ITEM, ITEMS = (0, 0), (0, 1), (1, 0), (1, 1)


class Operation(NamedTuple):
    """A function of values, with what decides whether it fails and which kind of value it gives.

    That is the values of the operands from `strict_from` on, and only the kinds of the others. Where
    `kinds_suffice` is set, this holds only for the operands that it accepts. With `looks_at_items`, it
    counts too which kinds occur among the items, and with `looks_inside` the kind of each, at any depth.
    """

    apply: Callable[..., Value]
    strict_from: int | None = None
    kinds_suffice: Callable[[Sequence[Value]], bool] | None = None
    looks_at_items: bool = False
    looks_inside: bool = False
    # Which parts of the operands the result holds, and whether it can hold one of them twice.
    passes: tuple[tuple[int, int], ...] = ()
    repeats: bool = False
    # If it changes a list in place, the depth of that list in the first operand, whose new value it gives.
    changes: int | None = None
    # Takes the place of `apply` where only the kind of the result is needed, and accepts more formulas.
    of_same_kind: Callable[..., Value] | None = None


def refusal(name: str, *operands: Value) -> InputError:
    refuse_formulas(operands)
    return InputError(f"{name} cannot take {' and '.join(map(brief, operands[:5]))}")


def no_sequences(operands: Sequence[Value]) -> bool:
    return not any(type(operand) in SEQUENCES or type(operand) is Dict for operand in operands)


def on_numbers(sign: str, function: Callable[..., Any], kinds: tuple[type, ...] = NUMBERS) -> Any:
    def apply(*operands: Value) -> Value:
        for operand in operands:
            if type(operand) not in kinds:
                raise refusal(sign, *operands)
        try:
            return lifted(function(*map(plain, operands)))
        except ZeroDivisionError:
            raise InputError("division by zero") from None

    return apply


_sum, _difference = on_numbers("+", operator.add), on_numbers("-", operator.sub)
_product, _conjunction = on_numbers("*", operator.mul), on_numbers("&", operator.and_, WHOLE)


def _add(left: Value, right: Value) -> Value:
    if type(left) is type(right):
        if type(left) in (int, tuple, str):
            return left + right
        if type(left) is List:
            return List(left + right)
    return _sum(left, right)


def _accumulate(left: Value, right: Value) -> Value:
    return right if left is EMPTY else left if right is EMPTY else _add(left, right)


def _subtract(left: Value, right: Value) -> Value:
    return left - right if type(left) is type(right) is int else _difference(left, right)


def _multiply(left: Value, right: Value) -> Value:
    if type(left) is type(right) is int:
        return left * right
    for items, times in ((left, right), (right, left)):
        if type(items) in SEQUENCES and type(times) in WHOLE:
            if len(items) * plain(times) > MAX_ITEMS:
                raise too_many_items()
            return type(items)(items * max(0, min(plain(times), MAX_ITEMS)))
    return _product(left, right)


def _like_a_product(left: Value, right: Value) -> Value:
    """A sequence stays one however often it is repeated, as in `"  " * depth`."""
    for items, times in ((left, right), (right, left)):
        if type(items) in SEQUENCES and type(times) is Formula:
            whole_or_formula(times, "the number of repetitions")
            return items
    return _multiply(left, right)


def _dividing(sign: str, function: Callable[[Any, Any], Any]) -> Operation:
    general = on_numbers(sign, function)

    def apply(left: Value, right: Value) -> Value:
        return function(left, right) if type(left) is type(right) is int and right else general(left, right)

    return Operation(apply, strict_from=1)


def _divide(left: Any, right: Any) -> Any:
    return left / right if Number in (type(left), type(right)) else Fraction(left, right)


def _power(base: Any, exponent: Any) -> Any:
    if type(exponent) is Number:
        raise exponent.undetermined()
    return base**exponent if type(base) is Number else apply_operator("^", Fraction(base), Fraction(exponent))


def _and(left: Value, right: Value) -> Value:
    if type(left) is Formula and type(right) is int and right >= 0:
        left = lifted(plain(left) % (1 << right.bit_length()))
    return _conjunction(left, right)


def _shifting(sign: str, function: Callable[[int, int], int]) -> Operation:
    def shift(number: int, places: int) -> int:
        if places < 0:
            raise InputError("a shift count is negative")
        if sign == "<<" and number and places > MAX_NUMBER_BITS:
            raise too_long()
        return function(number, places)

    return Operation(on_numbers(sign, shift, WHOLE), strict_from=0)


def _comparing(sign: str, holds: Callable[[Any, Any], bool]) -> Callable[[Value, Value], Value]:
    def apply(left: Value, right: Value) -> Value:
        if type(left) is type(right) is int:
            return TRUE if holds(left, right) else FALSE
        try:
            return TRUE if holds(plain(left), plain(right)) else FALSE
        except TypeError:
            raise refusal(sign, left, right) from None

    return apply


def _membership(sign: str, wanted: bool) -> Operation:
    def apply(item: Value, items: Value) -> Value:
        if type(items) is Dict:
            return lifted((items.find(item) is not None) == wanted)
        if not (type(items) in ROWS or type(items) is type(item) is str):
            raise refusal(sign, item, items)
        return lifted((plain(item) in plain(items)) == wanted)

    # Whether a tuple can be a key depends on its items.
    return Operation(
        apply, kinds_suffice=lambda pair: type(pair[1]) is not Dict or type(pair[0]) is not tuple
    )


def index(items: Value, position: Value) -> Value:
    if type(items) is Dict:
        if (pair := items.find(position)) is None:
            refuse_formulas(position)
            raise InputError(f"{brief(position)} is not a key of {brief(items)}")
        return pair[1]
    if type(items) not in SEQUENCES or type(position) not in WHOLE:
        raise refusal("indexing", items, position)
    if not -len(items) <= plain(position) < len(items):
        raise InputError(f"the index {brief(position)} is outside {brief(items)}")
    return items[plain(position)]


def _slice(items: Value, *bounds: Value) -> Value:
    if type(items) not in SEQUENCES:
        raise refusal("a slice", items)
    ends = [None if bound is None else whole(bound, "a bound of a slice") for bound in bounds]
    if ends[2] == 0:
        raise InputError("the step of a slice must not be 0")
    return type(items)(items[slice(*ends)])


def unpacked(items: Value, count: int) -> Sequence[Value]:
    if type(items) not in SEQUENCES or len(items) != count:
        raise InputError(f"cannot unpack {brief(items)} into {count} values")
    return list(items)


def whole(value: Value, role: str) -> int:
    if type(value) not in WHOLE:
        refuse_formulas(value)
        raise InputError(f"{role} must be a whole number, not {brief(value)}")
    return int(plain(value))


def whole_or_formula(value: Value, role: str) -> Value:
    return value if type(value) is Formula and plain(value) % 1 == 0 else whole(value, role)


def number(value: Value, role: str) -> Fraction:
    refuse_formulas(value)
    if type(value) not in NUMBERS:
        raise InputError(f"{role} must be a number, not {brief(value)}")
    return Fraction(plain(value))


OPERATORS: dict[type[ast.AST], Operation] = {
    ast.Add: Operation(_add, passes=(ITEMS,)),
    ast.Sub: Operation(_subtract),
    ast.Mult: Operation(
        _multiply, kinds_suffice=no_sequences, passes=(ITEMS,), repeats=True, of_same_kind=_like_a_product
    ),
    ast.Div: Operation(on_numbers("/", _divide), strict_from=1),
    ast.FloorDiv: _dividing("//", operator.floordiv),
    ast.Mod: _dividing("%", operator.mod),
    ast.Pow: Operation(on_numbers("**", _power), strict_from=0),
    ast.BitAnd: Operation(_and, strict_from=0),
    ast.BitOr: Operation(on_numbers("|", operator.or_, WHOLE), strict_from=0),
    ast.BitXor: Operation(on_numbers("^ (a power is written **)", operator.xor, WHOLE), strict_from=0),
    ast.LShift: _shifting("<<", operator.lshift),
    ast.RShift: _shifting(">>", operator.rshift),
    ast.Invert: Operation(on_numbers("~", lambda bits: -1 - bits, WHOLE), strict_from=0),
    ast.UAdd: Operation(on_numbers("+", operator.pos)),
    ast.USub: Operation(on_numbers("-", operator.neg)),
    ast.Not: Operation(lambda value: FALSE if value else TRUE),
    ast.Eq: Operation(_comparing("==", operator.eq)),
    ast.NotEq: Operation(_comparing("!=", operator.ne)),
    ast.Lt: Operation(_comparing("<", operator.lt), kinds_suffice=no_sequences),
    ast.LtE: Operation(_comparing("<=", operator.le), kinds_suffice=no_sequences),
    ast.Gt: Operation(_comparing(">", operator.gt), kinds_suffice=no_sequences),
    ast.GtE: Operation(_comparing(">=", operator.ge), kinds_suffice=no_sequences),
    ast.Is: Operation(lambda left, right: lifted(left is right)),
    ast.IsNot: Operation(lambda left, right: lifted(left is not right)),
    ast.In: _membership("in", True),
    ast.NotIn: _membership("not in", False),
}
ADD, SUBTRACT, NEGATE = OPERATORS[ast.Add], OPERATORS[ast.Sub], OPERATORS[ast.USub]
ACCUMULATE = Operation(_accumulate, passes=(ITEMS,))

TUPLE = Operation(lambda *items: items, passes=(WRAPPED,))
LIST = Operation(lambda *items: List(items), passes=(WRAPPED,))
DICT = Operation(Dict, strict_from=0, passes=(WRAPPED,))
INDEX = Operation(index, strict_from=0, passes=(ITEM,))
SLICE = Operation(_slice, strict_from=1, passes=(ITEMS,))
