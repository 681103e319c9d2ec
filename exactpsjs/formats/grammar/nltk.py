"""NLTK's syntax, `NP -> Det N [0.6] | 'she' [0.4]`, and the freer names of its print-outs."""

import re
from collections.abc import Iterator

from .arrows import read_rules
from .rules import ONE_WORD, WORD, Grammar, Symbols
from .sheet import Misread, Sheet
from .trailing import moved_last

# Python's repr, which a print-out uses, has escapes and once had a u in front. NLTK's syntax has no escapes.
_QUOTED = re.compile(r"""u?'(?:[^'\\\s]|\\\S)*'(?!\S)|u?"[^"\s]*"(?!\S)|u?'[^']*'|u?"[^"]*\"""")
_SPACE = re.compile(r"\s*")
_PROBABILITY = re.compile(r"\[\s*([^\s\[\]]*)\s*\]")
_NAME = re.compile(r"""(?:\|<\S*>|[^\s'"|\[])+""")
_POSSIBLE_LEFTS = (re.compile(r"\S+"), re.compile(r"[^\s\[]+"))


def read(sheet: Sheet, grammar: Grammar) -> None:
    grammar.marks_words = True
    read_rules(sheet, grammar, _parse, continued=True)


def _parse(lead: str, rest: str, lefts: frozenset[str]) -> list[tuple[Symbols, str | None]]:
    rest = moved_last(lead, rest) if lead else rest
    # Nearly every line of a large grammar is one plain alternative.
    right, _, number = rest.partition(" [")
    if number[-1:] == "]" and "[" not in number:
        symbols = right.split()
        if lefts.issuperset(symbols):
            return [(tuple(symbols), number[:-1].strip())]
        if _QUOTED.fullmatch(right):
            return [(ONE_WORD, number[:-1].strip())]
    return list(_alternatives(rest, lefts))


def _alternatives(text: str, lefts: frozenset[str]) -> Iterator[tuple[Symbols, str | None]]:
    symbols: list[str] = []
    number, closed = None, False
    for kind, token in _tokens(text, lefts):
        if kind == "probability" and number is None:
            number, closed = token, bool(symbols)
        elif kind == "probability":
            raise Misread("this alternative has two probabilities; is a | missing?", f"[{token}")
        elif kind == "bar" or (number is not None and token.startswith(("#", "//"))):
            if symbols or number is not None:
                yield tuple(symbols), number
            if kind != "bar":
                return
            symbols, number, closed = [], None, False
        elif not closed:
            symbols.append(token)
        elif token not in (";", ",", "."):
            raise Misread("expected | or the end of the rule after a probability", f"[{number}")


def _tokens(text: str, lefts: frozenset[str]) -> Iterator[tuple[str, str]]:
    """Each token's kind and text. A bar ends the last alternative too."""
    offset = 0
    while offset < len(text):
        chunks = (pattern.match(text, offset) for pattern in _POSSIBLE_LEFTS)
        if match := next((chunk for chunk in chunks if chunk and chunk[0] in lefts), None):
            yield "symbol", match[0]
        elif match := _PROBABILITY.match(text, offset):
            yield "probability", match[1]
        elif match := _QUOTED.match(text, offset):
            yield "symbol", WORD
        elif text[offset] == "|":
            yield "bar", "|"
        elif match := _NAME.match(text, offset):
            yield "symbol", match[0]
        else:
            raise Misread(f"this {text[offset]} is never closed", text[offset:])
        space = _SPACE.match(text, match.end() if match else offset + 1)
        offset = space.end() if space else len(text)
    yield "bar", ""
