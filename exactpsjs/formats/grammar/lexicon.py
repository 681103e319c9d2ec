"""A lexicon as a table: `TAG word 0.25`, or a word and then its tags, `word<tab>TAG 3/12<tab>TAG 1/7`."""

import re

from ...errors import ExactPSJSError, InputError, Place
from .arrows import Outline, split_rule
from .rules import ONE_WORD, Grammar
from .sheet import Misread, Sheet

_ENDS_IN_NUMBER = re.compile(r"\s[-+]?\.?[0-9]\S*(?:\s+#.*)?$")
_NUMBER_BEFORE_COMMENT = re.compile(r"(\S+\s+\S+\s+\.?[0-9]\S*)\s+#")


def is_table(sheet: Sheet) -> bool:
    """Whether the lexicon is a table. Any other holds rules, in the dialect of the first file."""
    sample = sheet.sample()
    if not any(sheet.filled()):
        raise InputError("the lexicon is empty", Place(sheet.name, 1, 1))
    return 2 * sum(bool(_ENDS_IN_NUMBER.search(line)) and not split_rule(line) for line in sample) >= len(
        sample
    )


def read(sheet: Sheet, grammar: Grammar) -> None:
    entries = _entries_after_word if _is_word_first(sheet, grammar) else _entry_after_tag
    outline = Outline(sheet, grammar)
    for number, line in sheet.filled():
        try:
            weighted = [(tag, grammar.weights[weight]) for tag, weight in entries(line)]
        except ExactPSJSError as error:
            if outline.take(line, number):
                continue
            raise sheet.located(error, number) from None
        for tag, weight in weighted:
            if line[0] == "#" and tag not in grammar.rules and line.startswith(tag):
                grammar.doubtful.add(tag)
            grammar.add(tag, ONE_WORD, weight, sheet, number)


def _is_word_first(sheet: Sheet, grammar: Grammar) -> bool:
    """The tags are in the column that holds more of the symbols that the rules use."""
    used = grammar.used()
    rows = [fields for line in sheet.lines if len(fields := line.split(None, 2)) > 2]
    first, second = (len(used.intersection([row[column] for row in rows])) for column in (0, 1))
    return second > first or (second == first and grammar.weighted)


def _entry_after_tag(line: str) -> list[tuple[str, str]]:
    commented = _NUMBER_BEFORE_COMMENT.match(line)
    fields = (commented[1] if commented else line).split()
    if len(fields) < 3 or (line[0] == "#" and len(fields) > 3 and "\t" not in line):
        raise Misread("expected a tag, a word and a probability")
    return [(fields[0], fields[-1])]


def _entries_after_word(line: str) -> list[tuple[str, str]]:
    # A word may hold spaces if a tab ends it.
    fields = line.partition("\t")[2].split()
    if not fields or len(fields) % 2:
        fields = line.split()[1:]
    if not fields or len(fields) % 2 or (line[0] == "#" and "\t" not in line and fields[0] != "#"):
        raise Misread("expected a word, and then pairs of a tag and a weight")
    return list(zip(fields[::2], fields[1::2]))
