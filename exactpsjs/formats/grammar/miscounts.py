"""The signs that marks of a file's notation were read as words. They put only `length` in doubt."""

import re
from collections.abc import Iterator
from itertools import chain

from ...errors import shorten
from .rules import NAME, QUOTED, QUOTED_WORD, Grammar, Sign, Spelling

# No notation uses ! or ?, and many sentences do.
_MARKS = re.compile(rf"[^\w\s!?{NAME}{QUOTED}]+")
_SEPARATORS = ",;+-.·&^~:/"
_BRACKETS = {bracket: pair for pair in ("()", "[]", "{}", "<>", "⟨⟩") for bracket in pair}
_FEWEST_RULES_WITH_A_LABEL = 4
_MAYBE_EMPTY = {"null", "nil", "empty", "lambda", "λ", "∅", "_"}


def length_refusal(grammar: Grammar) -> str | None:
    """Why `length` is not given. If the user has named the dialect, a mere doubt is only a note."""
    if grammar.miscount:
        return f"{_line(grammar.miscount)}, {grammar.miscount.message}"
    spellings = grammar.spelled()
    finders = (_at_an_end, _after_each_rule, _between_symbols, _before_nonterminals, _beside_quotes, _empty)
    found = (find(spellings, grammar) for find in finders if spellings)
    for sign in chain(grammar.doubts, *found):
        if not grammar.is_named:
            way_out = f"or give --format {grammar.dialect} to count the words as they stand"
            return f"{_line(sign)}, {sign.message}, {way_out}"
        grammar.notes.append(f"length counts the words as they stand, but {_line(sign)}, {sign.message}")
        break
    return None


def _line(sign: Sign) -> str:
    return f"on line {sign.place().line}" + f" of {sign.sheet.name}" * sign.sheet.is_lexicon


def stray_mark(mark: str, where: str) -> str:
    return f"{shorten(mark)} stands {where}, so it may be no word; remove it, or put it in quotes"


def _at_an_end(spellings: list[Spelling], grammar: Grammar) -> Iterator[Sign]:
    """Brackets round each right side, or a further column: a mark, a number or a label such as `r7`."""
    if len(spellings) < 2 or not all(symbols for _, symbols in spellings):
        return
    is_long = len(spellings) >= _FEWEST_RULES_WITH_A_LABEL and spellings[0].left != spellings[-1].left
    for end, where in ((0, "before every right side"), (-1, "after every right side")):
        column = [symbols[end] for _, symbols in spellings]
        mark = min(column, key=len)
        if _MARKS.fullmatch(mark):
            # The brackets of `S -> ( S ) | ( )` are words, since a right side has nothing else.
            is_stray = all(
                (symbols[end].endswith if end else symbols[end].startswith)(mark)
                and "".join(symbols).strip(_BRACKETS.get(mark, mark))
                for _, symbols in spellings
            )
        else:
            pattern, *others = {re.sub("[0-9]+[,.;]?", "0", word) for word in column}
            # Nobody writes the weight 0, so the numerals of `S -> 0 S 1 | 0 1` are words.
            is_number = pattern == "0" and not any("0" in symbols for _, symbols in spellings)
            is_label = is_number or (is_long and len(pattern) > 1)
            is_stray = is_label and not others and all(len(symbols) > 1 for _, symbols in spellings)
        if is_stray:
            yield grammar.sign(stray_mark(mark, where), spellings[0].left, mark)


def _after_each_rule(spellings: list[Spelling], grammar: Grammar) -> Iterator[Sign]:
    """A mark after the last alternative of each nonterminal. People forget some of their semicolons."""
    lasts = {left: "".join(symbols[-1:]) for left, symbols in spellings}
    for mark in ",.;:":
        count = sum(last.endswith(mark) for last in lasts.values())
        if count == len(lasts) or (mark == ";" and 2 * count > len(lasts)):
            lefts = (left for left, last in lasts.items() if last == mark)
            yield from (grammar.sign(stray_mark(mark, "at the end of the rules"), x, mark) for x in lefts)


def _between_symbols(spellings: list[Spelling], grammar: Grammar) -> Iterator[Sign]:
    """One mark in every gap, as in `S -> NP + VP` with `NP -> Det + N`."""
    texts = [(left, " ".join(symbols)) for left, symbols in spellings if symbols]
    for mark in _SEPARATORS:
        # The point of 2.5 is no gap, and the mark may end a rule too.
        gap = re.compile(rf" ?(?!(?<=\d)\.\d){re.escape(mark)} ?")
        parted = [(left, text) for left, text in texts if gap.search(text.rstrip(" ,.;"), 1)]
        pieces = (piece for _, text in texts for piece in gap.split(text.rstrip(" ,.;") or NAME))
        if not parted or not all(piece and " " not in piece for piece in pieces):
            continue
        # In `E -> E + x | x` it is an operator: one nonterminal has it, and it is written like the words.
        is_operator = len(dict(parted)) == 1 and all(
            text.split()[1::2] == [mark] * text.count(mark) and QUOTED not in text for _, text in parted
        )
        if not is_operator:
            yield grammar.sign(stray_mark(mark, "between all symbols"), parted[0][0], mark)


def _before_nonterminals(spellings: list[Spelling], grammar: Grammar) -> Iterator[Sign]:
    """One mark on every nonterminal, as in `S -> [ NP ] [ VP ]`."""
    uses = [
        (left, before)
        for left, symbols in spellings
        for before, symbol in zip((NAME, *symbols), symbols)
        if symbol == NAME
    ]
    if len(dict(uses)) > 1:
        left, mark = min(uses, key=lambda use: len(use[1]))
        if _MARKS.fullmatch(mark) and all(text.endswith(mark) for _, text in uses):
            yield grammar.sign(stray_mark(mark, "before every nonterminal"), left, mark)


def _beside_quotes(spellings: list[Spelling], grammar: Grammar) -> Iterator[Sign]:
    """Quoted words that are read as one, and punctuation that alone has no quotes."""
    words = {word: left for left, symbols in reversed(spellings) for word in symbols if word != NAME}
    are_quoted = grammar.spellings and QUOTED in words and not re.search(r"[^\W\d]", "".join(words))
    for word, left in words.items():
        if len(QUOTED_WORD.findall(word)) > 1:
            message = f"{shorten(word)} is read as one word; put spaces between its words"
            yield grammar.sign(message, left, word)
        elif are_quoted and word in (",", ".", ";", ":", "(", "@"):
            yield grammar.sign(stray_mark(word, "without quotes among quoted words"), left, word)


def _empty(spellings: list[Spelling], grammar: Grammar) -> Iterator[Sign]:
    """A name for no word, such as `null`, as the only lone word in a row that has nonterminals."""
    words = {word for _, symbols in spellings for word in symbols}
    # The letter e is one among others in `E -> d E | e`.
    suspects = {word for word in words if word.lower() in _MAYBE_EMPTY or (word == "e" and "d" not in words)}
    for left, word in ((left, right[0]) for left, right in spellings if len(right) == 1):
        row = [symbols for other, symbols in spellings if other == left] if word in suspects else []
        lone = {symbols for symbols in row if len(symbols) < 2} - {(NAME,)}
        if len(lone) == 1 and word.lower() != left.lower() and any(NAME in symbols for symbols in row):
            message = f"{word} may be a word or none; write ε for none, or put the word in quotes"
            yield grammar.sign(message, left, f" {word}")
