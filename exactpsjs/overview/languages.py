"""The words in which the owner of each kind of source thinks of a model."""

import re
from collections.abc import Collection, Iterable
from functools import cached_property
from typing import ClassVar

from ..errors import listed, printable
from ..model.core import Model, Symbol, Tree, leaves
from ..model.names import name_text, tree_text
from ..model.quantities import COST, FINITE_SPACE, LENGTH, RESULT, TERM, TIME, WORK, Quantity

_MOST_NAMES = 4


class Language:
    """That of the rules themselves."""

    title, run, recursion = "Model", "run", "recursion"
    # The sections in order, by the name of their quantity: a title, and what the mean is of.
    sections: ClassVar[dict[Quantity, tuple[str, str]]] = {
        TERM: ("Termination", ""),
        FINITE_SPACE: ("Space", ""),
        COST: ("Cost", "total"),
        WORK: ("Work", WORK.kind.about),
        TIME: ("Time", TIME.kind.about),
    }
    # For term = 1, 0 < term < 1, term = 0, and no verdict.
    terminations = ("almost sure", "not certain", "never", "undecided whether it is almost sure")

    def __init__(self, model: Model) -> None:
        self.model = model

    def name(self, symbol: Symbol) -> str:
        return tree_text(symbol)

    def names(self, symbols: Collection[Symbol]) -> str:
        """Of many, the shortest, which are seldom those that a tool has made up."""
        names = list(map(self.name, symbols))
        return listed(sorted(names, key=len) if len(names) > _MOST_NAMES else names, most=_MOST_NAMES)

    def subject(self, symbols: Collection[Symbol]) -> str:
        """A recursion, as the subject of a sentence."""
        return f"the recursion through {self.names(symbols)}"

    def never_ends(self, symbols: Collection[Symbol]) -> str:
        return f"no {self.run} from {self.names(symbols)} ever ends"

    def ending(self, state: str) -> str:
        return f"ends in {name_text(state)}"


class GrammarLanguage(Language):
    title, run = "Grammar", "derivation"
    sections: ClassVar = {
        TERM: ("Consistency", ""),
        LENGTH: ("Length", LENGTH.kind.about),
        WORK: ("Size", "number of rules applied"),
        TIME: ("Height", "height of the derivation tree"),
    }
    terminations = ("consistent", "inconsistent", "inconsistent", "undecided whether it is consistent")

    def name(self, symbol: Symbol) -> str:
        return printable(str(symbol))


class PushdownLanguage(Language):
    title = "System"
    sections: ClassVar = {
        TERM: ("Termination", ""),
        FINITE_SPACE: ("Stack", ""),
        WORK: ("Steps", "number of steps"),
    }

    def name(self, symbol: Symbol) -> str:
        """The top of the stack, after the control state if there are several."""
        names = list(leaves(symbol))
        return printable(" ".join(names if self._has_states else names[-1:]))

    @cached_property
    def _has_states(self) -> bool:
        heads = (head for head in self.model.rows if isinstance(head, tuple))
        popped = (
            right for row in self.model.rows.values() for right in row.weights if right not in self.model.rows
        )
        return len({*(head[0] for head in heads), *(q for q in popped if isinstance(q, str))}) > 1

    def ending(self, state: str) -> str:
        return "empties its stack" + f" in the state {printable(state)}" * self._has_states


# The compiler names a function's entry `f(…)`, a loop `f.loop7(…)`, and what waits for a call `f.line7(…)`.
_SITE = re.compile(r"([^\W\d]\w*)'*(?:\.(loop|line)(\d+))?")


class ProgramLanguage(Language):
    title, recursion = "Program", "loop or recursion"
    sections: ClassVar = {
        TERM: ("Termination", ""),
        RESULT: ("Result", "value returned"),
        COST: ("Cost", "total"),
        WORK: ("Steps", "number of steps"),
        TIME: ("Time", "number of steps, if those in parallel count as one"),
        FINITE_SPACE: ("Call stack", ""),
    }

    def name(self, symbol: Symbol) -> str:
        return printable(str(symbol)) if self._is_entry(symbol) else self.names([symbol])

    def names(self, symbols: Collection[Symbol]) -> str:
        """Their functions."""
        entries = [site[1] for a in symbols if self._is_entry(a) and (site := _SITE.match(str(a)))]
        functions = dict.fromkeys([*entries, *(site[1] for site in _sites(symbols))])
        return listed(functions, most=_MOST_NAMES) or "the program"

    def _is_entry(self, symbol: Symbol) -> bool:
        return isinstance(symbol, str) and not _sites([symbol])

    def subject(self, symbols: Collection[Symbol]) -> str:
        if entries := set(filter(self._is_entry, symbols)):
            rights = (right for symbol in symbols for right in self.model.rows[symbol].weights)
            calls = _sites(right for right in rights if not entries.isdisjoint(leaves(right)))
            return f"the recursion of {self.names(symbols)}{_in_lines(calls, 'line')}"
        return f"the loop{_in_lines(_sites(symbols), 'loop')} within {self.names(symbols)}"

    def never_ends(self, symbols: Collection[Symbol]) -> str:
        return f"{self.subject(symbols)} can get to where it has no way out"

    def ending(self, state: str) -> str:
        if state == "AssertionError":
            return "fails an assertion"
        # Too many values to tell apart are one exit, such as `number`.
        is_kind = state.isalpha() and state.islower()
        return f"returns {'a ' * is_kind}{printable(state)}"


def _sites(trees: Iterable[Tree]) -> list[re.Match[str]]:
    return [site for tree in trees for name in leaves(tree) if (site := _SITE.match(name)) and site[2]]


def _in_lines(sites: Iterable[re.Match[str]], kind: str) -> str:
    lines = sorted({int(site[3]) for site in sites if site[2] == kind})
    return f" in line{'s' * (len(lines) > 1)} {listed(lines, most=_MOST_NAMES)}" * bool(lines)


LANGUAGES = {
    "psjs": Language,
    "grammar": GrammarLanguage,
    "pushdown": PushdownLanguage,
    "program": ProgramLanguage,
}
