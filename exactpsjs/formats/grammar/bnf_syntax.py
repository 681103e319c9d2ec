"""Splits a BNF file, or one with arrows and bars, into rules, alternatives and tokens."""

import itertools
import re
from collections.abc import Container, Iterator
from typing import NamedTuple

from ...clock import checkpoint
from ...errors import shorten
from .arrows import Outline
from .rules import NAME, QUOTED, Grammar, Sign, Symbols
from .sheet import Sheet
from .signs import TWO_BARS

_TOKEN_PATTERN = (
    r"\s*(?:(?P<name><[^<>|\s\"](?:[^<>|\"]*[^<>|\s\"])?>)|(?P<quoted>DOUBLE|(?<!\w)(?:SINGLE|CURLY)(?!\w))"
    r"|(?P<bar>\|)|(?P<end>;+)|(?P<comment>(?<!\S)(?:#|//).*)|(?P<open>\")"
    r"|(?P<bare>.[^\s<|;\"']*(?:(?<=\w)'[^\s<|;\"']*)*))"
)
# A word processor's quotes, which need not face each other. With a space inside, they are words themselves.
_CURLY = r"[“”](?:(?!\s)[^“”<]+(?<!\s))?[“”]|[‘’](?:(?!\s)[^‘’<]+(?<!\s))?[‘’]"
_WITH_ESCAPES, _WITHOUT_ESCAPES = (
    re.compile(_TOKEN_PATTERN.replace("DOUBLE", double).replace("SINGLE", single).replace("CURLY", _CURLY))
    for double, single in ((r'"(?:[^"\\]|\\.)*"', r"'(?:[^'\\]|\\.)*'"), (r'"[^"]*"', r"'[^']*'"))
)
_BLOCK_COMMENT = re.compile(
    r"""^[ \t]*\(\*\s.*?\*\)|(?<!\S)/\*[*\s].*?\*/|("[^"\n]*"|'[^'\n]*')""", re.DOTALL | re.MULTILINE
)


class Token(NamedTuple):
    kind: str
    text: str
    line: int
    is_spaced: bool  # A space or the start of the line comes before it.


class Rule(NamedTuple):
    left: str
    line: int
    alternatives: list[list[Token]]


def text_of(tokens: list[Token]) -> str:
    return "".join(" " * token.is_spaced + token.text for token in tokens).strip()


def spelling_of(tokens: list[Token]) -> Symbols:
    return tuple({"name": NAME, "quoted": QUOTED}.get(token.kind, token.text) for token in tokens)


def shape_of(tokens: list[Token]) -> str:
    return "".join(" " * token.is_spaced + text for token, text in zip(tokens, spelling_of(tokens))).strip()


def parse(sheet: Sheet, grammar: Grammar, opening: str) -> list[Rule]:
    """The rules, which begin with the pattern `opening`. What is doubtful goes to the signs."""
    outline = Outline(sheet, grammar)
    bodies = list(_bodies(sheet, grammar, outline, opening))
    lefts = {left for left, _, _ in bodies}.union(grammar.rules)
    outline.finish(lefts)
    ended = [bool(body) and body[-1].kind == "end" for _, _, body in bodies]
    # A semicolon ends a rule only if all do so. The last one may be left out.
    are_ended = all(ended[:-1]) and any(ended)
    is_quoted = not any(t.kind == "bare" and t.text not in lefts for _, _, body in bodies for t in body)
    rules = []
    for (left, number, body), has_end in zip(bodies, ended):
        tokens = [
            _settled(token, lefts) for token in body[: -1 if has_end and (are_ended or is_quoted) else None]
        ]
        grammar.signs += _doubts(tokens, sheet, are_ended)
        alternatives: list[list[Token]] = [[]]
        for token in tokens:
            if token.kind == "bar":
                alternatives.append([])
            elif token.text != "\\" or token.kind != "continued":
                alternatives[-1].append(token)
        rules.append(Rule(left, number, alternatives))
    return rules


def _settled(token: Token, lefts: Container[str]) -> Token:
    if token.kind == "bare" and token.text in lefts:
        return token._replace(kind="name")
    return token._replace(kind="bare") if token.kind == "end" else token


