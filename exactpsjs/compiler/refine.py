"""Searches for axes that make the states finitely many, by trying some and learning from each failure.

Nothing here is trusted. Only the last round counts, and `folding` completes a round only if it is exact.
"""

from collections import Counter
from collections.abc import Collection
from fractions import Fraction
from math import ceil, floor, gcd, lcm

from ..errors import LimitError
from .axes import Axes, Axis, Form, Source, Variable
from .code import Gain, Instruction, Return
from .folding import REACH, Folder, MisfitError
from .limits import Budget, TooLargeError
from .needs import VALUE, Variant
from .symbolic import Formula, Number, Polynomial, Rational, UndeterminedError, Unknown, unknowns_of
from .syntax import Text
from .values import Value, parts_of

_FIRST_PAUSE = 600
_FEW_VALUES = 8
_MOST_ROUNDS = 300
_MOST_FORMS = 6
_MOST_STRAINS = 4
_MOST_RETREATS = 3
_NEAR_START = 500
_WIDEST_WINDOW = 20_000
_MOST_PINNED_VALUES = 3000
_LARGEST_LEVEL = 1000
_LARGEST_MODULUS = 10_000


class NoFoldingError(Exception):
    """No axes were found. `reason` continues a sentence about the variable; `instruction` needs its value."""

    def __init__(self, axis: Axis, reason: str, instruction: Instruction | None = None) -> None:
        origin = axis.unbounded_origin() or axis
        self.variable, self.moves_at = origin.variable, origin.node
        self.reason, self.instruction = reason, instruction


def folded(
    start: Variant,
    arguments: list[Value],
    unbounded: Collection[tuple[Variable, int]],
    text: Text,
    budget: Budget,
) -> Folder:
    """A finished exploration. `unbounded` has variables that are known to have no bound, each with a side."""
    search = _Search(unbounded, text)
    for _ in range(_MOST_ROUNDS):
        search.axes.begin_round()
        folder = Folder(search.axes, text, budget)
        try:
            if search.completes(folder, start, arguments):
                return folder
        except UndeterminedError as error:
            search.undetermined(error, folder)
        except MisfitError as error:
            search.misfit(error, folder)
        except TooLargeError as error:
            raise folder.growth.blamed(error) from None
    raise LimitError(f"the search for a model is past the limit of {_MOST_ROUNDS} rounds")


