"""What the dialects with an arrow share: the rule's two sides, and the lines that are not rules."""

import re
from collections.abc import Callable, Container, Iterable, Iterator

from ...clock import checkpoint
from ...errors import ExactPSJSError, shorten
from .rules import Grammar, Symbols, may_be_word
from .sheet import COMMENT_MARKS, Sheet
from .weights import NO_NUMBER, NUMBER_PATTERN

# Its number, the numbers before the left side, the left side, and all that follows the arrow.
RuleLine = tuple[int, str, str, str]
# From the numbers before a rule, the text after its arrow and the file's left sides,
# to each right side with the text of its number, if it has one.
Parser = Callable[[str, str, frozenset[str]], Iterable[tuple[Symbols, str | None]]]

ARROWS = ("->", "-->", "→")
_ARROW = r"-+>|[→⟶]"
_LEAD = rf"((?:\[?{NUMBER_PATTERN}\]?\s+){{0,3}})"
# An arrow between spaces goes first, since a name such as NP|<-LRB-> holds one that is not.
_SPACED = re.compile(rf"{_LEAD}(\S+)\s+({_ARROW})(?:\s+|$)(.*)")
_BRACKETED_NAME = r"(?:[^\s<>→]*+<[^\s>]*+>)++"
_TIGHT = re.compile(rf"{_LEAD}({_BRACKETED_NAME}|-[^\s-]+-|\S+?)\s*((?<!--)(?:{_ARROW}))\s*(.*)")

_START = re.compile(
    r"%\s*start\s+(\S+)(?:\s+#.*)?|Grammar with \d+ productions \(start state = (\S+)\)", re.IGNORECASE
)
START_WITH_SHARE = re.compile(rf"(\S+?)\s*;\s*{NUMBER_PATTERN}(?:\s+#.*)?")
_LONE_NAME = re.compile(r"(\S+)(?:\s+#.*)?")
_LEXICON_WORDS = {"lexicon", "lexical", "vocabulary", "words", "terminals", "dictionary"}
_HEADING_WORDS = _LEXICON_WORDS | {
    *("grammar", "rules", "productions", "syntax", "syntactic", "phrasal", "nonterminals"),
    *("pcfg", "unary", "binary", "start", "symbol", "symbols", "the"),
}


def split_rule(line: str) -> tuple[str, str, str, str] | None:
    """A stripped line as the numbers before its left side, the left side, the arrow and the rest."""
    match = _SPACED.match(line) or _TIGHT.match(line)
    return None if match is None else (match[1], match[2], match[3], match[4])


def read_rules(sheet: Sheet, grammar: Grammar, parse: Parser, texts: Iterable[tuple[int, str]]) -> None:
    """Adds the rules in `texts`, which are the sheet's lines with their numbers."""
    outline = Outline(sheet, grammar)
    lines = list(_rule_lines(texts, outline))
    lefts = frozenset([line[2] for line in lines]).union(grammar.rules)
    outline.finish(lefts)
    lexical = outline.lexical_lines()
    rules, weights = grammar.rules, grammar.weights
    for number, lead, left, rest in lines:
        if number % 1024 == 0:
            checkpoint()
        commented = left[0] == "#" and not lead
        try:
            for symbols, text in parse(lead, rest, lefts):
                right = symbols
                if number in lexical and len(symbols) == 1 and may_be_word(symbols[0], lefts):
                    right = (grammar.word(symbols[0]),)
                if text is None:
                    if not commented or grammar.weighted:
                        grammar.add(left, right, NO_NUMBER, sheet, number)
                elif left in rules:
                    rules[left].append((right, weights[text]))
                else:
                    grammar.add(left, right, weights[text], sheet, number)
        except ExactPSJSError as error:
            if not commented:
                raise sheet.located(error, number) from None
        if commented or (left.startswith("//") and left != "//" and not grammar.starts_first):
            grammar.doubtful.add(left)


def _rule_lines(lines: Iterable[tuple[int, str]], outline: "Outline") -> Iterator[RuleLine]:
    for number, line in lines:
        parts = line.split(None, 2)
        if len(parts) == 3 and parts[1] in ARROWS and line[0] != "/":
            yield number, "", parts[0], parts[2]
        elif (not line.startswith("//") or outline.sheet.nltk_loads) and (rule := split_rule(line)):
            yield number, rule[0], rule[1], rule[3]
        elif not outline.take(line, number):
            message = f"expected a rule with an arrow, found {shorten(line, 40)!r}"
            raise outline.sheet.error(message, number)


def joined_lines(sheet: Sheet) -> Iterable[tuple[int, str]]:
    """The lines, where a rule goes on after a backslash, or before a `|`."""
    if "\\" not in sheet.text and not re.search(r"\n[ \t]*\|", sheet.text):
        return sheet.filled()
    groups: list[tuple[int, list[str]]] = []
    opening = ""
    unfinished = False
    for number, line in sheet.filled():
        if line[0] == "#" and (unfinished or not split_rule(line)):
            continue
        piece = line.removesuffix("\\")
        if unfinished:
            groups[-1][1].append(piece)
        elif opening and line[0] == "|" and not _SPACED.match(line):
            # A rule of its own, since the line before may end in a comment.
            groups.append((number, [opening, piece[1:]]))
        else:
            groups.append((number, [piece]))
            if line[0] != "#" and (rule := split_rule(line)):
                opening = f"{rule[1]} ->"
        unfinished = piece != line and line[0] != "#"
    return [(number, line) for number, pieces in groups if (line := " ".join(pieces).strip())]


class Outline:
    """The comments, headings and declarations of the start."""

    def __init__(self, sheet: Sheet, grammar: Grammar) -> None:
        self.sheet, self.grammar = sheet, grammar
        self.first_line = next((n for n, line in sheet.filled() if not line.startswith(COMMENT_MARKS)), 0)
        self.lone_name: str | None = None
        # For each heading's line, whether it opens a lexicon.
        self.headings = {0: False}

    def take(self, line: str, number: int) -> bool:
        """Records a line that is not a rule, if it is anything else that a grammar may hold."""
        if declared := _START.fullmatch(line):
            name = declared[1] or declared[2]
            self.grammar.starts = {name: self.sheet.place(number)}
        elif line.startswith(COMMENT_MARKS) or not line.strip("-=*_%~ "):
            pass
        elif shared := START_WITH_SHARE.fullmatch(line):
            self.grammar.starts[shared[1]] = self.sheet.place(number)
        elif number == self.first_line and not self.sheet.is_lexicon and (lone := _LONE_NAME.fullmatch(line)):
            self.lone_name = lone[1]
        else:
            return self._take_heading(line, number)
        return True

    def _take_heading(self, line: str, number: int) -> bool:
        words = set(re.findall(r"\w+", line.lower()))
        if not words or not words <= _HEADING_WORDS or line.startswith("%"):
            return False
        self.headings[number] = not words.isdisjoint(_LEXICON_WORDS)
        return True

    def finish(self, lefts: Container[str]) -> None:
        """Settles whether a lone name on the first line is the start or a heading."""
        name = self.lone_name
        if name and (name in lefts or not self._take_heading(name, self.first_line)):
            self.grammar.starts = self.grammar.starts or {name: self.sheet.place(self.first_line)}

    def lexical_lines(self) -> set[int]:
        """The numbers of the lines under a heading such as `Lexicon`, where a lone symbol is a word."""
        starts = sorted(self.headings)
        sections = zip(starts, [*starts[1:], len(self.sheet.lines) + 1])
        return {number for start, end in sections if self.headings[start] for number in range(start, end)}
