"""Tells a grammar's dialect from a sample of its lines."""

import re

from ...errors import InputError, Place
from ..detect import suffix
from . import discodop, nltk, table
from .arrows import START_WITH_SHARE, split_rule
from .rules import Grammar
from .sheet import Sheet
from .trailing import BARE, BRACKETS, ENDINGS, EXPRESSION_ENDING, style_of
from .weights import EXPRESSION_PATTERN, NUMBER, NUMBER_PATTERN

# The numbers before the left side, the left side, the arrow and the rest.
_Rule = tuple[str, str, str, str]

_DEFINITION = re.compile(r"<[^<>]+>\s*[:=]|[^\s|]+\s*::=")
_DICTIONARY = re.compile(r"""(?:\s*+(?://|#).*+)*+\s*\{(?:\s*+(?://|#).*+)*+\s*["'}]""")
_GR_RULE = re.compile(rf"{NUMBER_PATTERN}\s.*")
_TABLE_ROW = re.compile(rf"[^\s=]+\s[^=]*\s{NUMBER_PATTERN}")
_OPENING_PROBABILITY = re.compile(rf"\[{NUMBER_PATTERN}\](?!\s*{NUMBER_PATTERN}$)")
# A split with a space inside, or anything before `: PROBABILITY`.
_PSJS_RIGHT_SIDE = re.compile(
    r"[<⟨〈]+[^>\s]+\s+[^>\s][^>]*[>⟩〉]|[^:#\[]+:\s*[\w(.-][^\[;#|]*(?:#\D*$|$)|\S+\s+cost\s+(?:[\d(]|\w+\s*=)"
)
_LONE_NAME = re.compile(r"[^\s|'][^\s|]*(?:\s+#.*)?")
_WHOLE_LEAD = re.compile(r"[0-9]+\s*")
_LEAD_OF_ONE_OR_LESS = re.compile(r"\[?(?:0*[.,][0-9]*|0*[01][.,]?0*|\S+[eE]-[0-9]+|\S+/\S+)\]?\s*")
_BETWEEN_RIGHT_SIDES = re.compile(
    rf"\[\s*(?:{NUMBER_PATTERN}|{EXPRESSION_PATTERN})\s*\][;,.]?(?:\s*#.*)?|(?<![^\s\]])\|"
)
_QUOTED = re.compile(r"""u?'[^'\n]+'(?!\w)|u?"[^"\n]+"|(\S+)""")
_HOLDS_QUOTED = re.compile(r"""'[^']+'|"[^"]+\"""")
_QUOTED_AT_THE_END = re.compile(r"""(?:(?<!\w)'[^'\s]+'|"[^"\s]+")\s*\[""")
# Unquoted words such as 'n' look quoted, but they are far fewer than this share of all words.
_QUOTED_SHARE = 0.2
# Characters that tell a grammar from other text.
_ENOUGH = 200_000


def looks_like_grammar(text: str) -> bool:
    """False for a `.psjs` model that lacks its declarations, and for text that is no model at all."""
    sheet = Sheet(text if len(text) < _ENOUGH else text[: text.rfind("\n", 0, _ENOUGH) + 1] or text, None)
    lines = sheet.sample()
    if _DICTIONARY.match(text) or _has_definitions(lines):
        return True
    if sheet.may_be_python():
        from .embedded import holds_grammar

        if holds_grammar(text):
            return True
    return _has_rules(lines) or ("[" in text and sheet.nltk_loads and any(sheet.nltk_lines()))


def _has_rules(lines: list[str]) -> bool:
    rules = _arrow_rules(lines)
    if not rules:
        return _without_arrows(lines) is not None
    if any(lead or arrow.startswith("--") for lead, _, arrow, _ in rules) or any(
        line[0] == "|" for line in lines
    ):
        return True
    rights = [rest for *_, rest in rules]
    others = [right for right in rights if not _PSJS_RIGHT_SIDE.match(right)]
    like_grammar = [right for right in others if style_of(right) or not _LONE_NAME.fullmatch(right)]
    return len(like_grammar) > len(rights) - len(others)


