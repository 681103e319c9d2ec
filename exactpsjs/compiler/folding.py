"""Explores a program whose unbounded numbers are folded: into classes, or onto a stack.

A number in a class is a formula such as 7 + 2·k, with an unknown of its own, so all that is lost is what no
step may then ask for. A counter is a formula such as 1 + 2·h, where h is the number of levels that wait
around the process. After each round of a loop, h is changed so that the formula is again in the first level
beyond the window: by `<process level>` if it went up, and if it went down by a state that joins the level.
"""

from collections.abc import Callable, Hashable
from fractions import Fraction
from math import ceil
from typing import Any, Literal

from . import code
from .actions import DEPTH, Slots
from .axes import RESULT, Axes, Axis, Source, Spot, numbers_in, with_numbers
from .explore import Explorer
from .graph import Continuation, Descent, Enclosed, Entry, Levels, Outcome, Process, Returned, Step
from .limits import Budget
from .needs import VALUE, Needs, Variant
from .symbolic import Formula, Number, Unknown, unknowns_of
from .syntax import Text
from .values import Value, lifted, plain, with_formulas

# How far beyond its window an axis must go before it is folded on that side.
REACH = 24
_MOST_SAMPLES = 3000
_MOST_STRETCH = 8

Obstacle = Literal["far", "loose", "unheld", "leap", "stretch", "drift"]


class MisfitError(Exception):
    """The axes do not fit the program. `refine` says what each obstacle means."""

    def __init__(self, obstacle: Obstacle, axis: Axis, value: Value) -> None:
        self.obstacle, self.axis, self.value = obstacle, axis, value


def height(depth: int) -> Unknown:
    return Unknown("h", depth)


def _unknowns(value: Value) -> list[Unknown]:
    return unknowns_of(value.number().polynomial()) if type(value) is Formula else []


def _line(value: Value) -> tuple[Any, Any, Unknown] | None:
    """The base, the step and the unknown, if the value is linear in one unknown."""
    terms = dict(value.number().polynomial()) if type(value) is Formula else {}
    base = terms.pop((), 0)
    if len(terms) != 1 or len(product := next(iter(terms))) != 1:
        return None
    return base, terms[product], product[0]


def _replaced(slots: Slots, unknown: Unknown, by: Any) -> Slots:
    return [with_formulas(value, lambda number: number.where({unknown: by})) for value in slots]


class _Point:
    """The needed numbers in some slots, by axis, with the forms in place of their pivots."""

    def __init__(self, axes: Axes, variant: Variant, position: int, needs: Needs, slots: Any) -> None:
        self.slots, self.needs = slots, needs
        self._spots: dict[Axis, Spot] = {}
        self.values: dict[Axis, Value] = {}
        for slot, need in needs.items():
            for spot, value in numbers_in(slots[slot], need, (slot,)):
                axis = axes.at(variant.function, position, spot)
                self._spots[axis], self.values[axis] = spot, value
        self._forms = []
        for form in axes.forms:
            if form.factors.keys() <= self.values.keys():
                total = sum(factor * plain(self.values[axis]) for axis, factor in form.factors.items())
                del self.values[form.pivot]
                self.values[form.whole] = lifted(total)
                self._forms.append(form)

    def numbers(self) -> dict[Spot, Value]:
        values = dict(self.values)
        for whole, pivot, factors in reversed(self._forms):
            others = sum(
                factor * plain(values[axis]) for axis, factor in factors.items() if axis is not pivot
            )
            values[pivot] = lifted((plain(values.pop(whole)) - others) / Fraction(factors[pivot]))
        return {self._spots[axis]: value for axis, value in values.items()}

    def new_slots(self) -> Slots:
        numbers = self.numbers()
        return [with_numbers(value, (slot,), numbers) for slot, value in enumerate(self.slots)]


