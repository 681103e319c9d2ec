"""A short cut for what NLTK prints of a treebank: one rule a line, with one word or only nonterminals.

It reads what `nltk.py` would, in half the time, or else changes nothing.
"""

import re

from ...clock import checkpoint
from ...errors import InputError
from .arrows import Outline
from .rules import ONE_WORD, Grammar, Symbols
from .sheet import Sheet
from .weights import Weight, Weights

_FEWEST_LINES = 1000
_RULE = re.compile(
    r"\S+ -> (?:\S+|(?:(?:[^\s'\"\[]\S*|'') )+[^\s'\"\[]\S*|.*'') \[[0-9.e-]+\]|Grammar .*|%.*"
)
_WORDS = re.compile(r"""(?:(?:'(?:[^'\\\s]|\\\S)++'|"[^"\s]++")\n)*+""")


class _Names(dict[str, str]):
    """One string for each name, so that all later comparisons are quick."""

    def __missing__(self, name: str) -> str:
        self[name] = name
        return name


class _Bracketed(dict[str, Weight]):
    def __init__(self, weights: Weights) -> None:
        self.weights = weights

    def __missing__(self, text: str) -> Weight:
        if text[0] != "[" or text[-1] != "]" or not text[1].isdigit():
            raise KeyError(text)
        self[text] = self.weights[text[1:-1]]
        return self[text]


def read(sheet: Sheet, grammar: Grammar) -> bool:
    """Adds the rules, if the sheet is such a print-out."""
    if (
        grammar.has_lexicon
        or len(sheet.lines) < _FEWEST_LINES
        or not all(map(_RULE.fullmatch, sheet.sample()))
    ):
        return False
    rules: dict[str, list[tuple[Symbols, Weight]]] = {}
    first_lines, others, words = {}, [], []
    names, weights = _Names(), _Bracketed(grammar.weights)
    named = names.__getitem__
    # For a tag and a probability, the rule's place in its row, and the number of words that it stands for.
    repeats: dict[tuple[str, str], list[int]] = {}
    try:
        for number, parts in enumerate(map(str.split, sheet.lines), 1):
            if len(parts) < 4 or parts[1] != "->":
                others += [number] * bool(parts)
                continue
            first = parts[2]
            if len(parts) > 4 or first[0] not in "'\"" or first[0] != first[-1] or len(first) < 3:
                rule = tuple(map(named, parts[2:-1])), weights[parts[-1]]
            else:
                words.append(first)
                # Most words are rare, and so share their tag and probability with many others.
                key = parts[0], parts[3]
                if key in repeats:
                    repeats[key][1] += 1
                    continue
                rule, repeats[key] = (ONE_WORD, weights[parts[3]]), [len(rules.get(parts[0], ())), 1]
            row = rules.get(parts[0])
            if row is None:
                checkpoint()
                left = names[parts[0]]
                rules[left], first_lines[left] = [rule], (sheet, number)
            else:
                row.append(rule)
    except (KeyError, InputError):
        return False
    are_words = _WORDS.fullmatch("\n".join([*words, ""])) and rules.keys().isdisjoint(words)
    lines = [sheet.lines[number - 1].strip() for number in others]
    are_plain = all(
        line.startswith(("Grammar with ", "%start ", "# ")) and "->" not in line for line in lines
    )
    if not (are_words and are_plain) or len(names) > len(rules) or "\n/" in "\n".join(["", *rules]):
        return False
    outline = Outline(sheet, grammar)
    if not all(map(outline.take, lines, others)):
        return False
    for (left, text), (at, count) in repeats.items():
        rules[left][at] = ONE_WORD, (count * weights[text][0], weights[text][1])
    grammar.merged = len(words) - len(repeats)
    grammar.rules, grammar.first_lines, grammar.is_closed = rules, first_lines, True
    grammar.doubtful.update(left for left in rules if left[0] == "#")
    grammar.words.update([word[1:-1] for word in words])
    return True
