"""Rules with no arrow and the number last: `NP Det N 0.6`, with spaces or tabs."""

from ...errors import ExactPSJSError, shorten
from .arrows import Outline
from .rules import Grammar
from .sheet import Sheet
from .weights import NUMBER

_TITLES_OF_NUMBERS = ("p", "prob", "probability", "weight", "count", "frequency")


def read(sheet: Sheet, grammar: Grammar) -> None:
    grammar.in_columns = True
    outline = Outline(sheet, grammar)
    numbers = []
    for number, line in sheet.filled():
        *symbols, last = line.split()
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


def _is_comment(line: str, symbols: list[str]) -> bool:
    return line.startswith(("//", "% ")) or (line[0] == "#" and "\t" not in line and symbols != ["#", "#"])
