"""Finds the words that hold a nonterminal's name, as `Pile,` and `aSb` do, and are hardly meant as words."""

import re
from collections.abc import Iterator
from functools import cached_property

from ...errors import shorten
from .rules import Grammar, Sign, Symbols
from .sheet import Sheet

# A treebank has the words `S.` and `S&P`. In a list this long, or a vocabulary this large, they are words.
FEWEST_WORDS_OF_A_TAG, LARGE_VOCABULARY = 10, 100
_LONGEST_WORD = 200
_ORDINARY = re.compile(r"""(['"]).*\1|['’][a-z]+|A[lmnst]|[DGNST]o|I[fnst]|O[fnr]|[BHMW]e|[BM]y|[DM]r""")
_PHRASE = r"""(?<!\S)(?:(['"])\w[^'"]* [^'"]*\w\1|[“‘]\w[^”’]* [^”’]*\w[”’])(?!\S)"""
# These stand inside ordinary words too.
_JOINERS = "-'’._&/"


def glued_symbols(grammar: Grammar, lacking: list[str]) -> Iterator[Sign]:
    if not lacking or (grammar.dialect in ("bnf", "fpsolve", "dict") and grammar.marks_words):
        return
    glue = _Glue(grammar, lacking)
    seen = set()
    for left, row in grammar.rules.items():
        rights = [right for right, _ in row]
        for word in glue.candidates(rights):
            name = None if word in seen else glue.name_in(word, left)
            seen.add(word)
            if name is None or _is_named_after(left, name, rights):
                continue
            if grammar.marks_words and _is_nltks_name(word, glue, grammar.first_lines[left][0]):
                continue
            remedy = "put spaces between symbols and no marks on them" if name in word else "spell them alike"
            yield grammar.sign(
                f"{shorten(word)}, in a rule of {shorten(left)}, holds the name of the nonterminal "
                f"{shorten(name)}; {remedy}, or put quotes round a word",
                left,
                word,
            )
        yield from _quoted_phrases(grammar, left, rights)


def _is_nltks_name(word: str, glue: "_Glue", sheet: Sheet) -> bool:
    """NLTK reads `SS` as one name. That is meant, unless the file never puts a space between symbols."""
    if not sheet.nltk_loads:
        return False
    return sheet.is_for_nltk or any(map(str.isalnum, "".join(glue.parts(word)[1]))) or glue.spaces_symbols


def _is_named_after(left: str, name: str, rights: list[Symbols]) -> bool:
    """As in `N -> N1 | N2`. If these held a nonterminal, it could never finish."""
    return name == left and all(len(right) == 1 and name in right[0] for right in rights)


def _quoted_phrases(grammar: Grammar, left: str, rights: list[Symbols]) -> Iterator[Sign]:
    """A dialect without quotes takes `"a b"` for two symbols."""
    for right in rights:
        if len(right) > 1 and (phrase := re.search(_PHRASE, " ".join(right))):
            message = f"the phrase {shorten(phrase[0])} is read as several words; write it without quotes"
            grammar.doubts.append(grammar.sign(message, left, phrase[0]))
            if not grammar.rules.keys().isdisjoint(phrase[0].split()):
                message = f"{shorten(phrase[0])} is read as several symbols, with a nonterminal among them"
                yield grammar.sign(f"{message}; write _ for its spaces", left, phrase[0])


