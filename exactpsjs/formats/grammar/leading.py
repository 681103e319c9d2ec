"""The number before the rule: probabilities, the weights of `.lt`, and those of `.gr`, which has no arrow."""

import re
from collections import defaultdict
from fractions import Fraction
from functools import partial

from ...errors import ExactPSJSError, shorten
from .arrows import Outline, read_rules, split_rule
from .rules import Grammar, Sign, Symbols
from .sheet import Misread, Sheet
from .weights import NUMBER

_TAG_FIELD = 3
_SLASHED_COMMENT = re.compile(r"(?<=\s)//.*\S.*")


def read_probabilities(sheet: Sheet, grammar: Grammar) -> None:
    read_rules(sheet, grammar, _parse_probability, sheet.filled())


def _parse_probability(lead: str, rest: str, lefts: frozenset[str]) -> list[tuple[Symbols, str | None]]:
    if len(lead.split()) > 1:
        raise Misread("expected one probability before the rule; --format lt reads optional weights")
    return [(_one_right_side(rest, lefts, hash_is_word=False), lead.strip().strip("[]") or None)]


def read_lt(sheet: Sheet, grammar: Grammar) -> None:
    grammar.weighted = True
    read_rules(sheet, grammar, partial(_parse_weight, hash_is_word=True), sheet.filled())


def _parse_weight(
    lead: str, rest: str, lefts: frozenset[str], hash_is_word: bool
) -> list[tuple[Symbols, str | None]]:
    return [(_one_right_side(rest, lefts, hash_is_word), lead.split()[0].strip("[]") if lead else None)]


def _one_right_side(text: str, lefts: frozenset[str], hash_is_word: bool) -> Symbols:
    symbols = _before_comment(text, lefts, hash_is_word).split()
    if "|" in symbols[1:-1] and "|" not in lefts:
        raise Misread("this format has one right side a line, so | cannot part alternatives", "|")
    return tuple(symbols)


def _before_comment(text: str, lefts: frozenset[str], hash_is_word: bool = False) -> str:
    """A right side without its comment.

    A `#` is a symbol if only nonterminals follow it, and if it comes first, has rules or `hash_is_word`.
    """
    if "//" in text:
        text = _SLASHED_COMMENT.sub("", text)
    if "#" not in text:
        return text
    tokens = text.split()
    last_word = max(
        (at for at, token in enumerate(tokens) if token not in lefts and token != "#"), default=-1
    )
    offset = 0
    for at, token in enumerate(tokens):
        offset = text.index(token, offset)
        head, mark, _ = token.partition("#")
        if token == "#":
            if at < last_word or not (at == 0 or hash_is_word or "#" in lefts):
                return text[:offset]
        elif mark and token not in lefts and (not head or head in lefts):
            return text[: offset + len(head)]
        offset += len(token)
    return text


def read_gr(sheet: Sheet, grammar: Grammar) -> None:
    grammar.weighted = True
    sample = sheet.sample()
    if 2 * sum(split_rule(line) is not None for line in sample) > len(sample):
        read_rules(sheet, grammar, partial(_parse_weight, hash_is_word=False), sheet.filled())
        return
    grammar.in_columns = True
    lines, lefts = _gr_lines(sheet, grammar)
    rights = {number: _before_comment(rest, lefts).rstrip() for number, _, _, rest in lines}
    tags = _drop_tags(sheet, grammar, rights, lefts)
    for number, weight, left, _ in lines:
        symbols = tuple(rights[number].split())
        try:
            grammar.add(left, symbols, grammar.weights[weight], sheet, number)
        except ExactPSJSError as error:
            raise sheet.located(error, number) from None
    if len(tags) == len(lines) and all(re.fullmatch(r"[01]?\.[0-9]+|1", tag) for tag in tags.values()):
        grammar.signs += _probabilities_as_tags(lines, tags, sheet, grammar)


def _probabilities_as_tags(
    lines: list[tuple[int, str, str, str]], tags: dict[int, str], sheet: Sheet, grammar: Grammar
) -> list[Sign]:
    """The fourth fields sum to 1 for each left side, and the weights say something else."""
    tag_sums, weight_sums = defaultdict[str, float](float), defaultdict[str, Fraction](Fraction)
    for number, weight, left, _ in lines:
        tag_sums[left] += float(tags[number])
        weight_sums[left] += Fraction(*grammar.weights[weight])
    for number, weight, left, _ in lines if all(abs(total - 1) < 0.02 for total in tag_sums.values()) else ():
        if abs(Fraction(*grammar.weights[weight]) / (weight_sums[left] or 1) - float(tags[number])) > 0.01:
            message = (
                f"{tags[number]} would be a tag, and looks like the probability; keep one column of numbers"
            )
            return [Sign(message, sheet, number, tags[number])]
    return []


def _gr_lines(sheet: Sheet, grammar: Grammar) -> tuple[list[tuple[int, str, str, str]], frozenset[str]]:
    """Each rule's line number, weight, left side and rest, and all the left sides."""
    outline = Outline(sheet, grammar)
    lines = []
    for number, line in sheet.filled():
        weight, *sides = line.split(None, 2)
        if sides and NUMBER.fullmatch(weight):
            lines.append((number, weight, sides[0], "".join(sides[1:])))
        elif not outline.take(line, number):
            raise sheet.error(f"expected a weight and a rule, found {shorten(line, 40)!r}", number)
    lefts = frozenset([line[2] for line in lines]).union(grammar.rules)
    outline.finish(lefts)
    return lines, lefts


def _drop_tags(
    sheet: Sheet, grammar: Grammar, rights: dict[int, str], lefts: frozenset[str]
) -> dict[int, str]:
    """Cuts off and returns each fourth tab-separated field, unless the file puts tabs between its symbols."""
    fourths = {}
    for number, right in rights.items():
        before, _, last = right.rpartition("\t")
        if before and "\t" not in before.strip():
            head = sheet.lines[number - 1].strip().split("\t", 2)
            if len(head) == _TAG_FIELD and head[2].lstrip().startswith(right):
                fourths[number] = before, last.strip()
    # The lexicon is not read yet, so any name may have its rules there.
    named = [
        number
        for number, (_, last) in fourths.items()
        if not lefts.isdisjoint(last.split()) or (grammar.has_lexicon and not last[:1].isdigit())
    ]
    if not any(len(before.split()) > 1 for before, _ in fourths.values()):
        if named:
            return {}
        for number, (_, last) in fourths.items():
            if not NUMBER.fullmatch(last):
                message = f"{shorten(last)} is read as a tag, and may be a word; put spaces between symbols"
                grammar.doubts.append(Sign(message, sheet, number))
    if named:
        symbol = shorten(fourths[named[0]][1])
        grammar.notes.append(f"the fourth field is a tag, also on line {named[0]}, where it is {symbol}")
    rights.update({number: before for number, (before, _) in fourths.items()})
    return {number: last for number, (_, last) in fourths.items()}
