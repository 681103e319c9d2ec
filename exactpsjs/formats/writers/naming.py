"""Names for formats that allow fewer characters than a model does."""

import re
import unicodedata
from collections.abc import Hashable, Iterable

from ...model.core import Tree, leaves

_LONGEST_STEM = 100


class Namer:
    """Gives each key a name of its own, as near to the wish as `forbidden` characters allow."""

    def __init__(self, forbidden: str, reserved: Iterable[str] = ()) -> None:
        self._forbidden = re.compile(forbidden)
        self._uses = dict.fromkeys(reserved, 1)
        self.names: dict[Hashable, str] = {}

    def give(self, wishes: Iterable[tuple[Hashable, Tree]]) -> None:
        """Names the keys. Wishes that are legal as they stand go first, so that they are granted."""
        for key, wish in sorted(wishes, key=lambda entry: self._stem(entry[1]) != entry[1]):
            name = stem = self._stem(wish)
            while name in self._uses:
                self._uses[stem] += 1
                name = f"{stem}_{self._uses[stem]}"
            self._uses[name] = 1
            self.names[key] = name

    def _stem(self, wish: Tree) -> str:
        text = unicodedata.normalize("NFC", "_".join(leaves(wish)))
        # Pattern libraries disagree on whether \w holds numerals such as ² and ½.
        text = "".join("_" if c.isnumeric() and not (c.isdecimal() or c.isalpha()) else c for c in text)
        stem = self._forbidden.sub("_", text)
        return stem if isinstance(wish, str) else stem[:_LONGEST_STEM]
