"""Tests a reading before it is trusted: looks for the signs that the file is in another notation."""

import math
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from ...errors import InputError, shorten
from .arrows import ARROWS
from .glue import glued_symbols
from .rules import WORD, Grammar, Sign
from .weights import NUMBER, NUMBER_PATTERN

_MOST_NOTES = 3
_FEWEST_NUMBERED_RULES = 4
_MANY_NONTERMINALS = 4
_FEWEST_LONE_WORDS = 5
# A probability, or a number with the marks that other notations put on a weight.
_LIKE_WEIGHT = (
    rf"(?:[\[({{<]{NUMBER_PATTERN}%?[\])}}>]|{NUMBER_PATTERN}[%:]|(?:[@#:*^~=%]|\w+[=:]){NUMBER_PATTERN}"
    r"|/[0-9.]+/|0?\.[0-9]+|1\.0+)[:;,.]?"
)
_LABELLED = r"(([^\W\d]+) ?([1-9][0-9]*))"
TWO_BARS = 'nothing stands between two bars; write "" for an empty alternative, or put the word in quotes'
_WITH_MARKED_NAMES = ("bnf", "fpsolve", "tracery", "dict")
_OTHER_BARS = {"∣", "│", "｜", "¦", "┃"}
_SEPARATORS = {"/", ";", ",", "or", "OR", "!", "\\"}


def heed_signs(grammar: Grammar, lacking: list[str], start: str, is_guessed: bool) -> None:
    """Refuses at the first sign, or makes notes of them if the user has named the dialect."""
    found = chain(
        grammar.signs,
        _numbers_as_left_sides(grammar, lacking),
        _only_transitions(grammar),
        _marked_left_sides(grammar),
        _further_column(grammar, lacking),
        _in_every_rule(grammar, lacking),
        _rules_on_one_line(grammar, lacking),
        _weights_as_words(grammar),
        _labelled_weights(grammar),
        _tags_as_comments(grammar),
        _features(grammar, lacking),
        glued_symbols(grammar, lacking),
        _unquoted_words(grammar, lacking),
        _names_as_words(grammar, lacking),
        _alternatives_as_words(grammar, lacking),
        _other_numbers_as_weights(grammar),
        _start_alone(grammar, lacking, start) if is_guessed else (),
    )
    for sign in islice(found, _MOST_NOTES):
        if not grammar.is_named:
            way_out = f"or give --format {grammar.dialect} to read the file as it stands"
            raise InputError(f"{sign.message}, {way_out}", sign.place())
        grammar.notes.append(f"line {sign.place().line} is read as it stands, but {sign.message}")


def _first_user(grammar: Grammar, symbol: str) -> str:
    return next(left for left, row in grammar.rules.items() if any(symbol in right for right, _ in row))


def _numbers_as_left_sides(grammar: Grammar, lacking: list[str]) -> Iterator[Sign]:
    """A Markov chain's transitions, or a second column of numbers before the rules."""
    numbers = [left for left in grammar.rules if NUMBER.fullmatch(left)] if grammar.in_columns else []
    if not numbers:
        return
    used = grammar.used()
    strays = [left for left in numbers if not left.isdigit() and left not in used]
    are_labels = sum(left not in used for left in numbers) > max(1, len(numbers) / 3)
    has_words = WORD in used or not all(map(NUMBER.fullmatch, lacking))
    if strays or (len(numbers) == len(grammar.rules) and (not has_words or are_labels)):
        left = (strays or numbers)[0]
        yield grammar.sign(
            f"the left side {shorten(left)} is a number, as in a table of counts or of a Markov chain's "
            "transitions; keep one number, the left side and the right side on each line",
            left,
            left,
        )


def _only_transitions(grammar: Grammar) -> Iterator[Sign]:
    """A Markov chain whose states have names, or whose transitions have arrows."""
    rules, first = grammar.rules, next(iter(grammar.rules))
    is_chain = len(rules) > 1 and all(
        len(right) == 1 and right[0] in rules for right in grammar.right_sides()
    )
    if is_chain and (grammar.dialect == "table" or all(map(str.isdigit, rules))):
        yield grammar.sign(
            "each rule goes to one nonterminal and none to a word, as in a Markov chain's transitions; "
            "remove the rules of the states in which the chain ends",
            first,
        )


