"""The signs that a rule read as plain BNF is in a richer notation."""

import re
from collections.abc import Iterator

from ...errors import shorten
from .bnf_syntax import Rule, Token, shape_of, text_of
from .operators import open_group, operator_in, repetition
from .rules import EMPTY_SPELLINGS, NAME, QUOTED, Sign
from .sheet import Sheet
from .signs import is_like_weight, weight_as_word
from .weights import NUMBER_PATTERN

# One alternative that stands for many: `a | ... | z`, and PonyGE's range.
_MANY = re.compile(r"\.\.+|…|GE_RANGE:.*")
_MARKS = rf"[^\w\s{NAME}{QUOTED}]*"
# The marks around a number at either end of an alternative.
_NUMBER_LAST = re.compile(rf"(?:\s(?=\d)|(?P<mark>[^\w\s{NAME}{QUOTED}.])){NUMBER_PATTERN}\s*{_MARKS}$")
_NUMBER_FIRST = re.compile(rf"^(?P<mark>[^\w\s{NAME}{QUOTED}.-])\s*{NUMBER_PATTERN}")


def rule_signs(rule: Rule, lefts: set[str], is_quoted: bool, sheet: Sheet) -> Iterator[Sign]:
    first, *others = rule.alternatives
    if not first and others and others[0] and others[0][0].line > rule.line:
        message = "the first bar may follow an empty alternative, or only line the others up"
        yield Sign(f'{message}; write "" before it, or drop it', sheet, rule.line + 1, "|")
    shapes = [shape_of(tokens) for tokens in rule.alternatives]
    if opening := open_group(shapes):
        yield Sign(repetition(opening, f"the rule of {rule.left}"), sheet, rule.line, opening)
    # Among words alone, it matters little how likely each one is.
    has_names = any(NAME in shape for shape in shapes)
    if others and has_names and _are_all_numbered(shapes):
        yield Sign(weight_as_word(f"the number in each alternative of {rule.left}"), sheet, rule.line)
    for tokens, shape in zip(rule.alternatives, shapes):
        line, text = tokens[0].line if tokens else rule.line, text_of(tokens)
        if operator := operator_in(shape, is_quoted):
            yield Sign(repetition(operator, text), sheet, line, text)
        if has_names and _MANY.fullmatch(shape):
            yield Sign(f"{text} would be one alternative; write out those it stands for", sheet, line, text)
        chunks = text_of([token for token in tokens if token.kind != "quoted"]).split()
        if len(tokens) > 1 and {"*", "+", "-", "/"}.isdisjoint(chunks):
            yield from (
                Sign(weight_as_word(chunk), sheet, line, chunk) for chunk in chunks if is_like_weight(chunk)
            )
        for word in (token.text for token in tokens if token.kind == "bare" and token.text[:-1] in lefts):
            yield from [Sign(repetition(word[-1], text), sheet, line, word)] * (word[-1] in "*+?")
        yield from _name_signs(tokens, lefts, rule.left.startswith("<"), sheet)


def _are_all_numbered(shapes: list[str]) -> bool:
    if any(re.search(r"(?<!\S)0(?!\S)", shape) for shape in shapes):
        return False  # Nobody writes the weight 0, so these are digits.
    for pattern in (_NUMBER_LAST, _NUMBER_FIRST):
        matches = list(filter(None, map(pattern.search, shapes)))
        if len(matches) == len(shapes) and len({match["mark"] for match in matches}) == 1:
            return True
    return False


def _name_signs(tokens: list[Token], lefts: set[str], names_are_marked: bool, sheet: Sheet) -> Iterator[Sign]:
    for kind, text, line, _ in tokens if names_are_marked else ():
        if kind == "name" and text not in lefts and not (len(tokens) == 1 and text in EMPTY_SPELLINGS):
            message = f"{shorten(text)} has no rules, so it would never finish"
            yield Sign(f"{message}; give it some, or put it in quotes", sheet, line, text)
        elif kind == "quoted" and lefts.intersection(re.findall("<[^<>]+>", text)):
            message = f"{shorten(text)} would be one word, and holds a nonterminal"
            yield Sign(f"{message}; take that out of the quotes", sheet, line, text)
        elif (
            kind == "bare"
            and (name := re.search(r"[$@#%{\[]([^\W\d][\w-]*)", text))
            and f"<{name[1]}>" in lefts
        ):
            yield Sign(
                f"{shorten(text)} would be a word; write <{name[1]}> for the nonterminal", sheet, line, text
            )
