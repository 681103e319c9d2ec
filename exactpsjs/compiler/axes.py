"""The numbers in a program's states, and how each is to be folded so that the states are finitely many.

Nothing here is trusted: whatever the axes say, a folded state stands for a set that holds the real one, and a
step is accepted only if it is the same for all of that set. Bad choices lead to a refusal, never to a fault.
"""

import ast
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from . import code
from .code import Function
from .needs import VALUE, Need, level, of_items
from .symbolic import Formula, Rational, Unknown
from .syntax import Node
from .values import NUMBERS, ROWS, Truth, Value

# In place of a slot, for what a function returns.
RESULT = -3
# A slot, and the indices that lead to a number in it.
Spot: TypeAlias = tuple[int, ...]


class Variable(NamedTuple):
    """A variable as the user knows it. An intermediate result has no name, and a result is `return`."""

    function: str
    name: str

    def __str__(self) -> str:
        if self.name == "return":
            return f"the result of {self.function}"
        return f"the variable {self.name} of {self.function}" if self.name else f"a number in {self.function}"


def variable_of(function: Function, slot: int) -> Variable:
    inlined_from, _, name = ("return" if slot == RESULT else function.variable(slot)).rpartition(".")
    return Variable(inlined_from or function.name, name)


def numbers_in(value: Value, need: Need, spot: Spot) -> Iterator[tuple[Spot, Value]]:
    """The numbers whose values are needed."""
    if type(value) in ROWS:
        if level(need) is VALUE:
            for at, (item, item_need) in enumerate(zip(value, of_items(need, len(value)))):
                yield from numbers_in(item, item_need, (*spot, at))
    elif need is VALUE and type(value) in NUMBERS and type(value) is not Truth:
        yield spot, value


def with_numbers(value: Value, spot: Spot, numbers: dict[Spot, Value]) -> Value:
    """The value with these numbers. Any other formula is not needed, and gives way to a plain number."""
    if type(value) in ROWS:
        return type(value)([with_numbers(item, (*spot, at), numbers) for at, item in enumerate(value)])
    return numbers.get(spot, 1 if type(value) is Formula else value)


def last_writer(function: Function, slot: int, before: int | None = None) -> Node:
    writers = (each.node for each in reversed(function.code[:before]) if slot in code.writes(each))
    return next(writers, function.node)


def mover(function: Function, slot: int, side: int = 1) -> Node:
    """The place that is likeliest to make a variable or a result grow towards this side."""
    instructions = function.code
    loops = [range(each.to, at) for at, each in enumerate(instructions) if isinstance(each, code.BackEdge)]
    places = []
    for at, (earlier, each) in enumerate(pairwise(instructions)):
        if slot in code.writes(each) and any(at in loop for loop in loops):
            places.append(earlier.node if slot in code.reads(earlier) else each.node)
        elif slot == RESULT and isinstance(each, code.Return) and code.reads(each):
            places.append(each.node)
        elif isinstance(each, code.Call) and 0 <= slot < len(function.signature.parameters):
            again = [callee for callee in each.callees if callee.function is function]
            places += [each.node for callee in again if callee.operands[slot] != slot]
    signs = (ast.Mult, ast.Add if side > 0 else ast.Sub)
    moving = [node for node in places if any(isinstance(part, signs) for part in ast.walk(node))]
    return next(iter(moving + places), last_writer(function, slot))


@dataclass(eq=False)
class Axis:
    """One number in the states of a function, or a linear form of several.

    A *wide* axis keeps only its remainder; if it has a window, it is exact there, and beyond it keeps its
    side too. A *counter* keeps its distance from the window on the stack. A *pinned* axis is always exact.
    """

    function: Function
    variable: Variable
    node: Node
    is_wide: bool = False
    is_counter: bool = False
    is_pinned: bool = False
    window: tuple[int, int] | None = None
    modulus: int = 1
    # The sides, 1 and -1, on which it is known to have no bound.
    open_sides: tuple[int, ...] = ()
    # The sides of the window on which it is folded, each with the value that went far there, if that is why.
    sides: dict[int, Rational | None] = field(default_factory=dict)
    # The axes whose unknowns it has been given.
    feeders: dict["Axis", None] = field(default_factory=dict)
    # What this round has seen: each value with the count of symbols then.
    seen: dict[Value, int] = field(default_factory=dict)
    # What all rounds have seen.
    extremes: tuple[Rational, Rational] | None = None

    @property
    def span(self) -> Rational:
        return self.extremes[1] - self.extremes[0] if self.extremes else 0

    def forget(self) -> None:
        self.is_counter, self.modulus = False, 1
        self.set_window(None)

    def set_window(self, window: tuple[int, int] | None) -> None:
        self.window, self.sides = window, dict.fromkeys(self.open_sides)

    def unbounded_origin(self) -> "Axis | None":
        """This axis, or one that feeds it, that is known to have no bound."""
        origins = [self]
        for axis in origins:
            origins += [feeder for feeder in axis.feeders if feeder not in origins]
        return next((axis for axis in origins if axis.open_sides), None)


class Form(NamedTuple):
    """The axis `whole` takes the place of `pivot`. It is the sum of the axes, each times its factor."""

    whole: Axis
    pivot: Axis
    factors: dict[Axis, int]


class Source(NamedTuple):
    """An unknown u comes from an axis with the value base + step·u."""

    axis: Axis
    base: Rational
    step: Rational


class Axes:
    def __init__(self, unbounded: Collection[tuple[Variable, int]]) -> None:
        self._unbounded = unbounded
        self.all: dict[object, Axis] = {}
        self.forms: list[Form] = []
        # A level of the stack stands for a multiple of `modulus` that is at least `stride`.
        self.modulus = self.stride = 1
        self.sources: dict[int, Source] = {}
        self._unknowns: dict[Source, Unknown] = {}
        self._at: dict[tuple[Function, int, Spot], Axis] = {}
        # Some states' plain numbers, in which to look for axes that move together.
        self.samples: list[dict[Axis, Value]] = []

    @property
    def level_size(self) -> int:
        return -(-self.stride // self.modulus) * self.modulus

    def at(self, function: Function, position: int, spot: Spot) -> Axis:
        if (axis := self._at.get((function, position, spot))) is None:
            variable = variable_of(function, spot[0])
            # The slot of an intermediate result serves many statements.
            node = mover(function, spot[0]) if variable.name else last_writer(function, spot[0], position)
            sides = tuple(side for side in (1, -1) if variable.name and (variable, side) in self._unbounded)
            axis = self.all.setdefault(
                (function, spot, node), Axis(function, variable, node, open_sides=sides)
            )
            self._at[function, position, spot] = axis
        return axis

    def unknown(self, source: Source) -> Unknown:
        if (unknown := self._unknowns.get(source)) is None:
            unknown = self._unknowns[source] = Unknown("k" if source.axis.window else "z", len(self.sources))
            self.sources[unknown.number] = source
        return unknown

    def begin_round(self) -> None:
        self.sources, self._unknowns = {}, {}
        for axis in self.all.values():
            axis.seen = {}