def _marked_left_sides(grammar: Grammar) -> Iterator[Sign]:
    """A separator that has stuck to all left sides, or to one in a table."""
    is_marked = re.compile(r"""[^\W_]["'>]?[,;:]$""").search
    if (any if grammar.dialect == "table" else all)(map(is_marked, grammar.rules)):
        left = next(filter(is_marked, grammar.rules))
        yield grammar.sign(
            f"the {left[-1]} in {shorten(left)} would be part of the name; remove it", left, left
        )


def _rules_on_one_line(grammar: Grammar, lacking: list[str]) -> Iterator[Sign]:
    for arrow in set(ARROWS).intersection(lacking):
        for left, row in grammar.rules.items():
            if any(arrow in right and any(map(is_like_weight, right)) for right, _ in row):
                yield grammar.sign(f"the second {arrow} would be a word; give each rule its own line", left)


def _further_column(grammar: Grammar, lacking: list[str]) -> Iterator[Sign]:
    """Every right side begins, or every one ends, with a number. In a table, all begin with one symbol."""
    words = set(lacking)
    is_one_long_row = len(grammar.rules) == 1 and len(*grammar.rules.values()) >= _FEWEST_NUMBERED_RULES
    for end, verb in ((0, "begins"), (-1, "ends")):
        is_kind = end == 0 and (grammar.dialect == "table" or (grammar.in_columns and is_one_long_row))
        if not all(len(right) > 1 and (is_kind or right[end] in words) for right in grammar.right_sides()):
            continue
        column = [right[end] for right in grammar.right_sides()]
        # As in 0 S 1, the words may all be digits.
        are_digits = all(len(word) == 1 and word.isdigit() for word in words)
        are_numbers = not are_digits and all(
            word in words and (NUMBER.fullmatch(word.rstrip(";,")) or is_like_weight(word)) for word in column
        )
        if len(column) > 1 and (are_numbers or (is_kind and len(set(column)) == 1)):
            message = (
                f"every right side {verb} with a word like {shorten(column[0])}, as if that were a column"
            )
            yield grammar.sign(
                f"{message} of another format; remove it", next(iter(grammar.rules)), column[0]
            )


def _in_every_rule(grammar: Grammar, lacking: list[str]) -> Iterator[Sign]:
    """Each right side holds an arrow, or each a probability, so the line's parts are not where expected."""
    words = set(lacking)
    for is_stray in (set(ARROWS).__contains__, is_like_weight) if words else ():
        rights = grammar.right_sides()
        strays = (
            next(filter(is_stray, words.intersection(right)), "") * (len(right) > 1) for right in rights
        )
        if (word := next(strays)) and next(strays, "") and all(strays):
            message = f"every right side has a word like {shorten(word)}, which belongs to a rule's notation"
            yield grammar.sign(f"{message}; remove the further columns", next(iter(grammar.rules)), word)


def _tags_as_comments(grammar: Grammar) -> Iterator[Sign]:
    """Tracery's way to mark a nonterminal begins a comment in the other dialects."""
    sheet, _ = next(iter(grammar.first_lines.values()))
    if sheet.data is None and re.search(r"#\w+#", sheet.text):
        for tag in re.finditer(r"""(?m)^(?:[^#"'\n]|"[^"\n]*+"|'[^'\n]*+')++#(\w+)#""", sheet.text):
            if tag[1] in grammar.rules or f"<{tag[1]}>" in grammar.rules or grammar.uses(tag[1]):
                message = f"#{shorten(tag[1])}# is not read as a nonterminal; spell it as its left side does"
                yield Sign(message, sheet, sheet.text.count("\n", 0, tag.start()) + 1, f"#{tag[1]}#")


