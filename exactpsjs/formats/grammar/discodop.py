"""disco-dop's rules: a left side, one or two nonterminals, a yield function and a weight, between tabs."""

import re

from ...errors import ExactPSJSError, InputError, Place, shorten
from .arrows import Outline
from .rules import Grammar
from .sheet import Sheet

RULE = re.compile(r"(\S+)\s+(\S+(?:\s+\S+)?)\s+([01][01,]*)\s+([-+.0-9]\S*)")
_CONTINUOUS = {1: ("0",), 2: ("01", "10")}


def read(sheet: Sheet, grammar: Grammar) -> None:
    grammar.weighted = grammar.marks_words = True
    outline = Outline(sheet, grammar)
    for number, line in sheet.filled():
        rule = RULE.fullmatch(line)
        if rule is None or (line[0] == "#" and "\t" not in line):
            if not outline.take(line, number):
                message = "expected a left side, one or two nonterminals, a yield function and a weight"
                raise sheet.error(message, number)
            continue
        left, right, function, weight = rule.groups()
        symbols = tuple(right.split())
        if line[0] == "#":
            grammar.doubtful.add(left)
        if function not in _CONTINUOUS[len(symbols)]:
            text = shorten(f"{left} -> {' '.join(symbols)}")
            message = f"the rule {text} is discontinuous (yield function {shorten(function)})"
            raise sheet.error(f"{message}, and only context-free rules are read", number)
        try:
            grammar.add(left, symbols, grammar.weights[weight], sheet, number)
        except ExactPSJSError as error:
            raise sheet.located(error, number) from None
    outline.finish(grammar.rules)
    if not grammar.has_lexicon:
        raise InputError("these are disco-dop's rules; give their lexicon with --lexicon", Place(None, 1, 1))
