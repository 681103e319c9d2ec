"""The doubtful cases where words have no quotes, and a symbol is a nonterminal because it has rules."""

import re

from ...errors import InputError, listed, shorten
from .rules import ONE_WORD, Grammar

_PUNCTUATION_TAG = re.compile(r"[^\w]+|-[LR][RCS]B-")
_FEWEST_WORDS_OF_A_TAG = 10
# A loop or two may be meant, but nobody writes more.
_FEWEST_TAGS_AS_WORDS = 3
_GLUE = re.compile(r"[,+]")


def settle_unmarked_words(grammar: Grammar) -> None:
    _refuse_glued_symbols(grammar)
    _read_tags_as_words(grammar)
    _note_possible_words(grammar)


def _refuse_glued_symbols(grammar: Grammar) -> None:
    """In a grammar with no space in any right side, `aSb` and `NP,VP` are hardly words."""
    rules = grammar.rules
    if any(len(symbols) > 1 for row in rules.values() for symbols, _ in row):
        return
    are_letters = all(len(left) == 1 and left.isupper() for left in rules)
    for left, row in rules.items():
        for word in (name for symbols, _ in row for name in symbols if name not in rules):
            parts = list(word) if are_letters else _GLUE.split(word)
            if not word.startswith(("'", '"')) and any(part in rules for part in parts):
                message = f"{shorten(word)}, in a rule of {shorten(left)}, holds a nonterminal's name"
                raise InputError(
                    f"{message}; put spaces between symbols, or quotes round a word", grammar.place(left)
                )


def _read_tags_as_words(grammar: Grammar) -> None:
    """A treebank's tag for a comma is a comma, so `, -> ,` is no loop. Nor is `NN -> NN` among its like."""
    selfish = [left for left, row in grammar.rules.items() if any(symbols == (left,) for symbols, _ in row)]
    loops = {left for left in selfish if all(symbols == (left,) for symbols, _ in grammar.rules[left])}
    tags = {left for left in selfish if _PUNCTUATION_TAG.fullmatch(left)}
    if len(loops - tags) >= _FEWEST_TAGS_AS_WORDS:
        tags |= loops
    elif not all(map(str.isdigit, grammar.rules)):
        tags.update(filter(str.isdigit, loops))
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
        if len(rules) >= _FEWEST_WORDS_OF_A_TAG and all(len(symbols) == 1 for symbols, _ in rules):
            named = [symbols[0] for symbols, _ in rules if symbols[0] in grammar.rules]
            if len(named) * _FEWEST_WORDS_OF_A_TAG <= len(rules):
                suspects += [f"{left} -> {name}" for name in named]
    if suspects:
        grammar.notes.append(
            f"the right side has rules, so it is read as a nonterminal in: {listed(suspects)}; "
            "put it in quotes if it is a word"
        )