class Folder(Explorer):
    def __init__(self, axes: Axes, text: Text, budget: Budget) -> None:
        super().__init__(text, budget)
        self.axes, self.always = axes, {DEPTH: VALUE}
        # The axis that is being folded, and the state whose step is being taken, for `refine`.
        self.folding: Axis | None = None
        self._running: Callable[[], _Point] | None = None
        # The axes that have been put on the stack, and those that have been put into a class.
        self.stacked: dict[Axis, None] = {}
        self.classed: dict[Axis, None] = {}
        self._descents: dict[Hashable, Descent] = {}
        self._enclosed: dict[Outcome, Enclosed] = {}
        self._levels: dict[Hashable, Levels] = {}

    def heights(self) -> dict[Unknown, Source]:
        """Where the heights in the running state come from."""
        values = self._running().values if self._running else {}
        lines = [(axis, line) for axis, value in values.items() if (line := _line(value))]
        lines.sort(key=lambda pair: pair[0].is_counter)
        return {
            unknown: Source(axis, base, step)
            for axis, (base, step, unknown) in lines
            if unknown.letter == "h"
        }

    def _folded(self, variant: Variant, position: int, needs: Needs, slots: Any, leaves: bool) -> _Point:
        """With `leaves`, the numbers go to another call, which cannot see this one's stack."""
        point = _Point(self.axes, variant, position, needs, slots)
        self.budget.spend(10 + 10 * len(point.values))
        if len(self.axes.samples) < _MOST_SAMPLES and Formula not in map(type, point.values.values()):
            self.axes.samples.append(dict(point.values))
        for axis, value in point.values.items():
            self.folding = axis
            point.values[axis] = self._fold(axis, value, leaves)
            axis.seen.setdefault(point.values[axis], self.growth.symbols)
        self.folding = None
        return point

    def _fold(self, axis: Axis, value: Value, leaves: bool) -> Value:
        for unknown in _unknowns(value):
            origins = self.stacked if unknown.letter == "h" else [self.axes.sources[unknown.number].axis]
            axis.feeders.update(dict.fromkeys(origins))
        if type(value) is not Formula:
            lowest, highest = axis.extremes or (value, value)
            axis.extremes = min(lowest, value), max(highest, value)
            if not axis.is_wide or axis.is_pinned:
                return value
            if axis.window and (self._side(axis, value) not in axis.sides or axis.is_counter):
                return value
        elif axis.is_pinned:
            raise value.undetermined()
        elif not leaves:
            if all(unknown.letter == "h" for unknown in _unknowns(value)):
                if axis.is_counter or not axis.is_wide:
                    return value
            elif axis.is_counter:
                raise MisfitError("loose", axis, value)
        return self._in_class(axis, plain(value))

    def _side(self, axis: Axis, value: Value) -> int:
        low, high = axis.window or (value, value)
        side, reach = (value > high) - (value < low), REACH + 2 * self.axes.stride
        if side not in axis.sides and not low - reach <= value <= high + reach:
            raise MisfitError("far", axis, value)
        return int(side)

    def _in_class(self, axis: Axis, number: Any) -> Value:
        """A formula that can take each value that the number can."""
        modulus, rest = axis.modulus, number % axis.modulus
        if axis.window is None:
            source = Source(axis, rest, modulus)
        elif number > (high := axis.window[1]):
            source = Source(axis, high + ((rest - high) % modulus or modulus), modulus)
        elif number < (low := axis.window[0]):
            source = Source(axis, low - ((low - rest) % modulus or modulus), -modulus)
        else:
            raise number.undetermined()
        self.classed[axis] = None
        return lifted(Number.line(source.base, source.step, self.axes.unknown(source)))

    def entry(self, variant: Variant, arguments: list[Value], caller: Entry | None) -> Entry:
        needs = {slot: need for slot, need in variant.before[0].items() if slot < len(arguments)}
        return super().entry(variant, self._folded(variant, 0, needs, arguments, True).new_slots(), caller)

    def returned(self, variant: Variant, value: Value, instruction: code.Instruction) -> Returned:
        point = self._folded(variant, 0, {RESULT: variant.result}, {RESULT: value}, True)
        return super().returned(variant, with_numbers(value, (RESULT,), point.numbers()), instruction)

    def received(self, value: Value, number: int) -> Value:
        def renamed(result: Number) -> Any:
            unknowns = unknowns_of(result.polynomial())
            return result.where({each: Number.line(0, 1, each._replace(copy=number)) for each in unknowns})

        return with_formulas(value, renamed) if number else value

    def continuation(self, variant: Variant, position: int, slots: Slots, frame: Entry) -> Continuation:
        point = self._folded(variant, position, variant.waiting[position], slots, False)
        return super().continuation(variant, position, point.new_slots(), frame)

    def loop(self, variant: Variant, head: int, slots: Slots, frame: Entry) -> Outcome:
        point = self._folded(variant, head, variant.before[head], slots, False)
        slots = point.new_slots()
        if not slots[DEPTH]:
            return super().loop(variant, head, slots, frame)
        top = height(slots[DEPTH])
        rise = self._rise(point, top)
        if rise is None or rise < 0:
            return self._descent(variant, head, slots, frame, empties=rise is None)
        slots = _replaced(slots, top, Number.line(-rise, 1, top)) if rise else slots
        return self._under(super().loop(variant, head, slots, frame), rise, variant, frame)

    def _rise(self, point: _Point, top: Unknown) -> int | None:
        """By how many levels the counter has gone up, or None if nothing depends on it any more."""
        rise = None
        for axis, value in point.values.items():
            if axis.is_counter and axis.window and (line := _line(value)):
                base, step, unknown = line
                if not 1 <= _MOST_STRETCH * abs(step) / Fraction(self.axes.level_size) <= _MOST_STRETCH**2:
                    raise MisfitError("stretch", axis, value)
                levels: int = ceil(Fraction(base - axis.window[step > 0]) / step) - 1
                if unknown == top and rise is None:
                    if (rise := levels) < -1:
                        raise MisfitError("leap", axis, base - axis.window[step > 0])
                elif abs(levels) > 2 + REACH // abs(step):
                    raise MisfitError("drift", axis, value)
        for axis, value in point.values.items() if rise is None else ():
            if top in _unknowns(value):
                raise MisfitError("unheld", axis, value)
        return rise

    def _descent(self, variant: Variant, head: int, slots: Slots, frame: Entry, empties: bool) -> Descent:
        if (descent := self._descents.get(key := self.key(variant, head, slots))) is None:
            process, instruction = Process(variant, head, slots, frame), variant.function.code[head]
            descent = Descent(variant, None, instruction, len(self.graph.returned), process, empties)
            self._descents[key] = descent
            self.graph.returned.append(descent)
            self.growth.count_symbol(instruction)
        return descent

    def _under(self, outcome: Outcome, count: int, variant: Variant, frame: Entry) -> Outcome:
        """The outcome within this many more levels. They go by powers of 2, so that a high start is short."""
        for bit in range(count.bit_length()):
            if count >> bit & 1:
                outcome = self._within(outcome, 1 << bit, variant, frame)
        return outcome

    def _within(self, outcome: Outcome, count: int, variant: Variant, frame: Entry) -> Outcome:
        if (levels := self._levels.get((variant, count))) is None:
            levels = self._levels[variant, count] = Levels(variant, 0, [], frame, 0, count=count)
            self.graph.levels.append(levels)
        if (inner := self._enclosed.get(outcome)) is None:
            inner = Enclosed(variant, 0, [], frame, len(self.graph.entries), outcome=outcome)
            self._enclosed[outcome] = inner
            self.graph.entries.append(inner)
            self.own(inner, {inner.number})
            self.link(inner, outcome)
        return self.split((inner,), levels)

    def step_of(self, process: Process) -> Step:
        if isinstance(process, Entry):
            self._running = None
            return super().step_of(process)
        return self._round(process, process.slots.copy())

    def step_after(self, waiting: Continuation, results: tuple[Returned, ...]) -> Step:
        if not isinstance(waiting, Levels):
            needs = waiting.variant.waiting[waiting.position]
            self._running = lambda: _Point(self.axes, waiting.variant, waiting.position, needs, waiting.slots)
            return super().step_after(waiting, results)
        (result,) = results
        if not isinstance(result, Descent) or (result.empties and waiting.count):
            return Step({result: 1}, is_free=True)
        process = result.process
        top = height(process.slots[DEPTH])
        if not waiting.count:
            slots = _replaced(process.slots, top, 0)
            slots[DEPTH] -= 1
            return self._round(process, slots)
        step = self._round(process, _replaced(process.slots, top, Number.line(1, 1, top)))
        return _moved(step, lambda to: self._under(to, waiting.count - 1, waiting.variant, waiting.frame))

    def _round(self, process: Process, slots: Slots) -> Step:
        """The step from the head of a loop. A counter that is beyond its window goes on the stack first."""
        variant, head, frame = process.variant, process.position, process.frame
        assert frame is not None
        point = _Point(self.axes, variant, head, variant.before[head], slots)
        self._running = lambda: point
        for axis, value in point.values.items():
            if axis.is_counter and axis.window and type(value) is not Formula:
                if (side := self._side(axis, value)) not in axis.sides:
                    continue
                step = side * self.axes.level_size
                count = ceil(Fraction(value - axis.window[side > 0]) / step) - 1
                self.stacked[axis] = None
                point.values[axis] = lifted(Number.line(value - count * step, step, height(slots[DEPTH] + 1)))
                slots = point.new_slots()
                slots[DEPTH] += 1

                def stacked(to: Outcome, count: int = count) -> Outcome:
                    return self._within(self._under(to, count, variant, frame), 0, variant, frame)

                return _moved(self.step(variant, head, slots, frame), stacked)
        return self.step(variant, head, slots, frame)


def _moved(step: Step, move: Callable[[Outcome], Outcome]) -> Step:
    """The same step, with other outcomes."""
    new = {outcome: move(outcome) for outcome in step.weights}
    priced = step.priced and {(new[to], price): weight for (to, price), weight in step.priced.items()}
    return Step({new[outcome]: weight for outcome, weight in step.weights.items()}, priced)
