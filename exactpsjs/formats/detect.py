"""The formats that can be read, and which one a text is in."""

import re

from ..errors import InputError

GRAMMAR_DIALECTS = ("nltk", "probability-last", "probability-first", "gr", "lt", "discodop", "fpsolve")

# Each module has `read(source: Source) -> Model`, and is imported only when it is needed.
READERS = {
    "psjs": ".psjs",
    "program": "..compiler",
    "ptsv": ".ptsv",
    **dict.fromkeys(("pcfg", *GRAMMAR_DIALECTS), ".grammar"),
}

_BY_SUFFIX = {"psjs": "psjs", "py": "program", "ptsv": "ptsv"}
# A line that only one format has, after the words without which a search for it is a waste of time.
_TELLTALES = (
    ("program", ("exactpsjs", "def "), r"(?m)^(?:(?:from|import) exactpsjs\b|def \w+\(.*:)"),
    ("ptsv", ("%BEGIN",), r"(?m)^(?:[^\n#]*\*\)|[ \t]*let [^\n%]*)?[ \t]*%BEGIN"),
    ("psjs", ("states", "param"), r"(?m)^[ \t]*(?:states[ \t]+[\w\"'.]|param[ \t]+[\w']+[ \t]*=)"),
)


def detect(text: str, name: str | None, has_lexicon: bool) -> str:
    """The format of `text`. A text that is in none counts as `psjs`, whose reader says what is wrong."""
    found = _BY_SUFFIX.get(suffix(name)) or _by_content(text, has_lexicon)
    check_lexicon(found, has_lexicon)
    return found


def _by_content(text: str, has_lexicon: bool) -> str:
    for format_name, words, line in _TELLTALES:
        if any(word in text for word in words) and re.search(line, text):
            return format_name
    from .grammar.dialects import looks_like_grammar

    return "pcfg" if has_lexicon or looks_like_grammar(text) else "psjs"


def check_lexicon(format_name: str, has_lexicon: bool) -> None:
    if has_lexicon and (READERS[format_name] != ".grammar" or format_name == "fpsolve"):
        raise InputError(f"--lexicon is for a grammar in two files, and the {format_name} format has none")


def suffix(name: str | None) -> str:
    """The file name's extension in lower case, without a `.gz` after it."""
    _, dot, extension = (name or "").lower().removesuffix(".gz").rpartition(".")
    return extension if dot else ""
