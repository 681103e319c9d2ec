"""The explored program: the parts of its model, before they have names."""

from dataclasses import dataclass, field
from typing import TypeAlias

from ..model.core import Price
from .actions import Slots
from .code import Instruction
from .needs import Variant
from .values import Value


@dataclass(eq=False, slots=True)
class Vertex:
    """A place that a running function can get to, with those that follow it within the same call."""

    successors: dict["Vertex", None] | None = field(default=None, kw_only=True)
    # The numbers of the entries whose calls get here.
    owners: set[int] | None = field(default=None, kw_only=True)


@dataclass(eq=False, slots=True)
class Step(Vertex):
    """A row of the model. Symbols share it if they do the same. Its successors are its outcomes."""

    weights: dict["Outcome", int] = field(default_factory=dict)
    # The same, split by price, if any is paid. Only the proportions of the weights count.
    priced: dict[tuple["Outcome", Price], int] | None = None
    # Whether it only takes a level off the stack, which is no step of the program.
    is_free: bool = False


@dataclass(eq=False, slots=True)
class Returned(Vertex):
    """A state: a variant has returned `value`, or another with the same needed part."""

    variant: Variant
    value: Value
    instruction: Instruction
    number: int


@dataclass(eq=False, slots=True)
class Process(Vertex):
    """A process at the head of a loop, or an Entry. `frame` is the call in which it was first met."""

    variant: Variant
    position: int
    slots: Slots
    frame: "Entry | None"
    step: Step = field(init=False)


@dataclass(eq=False, slots=True)
class Entry(Process):
    """A process at the entry of a function. Its `frame` is its first caller."""

    number: int
    returns: list[Returned] = field(default_factory=list)
    awaited_by: list[tuple["Split", int]] = field(default_factory=list)


@dataclass(eq=False, slots=True)
class Continuation:
    """A state: a function waits at the call in `position`. Its joins are by what the callees return."""

    variant: Variant
    position: int
    slots: Slots
    frame: Entry
    number: int
    joins: dict[tuple[Returned, ...], Step] = field(default_factory=dict)


@dataclass(eq=False, slots=True)
class Split(Vertex):
    """The right side `<callee … continuation>`."""

    callees: tuple[Entry, ...]
    continuation: Continuation


Outcome: TypeAlias = Returned | Process | Split


@dataclass(eq=False, slots=True)
class Levels(Continuation):
    """A state: this many levels of a counter's stack, or with the count 0 its bottom."""

    count: int = field(kw_only=True)


@dataclass(eq=False, slots=True)
class Enclosed(Entry):
    """The left part of `<outcome levels>`. It is no symbol, but it collects the outcome's ends."""

    outcome: Outcome = field(kw_only=True)


@dataclass(eq=False, slots=True)
class Descent(Returned):
    """A state: `process` goes on once a level is off the stack, or with `empties` once all are."""

    process: Process
    empties: bool


@dataclass
class Graph:
    """Everything in the order of its discovery. The first entry is the start."""

    entries: list[Entry] = field(default_factory=list)
    loops: list[Process] = field(default_factory=list)
    continuations: list[Continuation] = field(default_factory=list)
    returned: list[Returned] = field(default_factory=list)
    splits: list[Split] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    levels: list[Levels] = field(default_factory=list)