class _Search:
    def __init__(self, unbounded: Collection[tuple[Variable, int]], text: Text) -> None:
        self.axes, self._text = Axes(unbounded), text
        self._widenings, self._strains, self._retreats = Counter[Axis](), Counter[Axis](), Counter[Axis]()
        # The window that an axis had before it was widened to where the axis starts.
        self._before_cover: dict[Axis, tuple[int, int]] = {}
        self._pinned_by: dict[Axis, NoFoldingError] = {}

    def completes(self, folder: Folder, start: Variant, arguments: list[Value]) -> bool:
        """Runs a round, until it ends or the axes have changed."""
        folder.pause_at = _FIRST_PAUSE
        folder.begin(start, arguments)
        for _ in folder.explore():
            self._check_exits(folder)
            if self._notice_growth(folder.growth.symbols):
                return False
            folder.pause_at *= 2
        self._check_exits(folder)
        return True

    def _check_exits(self, folder: Folder) -> None:
        for returned in (
            folder.graph.entries[0].returns if folder.graph.entries[0].variant.result is VALUE else ()
        ):
            for part in parts_of(returned.value):
                if type(part) is Formula:
                    error = part.undetermined()
                    error.instruction = returned.instruction
                    raise error

    def _notice_growth(self, symbols: int) -> bool:
        axes = [*self.axes.all.values()]
        growing = [
            each for each in axes if len(each.seen) > _FEW_VALUES and 2 * max(each.seen.values()) > symbols
        ]
        if new := [axis for axis in growing if not axis.is_wide and not axis.is_pinned]:
            # What was learnt may have come from comparisons with these, while they were plain numbers.
            for axis in axes:
                axis.forget()
                axis.is_wide |= axis in new
            self._widenings, self._strains, self._before_cover = Counter(), Counter(), {}
            return True
        for axis in growing:
            if axis.is_pinned and len(axis.seen) > _MOST_PINNED_VALUES:
                raise self._pinned_by[axis]
            for side in axis.sides if axis.is_counter and axis.window and not axis.is_pinned else ():
                edge = (axis.window or (0, 0))[side > 0]
                beyond = [
                    value for value in axis.seen if type(value) is not Formula and side * (value - edge) > 0
                ]
                if len(beyond) > 2 * REACH + 4 * self.axes.level_size:
                    self._crosses_calls(axis)
                    return True
        return False

    def _sources(self, polynomial: Polynomial, folder: Folder) -> dict[Unknown, Source]:
        heights = folder.heights()
        sources = {
            unknown: heights.get(unknown) if unknown.letter == "h" else self.axes.sources[unknown.number]
            for unknown in unknowns_of(polynomial)
        }
        fallback = Source(next(reversed(folder.stacked)), 0, 1) if folder.stacked else None
        return {unknown: found for unknown, source in sources.items() if (found := source or fallback)}

    def _failure(self, axis: Axis, instruction: Instruction | None) -> NoFoldingError:
        if instruction is None:
            return NoFoldingError(axis, "and it changes in a way that no counter follows")
        node = instruction.node
        if isinstance(instruction, Gain):
            return NoFoldingError(axis, f"and at line {node.lineno} it is not plainly added to the result")
        reason = f"and {self._text.quoted(node)} in line {node.lineno} needs its value"
        return NoFoldingError(axis, reason, instruction)

    def undetermined(self, error: UndeterminedError, folder: Folder) -> None:
        sources = self._sources(error.about, folder)
        failure = self._failure(next(iter(sources.values())).axis, error.instruction)
        if folder.folding in self._pinned_by:
            failure = self._pinned_by[folder.folding]
        if error.question == "remainder" and self._refine_moduli(error, sources):
            return
        if error.question == "sign" and len(sources) == 1:
            ((unknown, source),) = sources.items()
            is_buried = unknown.letter == "h" and unknown != max(folder.heights(), default=unknown)
            self._one_sign(error.about, unknown, source, folder, is_buried, failure)
        elif error.question != "sign" or not self._several_signs(error.about, sources, failure):
            self._retreat([(each.axis, 1 if each.step > 0 else -1) for each in sources.values()], failure)

    def _refine_moduli(self, error: UndeterminedError, sources: dict[Unknown, Source]) -> bool:
        factors: dict[Axis | Axes, int] = {}
        for product, coefficient in error.about.items():
            for unknown in product:
                owner = self.axes if unknown.letter == "h" else sources[unknown].axis
                factors[owner] = lcm(factors.get(owner, 1), Fraction(coefficient, error.modulus).denominator)
        if self.axes.level_size * factors.get(self.axes, 1) > _LARGEST_LEVEL:
            return False
        if any(owner.modulus * factor > _LARGEST_MODULUS for owner, factor in factors.items()):
            return False
        for owner, factor in factors.items():
            owner.modulus = factor * (
                self.axes.level_size if owner is self.axes and factor > 1 else owner.modulus
            )
        return True

    def _one_sign(
        self,
        about: Polynomial,
        unknown: Unknown,
        source: Source,
        folder: Folder,
        is_buried: bool,
        failure: NoFoldingError,
    ) -> None:
        axis, base, step = source
        is_linear = max(map(len, about)) == 1
        root = Fraction(-about.get((), 0), about[unknown,]) if is_linear else Fraction(0)
        if axis.window is None:
            at = base + step * root
            axis.is_counter |= unknown.letter == "h"
            axis.is_wide |= unknown.letter == "h"
            axis.set_window((floor(at), ceil(at)))
            return
        side = 1 if step > 0 else -1
        if folder.folding is not None or is_buried:  # A value has moved back towards a window.
            self._strains[axis] += 1
            if is_buried and self._strains[axis] > _MOST_STRAINS:
                return self._conflict(axis, folder)
            is_own = folder.folding is axis or self._strains[axis] > _MOST_STRAINS
            if is_own and not axis.is_counter and unknown.letter != "h":
                return self._cover_or_count(axis, side)
        reach = side * step * (root if is_linear else _settles_from(about, unknown))
        self._widenings[axis] += 1
        edge = side * axis.window[side > 0]
        edge = max(
            floor(side * base + reach), edge + floor(reach) + 1, edge + 2 ** self._widenings[axis] // 32
        )
        if not self._widen(axis, side * edge):
            self._retreat([(axis, side)], failure)

    def _widen(self, axis: Axis, value: Rational) -> bool:
        low, high = axis.window or (floor(value), ceil(value))
        low, high = min(low, floor(value)), max(high, ceil(value))
        if high - low <= _WIDEST_WINDOW:
            axis.set_window((low, high))
        return high - low <= _WIDEST_WINDOW

    def _cover_or_count(self, axis: Axis, side: int) -> None:
        """An axis that starts beyond its window and only moves towards it needs no stack."""
        assert axis.window
        start = axis.sides.get(side)
        if (
            axis not in self._before_cover
            and start is not None
            and side * (start - axis.window[side > 0]) <= _NEAR_START
        ):
            self._before_cover[axis] = axis.window
            self._widen(axis, start)
        else:
            axis.set_window(self._before_cover.get(axis, axis.window))
            self._count(axis)

    def _count(self, axis: Axis) -> None:
        if axis.variable.name == "return":
            self._crosses_calls(axis)
        else:
            axis.is_counter = axis.is_wide = True
            axis.set_window(axis.window or (0, 0))
            self._strains[axis] = 0

    def _several_signs(
        self, about: Polynomial, sources: dict[Unknown, Source], failure: NoFoldingError
    ) -> bool:
        slopes = {product: factor for product, factor in about.items() if product}
        if (
            all(each.letter != "z" for each in sources)
            and len({factor > 0 for factor in slopes.values()}) == 1
        ):
            reach = (
                abs(Fraction(about.get((), 0))) / min(abs(Fraction(factor)) for factor in slopes.values()) + 1
            )
            self._widenings.update(source.axis for source in sources.values())
            if all(self._widenings[source.axis] <= _MOST_STRAINS for source in sources.values()):
                return all(self._widen(axis, base + step * reach) for axis, base, step in sources.values())
        if max(map(len, about)) > 1:
            bare = [source.axis for source in sources.values() if source.axis.window is None]
            return bool(bare) and all(self._widen(axis, 0) for axis in bare)
        return self._add_form(
            {sources[each].axis: Fraction(slopes[each,], sources[each].step) for each in sources}
        )

    def _add_form(self, weights: dict[Axis, Fraction]) -> bool:
        if (
            len(weights) < 2
            or len({axis.function for axis in weights}) > 1
            or len(self.axes.forms) >= _MOST_FORMS
        ):
            return False
        if any(form.factors.keys() == weights.keys() for form in self.axes.forms):
            return False
        scale = lcm(*(weight.denominator for weight in weights.values()))
        scale_down = gcd(*(int(weight * scale) for weight in weights.values()))
        factors = {axis: int(weight * scale) // scale_down for axis, weight in weights.items()}
        wholes = [form.whole for form in self.axes.forms]
        pivot = min(
            factors, key=lambda axis: (axis.is_pinned, axis in wholes, bool(axis.window), abs(factors[axis]))
        )
        terms = (
            f"{'+-'[factor < 0]} {f'{abs(factor)}*' * (abs(factor) > 1)}{axis.variable.name or '…'}"
            for axis, factor in sorted(factors.items(), key=lambda pair: pair[1] < 0)
        )
        name = " ".join(terms).removeprefix("+ ")
        whole = Axis(pivot.function, pivot.variable._replace(name=name), pivot.node)
        self.axes.all[whole] = whole
        self.axes.forms.append(Form(whole, pivot, factors))
        for axis in factors:
            axis.forget()
            self._widenings[axis] = self._strains[axis] = 0
        return True

    def misfit(self, error: MisfitError, folder: Folder) -> None:
        axis, value = error.axis, error.value
        match error.obstacle:
            case "far":  # It goes far beyond its window on a new side.
                axis.sides[1 if value > (axis.window or (0, 0))[1] else -1] = value
            case "loose":  # A counter gets a number that is only known by its class.
                others = [
                    each
                    for each in self._sources(dict(value.above), folder).values()
                    if not each.axis.is_counter
                ]
                for other in others:
                    self._count(other.axis)
                if not others:
                    self._crosses_calls(axis)
            case "unheld" if not axis.is_counter:  # Only a copy of the counter is left.
                self._count(axis)
            case "leap" if abs(value) < _LARGEST_LEVEL:  # It has gone down by more than a level.
                self.axes.stride = max(self.axes.level_size + 1, floor(abs(value)) + 1)
                for each in self.axes.all.values():
                    each.set_window(each.window)
            case "drift":  # It has moved while another counter was on top of it.
                self._conflict(axis, folder)
            case _:  # It has leapt too far, or was multiplied.
                self._retreat([(axis, side) for side in axis.sides or [1]], self._failure(axis, None))

    def _crosses_calls(self, axis: Axis) -> None:
        reason = "and it is a counter that passes through a recursion which is no loop in disguise"
        self._retreat([(axis, side) for side in axis.sides or [1]], NoFoldingError(axis, reason))

    def _conflict(self, axis: Axis, folder: Folder) -> None:
        rivals = [source.axis for source in folder.heights().values()] + list(reversed(folder.stacked))
        other = next((each for each in rivals if each is not axis), axis)
        pairs = {(each[axis], each[other]) for each in self.axes.samples if axis in each and other in each}
        for first, second in ((1, 1), (1, 2), (2, 1), (1, 3), (3, 1), (2, 3), (3, 2)):
            for sign in (-1, 1):
                spread = len({first * x + sign * second * y for x, y in pairs})
                moves_with = 3 * spread <= len({x for x, _ in pairs}) and spread
                if moves_with and self._add_form({axis: Fraction(first), other: Fraction(sign * second)}):
                    return
        reason = (
            f"and it moves while {other.variable} is far out too. Two independent counters can simulate any "
            "computer, so no method decides such programs"
        )
        suspects = [(each, side) for each in (axis, other) for side in each.sides or [1]]
        self._retreat(suspects, NoFoldingError(axis, reason))

    def _retreat(self, suspects: list[tuple[Axis, int]], failure: NoFoldingError) -> None:
        """Keeps more values of one axis exact, in the hope that it is bounded on that side after all."""
        hopeful = [(axis, side) for axis, side in suspects if self._may_be_bounded(axis, side)]
        if not hopeful:
            raise failure
        axis, side = min(hopeful, key=lambda pair: (self._retreats[pair[0]], pair[0].span))
        self._retreats[axis] += 1
        axis.is_counter, before = False, axis.window
        lowest, highest = axis.extremes or (0, 0)
        if self._retreats[axis] <= _MOST_RETREATS:
            self._widen(
                axis, min(max(0, lowest), highest) if before is None else highest if side > 0 else lowest
            )
        if axis.window == before:
            if isinstance(failure.instruction, Return):  # The result can still be summed or dropped.
                raise failure
            axis.is_pinned, self._pinned_by[axis] = True, failure

    def _may_be_bounded(self, axis: Axis, side: int) -> bool:
        if axis.is_pinned or axis.window is None:
            return not axis.is_pinned
        origin = axis.unbounded_origin()
        return origin is None or side not in origin.open_sides


def _settles_from(about: Polynomial, unknown: Unknown) -> int:
    """A value of the unknown from which on the polynomial plainly keeps its sign."""
    shift = 1
    while shift <= _WIDEST_WINDOW:
        try:
            if Number(about).where({unknown: Number.line(shift, 1, unknown)}) != 0:
                break
        except UndeterminedError:
            shift += 1 + shift // 8
    return shift - 1
