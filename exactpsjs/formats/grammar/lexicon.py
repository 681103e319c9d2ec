"""The files of `--lexicon`.

One is a table, `TAG word 0.25` or `word<tab>TAG 3/12<tab>TAG 1/7`, or holds rules as the first file does.
"""

import re
from collections import Counter
from collections.abc import Callable

from ...errors import ExactPSJSError, InputError, Place
from .arrows import Outline, split_rule
from .rules import ONE_WORD, WORD, Grammar, Sign, may_be_word
from .sheet import Misread, Sheet

_ENDS_IN_NUMBER = re.compile(r"\s[-+]?\.?[0-9]\S*(?:\s+#.*)?$")
_NUMBER_BEFORE_COMMENT = re.compile(r"(\S+\s+\S+\s+\.?[0-9]\S*)\s+#")


def read_all(sheets: list[Sheet], grammar: Grammar, add_rules: Callable[[Sheet, Grammar], None]) -> None:
    # For each file of rules, where its rules stand in each row.
    spans: list[dict[str, range]] = []
    # Which column of a table has the tags shows only once all the rules are known.
    tables = {sheet: _is_table(sheet) for sheet in sheets}
    for sheet in sorted(sheets, key=tables.__getitem__):
        if tables[sheet] and (grammar.dialect != "table" or _is_word_first(sheet, grammar)):
            _read_table(sheet, grammar)
        else:
            before = {left: len(row) for left, row in grammar.rules.items()}
            add_rules(sheet, grammar)
            spans.append({left: range(before.get(left, 0), len(row)) for left, row in grammar.rules.items()})
    for span in spans:
        _mark_words(span, grammar)


def _mark_words(span: dict[str, range], grammar: Grammar) -> None:
    """A lone symbol is a word, unless it has rules and its file builds phrases too."""
    rules = grammar.rules
    places = [(left, at, rules[left][at][0]) for left, ats in span.items() for at in ats]
    has_phrases = any(len(right) > 1 and not rules.keys().isdisjoint(right) for _, _, right in places)
    for left, at, right in places:
        name = right[0] if len(right) == 1 else WORD
        if may_be_word(name, rules) and not (has_phrases and name in rules and name != left):
            rules[left][at] = (grammar.word(name),), rules[left][at][1]


def _is_table(sheet: Sheet) -> bool:
    """Whether the lexicon is a table. Any other holds rules, in the dialect of the first file."""
    sample = sheet.sample()
    if not any(sheet.filled()):
        raise InputError("the lexicon is empty", Place(sheet.name, 1, 1))
    return 2 * sum(bool(_ENDS_IN_NUMBER.search(line)) and not split_rule(line) for line in sample) >= len(
        sample
    )


def _read_table(sheet: Sheet, grammar: Grammar) -> None:
    entries = _entries_after_word if _is_word_first(sheet, grammar) else _entry_after_tag
    outline = Outline(sheet, grammar)
    # Most words are rare, and so share their tag and weight with many others.
    first_lines: dict[str, int] = {}
    known: set[tuple[str, str]] = set()
    found: list[tuple[str, str]] = []
    for number, line in sheet.filled():
        try:
            word, pairs = entries(line)
            new = () if known.issuperset(pairs) else [(tag, grammar.weights[text]) for tag, text in pairs]
        except ExactPSJSError as error:
            if outline.take(line, number):
                continue
            raise sheet.located(error, number) from None
        for tag, _ in new:
            if (
                line[0] == "#"
                and line.startswith(tag)
                and tag not in grammar.rules
                and tag not in first_lines
            ):
                grammar.doubtful.add(tag)
            first_lines.setdefault(tag, number)
        known.update(pairs if new else ())
        grammar.words.add(word)
        found += pairs
    if "α" not in grammar.words and (empty := grammar.words & {"ε", "<eps>", "<epsilon>", "<empty>"}):
        grammar.miscount = Sign(
            f"{min(empty)} may be a word or none; write it as a rule", sheet, 1, min(empty)
        )
    for (tag, text), count in Counter(found).items():
        top, bottom = weight = grammar.weights[text]
        grammar.add(tag, ONE_WORD, weight if count == 1 else (count * top, bottom), sheet, first_lines[tag])
        grammar.merged += count - 1


def _is_word_first(sheet: Sheet, grammar: Grammar) -> bool:
    """The tags are in the column that holds more of the symbols that the rules use."""
    used = grammar.used()
    rows = [fields for line in sheet.lines if len(fields := line.split(None, 2)) > 2]
    first, second = (len(used.intersection([row[column] for row in rows])) for column in (0, 1))
    return second > first or (second == first and grammar.weighted)


def _entry_after_tag(line: str) -> tuple[str, list[tuple[str, str]]]:
    commented = _NUMBER_BEFORE_COMMENT.match(line)
    fields = (commented[1] if commented else line).split()
    if len(fields) < 3 or (line[0] == "#" and len(fields) > 3 and "\t" not in line):
        raise Misread("expected a tag, a word and a probability")
    return " ".join(fields[1:-1]), [(fields[0], fields[-1])]


def _entries_after_word(line: str) -> tuple[str, list[tuple[str, str]]]:
    # A word may hold spaces if a tab ends it.
    word, _, rest = line.partition("\t")
    fields = rest.split()
    if not fields or len(fields) % 2:
        word, *fields = line.split()
    if not fields or len(fields) % 2 or (line[0] == "#" and "\t" not in line and fields[0] != "#"):
        raise Misread("expected a word, and then pairs of a tag and a weight")
    return word, list(zip(fields[::2], fields[1::2]))