def detect_dialect(sheet: Sheet, grammar: Grammar) -> str:
    if sheet.data is not None or _DICTIONARY.match(sheet.text):
        return _of_dictionary(sheet)
    lines = sheet.sample()
    if _has_definitions(lines):
        from .bnf_or_fpsolve import choose

        return choose(sheet, grammar.sums)
    rules = _arrow_rules(lines)
    dialect = _with_arrows(rules, sheet) if rules else _without_arrows(lines)
    if (
        dialect == "nltk"
        or sheet.is_for_nltk
        or (sheet.nltk_loads and nltk.undefined_look_like_nonterminals(sheet))
    ):
        return "nltk"
    if not lines:
        raise InputError("the grammar has no rules", Place(None, 1, 1))
    if dialect is None:
        message = (
            "this is no grammar in a known dialect: its rules have no arrow, and no number at either end"
        )
        raise _refusal(f"{message}; a lexicon is given with --lexicon", sheet, lines[0])
    return dialect


def _of_dictionary(sheet: Sheet) -> str:
    from .literals import data_of, dialect_of

    data = data_of(sheet)
    # A faulty dictionary that has a dialect's start is better refused by that dialect's reader.
    dialect = dialect_of(data) or ("dict" if "<start>" in data else "tracery" if "origin" in data else None)
    if dialect is None:
        raise sheet.error(
            'this dictionary is not in a known dialect: Tracery writes {"origin": ["#a# x"], "a": ["y"]}, '
            'and the Fuzzing Book {"<start>": ["<a> x"], "<a>": ["y"]}',
            sheet.first_line,
        )
    return dialect


def _has_definitions(lines: list[str]) -> bool:
    """Whether the rules have `::=`. An arrow may be a word of such a file, and `::=` of any other."""
    definitions = sum(bool(_DEFINITION.match(line)) for line in lines)
    others = (line for line in lines if line[0] != "|" and not _DEFINITION.match(line))
    return (
        definitions > 0
        and definitions >= sum(bool(split_rule(line) or _GR_RULE.match(line)) for line in others) / 2
    )


def _refusal(message: str, sheet: Sheet, text: str) -> InputError:
    return sheet.error(message, next((number for number, line in sheet.filled() if text in line), 1))


def _arrow_rules(lines: list[str]) -> list[_Rule]:
    """The lines with an arrow, or none if a table of rules only has it as a word."""
    rules = [rule for line in lines if (rule := split_rule(line))]
    others = [
        line for line in lines if not (split_rule(line) or START_WITH_SHARE.fullmatch(line) or line[0] == "|")
    ]
    return [] if len(others) >= len(rules) and _without_arrows(others) else rules


def _without_arrows(lines: list[str]) -> str | None:
    rules = [line for line in lines if len(line.split()) > 1]
    for dialect, pattern in (("gr", _GR_RULE), ("discodop", discodop.RULE)):
        if 2 * sum(bool(pattern.fullmatch(line)) for line in rules) >= len(rules) > 0:
            return dialect
    rows = sum(bool(_TABLE_ROW.fullmatch(table.spaced(line))) for line in lines)
    return "table" if 2 * rows > len(lines) or (rows and all("\t" in line for line in lines)) else None


