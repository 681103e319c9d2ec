"""Makes the model of a grammar: tells words from nonterminals, tests the reading, and mends the sums."""

from fractions import Fraction

from ...clock import checkpoint
from ...errors import InputError, Place, listed, shorten
from ...model.core import Model, Row, Symbol, Tree
from ...model.names import fresh_name
from .miscounts import length_refusal
from .rules import WORD, Grammar, Symbols
from .signs import heed_signs
from .start import given_start, guessed_start
from .sums import Sums, common_unit, settle_unnumbered
from .survey import survey
from .weights import Weight
from .words import settle_empty_words, settle_unmarked_words


def to_model(grammar: Grammar, chosen: str | None) -> Model:
    parameters = grammar.weights.parameters.finish()
    _drop_comments(grammar, chosen)
    settle_unnumbered(grammar)
    if not grammar.rules:
        raise InputError("the grammar has no rules", Place(None, 1, 1))
    if not grammar.marks_words and not grammar.has_lexicon:
        settle_unmarked_words(grammar)
    lacking = [] if grammar.is_closed else sorted(settle_empty_words(grammar))
    given = given_start(grammar, chosen)
    start, reason = (given, None) if given is not None else guessed_start(grammar)
    heed_signs(grammar, lacking, start, is_guessed=reason is not None)
    miscount = length_refusal(grammar)

    undefined = lacking if grammar.marks_words else []
    if undefined:
        grammar.notes.append(f"nonterminals with no rules, which never finish: {listed(undefined)}")
    elif lacking and grammar.has_lexicon:
        grammar.notes.append(f"read as words, since no file has rules for them: {listed(lacking)}")
    word, loop = (fresh_name(wish, grammar.rules, undefined) for wish in ("word", "Leak"))
    names = {**dict.fromkeys([WORD, *lacking], word), **{name: name for name in [*grammar.rules, *undefined]}}
    mender = Sums(grammar, loop)
    rows, empty = _rows(grammar, names, mender)
    summary = _summary(grammar, undefined, lacking, start, reason)
    notes = (summary, *grammar.notes, *mender.notes(), *survey(rows, start, word, {loop, *undefined}))
    rows.update({name: Row(1, {name: 1}) for name in [*undefined, *[loop] * bool(mender.leaking)]})
    refusals = {"length": miscount} if miscount else {}
    return Model((word,), rows, start, parameters, notes, kind="grammar", empty=empty, refusals=refusals)


def _summary(
    grammar: Grammar, undefined: list[str], lacking: list[str], start: str, reason: str | None
) -> str:
    counts = {
        "nonterminal": len(grammar.rules) + len(undefined),
        "word": len(grammar.words)
        - ("" in grammar.words)
        + sum(name not in grammar.words for name in lacking if not undefined),
        "rule": sum(map(len, grammar.rules.values())) + grammar.merged,
    }
    sizes = ", ".join(f"{count:,} {noun}{'s' * (count != 1)}" for noun, count in counts.items())
    if reason is None:
        return f"read as {grammar.dialect}: {sizes}; the start is {shorten(start)}"
    guess = f"no start symbol is declared; taking {shorten(start)}, {reason} (see --start)"
    return f"read as {grammar.dialect}: {sizes}; {guess}"


def _rows(
    grammar: Grammar, names: dict[str, str], mender: Sums
) -> tuple[dict[Symbol, Row], dict[Symbol, Fraction]]:
    """The rows, and what share of each rule that goes straight to the word is an empty alternative."""
    rows: dict[Symbol, Row] = {}
    empty: dict[Symbol, Fraction] = {}
    is_closed = grammar.is_closed
    for left, rules in grammar.rules.items():
        symbols, (numerator, denominator) = rules[0]
        if len(rules) == 1 and len(symbols) > 1 and numerator == denominator:
            # Most rows of a binarised grammar.
            rows[left] = Row(1, {symbols if is_closed else tuple(map(names.__getitem__, symbols)): 1})
        else:
            checkpoint()
            unit = common_unit(grammar, left)
            weights, wordless = _added_up(rules, unit, names, is_closed)
            rows[left] = mender.row(left, weights, unit)
            if wordless:
                empty[left] = Fraction(wordless, weights[names[WORD]])
    return rows, empty


def _added_up(
    rules: list[tuple[Symbols, Weight]], unit: int, names: dict[str, str], is_closed: bool
) -> tuple[dict[Tree, int], int]:
    """Each right side's weight, in multiples of `1 / unit`, and how much of the word's is empty."""
    weights: dict[Tree, int] = {}
    wordless = 0
    rename = names.__getitem__
    for symbols, (numerator, denominator) in rules:
        weight = numerator * (unit // denominator)
        if len(symbols) > 1:
            right: Tree = symbols if is_closed else tuple(map(rename, symbols))
        elif symbols:
            right = names[symbols[0]]
        else:
            right = names[WORD]
            wordless += weight
        weights[right] = weights.get(right, 0) + weight
    return weights, wordless


def _drop_comments(grammar: Grammar, start: str | None) -> None:
    comments = grammar.doubtful.intersection(grammar.rules) - {start, *grammar.starts}
    users = list(grammar.rules.keys() - comments) if comments else []
    while comments and users:
        used = comments.intersection(name for symbols, _ in grammar.rules[users.pop()] for name in symbols)
        comments -= used
        users += used
    for left in comments:
        del grammar.rules[left]
        grammar.unnumbered.pop(left, None)
