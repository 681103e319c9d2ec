"""The rules of a grammar as they are written, in whichever dialect."""

from dataclasses import dataclass, field
from itertools import chain
from operator import itemgetter

from ...errors import Place
from .sheet import Sheet
from .weights import Weight, Weights

Symbols = tuple[str, ...]
# Stands for a symbol that the syntax marks as a word. No nonterminal has this name.
WORD = ""
ONE_WORD: Symbols = (WORD,)


@dataclass
class Grammar:
    has_lexicon: bool
    rules: dict[str, list[tuple[Symbols, Weight]]] = field(default_factory=dict)
    first_lines: dict[str, tuple[Sheet, int]] = field(default_factory=dict)
    weights: Weights = field(default_factory=Weights)
    # The numbers are weights, which are normalised whatever they sum to.
    weighted: bool = False
    # The syntax tells words from nonterminals, so a symbol with no rules is not taken for a word.
    marks_words: bool = False
    # Left sides that begin a line with `#`. Their lines are comments, unless another rule uses them.
    doubtful: set[str] = field(default_factory=set)
    # Where a left side has an alternative with no probability, which NLTK takes for 0.
    unweighted: dict[str, tuple[Sheet, int]] = field(default_factory=dict)
    # The declared start symbols. There are several only if the file gives each a probability.
    starts: dict[str, Place] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def add(self, left: str, symbols: Symbols, weight: Weight, sheet: Sheet, number: int) -> None:
        if left in self.rules:
            self.rules[left].append((symbols, weight))
        else:
            self.rules[left] = [(symbols, weight)]
            self.first_lines[left] = sheet, number

    def place(self, left: str) -> Place:
        sheet, number = self.first_lines[left]
        return sheet.place(number)

    def used(self) -> set[str]:
        """The symbols on the right sides."""
        return set(chain.from_iterable(map(itemgetter(0), chain.from_iterable(self.rules.values()))))
