"""The Fuzzing Book's dictionaries: `{"<start>": ["<a><a>", ("x", opts(prob=0.1))], "<a>": ["y"]}`."""

import re
from fractions import Fraction

from ...errors import InputError, shorten
from ...rationals import short_text
from .literals import rows_of
from .operators import POSTFIX, repetition
from .rules import NAME, Grammar, Sign, Symbols
from .sheet import Sheet
from .weights import NO_NUMBER, Varying, Weight

NONTERMINAL = re.compile(r"(<[^<> ]*>)")
# An alternative's text, or its list of symbols, and its probability if that is fixed.
_Expansion = tuple[str | tuple[str, ...], Fraction | None]


def read(sheet: Sheet, grammar: Grammar) -> None:
    grammar.marks_words, grammar.usual_start = True, "start"
    rows = rows_of(sheet)
    are_marked = all(NONTERMINAL.fullmatch(key) and key != "<>" for key in rows)
    names = {key: key[1:-1] if are_marked else key for key in rows}
    for key, (number, given) in rows.items():
        try:
            if not isinstance(given, list | tuple) or not given:
                raise InputError("expected a list of one or more alternatives")
            expansions = [_expansion(item) for item in given]
            weights = _weights(expansions)
        except InputError as error:
            raise sheet.error(f"in the rules of {shorten(key)}: {error.message}", number) from None
        for (right, _), weight in zip(expansions, weights):
            grammar.add(names[key], _symbols(right, names, grammar, sheet, number), weight, sheet, number)


def _expansion(item: object) -> _Expansion:
    options: object = {}
    if isinstance(item, list | tuple) and len(item) == 2 and isinstance(item[1], dict):
        item, options = item
    assert isinstance(options, dict)
    if isinstance(item, list | tuple) and all(isinstance(symbol, str) for symbol in item):
        item = tuple(item)
    elif not isinstance(item, str):
        raise InputError(f"expected a string, perhaps with opts(prob=…), not {shorten(repr(item), 40)}")
    for name in options.keys() - {"prob"}:
        raise InputError(
            f"the option {shorten(str(name))} can change what is generated, and only prob is read"
        )
    probability = options.get("prob")
    if probability is not None and not (isinstance(probability, Fraction) and 0 <= probability <= 1):
        shown = short_text(probability) if isinstance(probability, Fraction) else repr(probability)
        raise InputError(f"prob must be a number from 0 to 1, not {shorten(shown, 40)}")
    return item, probability


def _weights(expansions: list[_Expansion]) -> list[Weight]:
    """The alternatives with no probability share what the others leave."""
    fixed = [probability for _, probability in expansions if probability is not None]
    if not fixed:
        return [NO_NUMBER] * len(expansions)
    if len(dict(expansions)) < len(set(expansions)):
        raise InputError("an alternative is repeated with another probability, which the Fuzzing Book drops")
    left_over, sharers = 1 - sum(fixed, Fraction(0)), len(expansions) - len(fixed)
    if sharers and left_over < 0:
        raise InputError(f"the probabilities sum to {shorten(short_text(1 - left_over))}, which is above 1")
    shares = [left_over / sharers if probability is None else probability for _, probability in expansions]
    return [Varying(share.as_integer_ratio()) for share in shares]


def _symbols(
    right: str | tuple[str, ...], names: dict[str, str], grammar: Grammar, sheet: Sheet, number: int
) -> Symbols:
    symbols = []
    for piece in NONTERMINAL.split(right) if isinstance(right, str) else right:
        if piece in names:
            symbols.append(names[piece])
        elif NONTERMINAL.fullmatch(piece) and piece != "<>":
            message = f"{shorten(piece)} has no rules, so it would never finish; give it some"
            grammar.signs.append(Sign(message, sheet, number, piece))
            symbols.append(piece)
        else:
            symbols += map(grammar.word, piece.split())
            if not names.keys().isdisjoint(NONTERMINAL.findall(piece)):
                message = f"{shorten(piece)} would be a word; give each nonterminal its own item in the list"
                grammar.signs.append(Sign(message, sheet, number, piece))
    if isinstance(right, str):
        shape = NONTERMINAL.sub(NAME, right)
        if operator := re.search(f"[{NAME})]([*+?])" if sheet.is_ebnf else POSTFIX, shape):
            grammar.signs.append(Sign(repetition(operator[1], right), sheet, number, right))
    return tuple(symbols)
