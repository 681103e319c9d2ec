"""Runs one step of a function along all of its random branches.

Branches that agree on all that is still needed are merged before each draw. One of them goes on for all,
with real values in all its slots, so a fault is always one that a run can meet.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from heapq import heappop, heappush
from math import gcd
from operator import itemgetter
from typing import TypeAlias

from ..errors import ExactPSJSError, InputError, LimitError
from ..rationals import MAX_NUMBER_BITS, too_long, within_limit
from . import code
from .code import Constant, Instruction, Operand
from .limits import Budget
from .needs import VALUE, Needs, Variant, needed_part
from .operations import number, unpacked
from .samplers import Distribution
from .values import FALSE, TRUE, UNBOUND, Value, brief, checked_size, lifted

Slots: TypeAlias = list[Value]
Key: TypeAlias = Callable[[Slots], Hashable]
# Carries out an instruction, and gives the position of the next.
_Action: TypeAlias = Callable[[Slots], int]

# The last slot holds what the step has paid so far, as sorted pairs of an account and an amount.
PURSE = -1

_SMALL = 2**63
_BRANCH_COST = 6


class RunError(Exception):
    """An error in the program, with the instruction and the slots at which a run meets it."""

    def __init__(self, error: ExactPSJSError, instruction: Instruction, slots: Slots) -> None:
        self.error, self.instruction, self.slots = error, instruction, slots


class ValuesMatterError(Exception):
    """An operation that was trusted to depend on kinds alone, such as `*`, has met a tuple or a string."""

    def __init__(self, instruction: Instruction) -> None:
        self.instruction = instruction


@dataclass(slots=True)
class Share:
    """Merged branches, and their probability. Fractions would spend most of the time on reducing it."""

    slots: Slots
    numerator: int
    denominator: int

    def add(self, numerator: int, denominator: int) -> None:
        if denominator == self.denominator:
            self.numerator += numerator
        else:
            common = gcd(denominator, self.denominator)
            self.numerator = self.numerator * (denominator // common) + numerator * (
                self.denominator // common
            )
            self.denominator *= denominator // common
            self.check()

    def check(self) -> None:
        if self.denominator.bit_length() > MAX_NUMBER_BITS:
            common = gcd(self.numerator, self.denominator)
            self.numerator, self.denominator = self.numerator // common, self.denominator // common
            if self.denominator.bit_length() > MAX_NUMBER_BITS:
                raise too_fine()


def too_fine() -> LimitError:
    return LimitError(f"in a probability, {too_long().message}")


def key_for(needs: Needs) -> Key:
    """The function that takes from the slots all that is needed of them."""
    whole = [slot for slot, need in needs.items() if need is VALUE]
    partial = [(slot, need) for slot, need in needs.items() if need is not VALUE]
    take: Key = itemgetter(*whole) if whole else lambda slots: ()
    if not partial:
        return take
    return lambda slots: (take(slots), *[needed_part(slots[slot], need) for slot, need in partial])


def reader(operand: Operand) -> Callable[[Slots], Value]:
    if isinstance(operand, Constant):
        value = operand.value
        return lambda slots: value
    return itemgetter(operand)


def read_all(operands: list[Operand], slots: Slots) -> list[Value]:
    return [slots[operand] if isinstance(operand, int) else operand.value for operand in operands]


class Machine:
    """Runs the code of one variant. It stops at draws, and at the instructions that end a step."""

    def __init__(self, variant: Variant, budget: Budget) -> None:
        self.variant, self.code, self._budget = variant, variant.function.code, budget
        budget.spend(10 * len(self.code))
        self._actions = [self._action(position) for position in range(len(self.code))]
        self.pays = any(isinstance(each, code.Tick) for each in self.code)
        purse: Needs = {PURSE: VALUE} if self.pays else {}
        self.keys = {
            position: key_for(
                variant.before[each.to if isinstance(each, code.BackEdge) else position] | purse
            )
            for position, each in enumerate(self.code)
            if self._actions[position] is None
        }
        self._distributions: dict[Hashable, Distribution] = {}

    def advance(self, position: int, slots: Slots) -> int:
        """Runs up to the next stop, and gives its position."""
        actions, cost = self._actions, _BRANCH_COST + len(slots) // 8
        try:
            while (action := actions[position]) is not None:
                position = action(slots)
                cost += 1
            self._budget.spend(cost)
        except (InputError, LimitError) as error:
            raise RunError(error, self.code[position], slots) from None
        return position

    def ends(self, position: int, slots: Slots) -> list[tuple[int, Hashable, Share]]:
        """All the ways in which the step goes on from a stop: where it ends, with which key, how likely."""
        stops = {position: {self.keys[position](slots): Share(slots, 1, 1)}}
        order, ends = [position], []
        while order:
            position = heappop(order)
            instruction, shares = self.code[position], stops.pop(position)
            if not isinstance(instruction, code.Draw):
                ends += [(position, key, share) for key, share in shares.items()]
                continue
            for share in shares.values():
                try:
                    self._draw(position, instruction, share, stops, order)
                except (InputError, LimitError) as error:
                    raise RunError(error, instruction, share.slots) from None
        return ends

    def _draw(
        self,
        at: int,
        draw: code.Draw,
        share: Share,
        stops: dict[int, dict[Hashable, Share]],
        order: list[int],
    ) -> None:
        share.check()
        arguments = read_all(draw.operands, share.slots)
        distribution = self._distributions.get(known := (at, *arguments))
        if distribution is None:
            distribution = self._distributions[known] = draw.sampler.distribution(*arguments)
        denominator = share.denominator * distribution.denominator
        self._budget.spend(len(distribution.outcomes) * (denominator.bit_length() // 128))
        for value, weight in distribution.outcomes:
            slots = share.slots.copy()
            slots[draw.target] = value
            position = self.advance(at + 1, slots)
            if (shares := stops.get(position)) is None:
                shares = stops[position] = {}
                heappush(order, position)
            if (merged := shares.get(key := self.keys[position](slots))) is None:
                shares[key] = Share(slots, share.numerator * weight, denominator)
            else:
                merged.add(share.numerator * weight, denominator)

    def _action(self, position: int) -> _Action | None:
        following = position + 1
        match self.code[position]:
            case code.Move(target=target, source=source):
                return _move(target, source, following)
            case code.Compute() as instruction:
                return _compute(instruction, position in self.variant.by_kind, self._budget, following)
            case code.Unpack() as instruction:
                return _unpack(instruction, position in self.variant.by_kind, following)
            case code.Tick(account=account, amount=amount):
                return _tick(account, amount, following)
            case code.EnsureBound(slot=slot):
                return _ensure_bound(slot, self.variant.function.variables[slot], following)
            case code.Fail(message=message):
                return _fail(message)
            case code.Branch(to=to, test=test, when=when):
                return _branch(test, to, following) if when else _branch(test, following, to)
            case code.Jump(to=to):
                return lambda slots: to
        return None


def _move(target: int, source: Operand, following: int) -> _Action:
    read = reader(source)

    def move(slots: Slots) -> int:
        slots[target] = read(slots)
        return following

    return move


def _compute(instruction: code.Compute, by_kind: bool, budget: Budget, following: int) -> _Action:
    target, operands, apply = instruction.target, instruction.operands, instruction.operation.apply
    kinds_suffice = instruction.operation.kinds_suffice if by_kind else None
    left, right = map(reader, operands) if len(operands) == 2 and not kinds_suffice else (None, None)

    def compute(slots: Slots) -> int:
        if left and right:
            result = apply(left(slots), right(slots))
        else:
            values = read_all(operands, slots)
            if kinds_suffice and not kinds_suffice(values):
                raise ValuesMatterError(instruction)
            result = apply(*values)
        if not (result is TRUE or result is FALSE or (type(result) is int and -_SMALL < result < _SMALL)):
            budget.spend(4 + 3 * checked_size(result))
        slots[target] = result
        return following

    return compute


def _unpack(instruction: code.Unpack, by_kind: bool, following: int) -> _Action:
    read, targets = reader(instruction.source), instruction.targets

    def unpack(slots: Slots) -> int:
        items = read(slots)
        if by_kind and type(items) is str:  # Its kind does not tell its length.
            raise ValuesMatterError(instruction)
        for target, item in zip(targets, unpacked(items, len(targets))):
            slots[target] = item
        return following

    return unpack


def _tick(account: str, amount: Operand, following: int) -> _Action:
    read = reader(amount)

    def tick(slots: Slots) -> int:
        cost = number(read(slots), "a cost")
        if cost < 0:
            raise InputError(f"the cost {brief(lifted(cost))} is negative")
        if cost:
            purse = dict(slots[PURSE])
            purse[account] = within_limit(purse.get(account, 0) + cost)
            slots[PURSE] = tuple(sorted(purse.items()))
        return following

    return tick


def _ensure_bound(slot: int, name: str, following: int) -> _Action:
    def ensure_bound(slots: Slots) -> int:
        if slots[slot] is UNBOUND:
            raise InputError(f"the variable {name} is unbound: it has no value yet")
        return following

    return ensure_bound


def _fail(message: str) -> _Action:
    def fail(slots: Slots) -> int:
        raise InputError(message)

    return fail


def _branch(test: int, if_true: int, if_false: int) -> _Action:
    def branch(slots: Slots) -> int:
        value = slots[test]
        return if_true if value is TRUE or (value is not FALSE and value) else if_false

    return branch
