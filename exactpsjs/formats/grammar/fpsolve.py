"""FPsolve's systems of equations, `<A> ::= 0.5 <B> <C> | 0.5 ;`."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...errors import ExactPSJSError, shorten
from .rules import WORD, Grammar
from .sheet import Sheet
from .weights import NUMBER, Weight

_TOKEN = re.compile(
    r'<(?P<name>[^<>]+)>|(?P<mark>::=|[|;])|(?P<comment>#.*|//.*)|"[^"]*"|[^\s<|;"]+|(?P<open>\S)'
)


class _Token(NamedTuple):
    line: int
    kind: str | None
    text: str


def read(sheet: Sheet, grammar: Grammar) -> None:
    grammar.marks_words = True
    tokens = _tokens(sheet)
    for left in tokens:
        sign = next(tokens, left)
        if left.kind != "name" or sign.text != "::=":
            raise sheet.error(f"expected <NAME> ::=, found {shorten(left.text, 40)!r}", left.line, left.text)
        factors: list[_Token] = []
        for token in tokens:
            if token.kind != "mark":
                factors.append(token)
                continue
            if token.text == "::=":
                raise sheet.error(f"the rule of {shorten(left.text)} does not end in ;", left.line, left.text)
            grammar.add(left.text[1:-1], *_product(factors, sheet, grammar), sheet, left.line)
            factors = []
            if token.text == ";":
                break
        else:
            raise sheet.error(f"the rule of {shorten(left.text)} does not end in ;", left.line, left.text)


def _tokens(sheet: Sheet) -> Iterator[_Token]:
    for number, line in sheet.filled():
        for match in _TOKEN.finditer(line):
            if match.lastgroup == "open":
                raise sheet.error(f"this {match[0]} is never closed", number, line[match.start() :])
            if match.lastgroup != "comment":
                yield _Token(number, match.lastgroup, match[0])


def _product(factors: list[_Token], sheet: Sheet, grammar: Grammar) -> tuple[tuple[str, ...], Weight]:
    """An alternative's symbols, and its coefficient, which is 1 if it is left out."""
    symbols, weight = [], None
    for line, kind, text in factors:
        if kind == "name":
            symbols.append(text[1:-1])
        elif not NUMBER.fullmatch(text.strip('"')):
            symbols.append(WORD)
        elif weight is None:
            try:
                weight = grammar.weights[text.strip('"')]
            except ExactPSJSError as error:
                raise sheet.located(error, line) from None
        elif text.startswith('"'):
            symbols.append(WORD)
        else:
            raise sheet.error("this alternative has two probabilities; is a | missing?", line, text)
    return tuple(symbols), weight or (1, 1)
