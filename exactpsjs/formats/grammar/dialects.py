"""Tells a grammar's dialect from a sample of its lines."""

import re

from ...errors import InputError, Place
from ..detect import suffix
from . import discodop
from .arrows import split_rule
from .sheet import Sheet
from .trailing import BARE, BRACKETS, ENDINGS, style_of
from .weights import NUMBER_PATTERN

# The numbers before the left side, the left side, the arrow and the rest.
_Rule = tuple[str, str, str, str]

_FPSOLVE = re.compile(r"^<[^<>]+>\s*::=", re.MULTILINE)
_GR_RULE = re.compile(rf"{NUMBER_PATTERN}\s.*")
_TABLE_ROW = re.compile(rf"[^\s=]+\s[^=]*\s{NUMBER_PATTERN}")
_OPENING_PROBABILITY = re.compile(rf"\[{NUMBER_PATTERN}\](?!\s*{NUMBER_PATTERN}$)")
# A split with a space inside, or anything before `: PROBABILITY`.
_PSJS_RIGHT_SIDE = re.compile(r"[<⟨〈]+[^>\s]+\s+[^>\s][^>]*[>⟩〉]|[^:#\[]+:\s*[\w(.-][^\[;#|]*(?:#\D*$|$)")
_LONE_NAME = re.compile(r"\S+(?:\s+#.*)?")
_WHOLE_LEAD = re.compile(r"[0-9]+\s*")
_LEAD_OF_ONE_OR_LESS = re.compile(r"\[?(?:0*[.,][0-9]*|0*[01][.,]?0*|\S+[eE]-[0-9]+|\S+/\S+)\]?\s*")
_BETWEEN_RIGHT_SIDES = re.compile(rf"\[\s*{NUMBER_PATTERN}\s*\][;,.]?(?:\s*#.*)?|(?<![^\s\]])\|")
_QUOTED = re.compile(r"""u?'[^'\n]+'(?!\w)|u?"[^"\n]+"|(\S+)""")
_HOLDS_QUOTED = re.compile(r"""'[^']+'|"[^"]+\"""")
_QUOTED_AT_THE_END = re.compile(r"""(?:(?<!\w)'[^'\s]+'|"[^"\s]+")\s*\[""")
# Unquoted words such as 'n' look quoted, but they are far fewer than this share of all words.
_QUOTED_SHARE = 0.2


def looks_like_grammar(text: str) -> bool:
    """False for a `.psjs` model that lacks its declarations, and for text that is no model at all."""
    lines = Sheet(text, None).sample()
    rules = _arrow_rules(lines)
    if not rules:
        # A table in no known dialect is better refused as a grammar.
        in_table = sum(bool(_TABLE_ROW.fullmatch(line)) for line in lines)
        return 2 * in_table > len(lines) or _without_arrows(lines) is not None
    if any(lead or arrow.startswith("--") for lead, _, arrow, _ in rules):
        return True
    rights = [rest for *_, rest in rules]
    others = [right for right in rights if not _PSJS_RIGHT_SIDE.match(right)]
    like_grammar = [right for right in others if style_of(right) or not _LONE_NAME.fullmatch(right)]
    return len(like_grammar) > len(rights) - len(others)


def detect_dialect(sheet: Sheet) -> str:
    lines = sheet.sample()
    if not lines:
        raise InputError("the grammar has no rules", Place(None, 1, 1))
    rules = _arrow_rules(lines)
    dialect = _with_arrows(rules, sheet) if rules else _without_arrows(lines)
    if dialect is None:
        message = "this is no grammar in a known dialect: its rules have no arrow, and no weight before them"
        raise _refusal(f"{message}; a lexicon is given with --lexicon", sheet, lines[0])
    return dialect


def _refusal(message: str, sheet: Sheet, text: str) -> InputError:
    return sheet.error(message, next((number for number, line in sheet.filled() if text in line), 1))


def _arrow_rules(lines: list[str]) -> list[_Rule]:
    """The lines with an arrow, or none if a table of rules only has it as a word."""
    rules = [rule for line in lines if (rule := split_rule(line))]
    others = [line for line in lines if not split_rule(line)]
    return [] if len(others) >= len(rules) and _without_arrows(others) else rules


def _without_arrows(lines: list[str]) -> str | None:
    if _FPSOLVE.search("\n".join(lines)):
        return "fpsolve"
    rules = [line for line in lines if len(line.split()) > 1]
    for dialect, pattern in (("gr", _GR_RULE), ("discodop", discodop.RULE)):
        if 2 * sum(bool(pattern.fullmatch(line)) for line in rules) >= len(rules) > 0:
            return dialect
    return None


def _with_arrows(rules: list[_Rule], sheet: Sheet) -> str:
    leads = [lead for lead, *_ in rules if lead]
    styles = [BRACKETS if _OPENING_PROBABILITY.match(rest) else style_of(rest) for *_, rest in rules]
    ended = len(rules) - styles.count(None)
    if 2 * styles.count(BRACKETS) > len(rules) - len(leads) > 0 and all(lead[0] == "[" for lead in leads):
        return "nltk" if _quotes_words(rules, sheet) else "probability-last"
    # A whole number at the end of a rule may be a word.
    has_decimals = any(not _last_number(rest).isdigit() for *_, rest in rules)
    if leads and has_decimals and ended == len(rules):
        message = "the rules have a number both before and after them, so either may be the probability"
        raise _refusal(f"{message}; --format probability-first or lt takes the first", sheet, rules[0][3])
    if leads and (len(leads) >= ended or 2 * ended <= len(rules) or _has_long_arrows(rules)):
        return _weights_or_probabilities(rules, sheet)
    if suffix(sheet.name) == "lt" and 2 * ended < len(rules):
        return "lt"
    may_be_lt = suffix(sheet.name) == "lt" or (_has_long_arrows(rules) and ended < len(rules))
    if may_be_lt and not has_decimals and set(styles) <= {None, BARE}:
        return "lt"
    if ended:
        return "probability-last"
    if any("[" in rest for *_, rest in rules):
        return "nltk" if _quotes_words(rules, sheet) else "probability-last"
    message = "the rules have no probabilities; --format lt gives every rule the weight 1"
    raise _refusal(message, sheet, rules[0][3])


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
    leads = [lead for lead, *_ in rules]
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
