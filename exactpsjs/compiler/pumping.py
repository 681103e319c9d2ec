"""Proves that a variable has no bound, so that the plain exploration need not run into its limits.

From a state with the value v + d·k, for an unknown k ≥ 0, the search follows only those branches that are
taken for every k. If it gets back to the same state with a larger k, the values grow for ever. For the result
of a function, it supposes that a call can return v + d·k, and looks for a larger result of the same call.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import product
from math import gcd, lcm
from typing import Any, NamedTuple

from ..errors import ExactPSJSError
from . import code
from .actions import Slots, ValuesMatterError, read_all
from .axes import RESULT, Spot, Variable, mover, numbers_in, variable_of, with_numbers
from .explore import Explorer
from .graph import Entry, Graph, Process, Returned
from .limits import Budget
from .machine import Machine, Share, Stops
from .needs import Needs, Variant, needed_part
from .samplers import BELOW, SAMPLERS, Distribution
from .symbolic import Formula, Number, UndeterminedError, Unknown
from .syntax import Node, Text
from .values import FALSE, TRUE, Value, lifted, plain

_SAMPLE = 40
_FEW_VALUES = 4
_MOST_SUSPECTS = 6
_MOST_STARTS = 4
_LEAST_SYMBOLS, _MOST_SYMBOLS = 100, 3000
_LEAST_EFFORT = 40_000
_K = Unknown("k", 0)

_State = Process | Returned


class Unbounded(NamedTuple):
    variable: Variable
    side: int
    node: Node


def unbounded_variables(graph: Graph, text: Text) -> list[Unbounded]:
    """Some variables that have no bound, from the states of an unfinished exploration."""
    groups: dict[tuple[Variant, object, Spot], list[tuple[Value, _State]]] = defaultdict(list)
    for state in _sample(graph):
        for spot, value in _numbers(state).items():
            groups[state.variant, _site(state), spot].append((value, state))
    counts = {key: len(dict(pairs)) for key, pairs in groups.items()}
    suspects = sorted((key for key in groups if counts[key] > _FEW_VALUES), key=lambda key: -counts[key])
    found: dict[tuple[Variable, int], Unbounded] = {}
    budget = Budget()
    for rank, key, side in product(range(_MOST_STARTS), suspects[:_MOST_SUSPECTS], (1, -1)):
        (variant, _, spot), variable = key, variable_of(key[0].function, key[2][0])
        (value, state), *others = sorted(groups[key], key=lambda pair: -side * pair[0])[rank:]
        earlier = list({each: other for each, other in others if each != value}.values())[:_FEW_VALUES]
        for steps in _directions(spot, state, earlier) if earlier else ():
            if (variable, side) in found or budget.spent > _LEAST_EFFORT + 10 * len(graph.steps):
                break
            if _pumps(graph, state, spot, steps, text, budget):
                found[variable, side] = Unbounded(variable, side, mover(variant.function, spot[0], side))
    return list(found.values())


def _sample(graph: Graph) -> Iterator[_State]:
    """For each place, some states from all along, and the latest."""
    places: dict[object, list[_State]] = defaultdict(list)
    for process in (*graph.entries, *graph.loops):
        places[process.variant, process.position].append(process)
    for returned in graph.returned:
        if returned.owners:
            places[returned.variant].append(returned)
    for states in places.values():
        yield from (*states[: -_SAMPLE : 1 + len(states) // _SAMPLE], *states[-_SAMPLE:])


def _site(state: _State) -> object:
    return type(state), getattr(state, "position", None)


def _contents(state: _State) -> tuple[Needs, Any]:
    if isinstance(state, Returned):
        return {RESULT: state.variant.result}, {RESULT: state.value}
    return state.variant.before[state.position], state.slots


def _numbers(state: _State) -> dict[Spot, Value]:
    needs, slots = _contents(state)
    return dict(pair for slot, need in needs.items() for pair in numbers_in(slots[slot], need, (slot,)))


def _directions(spot: Spot, state: _State, nearby: list[_State]) -> Iterator[dict[Spot, Any]]:
    """Guesses of the step of each number. A number with the step None is to be any whole number."""
    last, *earlier = map(_numbers, (state, *nearby))
    distances = [Fraction(last[spot] - each[spot]) for each in earlier]
    unit = Fraction(
        gcd(*(each.numerator for each in distances)), lcm(*(each.denominator for each in distances))
    )
    step = unit if distances[0] > 0 else -unit
    yield {spot: step}
    others = [at for at in last if at != spot and any(each.get(at) != last[at] for each in earlier)]
    for each in earlier[:2] if others else ():
        yield {at: last[at] - each[at] for at in (spot, *others) if each.get(at, last[at]) != last[at]}
    if others and all(type(last[at]) is int for at in others):
        yield {spot: step, **dict.fromkeys(others)}


def _pumps(
    graph: Graph, state: _State, spot: Spot, steps: dict[Spot, Any], text: Text, budget: Budget
) -> bool:
    search, again = _Search(text, budget), _Search(text, budget)
    search.pause_at = again.pause_at = min(_LEAST_SYMBOLS + len(graph.steps) // 8, _MOST_SYMBOLS)
    if search.pumps(graph, state, spot, steps):
        return True
    longer = {at: step and step * search.period for at, step in steps.items()}
    return 1 < search.period <= search.pause_at and again.pumps(graph, state, spot, longer)


class _Search(Explorer):
    """Its graph has only some of the branches, and its weights mean nothing."""

    # By how much the steps must be multiplied for the remainders that were asked for.
    period = 1

    def machine(self, variant: Variant) -> Machine:
        return _Cautious(self, variant)

    def outcome(self, variant: Variant, position: int, slots: Slots, frame: Entry) -> Any:
        is_lost = position == len(variant.function.code)
        return (
            Process(variant, 0, slots, frame) if is_lost else super().outcome(variant, position, slots, frame)
        )

    def pumps(self, graph: Graph, state: _State, spot: Spot, steps: dict[Spot, Any]) -> bool:
        start = _numbers(state)
        unknowns = {
            at: _K if step else Unknown("z", number) for number, (at, step) in enumerate(steps.items())
        }
        general = start | {at: lifted(Number.line(start[at], steps[at] or 1, unknowns[at])) for at in steps}
        owner = self._begin_at(graph, state, general)
        with suppress(ExactPSJSError, ValuesMatterError):
            next(self.explore(), None)
        reached: list[_State] = (
            [*self.graph.entries, *self.graph.loops] if owner is None else [*owner.returns]
        )
        for other in reached:
            numbers = (
                _numbers(other) if (other.variant, _site(other)) == (state.variant, _site(state)) else {}
            )
            if numbers.keys() == start.keys() and _outline(other) == _outline(state):
                moves = {at: (plain(numbers[at]) - start[at]) / Fraction(steps[at] or 1) for at in steps}
                with suppress(UndeterminedError):
                    if (
                        moves[spot] >= Number.line(1, 1, _K)
                        and all(move % 1 == 0 for move in moves.values())
                        and all(moves[at] == moves[spot] for at in steps if steps[at])
                        and all(numbers[at] == start[at] for at in start if at not in steps)
                    ):
                        return True
        return False

    def _begin_at(self, graph: Graph, state: _State, numbers: dict[Spot, Value]) -> Entry | None:
        """Begins with the general state. For a result, this gives the call that is supposed to return it."""
        if isinstance(state, Returned):
            owners = [graph.entries[number] for number in state.owners or ()]
            owner = max(owners, key=lambda entry: len(entry.returns))
            entry = self.entry(owner.variant, owner.slots[: owner.variant.function.inputs], None)
            value = with_numbers(state.value, (RESULT,), numbers)
            self.own(self.returned(state.variant, value, state.instruction), {entry.number})
            return entry
        slots = [with_numbers(value, (slot,), numbers) for slot, value in enumerate(state.slots)]
        if isinstance(state, Entry) or state.frame is None:
            self.entry(state.variant, slots[: state.variant.function.inputs], None)
        else:
            self.loop(state.variant, state.position, slots, state.frame)
        return None


def _outline(state: _State) -> list[Value]:
    """All that is needed of a state, but for its numbers."""
    (needs, slots), zeros = _contents(state), dict.fromkeys(_numbers(state), 0)
    return [needed_part(with_numbers(slots[slot], (slot,), zeros), need) for slot, need in needs.items()]


class _Cautious(Machine):
    """Sends a branch that is not the same for all k to the position after the code."""

    def __init__(self, search: _Search, variant: Variant) -> None:
        super().__init__(variant, search.budget, {})
        self._search = search
        self.keys[len(self.code)] = lambda slots: ()

    def advance(self, position: int, slots: Slots) -> int:
        try:
            return super().advance(position, slots)
        except UndeterminedError as error:
            if isinstance(error.instruction, code.Tick):  # What it costs does not matter here.
                return self.advance(self.code.index(error.instruction) + 1, slots)
            for unknowns, factor in error.about.items() if error.question == "remainder" else ():
                if unknowns:
                    self._search.period = lcm(
                        self._search.period, Fraction(factor, error.modulus).denominator
                    )
            return len(self.code)

    def distribution(self, at: int, slots: Slots) -> Distribution:
        draw = self.code[at]
        assert isinstance(draw, code.Draw)
        *others, chance = read_all(draw.operands, slots)
        if type(chance) is Formula and draw.sampler is SAMPLERS["flip"] and 0 < plain(chance) < 1:
            return Distribution(2, [(TRUE, 1), (FALSE, 1)])
        if type(chance) is Formula and draw.sampler is BELOW and others == [(0, 1)] and 0 < plain(chance) < 1:
            return Distribution(2, [((TRUE, (0, chance)), 1), ((FALSE, (chance, 1)), 1)])
        return super().distribution(at, slots)

    def draw(self, at: int, share: Share, stops: Stops) -> None:
        try:
            super().draw(at, share, stops)
        except UndeterminedError:
            stops[len(self.code)] = {(): share}