class _Glue:
    def __init__(self, grammar: Grammar, words: list[str]) -> None:
        self.grammar, self.words = grammar, set(words)
        self.names = {left for left in grammar.rules if re.search(r"[^\W_]", left)}
        self.lengths = sorted({len(name) for name in self.names}, reverse=True)
        # As in a course on formal languages, where S -> aSb is the custom.
        self.are_letters = all(len(name) == 1 and name.isupper() for name in self.names)

    @cached_property
    def unused(self) -> set[str]:
        return self.names - self.grammar.used() - {next(iter(self.grammar.rules)), "ROOT", "TOP"}

    @cached_property
    def unused_in_any_case(self) -> dict[str, str]:
        return {name.casefold(): name for name in sorted(self.unused) if len(name) > 1}

    @cached_property
    def has_no_spaces(self) -> bool:
        return all(len(right) < 2 for right in self.grammar.right_sides())

    @cached_property
    def spaces_symbols(self) -> bool:
        sheet, _ = next(iter(self.grammar.first_lines.values()))
        rights = (line.partition("->")[2] for _, line in sheet.nltk_lines())
        return any(re.search(r"[^\s|\]]\s+[^\s|\[]", right) for right in rights)

    @cached_property
    def has_tags_as_words(self) -> bool:
        return any(len(word) > 1 and word.isupper() and not self.owns_capitals(word) for word in self.words)

    def candidates(self, rights: list[Symbols]) -> list[str]:
        is_long = len(rights) >= FEWEST_WORDS_OF_A_TAG or len(self.words) >= LARGE_VOCABULARY
        words = [word for right in rights for word in right if word in self.words]
        if is_long and all(len(right) == 1 for right in rights):
            if len(self.words) >= LARGE_VOCABULARY and not self.has_no_spaces:
                return []
            plain = [word for word in words if not self.parts(word)[0] or (word.isalpha() and word.islower())]
            return [] if 4 * len(plain) >= 3 * len(words) else words
        return words

    def parts(self, word: str) -> tuple[list[str], list[str]]:
        """The names in `word`, longest first from the left, and the text before, between and after them."""
        names, gaps, at = [], [""], 0
        while at < min(len(word), _LONGEST_WORD):
            pieces = (word[at : at + length] for length in self.lengths)
            if name := next((piece for piece in pieces if piece in self.names), None):
                names.append(name)
                gaps.append("")
            else:
                gaps[-1] += word[at]
            at += len(name) if name else 1
        gaps[-1] += word[at:]
        return names, gaps

    def owns_capitals(self, word: str) -> bool:
        return not any(map(str.isupper, "".join(self.parts(word)[1])))

    def name_in(self, word: str, left: str) -> str | None:
        """The nonterminal that `word` seems to hold."""
        if (name := self.unused_in_any_case.get(word.casefold())) and name != left:
            return name
        names, gaps = self.parts(word)
        is_abbreviation = re.fullmatch(r"(?:\w\.){2,}", word) and 2 * len(names) < len(word)
        if not names or is_abbreviation or _ORDINARY.fullmatch(word):
            return None
        if self.has_no_spaces and (self.are_letters or len(names[0]) > 2):
            return names[0]
        for name, before, after in zip(names, gaps, gaps[1:]):
            if self.is_set_off(name, before, after, names, gaps):
                return name
        return names[0] if self.is_run_together(word, names, gaps, left) else None

    def is_set_off(self, name: str, before: str, after: str, names: list[str], gaps: list[str]) -> bool:
        """Whether punctuation parts the name from the rest of the word."""
        marks = before[-1:] + after[:1]
        if not marks or any(map(str.isalnum, marks)) or (len(names) > 1 and "" in gaps[1:-1]):
            return False
        rest = re.findall(r"[^\W_]+", " ".join(gaps))
        if marks.strip(_JOINERS) or name in self.unused or self.words.issuperset(rest):
            return True
        # T-shirt and noun_phrase are words, but NT_S and a-S-b are not.
        return not any(piece.islower() and len(piece) > 1 for piece in rest) and (
            len(name) > 1 or name.isupper()
        )

    def is_run_together(self, word: str, names: list[str], gaps: list[str], left: str) -> bool:
        """Whether the case of the letters, or a nonterminal that nothing else uses, shows several symbols."""
        is_needed = not self.unused.isdisjoint(names)
        pieces = re.findall(r"[^\W_]+", " ".join(gaps))
        if not any(map(str.isupper, "".join(names))):
            is_covered = all(piece in self.words or (is_needed and len(piece) == 1) for piece in pieces)
            return is_covered and (is_needed or min(map(len, names)) > (2 if pieces else 1))
        if not self.owns_capitals(word):
            return False
        if word.isupper():
            return (
                is_needed
                or (min(map(len, names)) > 1 and not pieces)
                or (not self.has_tags_as_words and (self.are_letters or not pieces))
            )
        is_capitalised = word.istitle() and word.isalpha() and len(names) == 1
        for name, after in zip(names, gaps[1:]):
            tail = after.strip() if after.isalpha() else ""
            is_spelled = all(letter in self.words for letter in tail)
            is_letter = len(tail) == 1 and (not is_capitalised or is_needed or name == left or len(name) > 1)
            is_word = tail in self.words and (len(name) > 1 or not is_capitalised)
            if not (
                is_spelled
                or is_letter
                or is_word
                or (self.are_letters and not is_capitalised and len(tail) < 3)
            ):
                return is_needed and len(name) > 1
        return True
