"""FPsolve's systems of equations, `<A> ::= 0.5 <B> <C> | 0.5 ;`."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ...errors import ExactPSJSError, shorten
from ...rationals import MAX_NUMBER_BITS, too_long
from .miscounts import stray_mark
from .operators import POSTFIX, repetition
from .rules import NAME, QUOTED, Grammar, Sign, Spelling
from .sheet import Sheet
from .weights import NO_NUMBER, NUMBER, Weight

_TOKEN = re.compile(
    r'<(?P<name>[^<>]+)>|(?P<mark>::=|[|;])|(?P<comment>#.*|//.*)|"[^"]*"|[^\s<|;"]+|(?P<open>\S)'
)


class Token(NamedTuple):
    line: int
    kind: str | None
    text: str

    @property
    def is_number(self) -> bool:
        return self.kind is None and NUMBER.fullmatch(self.text.strip('"')) is not None


class Term(NamedTuple):
    """One alternative, with the mark that ends it."""

    left: Token
    factors: list[Token]
    end: str


def read(sheet: Sheet, grammar: Grammar) -> None:
    grammar.marks_words = True
    found = list(terms(sheet))
    bare = {
        token.text for term in found for token in term.factors if token.kind is None and not token.is_number
    }
    for left, factors, _ in found:
        others, weight = _product(factors, bool(bare), sheet, grammar)
        symbols = [
            text[1:-1] if kind == "name" else grammar.word(text.strip('"')) for _, kind, text in others
        ]
        grammar.add(left.text[1:-1], tuple(symbols), weight, sheet, left.line)
        if bare:
            grammar.spellings.append(Spelling(left.text[1:-1], tuple(map(_spelled, others))))
    marks = [a for term in found for a, b in pairwise(term.factors) if a.text in "{[(:@=" and b.is_number]
    if len(marks) >= len(found) > 1:
        grammar.doubts.append(Sign(stray_mark(marks[0].text, "before every number"), sheet, marks[0].line))
    for number, line in sheet.filled() if bare else ():
        shape = _TOKEN.sub(_shape, line)
        if operator := re.search(POSTFIX, shape):
            grammar.signs.append(Sign(repetition(operator[1], line), sheet, number, operator[1]))
        if phrase := re.search(r"(?<!\S)'[^'|]*\s[^'|]*'", shape):
            message = f'the phrase {shorten(phrase[0])} is read as several words; put it in "…"'
            grammar.doubts.append(Sign(message, sheet, number))


def _spelled(token: Token) -> str:
    is_quoted = re.fullmatch(r"\".*|'[^']+'", token.text)
    return NAME if token.kind == "name" else QUOTED if is_quoted else token.text


def _shape(token: re.Match[str]) -> str:
    return "" if token["comment"] else NAME if token["name"] else QUOTED if token[0][0] == '"' else token[0]


def terms(sheet: Sheet) -> Iterator[Term]:
    """A rule ends at a semicolon, or else where the next one begins."""
    tokens = list(_tokens(sheet))
    left: Token | None = None
    factors: list[Token] = []
    for token, following in zip(tokens, [*tokens[1:], None]):
        if token.kind == "name" and following is not None and following.text == "::=":
            yield from [Term(left, factors, "")] if left else []
            left, factors = token, []
        elif left is None or (token.text == "::=" and factors):
            raise sheet.error(
                f"expected <NAME> ::=, found {shorten(token.text, 40)!r}", token.line, token.text
            )
        elif token.kind != "mark":
            factors.append(token)
        elif token.text != "::=":
            yield Term(left, factors, token.text)
            left, factors = (None if token.text == ";" else left), []
    yield from [Term(left, factors, "")] if left else []


def _tokens(sheet: Sheet) -> Iterator[Token]:
    for number, line in sheet.filled():
        for match in _TOKEN.finditer(line):
            if match.lastgroup == "open":
                raise sheet.error(f"this {match[0]} is never closed", number, line[match.start() :])
            if match.lastgroup != "comment":
                yield Token(number, match.lastgroup, match[0])


def _product(
    factors: list[Token], has_words: bool, sheet: Sheet, grammar: Grammar
) -> tuple[list[Token], Weight]:
    """An alternative's symbols, and the product of its coefficients."""
    numbers = [token for token in factors if token.is_number]
    # Quotes are for words where a bare number shows that coefficients need none.
    numbers = [token for token in numbers if token.text[0] != '"'] or numbers
    if has_words:
        numbers[1:] = [token for token in numbers[1:] if not token.text.strip('"').isdigit()]
    weight = NO_NUMBER
    for line, _, text in numbers:
        try:
            top, bottom = grammar.weights[text.strip('"')]
            weight = weight[0] * top, weight[1] * bottom
            if max(weight).bit_length() > MAX_NUMBER_BITS:
                raise too_long()
        except ExactPSJSError as error:
            raise sheet.located(error, line) from None
    coefficients = set(map(id, numbers))
    return [token for token in factors if id(token) not in coefficients], weight
