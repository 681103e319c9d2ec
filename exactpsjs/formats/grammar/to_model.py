"""Makes the model of a grammar: tells words from nonterminals, picks the start, and mends the sums."""

import re
from fractions import Fraction
from math import lcm

from ...clock import checkpoint
from ...errors import NOWHERE, InputError, Place, listed, shorten, suggestion
from ...model.core import Model, Row, Symbol, Tree
from ...model.names import QUOTED_PATTERN, fresh_name, unquote
from ...rationals import MAX_NUMBER_BITS, too_long
from .rules import ONE_WORD, WORD, Grammar, Symbols
from .sums import Sums, is_near_one
from .survey import survey
from .weights import Weight
from .words import settle_unmarked_words

_USUAL_STARTS = ("ROOT", "TOP")


def to_model(grammar: Grammar, start: str | None, sums: str | None) -> Model:
    _drop_comments(grammar, start)
    _check_unweighted(grammar)
    if not grammar.rules:
        raise InputError("the grammar has no rules", Place(None, 1, 1))
    start = _start(grammar, start)
    if not grammar.marks_words and not grammar.has_lexicon:
        settle_unmarked_words(grammar)
    lacking = sorted(grammar.used().difference(grammar.rules, ONE_WORD))
    undefined = lacking if grammar.marks_words else []
    if undefined:
        grammar.notes.append(f"nonterminals with no rules, which never finish: {listed(undefined)}")
    elif lacking and grammar.has_lexicon:
        grammar.notes.append(f"read as words, since neither file has rules for them: {listed(lacking)}")
    word, loop = (fresh_name(wish, grammar.rules, undefined) for wish in ("word", "Leak"))
    names = {**dict.fromkeys([WORD, *lacking], word), **{name: name for name in [*grammar.rules, *undefined]}}
    mender = Sums(grammar, sums, loop)
    rows: dict[Symbol, Row] = {}
    empty: dict[Symbol, Fraction] = {}
    for left, rules in grammar.rules.items():
        symbols, (numerator, denominator) = rules[0]
        if len(rules) == 1 and len(symbols) > 1 and numerator == denominator:
            # Most rows of a binarised grammar.
            rows[left] = Row(1, {tuple(map(names.__getitem__, symbols)): 1})
        else:
            checkpoint()
            unit = _common_unit(rules, grammar, left)
            weights = _added_up(rules, unit, names)
            rows[left] = mender.row(left, weights, unit)
            if wordless := sum([top * (unit // bottom) for right, (top, bottom) in rules if not right]):
                empty[left] = Fraction(wordless, weights[word])
    notes = [*grammar.notes, *mender.notes(), *survey(rows, start, word, {loop, *undefined})]
    rows.update({name: Row(1, {name: 1}) for name in [*undefined, *[loop] * bool(mender.leaking)]})
    return Model((word,), rows, start, notes=tuple(notes), kind="grammar", empty=empty)


def _common_unit(rules: list[tuple[Symbols, Weight]], grammar: Grammar, left: str) -> int:
    unit = 1
    for denominator in {weight[1] for _, weight in rules}:
        unit = lcm(unit, denominator)
        if unit.bit_length() > MAX_NUMBER_BITS:
            raise too_long().at(grammar.place(left))
    return unit


def _added_up(rules: list[tuple[Symbols, Weight]], unit: int, names: dict[str, str]) -> dict[Tree, int]:
    """Each right side's weight, in multiples of `1 / unit`. An empty right side ends as a word does."""
    weights: dict[Tree, int] = {}
    rename = names.__getitem__
    for symbols, (numerator, denominator) in rules:
        right = tuple(map(rename, symbols)) if len(symbols) > 1 else names[symbols[0] if symbols else WORD]
        weights[right] = weights.get(right, 0) + numerator * (unit // denominator)
    return weights


def _drop_comments(grammar: Grammar, start: str | None) -> None:
    comments = grammar.doubtful.intersection(grammar.rules) - {start}
    users = list(grammar.rules.keys() - comments)
    while comments and users:
        used = comments.intersection(name for symbols, _ in grammar.rules[users.pop()] for name in symbols)
        comments -= used
        users += used
    for left in comments:
        del grammar.rules[left]


def _check_unweighted(grammar: Grammar) -> None:
    """An alternative may lack its probability only if the others of its row leave nothing over."""
    for left, (sheet, number) in grammar.unweighted.items():
        rules = grammar.rules.get(left, [])
        unit = _common_unit(rules, grammar, left)
        if not is_near_one(sum(top * (unit // bottom) for _, (top, bottom) in rules), unit):
            raise sheet.error(f"an alternative of {shorten(left)} has no [probability]", number)
    if grammar.unweighted:
        lefts = listed(grammar.unweighted)
        grammar.notes.append(
            f"an alternative with no probability has 0, as in NLTK, in the rules of: {lefts}"
        )


def _start(grammar: Grammar, chosen: str | None) -> str:
    if chosen is not None:
        quoted = re.fullmatch(QUOTED_PATTERN, chosen)
        spellings = (chosen, unquote(chosen) if quoted else chosen.removeprefix("<").removesuffix(">"))
        return _known(next((name for name in spellings if name in grammar.rules), chosen), grammar, NOWHERE)
    if len(grammar.starts) > 1:
        message = f"several start symbols are declared ({listed(grammar.starts)}); choose one with --start"
        raise InputError(message, list(grammar.starts.values())[1])
    for name, place in grammar.starts.items():
        return _known(name, grammar, place)
    usual = next((name for name in _USUAL_STARTS if name in grammar.rules), None)
    start = usual or next(iter(grammar.rules))
    reason = "by its name" if usual else "the first rule's left side"
    grammar.notes.append(f"no start symbol is declared; taking {shorten(start)}, {reason} (see --start)")
    return start


def _known(start: str, grammar: Grammar, place: Place) -> str:
    if start not in grammar.rules:
        hint = suggestion(start, grammar.rules) or "; choose another with --start"
        raise InputError(f"the start symbol {shorten(start)} has no rules{hint}", place)
    return start
