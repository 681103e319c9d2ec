"""The passes over a program's code, in their order, and the exploration that follows them."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal, NamedTuple

from ..errors import Item
from ..formats.source import Source
from . import code
from .actions import ValuesMatterError
from .aliases import guard_aliases
from .code import Function, Instruction
from .effects import pack_outputs
from .failures import pass_failures
from .inlining import inlined
from .limits import Budget
from .needs import KIND, VALUE, Analysis, Variant
from .program import Program
from .sums import summed
from .values import Value


@dataclass(frozen=True)
class Plan:
    """The passes that serve only programs with unbounded numbers."""

    counts_ranges: bool = False
    inlines: bool = False
    # The start's result is kept in the exits, or summed in the prices, or dropped but for its kind.
    result: Literal["kept", "summed", "dropped"] = "kept"
    dropped_costs: tuple[str, ...] = ()


class Prepared(NamedTuple):
    program: Program
    start: Function
    arguments: list[Value]
    plan: Plan
    # If the result is summed, what the gains are added to.
    base: Fraction | None

    def explored(self, explore: Callable[[Variant], Item], budget: Budget) -> Item:
        """What `explore` makes of the start, once it is known which values are needed."""
        strict: set[Instruction] = set()
        while True:
            try:
                need = VALUE if self.plan.result == "kept" else KIND
                return explore(Analysis(self.start, need, strict, budget).start)
            except ValuesMatterError as surprise:
                strict.add(surprise.instruction)


def prepared(source: Source, plan: Plan, budget: Budget) -> Prepared:
    """In the result's plan, `inlines` tells whether there was anything to inline."""
    program = Program(source.text, source.params, plan.counts_ranges)
    start, arguments = program.start(source.start)
    if program.may_change_lists(arguments):
        guard_aliases(start, arguments, program.constants, budget)
    _drop_ticks(start, plan.dropped_costs)
    start = pass_failures(start)
    if plan.inlines:
        flat = inlined(start)
        start, plan = flat or start, replace(plan, inlines=flat is not None)
    pack_outputs(start.reached())
    start, base = summed(start, arguments, budget) if plan.result == "summed" else (start, None)
    return Prepared(program, start, arguments, plan, base)


def _drop_ticks(start: Function, accounts: Collection[str]) -> None:
    for function in start.reached() if accounts else ():
        for position, each in enumerate(function.code):
            if isinstance(each, code.Tick) and each.account in accounts:
                function.code[position] = code.Jump(each.node, position + 1)
