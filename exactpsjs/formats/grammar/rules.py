"""The rules of a grammar as they are written, in whichever dialect."""

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice, repeat
from operator import contains, itemgetter
from typing import NamedTuple

from ...errors import Place
from .sheet import Sheet
from .weights import NO_NUMBER, Weight, Weights

Symbols = tuple[str, ...]
# Stand for a symbol that the syntax marks as a word, and for empty quotes. No nonterminal has these names.
WORD, NO_WORD = "", "\n"
ONE_WORD: Symbols = (WORD,)
# Stand for any nonterminal and any quoted word, where only the look of a right side matters.
NAME, QUOTED = "\x01", "\x02"
QUOTED_WORD = re.compile(r"""'[^']+'|"[^"]+\"""")
# A notation shows in every rule, so a sample of them is enough.
_SAMPLE = 200
EMPTY_SPELLINGS = {
    *(NO_WORD, "ε", "ϵ", "ɛ", "𝜀", "λ", "''", '""', "“”", "‘’", "%empty", "*e*", "\\epsilon"),
    *("eps", "EPS", "epsilon", "Epsilon", "EPSILON", "<eps>", "<epsilon>", "<empty>", "<EMPTY>"),
}


def may_be_word(name: str, lefts: Container[str]) -> bool:
    """Whether a lexicon's lone symbol is still to be marked as a word. An `ε` is settled later."""
    return name != WORD and (name not in EMPTY_SPELLINGS or name in lefts)


class Sign(NamedTuple):
    """A reason to think that the file does not mean what was read, with the way out."""

    message: str
    sheet: Sheet
    line: int
    token: str = ""

    def place(self) -> Place:
        return self.sheet.place(self.line, self.token)


class Spelling(NamedTuple):
    """A right side as NAME, QUOTED and the text of each bare word."""

    left: str
    symbols: Symbols


@dataclass
class Grammar:
    weights: Weights
    sums: str | None = None
    has_lexicon: bool = False
    # The user has named the dialect, so a sign of a misreading is only a note.
    is_named: bool = False
    dialect: str = ""
    rules: dict[str, list[tuple[Symbols, Weight]]] = field(default_factory=dict)
    first_lines: dict[str, tuple[Sheet, int]] = field(default_factory=dict)
    # The number of rules that were added up with an equal one as they were read.
    merged: int = 0
    # What stands as WORD in the rules.
    words: set[str] = field(default_factory=set)
    # The numbers are weights, which are normalised whatever they sum to.
    weighted: bool = False
    # The syntax tells words from nonterminals, so a symbol with no rules is not taken for a word.
    marks_words: bool = False
    # Every symbol has rules, but for a WORD that stands alone. Then no right side needs a second look.
    is_closed: bool = False
    # The rules have no arrow, so only the order of the columns says which is the left side.
    in_columns: bool = False
    # Left sides that begin a line with `#` or `//`. Their lines are comments, unless another rule uses them.
    doubtful: set[str] = field(default_factory=set)
    # Where a left side first has an alternative whose weight is NO_NUMBER.
    unnumbered: dict[str, tuple[Sheet, int]] = field(default_factory=dict)
    # The declared start symbols. There are several only if the file gives each a probability.
    starts: dict[str, Place] = field(default_factory=dict)
    # Where the dialect's own tool starts, if none is declared: at this name, or at the first rule.
    usual_start: str | None = None
    starts_first: bool = False
    signs: list[Sign] = field(default_factory=list)
    # Why the leaves of a derivation are not its words, and why they may not be.
    miscount: Sign | None = None
    doubts: list[Sign] = field(default_factory=list)
    # Kept by the readers that turn bare words into WORD.
    spellings: list[Spelling] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def add(self, left: str, symbols: Symbols, weight: Weight, sheet: Sheet, number: int) -> None:
        if left in self.rules:
            self.rules[left].append((symbols, weight))
        else:
            self.rules[left] = [(symbols, weight)]
            self.first_lines[left] = sheet, number
        if weight is NO_NUMBER:
            self.unnumbered.setdefault(left, (sheet, number))

    def word(self, text: str) -> str:
        """The symbol for a word that the syntax marks."""
        self.words.add(text)
        return WORD if text else NO_WORD

    def place(self, left: str) -> Place:
        sheet, number = self.first_lines[left]
        return sheet.place(number)

    def sign(self, message: str, left: str, token: str = "") -> Sign:
        """A sign at `token`, in a rule of `left`."""
        return Sign(message, *self.first_lines[left], token)

    def spelled(self) -> list[Spelling]:
        """The spellings of the rules, or of a sample in which a lexicon does not crowd out the phrases."""
        if self.spellings or self.marks_words:
            return self.spellings
        rules = ((left, right) for left, row in self.rules.items() for right, _ in row)
        sample = [*islice(rules, _SAMPLE), *islice((rule for rule in rules if len(rule[1]) > 1), _SAMPLE)]
        return [Spelling(left, tuple(map(self._spelled, right))) for left, right in sample]

    def _spelled(self, symbol: str) -> str:
        is_quoted = symbol == WORD or QUOTED_WORD.fullmatch(symbol)
        return NAME if symbol in self.rules else QUOTED if is_quoted else symbol

    def right_sides(self) -> Iterator[Symbols]:
        return map(itemgetter(0), chain.from_iterable(self.rules.values()))

    def used(self) -> set[str]:
        """The symbols on the right sides."""
        return set(chain.from_iterable(self.right_sides()))

    def uses(self, name: str) -> bool:
        return any(map(contains, self.right_sides(), repeat(name)))

    def reached(self, start: str) -> set[str]:
        """`start` and the nonterminals below it."""
        reached, waiting = {start}, [start]
        for left in waiting:
            for symbols, _ in self.rules[left]:
                for name in symbols:
                    if name not in reached and name in self.rules:
                        reached.add(name)
                        waiting.append(name)
        return reached