def _features(grammar: Grammar, lacking: list[str]) -> Iterator[Sign]:
    if symbol := re.search(r"\S*\w\[\w+=\S*", " ".join(name for name in lacking if "[" in name)):
        message = f"{shorten(symbol[0])} has features, and no rules; write a nonterminal for each value"
        yield grammar.sign(message, _first_user(grammar, symbol[0]), symbol[0])


def _weights_as_words(grammar: Grammar) -> Iterator[Sign]:
    """In a rule with no number, a word that may be its number. The BNF reader looks for itself."""
    for left in grammar.unnumbered if grammar.dialect not in ("bnf", "cfg") else ():
        rights = [right for right, _ in grammar.rules[left]]
        for word in (word for right in rights if len(right) > 1 for word in right):
            if word not in grammar.rules and is_like_weight(word):
                yield grammar.sign(weight_as_word(word), left, word)
        if grammar.dialect == "nltk" and () in rights[1:-1]:
            yield grammar.sign(TWO_BARS, left, "|")


def _labelled_weights(grammar: Grammar) -> Iterator[Sign]:
    """In a file with no numbers, each right side has one in disguise: `x3`, `weight 3` or `3 .`"""
    spellings = grammar.spelled() if len(grammar.unnumbered) == len(grammar.rules) else []
    texts = [" ".join(symbols) for _, symbols in spellings]
    for pattern in (rf"^{_LABELLED} .", rf". {_LABELLED}[ ,.;]*$", r"[^-+*/] (()([1-9]\d*)) [,.;]$"):
        found = [match for text in texts if (match := re.search(pattern, text))]
        labels, numbers = ({match[part] for match in found} for part in (2, 3))
        if len(found) == len(texts) and len(labels) == 1 < len(numbers):
            yield grammar.sign(weight_as_word(found[0][1]), spellings[0].left, found[0][1])


def is_like_weight(word: str) -> bool:
    return re.fullmatch(_LIKE_WEIGHT, word) is not None


def weight_as_word(word: str) -> str:
    return (
        f"{shorten(word)} would be a word, and looks like a weight; write probabilities as in "
        "`A -> B C [0.5]` or `<a> ::= 0.5 <b> <c>`, or put the word in quotes"
    )


def _unquoted_words(grammar: Grammar, lacking: list[str]) -> Iterator[Sign]:
    """Where words are quoted, a symbol such as + would be a nonterminal that never finishes."""
    if grammar.dialect != "nltk" or not lacking:
        return
    sheet, _ = next(iter(grammar.first_lines.values()))
    has_small_names = any(left[0].islower() for left in grammar.rules)
    strays = [name for name in lacking if not (name[0].isupper() or (name[0].islower() and has_small_names))]
    if len(grammar.unnumbered) == len(grammar.rules) and not sheet.is_for_nltk:
        strays = lacking  # With no probabilities, little says that the file was written for NLTK.
    elif strays and sheet.nltk_loads:
        return
    for symbol in strays[:1]:
        message = f"{shorten(symbol)} has no rules and no quotes, so it would never finish"
        yield grammar.sign(
            f"{message}; put it in quotes if it is a word", _first_user(grammar, symbol), symbol
        )


def _names_as_words(grammar: Grammar, lacking: list[str]) -> Iterator[Sign]:
    """All words have rules to themselves, but for some such as `V1`, which alone look like nonterminals."""
    if grammar.marks_words or grammar.has_lexicon or not all(left[0].isupper() for left in grammar.rules):
        return
    alike = {word for word in lacking if word[0].isupper() and not (word.isalpha() and word.istitle())}
    if alike and len(lacking) - len(alike) >= _FEWEST_LONE_WORDS:
        in_phrases = {word for right in grammar.right_sides() if len(right) > 1 for word in right}
        if in_phrases.intersection(lacking) == alike:
            word = min(alike)
            message = f"{shorten(word)} would be a word, and is written like a nonterminal"
            yield grammar.sign(
                f"{message}; give it rules, or put it in quotes", _first_user(grammar, word), word
            )


