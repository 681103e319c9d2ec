"""What each instruction does to the slots, unless it draws or ends the step."""

from collections.abc import Callable
from fractions import Fraction
from operator import itemgetter
from typing import Any, TypeAlias

from ..errors import InputError
from ..model.core import GAIN
from ..rationals import within_limit
from . import code
from .code import Constant, Instruction, Operand, Path
from .limits import Budget
from .operations import index, number, unpacked
from .samplers import announced
from .symbolic import UndeterminedError
from .values import (
    CONTAINERS,
    FALSE,
    NUMBERS,
    SEQUENCES,
    TRUE,
    UNBOUND,
    Dict,
    List,
    Value,
    brief,
    checked_size,
    lifted,
    plain,
    with_formulas,
)

Slots: TypeAlias = list[Value]
# Carries out an instruction, and gives the position of the next.
Action: TypeAlias = Callable[[Slots], int]

# Two more slots follow a function's own. DEPTH counts the counters that are on the stack. PURSE holds what
# the step has paid so far, as sorted pairs of an account and an amount.
DEPTH, PURSE = -2, -1

_SMALL = 2**63


class ValuesMatterError(Exception):
    """An operation that was trusted to depend on kinds alone, such as `*`, has met a tuple or a string."""

    def __init__(self, instruction: Instruction) -> None:
        self.instruction = instruction


def new_slots(arguments: list[Value], count: int) -> Slots:
    return [*arguments, *[UNBOUND] * (count - len(arguments)), 0, ()]


def reader(operand: Operand) -> Callable[[Slots], Value]:
    if isinstance(operand, Constant):
        value = operand.value
        return lambda slots: value
    return itemgetter(operand)


def read_all(operands: list[Operand], slots: Slots) -> list[Value]:
    return [slots[operand] if isinstance(operand, int) else operand.value for operand in operands]


def action(
    instruction: Instruction, following: int, by_kind: bool, tells: bool, budget: Budget
) -> Action | None:
    """With `by_kind`, the operands' kinds must suffice. Unless it `tells`, only the result's kind counts."""
    match instruction:
        case code.Move(target=target, source=source):
            return _move(target, source, following)
        case code.Compute():
            return _compute(instruction, by_kind, tells, budget, following)
        case code.Unpack():
            return _unpack(instruction, by_kind, following)
        case code.Tick(account=account, amount=amount):
            return _tick(account, amount, following)
        case code.Gain():
            return _gain(instruction, following)
        case code.EnsureBound(slot=slot, node=node):
            message = f"the variable {getattr(node, 'id', '')} is unbound: it has no value yet"
            return _fail_if(lambda slots: slots[slot] is UNBOUND, message, following)
        case code.EnsureApart():
            return _fail_if(lambda slots: _may_share(instruction, slots), instruction.message, following)
        case code.Fail(message=message):
            return _fail_if(lambda slots: True, message, following)
        case code.Hold():
            return lambda slots: following
        case code.Branch(to=to, test=test, when=when):
            return _branch(test, to, following) if when else _branch(test, following, to)
        case code.Unless(to=to, test=test, mark=mark):
            return lambda slots: following if slots[test] is mark else to
        case code.Jump(to=to):
            return lambda slots: to
    return None


def _move(target: int, source: Operand, following: int) -> Action:
    read = reader(source)

    def move(slots: Slots) -> int:
        slots[target] = read(slots)
        return following

    return move


def _compute(instruction: code.Compute, by_kind: bool, tells: bool, budget: Budget, following: int) -> Action:
    target, operands, operation = instruction.target, instruction.operands, instruction.operation
    apply = operation.apply if tells else operation.of_same_kind or operation.apply
    left, right = map(reader, operands) if len(operands) == 2 and not by_kind else (None, None)

    def for_its_kind(values: list[Value]) -> Value:
        if operation.kinds_suffice and not operation.kinds_suffice(values):
            raise ValuesMatterError(instruction)
        try:
            return apply(*values)
        except UndeterminedError:
            loose = values[: operation.strict_from]
            return apply(*[any_of_its_kind(value) for value in loose], *values[len(loose) :])

    def compute(slots: Slots) -> int:
        if left and right:
            result = apply(left(slots), right(slots))
        else:
            values = read_all(operands, slots)
            result = for_its_kind(values) if by_kind else apply(*values)
        if not (result is TRUE or result is FALSE or (type(result) is int and -_SMALL < result < _SMALL)):
            budget.spend(4 + 3 * checked_size(result))
        slots[target] = result
        return following

    return compute


def any_of_its_kind(value: Value) -> Value:
    return with_formulas(value, lambda number: 1)


def _unpack(instruction: code.Unpack, by_kind: bool, following: int) -> Action:
    read, targets = reader(instruction.source), instruction.targets

    def unpack(slots: Slots) -> int:
        items = read(slots)
        if by_kind and type(items) is str:  # Its kind does not tell its length.
            raise ValuesMatterError(instruction)
        for target, item in zip(targets, unpacked(items, len(targets))):
            slots[target] = item
        return following

    return unpack


def _pay(slots: Slots, account: str, amount: Fraction) -> None:
    purse = dict(slots[PURSE])
    purse[account] = within_limit(purse.get(account, 0) + amount)
    slots[PURSE] = tuple(sorted(pair for pair in purse.items() if pair[1]))


def _tick(account: str, amount: Operand, following: int) -> Action:
    read = reader(amount)

    def tick(slots: Slots) -> int:
        cost = announced(number(read(slots), "a cost"))
        if cost < 0:
            raise InputError(f"the cost {brief(lifted(cost))} is negative")
        _pay(slots, account, cost)
        return following

    return tick


def measure(value: Value, path: Path) -> Any:
    """The number at the end of the path, or 0 if there is none."""
    if not path:
        return plain(value) if type(value) in NUMBERS else 0
    if type(value) not in (*SEQUENCES, Dict):
        return 0
    if path[0] == "len":
        return len(value)
    if path[0] == "each":
        return sum(measure(item, path[1:]) for item in value)
    try:
        return measure(index(value, path[0]), path[1:])
    except InputError:
        return 0


def _gain(instruction: code.Gain, following: int) -> Action:
    read = reader(instruction.source)

    def gain(slots: Slots) -> int:
        _pay(slots, GAIN, instruction.factor * number(lifted(measure(read(slots), instruction.path)), ""))
        return following

    return gain


def _may_share(guard: code.EnsureApart, slots: Slots) -> bool:
    kinds = [type(slots[slot]) for slot in guard.slots]
    return all(kind in CONTAINERS for kind in kinds) and (kinds[0] is List or not guard.of_list)


def _fail_if(test: Callable[[Slots], bool], message: str, following: int) -> Action:
    def fail_if(slots: Slots) -> int:
        if test(slots):
            raise InputError(message)
        return following

    return fail_if


def _branch(test: int, if_true: int, if_false: int) -> Action:
    def branch(slots: Slots) -> int:
        value = slots[test]
        return if_true if value is TRUE or (value is not FALSE and value) else if_false

    return branch
