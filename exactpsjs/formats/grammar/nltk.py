"""NLTK's syntax, `NP -> Det N [0.6] | 'she' [0.4]`, and the freer names of its print-outs."""

import re
from collections.abc import Iterator
from functools import partial

from . import nltk_printout
from .arrows import joined_lines, read_rules
from .rules import Grammar, Symbols
from .sheet import Misread, Sheet
from .trailing import moved_last

# Python's repr, which a print-out uses, has escapes and once had a u in front. NLTK's syntax has no escapes.
_QUOTED = re.compile(r"""u?'(?:[^'\\\s]|\\\S)*'(?!\S)|u?"[^"\s]*"(?!\S)|u?'[^']*'|u?"[^"]*\"""")
_SPACE = re.compile(r"\s*")
_PROBABILITY = re.compile(r"\[([^\[\]]*)\]")
_NAME = re.compile(r"""(?:\|<\S*>|[^\s'"|\[])+""")
_POSSIBLE_LEFTS = (re.compile(r"\S+"), re.compile(r"[^\s\[]+"))


def read(sheet: Sheet, grammar: Grammar) -> None:
    grammar.marks_words = True
    if nltk_printout.read(sheet, grammar):
        return
    lines = sheet.nltk_lines() if "\\" in sheet.text and sheet.nltk_loads else joined_lines(sheet)
    read_rules(sheet, grammar, partial(_parse, sheet, grammar), lines)


def undefined_look_like_nonterminals(sheet: Sheet) -> bool:
    """Of a text that NLTK loads: whether its symbols with no rules and no quotes are hardly words."""
    lefts, names, has_end = set(), set(), False
    for _, line in sheet.nltk_lines():
        if rule := line[0] != "%" and re.match(r"(\S+)\s+->(.*)", line):
            lefts.add(rule[1])
            has_end |= re.search(r"""['"]|(?:^|\|)\s*\[[^]]*\]\s*(?:\||$)""", rule[2]) is not None
            names.update(re.findall(r"""'[^']*'|"[^"]*"|\[.*?\]|([^\s|'"\[]+)""", rule[2]))
    cases = {left[0].isupper() for left in lefts}
    undefined = [name for name in names - lefts if name]
    # With no quotes and no empty rule, they are the only words that the grammar could have.
    return has_end and all(
        name[0].isupper() or (cases == {False} and name[0].islower()) for name in undefined
    )


def _parse(
    sheet: Sheet, grammar: Grammar, lead: str, rest: str, lefts: frozenset[str]
) -> list[tuple[Symbols, str | None]]:
    rest = moved_last(lead, rest) if lead else rest
    # Nearly every line of a large grammar is one plain alternative.
    right, _, number = rest.partition(" [")
    if number[-1:] == "]" and "[" not in number:
        symbols = right.split()
        if lefts.issuperset(symbols):
            return [(tuple(symbols), number[:-1].strip())]
        if _QUOTED.fullmatch(right):
            return [((grammar.word(right.removeprefix("u")[1:-1]),), number[:-1].strip())]
    return list(_alternatives(rest, lefts, sheet, grammar))


def _alternatives(
    text: str, lefts: frozenset[str], sheet: Sheet, grammar: Grammar
) -> Iterator[tuple[Symbols, str | None]]:
    symbols: list[str] = []
    number, closed = None, False
    for kind, token in _tokens(text, lefts):
        is_comment = token.startswith("#") or (token.startswith("//") and not sheet.nltk_loads)
        if kind == "probability" and number is None:
            number, closed = token, bool(symbols)
        elif kind == "probability":
            raise Misread("this alternative has two probabilities; is a | missing?", f"[{token}")
        elif kind == "bar" or (
            kind == "symbol" and is_comment and (number is not None or _is_bare(text, token, lefts))
        ):
            yield tuple(symbols), number
            if kind != "bar":
                return
            symbols, number, closed = [], None, False
        elif not closed or sheet.nltk_loads:
            symbols.append(grammar.word(token) if kind == "word" else token)
        elif token not in (";", ",", "."):
            raise Misread("expected | or the end of the rule after a probability", f"[{number}")


def _is_bare(text: str, comment: str, lefts: frozenset[str]) -> bool:
    """Whether a comment follows a rule with no probability. Before a probability, `#` is a symbol."""
    return comment not in lefts and "[" not in text


def _tokens(text: str, lefts: frozenset[str]) -> Iterator[tuple[str, str]]:
    """Each token's kind and text. A bar ends the last alternative too."""
    offset = 0
    while offset < len(text):
        chunks = (pattern.match(text, offset) for pattern in _POSSIBLE_LEFTS)
        if match := next((chunk for chunk in chunks if chunk and chunk[0] in lefts), None):
            yield "symbol", match[0]
        elif match := _PROBABILITY.match(text, offset):
            yield "probability", match[1].strip()
        elif match := _QUOTED.match(text, offset):
            yield "word", match[0].removeprefix("u")[1:-1]
        elif text[offset] == "|":
            yield "bar", "|"
        elif match := _NAME.match(text, offset):
            yield "symbol", match[0]
        else:
            raise Misread(f"this {text[offset]} is never closed", text[offset:])
        space = _SPACE.match(text, match.end() if match else offset + 1)
        offset = space.end() if space else len(text)
    yield "bar", ""