def _with_arrows(rules: list[_Rule], sheet: Sheet) -> str:
    leads = [lead for lead, *_ in rules if lead]
    styles = [BRACKETS if _OPENING_PROBABILITY.match(rest) else style_of(rest) for *_, rest in rules]
    if not leads and set(styles) <= {None, BRACKETS}:
        styles = [
            style or (BRACKETS if _has_other_brackets(rest) else None)
            for style, (*_, rest) in zip(styles, rules)
        ]
    ended = len(rules) - styles.count(None)
    are_bracketed = 2 * styles.count(BRACKETS) > (len(rules) - len(leads) if leads else ended) > 0
    if are_bracketed and all(lead[0] == "[" for lead in leads):
        return "nltk" if _quotes_words(rules, sheet) else "probability-last"
    # A whole number at the end of a rule may be a word.
    has_decimals = any(not _last_number(rest).isdigit() for *_, rest in rules)
    if leads and has_decimals and ended == len(rules):
        message = "the rules have a number both before and after them, so either may be the probability"
        raise _refusal(f"{message}; --format probability-first or lt takes the first", sheet, rules[0][3])
    if leads and (len(leads) >= ended or 2 * ended <= len(rules) or _has_long_arrows(rules)):
        return _weights_or_probabilities(rules, sheet)
    # Without bars, a long arrow is that of `lt`, whose weights may be left out.
    has_bars = any(re.search(r"(?<!-> )\|(?!<)\s*\S|\s\|<", line) for line in sheet.sample())
    is_lt = suffix(sheet.name) == "lt" or (_has_long_arrows(rules) and not has_bars)
    if set(styles) <= {None, BARE} and not is_lt and _lacks_numbers(rules):
        return "cfg"
    if suffix(sheet.name) == "lt" and 2 * ended < len(rules):
        return "lt"
    may_be_lt = suffix(sheet.name) == "lt" or (_has_long_arrows(rules) and ended < len(rules))
    if may_be_lt and not has_decimals and set(styles) <= {None, BARE}:
        return "lt"
    return "probability-last"


def _has_other_brackets(rest: str) -> bool:
    """As in `A B [1 - p]`, or `[0.5]` before a fault. A lone name in brackets is rather a word."""
    if re.search(r"\[[01]?\.[0-9]+\]", rest):
        return True
    ending = EXPRESSION_ENDING.search(rest)
    return ending is not None and (ending.start() > 0 or not ending["number"].isidentifier())


def _lacks_numbers(rules: list[_Rule]) -> bool:
    """Whether the numerals that end alternatives, if any do, are words."""
    rights = [right.split() for *_, rest in rules for right in rest.split("|")]
    rights = [right for right in rights if right and right != ["\\"]]
    numbered = [right for right in rights if NUMBER.fullmatch(right[-1])]
    if any(len(right) > 1 and not right[-1].isdigit() and right[-2] not in "+-*/" for right in numbered):
        return False
    # As in S -> 0 S 1 | 0 1.
    are_bits = {right[-1] for right in numbered} <= {"0", "1"} and any("0" in right[:-1] for right in rights)
    return len(numbered) < len(rights) or not numbered or (are_bits and len(rights) > len(rules))


def _last_number(rest: str) -> str:
    style = style_of(rest)
    match = ENDINGS[style].search(rest) if style else None
    return match["number"] if match else "0"


def _has_long_arrows(rules: list[_Rule]) -> bool:
    return all(arrow.startswith("--") for _, _, arrow, _ in rules)


def _weights_or_probabilities(rules: list[_Rule], sheet: Sheet) -> str:
    """Numbers before the rules are probabilities, unless the name or the numbers say otherwise."""
    if suffix(sheet.name) in ("lt", "gr"):
        return suffix(sheet.name)
    leads = [lead for lead, *_ in rules if lead or _has_long_arrows(rules)]
    whole = all(_WHOLE_LEAD.fullmatch(lead) for lead in leads)
    small = all(_LEAD_OF_ONE_OR_LESS.fullmatch(lead) for lead in leads)
    if _has_long_arrows(rules):
        return "lt" if whole or not small else "probability-first"
    return "gr" if whole and not small else "probability-first"


def _quotes_words(rules: list[_Rule], sheet: Sheet) -> bool:
    """Whether enough of the symbols without rules stand in quotes."""
    tokens = [name for *_, rest in rules for name in _QUOTED.findall(_BETWEEN_RIGHT_SIDES.sub("\n", rest))]
    glued = {name for name in tokens if _HOLDS_QUOTED.search(name)}
    bare = set(tokens) - glued - {"", "\\"} - {left for _, left, _, _ in rules}
    quoted = tokens.count("") + len(glued) or len(_QUOTED_AT_THE_END.findall(sheet.text))
    if not quoted:
        return False
    if quoted < _QUOTED_SHARE * (quoted + len(bare)):
        # Only now is it worth finding the left sides that the sample missed.
        bare -= {rule[1] for _, line in sheet.filled() if (rule := split_rule(line))}
    return quoted >= _QUOTED_SHARE * (quoted + len(bare))
