"""Rules with no arrow and the number last: `NP Det N 0.6`, or `NP,Det N,0.6` from a spreadsheet."""

import re

from ...errors import ExactPSJSError, shorten
from .arrows import Outline
from .rules import Grammar
from .sheet import Sheet
from .weights import NUMBER

_TITLES_OF_NUMBERS = ("p", "prob", "probability", "weight", "count", "frequency")
_CELLS = re.compile(r'("?)([^\s,;"]+)\1([,;\t]) *+("?)([^",;\t]*)\4\3 *("?)([\w./-]+|(?<![, ])\d+,\d+)\6')


def read(sheet: Sheet, grammar: Grammar) -> None:
    grammar.in_columns = True
    outline = Outline(sheet, grammar)
    numbers = []
    for number, line in sheet.filled():
        *symbols, last = spaced(line).split()
        if symbols and NUMBER.fullmatch(last) and not _is_comment(line, symbols):
            try:
                grammar.add(symbols[0], tuple(symbols[1:]), grammar.weights[last], sheet, number)
            except ExactPSJSError as error:
                raise sheet.located(error, number) from None
            numbers.append(last)
            if line[0] == "#":
                grammar.doubtful.add(symbols[0])
        elif number == outline.first_line and symbols and last.lower() in _TITLES_OF_NUMBERS:
            continue
        elif not outline.take(line, number):
            raise sheet.error(f"expected a rule and then a number, found {shorten(line, 40)!r}", number)
    grammar.weighted |= not sheet.is_lexicon and all(map(str.isdigit, numbers))
    outline.finish(grammar.rules)


def spaced(line: str) -> str:
    """The line with spaces between its fields, if it is a spreadsheet's row of three cells."""
    row = _CELLS.fullmatch(line)
    return " ".join(row.group(2, 5, 7)) if row else line


def _is_comment(line: str, symbols: list[str]) -> bool:
    return line.startswith(("//", "% ")) or (line[0] == "#" and "\t" not in line and symbols != ["#", "#"])