def _bodies(
    sheet: Sheet, grammar: Grammar, outline: Outline, opening: str
) -> Iterator[tuple[str, int, list[Token]]]:
    """Each rule's left side, line and tokens."""
    head = re.compile(rf"\s*{opening}")
    end = max(sheet.text.rfind("*/"), sheet.text.rfind("*)")) + 2
    text = (
        _BLOCK_COMMENT.sub(lambda match: match[1] or "\n" * match[0].count("\n"), sheet.text[:end])
        + sheet.text[end:]
    )
    rule: tuple[str, int, list[Token]] | None = None
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        checkpoint()
        is_outside = rule is None or line.startswith(("#", "//", "%start", "% "))
        if not line or line.startswith("; ") or (is_outside and not head.match(line)):
            if line and line[0] != ";" and not outline.take(line, number):
                raise sheet.error(f"expected a rule, found {shorten(line, 40)!r}", number)
            continue
        while line:
            if match := head.match(line):
                yield from [rule] if rule else []
                rule, line = (match[1], number, []), line[match.end() :]
            assert rule is not None
            tokens, line = _tokens(line, number, head, sheet, grammar)
            rule[2].extend(tokens)
    yield from [rule] if rule else []


def _tokens(
    line: str, number: int, head: re.Pattern[str], sheet: Sheet, grammar: Grammar
) -> tuple[list[Token], str]:
    """The tokens up to the next rule on the line, and the text from there on."""
    matches = list(_WITH_ESCAPES.finditer(line))
    if any(match["open"] for match in matches) or ("'\\'" in line and "'\\''" not in line):
        matches = list(_WITHOUT_ESCAPES.finditer(line))
    tokens: list[Token] = []
    for match in matches:
        kind = str(match.lastgroup)
        text = match[kind]
        if kind == "open":
            raise sheet.error('this " is never closed', number, line[match.start(kind) :])
        if kind == "comment":
            if _may_be_symbols(text, tokens[-1].kind if tokens else "bar"):
                message = f"{shorten(text, 40)} would be a comment; give it its own line, or quote a word"
                grammar.signs.append(Sign(message, sheet, number, text))
            break
        is_continued = text == "\\" and match.end() == len(line) and bool(tokens) and tokens[-1].kind != "bar"
        tokens.append(
            Token("continued" if is_continued else kind, text, number, match.start() == 0 or match[0] != text)
        )
        if kind == "end" and head.match(line, match.end()):
            return tokens, line[match.end() :]
    if len(tokens) > 1 and tokens[-1].text == "\\" and tokens[-1].kind == "bare":
        tokens[-1] = tokens[-1]._replace(kind="continued")
    return tokens, ""


def _may_be_symbols(comment: str, last_kind: str) -> bool:
    """Whether what reads as a comment may be the word # or //, or a weight, and the rest of the rule."""
    is_prose = re.search(r"^\W+ (?:[^\W\d]{2,} +){2}", comment) is not None and "|" not in comment
    if last_kind == "end" or is_prose:
        return False
    return (last_kind == "bar" and not comment[1:]) or bool(
        re.search(r"\||<\S+>|^\W+\d[\d./%]*\W*$", comment)
    )


def _doubts(tokens: list[Token], sheet: Sheet, are_ended: bool) -> Iterator[Sign]:
    """The layouts that different tools read in different ways."""
    for before, token in itertools.pairwise(tokens):
        if before.kind == token.kind == "bar":
            yield Sign(TWO_BARS, sheet, token.line, "|")
        elif before.line < token.line and not (are_ended or {"bar", "continued"} & {before.kind, token.kind}):
            message = "this line may go on with the alternative above, or be a new one"
            yield Sign(f"{message}; join the lines, or put | between them", sheet, token.line)
    for token in tokens:
        if token.kind == "bare" and re.search("::=|^(?:-+>|→)$", token.text):
            message = (
                f"{shorten(token.text)} would be a word; begin each rule on a new line, or quote the word"
            )
            yield Sign(message, sheet, token.line, token.text)
