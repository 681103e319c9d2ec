"""Short names for the long names and trees of a model."""

import re
from collections import Counter
from itertools import count

from ..checker.model import Rules, Tree
from .notation import Notation

# In characters, as plain text.
_LONGEST_SPLIT, _LONGEST_JOIN = 14, 30


class Legend:
    """A name gets its short form when it is first spelled, so read `entries` last."""

    def __init__(self, model: Rules, notation: Notation, longest: int) -> None:
        self.model, self.notation, self.longest = model, notation, longest
        self.states = set(model.states)
        self.entries: list[tuple[str, str]] = []  # A short name as a formula, and the text of its meaning.
        self._short: dict[Tree, str] = {}
        self._counts = Counter[str]()
        # Beside a name X2 of the model, X₂ would mislead.
        numbered = {
            found[1]
            for name in (*model.states, *model.rows)
            if isinstance(name, str) and (found := re.match(r"([A-Za-z]+)\d", name))
        }
        self._process, self._state, self._tree, self._cost = (
            next(letter * n for n in count(1) for letter in letters if letter * n not in numbered)
            for letters in ("XYAB", "qpde", "tT", "CK")
        )

    def _entered(self, tree: Tree, letter: str, meaning: str) -> str:
        self._counts[letter] += 1
        short = self._short[tree] = self.notation.indexed(letter, self._counts[letter])
        self.entries.append((short, meaning))
        return short

    def name(self, name: str) -> str:
        if name in self._short:
            return self._short[name]
        letter = self._state if name in self.states else self._process if name in self.model.rows else None
        if self.notation.is_short(name, self.longest if letter else _LONGEST_JOIN):
            return self.notation.name(name)
        return self._entered(name, letter or self._cost, self.notation.long_name(name))

    def tree(self, tree: Tree) -> str:
        """Written out, down to the names."""
        return self.name(tree) if isinstance(tree, str) else self.notation.split([*map(self.tree, tree)])

    def node(self, tree: Tree) -> str:
        """A long tree has a name of its own."""
        if tree in self._short:
            return self._short[tree]
        if isinstance(tree, str) or self._width(tree) <= (
            _LONGEST_JOIN if tree in self.model.rows else _LONGEST_SPLIT
        ):
            return self.tree(tree)
        return self._entered(tree, self._tree, self.notation.math(self.tree(tree)))

    def _width(self, tree: Tree) -> int:
        if isinstance(tree, str):
            return len(tree) if self.notation.is_short(tree, self.longest) else 2
        return 1 + len(tree) + sum(map(self._width, tree))
