"""Runs one step of a function along all of its random branches.

Branches that agree on all that is still needed are merged before each draw. One of them goes on for all,
with real values in all its slots, so a fault is always one that a run can meet.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from math import gcd
from operator import itemgetter
from typing import TypeAlias

from ..errors import ExactPSJSError, InputError, LimitError
from ..rationals import MAX_NUMBER_BITS, too_long
from . import code
from .actions import PURSE, Action, Slots, action, read_all
from .code import Constant, Instruction
from .limits import Budget
from .needs import VALUE, Needs, Variant, needed_part
from .samplers import Distribution
from .symbolic import UndeterminedError

Key: TypeAlias = Callable[[Slots], Hashable]

_BRANCH_COST = 6


class RunError(Exception):
    """An error in the program, with the instruction and the slots at which a run meets it."""

    def __init__(self, error: ExactPSJSError, instruction: Instruction, slots: Slots) -> None:
        self.error, self.instruction, self.slots = error, instruction, slots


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


# The branches that wait at each position, by their keys.
Stops: TypeAlias = dict[int, dict[Hashable, Share]]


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


class Machine:
    """Runs the code of one variant. It stops at draws, and at the instructions that end a step.

    `always` has the slots beyond the function's own that tell states apart.
    """

    def __init__(self, variant: Variant, budget: Budget, always: Needs) -> None:
        self.variant, self.code, self._budget = variant, variant.function.code, budget
        budget.spend(10 * len(self.code))
        self._cost = _BRANCH_COST + variant.function.slots // 8
        self._actions: list[Action | None] = [
            action(each, at + 1, at in variant.by_kind, at in variant.telling, budget)
            for at, each in enumerate(self.code)
        ]
        self.pays = any(isinstance(each, code.Tick | code.Gain) for each in self.code)
        always = always | ({PURSE: VALUE} if self.pays else {})
        self.keys = {
            at: key_for(variant.before[each.to if isinstance(each, code.BackEdge) else at] | always)
            for at, each in enumerate(self.code)
            if self._actions[at] is None
        }
        self._draws = {at: each for at, each in enumerate(self.code) if isinstance(each, code.Draw)}
        self._fixed = {at for at, draw in self._draws.items() if set(map(type, draw.operands)) == {Constant}}
        self._distributions: dict[Hashable, Distribution] = {}

    def advance(self, position: int, slots: Slots) -> int:
        """Runs up to the next stop, and gives its position."""
        actions, cost = self._actions, self._cost
        try:
            while (act := actions[position]) is not None:
                position = act(slots)
                cost += 1
            self._budget.spend(cost)
        except (InputError, LimitError) as error:
            raise RunError(error, self.code[position], slots) from None
        except UndeterminedError as error:
            error.instruction = self.code[position]
            raise
        return position

    def ends(self, position: int, key: Hashable, slots: Slots) -> Stops:
        """All the ways in which the step goes on from a stop: where it ends, with which key, how likely."""
        stops: Stops = {position: {key: Share(slots, 1, 1)}}
        ends: Stops = {}
        while stops:
            shares = stops.pop(position := min(stops))
            if position not in self._draws:
                ends[position] = shares
                continue
            for share in shares.values():
                try:
                    self.draw(position, share, stops)
                except (InputError, LimitError) as error:
                    raise RunError(error, self.code[position], share.slots) from None
                except UndeterminedError as error:
                    error.instruction = error.instruction or self.code[position]
                    raise
        return ends

    def distribution(self, at: int, slots: Slots) -> Distribution:
        draw = self._draws[at]
        known = at if at in self._fixed else (at, *read_all(draw.operands, slots))
        if (distribution := self._distributions.get(known)) is None:
            distribution = draw.sampler.distribution(*read_all(draw.operands, slots))
            self._distributions[known] = distribution
        return distribution

    def draw(self, at: int, share: Share, stops: Stops) -> None:
        total, outcomes = self.distribution(at, share.slots)
        if (denominator := share.denominator * total).bit_length() >= 128:
            share.check()
            denominator = share.denominator * total
            self._budget.spend(len(outcomes) * (denominator.bit_length() // 128))
        target = self._draws[at].target
        for value, weight in outcomes:
            slots = share.slots.copy()
            slots[target] = value
            position = self.advance(at + 1, slots)
            key = self.keys[position](slots)
            if (shares := stops.get(position)) is None:
                stops[position] = {key: Share(slots, share.numerator * weight, denominator)}
            elif (merged := shares.get(key)) is None:
                shares[key] = Share(slots, share.numerator * weight, denominator)
            else:
                merged.add(share.numerator * weight, denominator)
