"""Tracery's grammars: `{"origin": ["#noun.s# sleep"], "noun": ["cat", "big #noun#"]}`."""

import re
from collections.abc import Container

from ...errors import InputError, listed, shorten
from .literals import rows_of
from .rules import Grammar, Sign, Symbols
from .sheet import Sheet
from .weights import NO_NUMBER

_PIECE = re.compile(r"#(?P<tag>(?:[^#\[\]\\]|\\.)*)#|(?P<action>[\[\]])|(?:[^#\[\]\\]|\\.?)+|#", re.DOTALL)


def read(sheet: Sheet, grammar: Grammar) -> None:
    grammar.marks_words, grammar.usual_start = True, "origin"
    rows = rows_of(sheet)
    missing: dict[str, None] = {}
    for left, (number, given) in rows.items():
        texts = [given] if isinstance(given, str) else given
        if not isinstance(texts, list | tuple) or not all(isinstance(text, str) for text in texts):
            raise sheet.error(f"the rules of {shorten(left)} are not a string or a list of strings", number)
        for text in texts or [""]:
            try:
                symbols = _symbols(text, rows, missing, grammar)
            except InputError as error:
                raise sheet.error(f"in a rule of {shorten(left)}, {error.message}", number) from None
            if "#" in text and "#" in (piece[0] for piece in _PIECE.finditer(text)):
                message = (
                    f"a # in {shorten(text, 40)} is never closed; close it, or write \\\\# for the character"
                )
                grammar.signs.append(Sign(message, sheet, number))
            grammar.add(left, symbols, NO_NUMBER, sheet, number)
    if missing:
        grammar.notes.append(
            f"read as words, as Tracery prints them, since they have no rules: {listed(missing)}"
        )


def _symbols(text: str, lefts: Container[str], missing: dict[str, None], grammar: Grammar) -> Symbols:
    symbols: list[str] = []
    for piece in _PIECE.finditer(text):
        if piece["action"]:
            action = shorten(text[piece.start() : text.find("]", piece.start()) + 1 or None], 40)
            raise InputError(
                f"the action {action} changes the rules while the text is made, so this is no context-free "
                "grammar; write the tags out, or \\\\[ and \\\\] for brackets"
            )
        # Modifiers follow the name. They change the spelling, and never what is expanded.
        name = (piece["tag"] or "").partition(".")[0]
        if piece["tag"] is None:
            symbols += map(grammar.word, piece[0].split())
        elif name in lefts:
            symbols.append(name)
        else:
            missing[piece[0]] = None
            symbols.append(grammar.word(piece[0]))
    return tuple(symbols)
