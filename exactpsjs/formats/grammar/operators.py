"""Finds EBNF's operators, which have no probability, in the *shape* of an alternative.

The shape is its text with one character, NAME or QUOTED, for each nonterminal and each quoted word.
"""

import re

from ...errors import shorten
from .rules import NAME, QUOTED

_OPERAND = f"[{NAME}{QUOTED}]"
_COUNT = r"\{\s*(?:\d+\s*,?\s*\d*|,\d+)\s*\}"
# In `<e>+<e>` the sign has an operand on both sides, so it is a word.
POSTFIX = rf"[{NAME}{QUOTED})\]]([*+?](?=[\s)\]|;]|$)|\?(?={_OPERAND}[^:]*$)|{_COUNT})"
_SPACED_POSTFIX = rf"^{_OPERAND}\s+([*+?])$|{_OPERAND}\s+({_COUNT}|\?$)"
# An ellipsis, ABNF's `1*<a>`, and an operator on a bare word.
_RARE = rf"{NAME}\s*(\.\.\.|…)$|(?<!\S)(1\*|\d\*\d+){NAME}|[^\W\d]([*+]|{_COUNT})(?!\S)"
_BRACKETS = rf"(?<!\w)(?:(\[)[^\[\]]*{_OPERAND}[^\[\]]*\]|(\{{)(?!:)[^{{}}]*{_OPERAND}[^{{}}]*\}})"
_BESIDE_QUOTES = rf"[{NAME}{QUOTED})]([*+?])|(\*){_OPERAND}|([*+?])$|([*+?])\s+{QUOTED}|{QUOTED}\s+([*+?])"


def operator_in(shape: str, words_are_quoted: bool) -> str | None:
    for pattern in (POSTFIX, _SPACED_POSTFIX, _RARE, _BRACKETS, *[_BESIDE_QUOTES] * words_are_quoted):
        if len(shape) > 1 and (match := re.search(pattern, shape)):
            return next(filter(None, match.groups()))
    return None


def open_group(shapes: list[str]) -> str | None:
    """A bracket that opens in one alternative and closes in a later one, as in `a (b | c)`."""
    for opening, closing in ("()", "[]", "{}"):
        balances = [shape.count(opening) - shape.count(closing) for shape in shapes if len(shape) > 1]
        opened = next((at for at, balance in enumerate(balances) if balance > 0), None)
        if opened is not None and min(balances[opened:]) < 0:
            return opening
    return None


def repetition(operator: str, alternative: str) -> str:
    return (
        f"the {operator} in {shorten(alternative, 60)} would be a word, and looks like an operator of "
        "repetition, option or grouping, which has no probability; write it out as a rule with "
        "alternatives, or put it in quotes if it is a word"
    )