def _alternatives_as_words(grammar: Grammar, lacking: list[str]) -> Iterator[Sign]:
    """A mark that parts alternatives, where a bar should."""
    marks = _OTHER_BARS.intersection(lacking)
    if len(grammar.unnumbered) == len(grammar.rules) and all(len(row) == 1 for row in grammar.rules.values()):
        marks |= _SEPARATORS & {*lacking, *(grammar.words if grammar.dialect == "bnf" else ())}
    for mark in sorted(marks):
        message = f"{mark} would be a word, and may part alternatives; write | for that, or put it in quotes"
        yield grammar.sign(message, next(iter(grammar.rules)), mark)


def _other_numbers_as_weights(grammar: Grammar) -> Iterator[Sign]:
    """Weights need not sum to 1, so nothing else would tell them from the rules' numbers, or logarithms."""
    if not (grammar.weighted or grammar.sums == "rescale") or len(grammar.unnumbered) == len(grammar.rules):
        return
    first, rows = next(iter(grammar.rules)), grammar.rules.values()
    numbered = enumerate(chain.from_iterable(rows), 1)
    is_counting = all(weight == (number, 1) for number, (_, weight) in numbered)
    if is_counting and sum(map(len, rows)) >= _FEWEST_NUMBERED_RULES and len(rows) > 1:
        yield grammar.sign("the weights count 1, 2, 3, … as if they numbered the rules; remove them", first)
    for base in (math.e, 2, 10):
        sums = (sum(base ** -(min(top, 999 * unit) / unit) for _, (top, unit) in row) for row in rows)
        if all(abs(total - 1) < 1e-3 for total in sums) and any(
            top % unit for row in rows for _, (top, unit) in row
        ):
            yield grammar.sign("the numbers look like negative logarithms; write probabilities", first)


def _start_alone(grammar: Grammar, lacking: list[str], start: str) -> Iterator[Sign]:
    """The rules do not hang together, as when the nonterminals are marked in a way that is not understood."""
    rules = grammar.rules
    if any(name != start and name in rules for right, _ in rules[start] for name in right):
        return
    if grammar.used().isdisjoint(rules) and _has_hidden_nonterminals(grammar, lacking):
        yield grammar.sign(
            f"no right side uses a left side such as {shorten(start)}, so the left sides may be the tags "
            "of another format, or the file a lexicon; spell each nonterminal alike on both sides, "
            "or choose the start with --start",
            start,
        )
    elif len(rules) >= _MANY_NONTERMINALS:
        message = f"the start {shorten(start)} reaches none of the {len(rules) - 1:,} other nonterminals"
        yield grammar.sign(f"{message}; choose the start with --start", start)


def _has_hidden_nonterminals(grammar: Grammar, lacking: list[str]) -> bool:
    """Whether a grammar in which no nonterminal is used has words that are spelled much like them."""
    longer = [right for right in grammar.right_sides() if len(right) > 1]
    if grammar.in_columns:
        # In `3 RULE S S S`, the true left side stands first on the right.
        is_shifted = _letters(right[0] for right in longer) & _letters(
            " ".join(right[1:]) for right in longer
        )
        if is_shifted or len(grammar.rules) > 1 or grammar.dialect == "table":
            return True
    lefts = _letters(grammar.rules)
    # A lone rule such as S -> 'S' may be meant.
    may_be_marked = grammar.dialect in _WITH_MARKED_NAMES or len(lefts) > 1
    words = _letters([*lacking, *(grammar.words if may_be_marked else ())])
    bare = [*lacking, *(word for _, symbols in grammar.spellings for word in symbols)]
    in_other_case = {left.swapcase() for left in lefts if len(left) > 1}
    in_other_case |= {left.lower() for left in lefts if len(left) > 1} & _letters(map(" ".join, longer))
    is_inside = len(lefts) < _MANY_NONTERMINALS and any(
        left in word and (len(left) > 2 or (left.isupper() and not (word.istitle() or word.isupper())))
        for left in lefts
        for word in bare
    )
    return sum(map(len, grammar.rules.values())) > 1 and (is_inside or bool(words & (lefts | in_other_case)))


def _letters(names: Iterable[str]) -> set[str]:
    return set(re.findall(r"[^\W_]+", " ".join(names)))
