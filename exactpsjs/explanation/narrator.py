"""What all parts of a written proof share: its words and names, and how much of it is written out."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from ..checker.model import Rules
from .formulas import Formulas
from .legend import Legend
from .notation import Notation
from .replay import Argument

# What is past one of these is summarised, since nobody would check it by hand.
MOST_RULES, MOST_TERMS, MOST_STEPS, MOST_CONDITIONS = 40, 150, 30, 80
MOST_BITS, MOST_BITS_A_STEP = 700, 20_000
EXCERPT = 6
# A summary uses each name so seldom that only a very long one is worth a legend.
_LONGEST_NAME, _LONGEST_IN_A_SUMMARY = 8, 24

_Item = TypeVar("_Item")


def rule_count(model: Rules) -> int:
    return sum(map(len, model.rows.values()))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def in_words(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


class Narrator:
    def __init__(self, argument: Argument, notation: Notation, full: bool) -> None:
        self.argument, self.notation, self.full = argument, notation, full
        self.state, self.graph, self.math = argument.state, argument.state.graph, notation.math
        self.is_summary = False
        self.shows_rules = self.fits((rule_count(argument.viewed), MOST_RULES))
        longest = _LONGEST_NAME if self.shows_rules else _LONGEST_IN_A_SUMMARY
        self.legend = Legend(argument.model, notation, longest)
        self.formulas = Formulas(argument.state, notation, self.legend)
        self.said: list[str] = []  # Our own sentences, without the model's names.
        self._told: set[str] = set()

    def say(self, template: str, *parts: str) -> str:
        self.said.append(template)
        return self.notation.sentence(self.state.worded(template), *parts)

    def fits(self, *sizes_and_limits: tuple[int, int]) -> bool:
        fits = self.full or all(size <= limit for size, limit in sizes_and_limits)
        self.is_summary |= not fits
        return fits

    def listed(self, items: Sequence[_Item], spell: Callable[[_Item], str]) -> str:
        longest = MOST_TERMS if self.shows_rules else 2 * EXCERPT
        shown = items if self.fits((len(items), longest)) else items[:EXCERPT]
        rest = [f"{len(items) - len(shown):,} more"] * (len(shown) < len(items))
        return in_words([*(self.math(spell(item)) for item in shown), *rest])

    def nodes(self, nodes: Sequence[int]) -> str:
        return self.listed(nodes, self.formulas.node)

    def is_new(self, text: str) -> bool:
        is_new = text not in self._told
        self._told.add(text)
        return is_new
