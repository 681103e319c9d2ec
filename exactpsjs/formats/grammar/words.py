"""The doubtful cases: spellings of no word, and words without quotes that have a nonterminal's name."""

import re

from ...errors import listed, shorten
from .glue import FEWEST_WORDS_OF_A_TAG, LARGE_VOCABULARY
from .rules import EMPTY_SPELLINGS, NO_WORD, ONE_WORD, WORD, Grammar

_PUNCTUATION_TAG = re.compile(r"[^\w]+|-[LR][RCS]B-")
# A loop or two may be meant, but nobody writes more.
_FEWEST_TAGS_AS_WORDS = 3
# Beside these, `ε` is a letter, and `''` closes a quotation.
_LOOKALIKES = {"α", "β", "δ", "alpha", "beta", "delta", "``"}


def settle_unmarked_words(grammar: Grammar) -> None:
    _read_tags_as_words(grammar)
    _note_possible_words(grammar)


def settle_empty_words(grammar: Grammar) -> set[str]:
    """Makes an empty alternative of each `ε`, and returns the other symbols that have no rules."""
    lacking = grammar.used().difference(grammar.rules, [WORD])
    spellings = lacking & EMPTY_SPELLINGS
    if not spellings:
        return lacking
    words = lacking | grammar.words
    if not _LOOKALIKES.isdisjoint(words) or (grammar.dialect == "nltk" and grammar.is_named):
        spellings &= {NO_WORD}
    if len(words) >= LARGE_VOCABULARY:
        spellings = {spelling for spelling in spellings if not (spelling.isascii() and spelling.isalpha())}
    for left, row in grammar.rules.items():
        for at, (symbols, weight) in enumerate(row):
            if spellings.isdisjoint(symbols):
                continue
            row[at] = (
                tuple(WORD if name in spellings else name for name in symbols) * (len(symbols) > 1),
                weight,
            )
            if len(symbols) > 1 and "λ" not in symbols:
                message = f"a rule of {shorten(left)} has an empty word beside other symbols; remove it"
                grammar.miscount = grammar.sign(message, left, min(spellings.intersection(symbols)))
    if shown := sorted(spellings - {NO_WORD}):
        grammar.notes.append(f"read as an empty alternative, where it stands alone: {listed(shown)}")
    return lacking - spellings


def _read_tags_as_words(grammar: Grammar) -> None:
    """A treebank's tag for a comma is a comma, so `, -> ,` is no loop. Nor is `NN -> NN` among its like."""
    selfish = [left for left, row in grammar.rules.items() if any(symbols == (left,) for symbols, _ in row)]
    loops = {left for left in selfish if all(symbols == (left,) for symbols, _ in grammar.rules[left])}
    tags = {left for left in selfish if _PUNCTUATION_TAG.fullmatch(left)}
    if len(loops - tags) >= _FEWEST_TAGS_AS_WORDS:
        tags |= loops
    elif not all(map(str.isdigit, grammar.rules)):
        tags.update(filter(str.isdigit, loops))
    grammar.words |= tags
    for left in tags:
        row = grammar.rules[left]
        row[:] = [(ONE_WORD if symbols == (left,) else symbols, weight) for symbols, weight in row]
    if words := [f"{left} -> {left}" for left in selfish if left in tags]:
        grammar.notes.append(f"the right side is read as a word in: {listed(words)}")
    if endless := [f"{left} -> {left}" for left in selfish if left in loops and left not in tags]:
        grammar.notes.append(
            f"read as a loop: {listed(endless)}; put the right side in quotes if it is a word"
        )


def _note_possible_words(grammar: Grammar) -> None:
    """Points out a rule such as `NNP -> S` among many words, where the letter S may be meant."""
    suspects = []
    for left, rules in grammar.rules.items():
        if len(rules) >= FEWEST_WORDS_OF_A_TAG and all(len(symbols) == 1 for symbols, _ in rules):
            named = [symbols[0] for symbols, _ in rules if symbols[0] in grammar.rules]
            if len(named) * FEWEST_WORDS_OF_A_TAG <= len(rules):
                suspects += [f"{left} -> {name}" for name in named]
    if suspects:
        grammar.notes.append(
            f"the right side has rules, so it is read as a nonterminal in: {listed(suspects)}; "
            "put it in quotes if it is a word"
        )
