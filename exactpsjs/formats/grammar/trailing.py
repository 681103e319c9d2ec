"""The probability after the rule: bare, in brackets, or after `;`, `#`, `:` or `,`. Words need no quotes."""

import re
from collections import Counter
from functools import partial

from .arrows import joined_lines, read_rules
from .rules import Grammar, Symbols
from .sheet import Misread, Sheet
from .weights import EXPRESSION_PATTERN, NUMBER_PATTERN

_NUMBER = f"(?P<number>{NUMBER_PATTERN})"
_STYLES = {
    "[0.5]": rf"\[\s*{_NUMBER}\s*\][;,.]?",
    "(0.5)": rf"\(\s*{_NUMBER}\s*\)",
    "; 0.5": rf";\s*{_NUMBER}",
    "# 0.5": rf"#\s*{_NUMBER}",
    ": 0.5": rf"(?<!\S):\s*{_NUMBER}",
    ", 0.5": rf"(?<=\S)[,:]\s+{_NUMBER}",
    "0.5": rf"(?<!\S){_NUMBER}",
}
BRACKETS, GLUED, BARE = "[0.5]", ", 0.5", "0.5"
# A probability is followed by the next alternative, a comment, or nothing.
ENDINGS = {name: re.compile(rf"{style}\s*(?:\||#.*|//.*|$)") for name, style in _STYLES.items()}
# A probability with a parameter. It has no style of its own, since `[i]` may be a word.
EXPRESSION_ENDING = re.compile(
    rf"\[\s*(?P<number>{NUMBER_PATTERN}|{EXPRESSION_PATTERN})\s*\][;,.]?\s*(?:\||#.*|//.*|$)"
)
_COMMENT = re.compile(r"\s(?:#|//)\s*[^\W\d].*")
_UNMARKED = re.compile(r"([^][()|;#:,]+)\s(0?\.[0-9]+|1\.0+)")


def style_of(line: str) -> str | None:
    """How the first probability after a rule is written, if there is one."""
    found = [(match.end("number"), name) for name, end in ENDINGS.items() if (match := end.search(line))]
    # In `CD -> 12 # 0.5` the # is no comment, so a marked number goes before a bare one.
    # A comment may well end in `count: 12`, so that mark counts only on the first number.
    marked = [(end, name) for end, name in found if name != BARE and (name != GLUED or end == min(found)[0])]
    return min(marked or found)[1] if found else None


def commonest_style(lines: list[str]) -> str:
    styles = Counter(filter(None, map(style_of, lines)))
    return (
        styles.most_common(1)[0][0]
        if styles
        else BRACKETS
        if any(map(EXPRESSION_ENDING.search, lines))
        else BARE
    )


def moved_last(lead: str, rest: str) -> str:
    """A rule whose `[probability]` stands before it, as if that stood after it."""
    if not lead.startswith("["):
        raise Misread("a number stands before this rule, and the file's probabilities stand after the rules")
    return f"{rest} {lead.strip()}"


def read(sheet: Sheet, grammar: Grammar) -> None:
    read_rules(sheet, grammar, partial(_parse, commonest_style(sheet.sample())), joined_lines(sheet))


def _parse(style: str, lead: str, rest: str, lefts: frozenset[str]) -> list[tuple[Symbols, str | None]]:
    rest = moved_last(lead, rest) if lead else rest
    alternatives: list[tuple[Symbols, str | None]] = []
    offset = 0
    while ending := (EXPRESSION_ENDING if style == BRACKETS else ENDINGS[style]).search(rest, offset):
        symbols = rest[offset : ending.start()].split()
        if len(symbols) > 1 and "|" in symbols and "|" not in lefts:
            break
        alternatives.append((tuple(symbols), ending["number"].strip()))
        offset = ending.end()
        if offset == len(rest):
            return alternatives
    if unmarked := _UNMARKED.fullmatch(rest):
        # One line has lost the mark that the others have.
        return [(tuple(unmarked[1].split()), unmarked[2])]
    if ending is None and not alternatives and style_of(rest) in (None, BARE):
        return [
            (tuple(right.split()), None) for right in re.split(r"(?<!\S)\|(?!\S)", _COMMENT.sub("", rest))
        ]
    raise Misread(
        f"expected a probability after each right side, as in `A -> B {style}`", rest[offset:].strip()
    )
