"""The formats that can be read, and which one a text is in."""

import re
from typing import NamedTuple

from ..errors import InputError


class Format(NamedTuple):
    """A new format is a module and a row of `FORMATS`. The module is imported only when it is needed."""

    # A module with `read(source: Source) -> Model`.
    reader: str = ".grammar"
    # For a dialect of grammars, the `module:function` in `grammar/` that adds a `Sheet` to a `Grammar`.
    dialect: str | None = None
    suffix: str | None = None
    # A line that only this format has, and the words without which a search for it is a waste of time.
    telltale: str = ""
    words: tuple[str, ...] = ()
    has_lexicon: bool = False


FORMATS = {
    "program": Format(
        "..compiler",
        suffix="py",
        telltale=r"(?m)^(?:(?:from|import) exactpsjs\b|def \w+\(.*:)",
        words=("exactpsjs", "def "),
    ),
    "ptsv": Format(
        ".ptsv",
        suffix="ptsv",
        telltale=r"(?m)^(?:[^\n#]*\*[)/]|[ \t]*let [^\n%]*)?[ \t]*%BEGIN",
        words=("%BEGIN",),
    ),
    "psjs": Format(
        ".psjs",
        suffix="psjs",
        telltale=r"(?m)^(?<![\\|]\n)[ \t]*(?:states[ \t]+[\w\"'.]|param[ \t]+[\w']+[ \t]*=)",
        words=("states", "param"),
    ),
    "pcfg": Format(has_lexicon=True),
    "nltk": Format(dialect="nltk:read", has_lexicon=True),
    "probability-last": Format(dialect="trailing:read", has_lexicon=True),
    "probability-first": Format(dialect="leading:read_probabilities", has_lexicon=True),
    "gr": Format(dialect="leading:read_gr", has_lexicon=True),
    "lt": Format(dialect="leading:read_lt", has_lexicon=True),
    "discodop": Format(dialect="discodop:read", has_lexicon=True),
    "table": Format(dialect="table:read", has_lexicon=True),
    "cfg": Format(dialect="bnf:read_arrows", has_lexicon=True),
    "bnf": Format(dialect="bnf:read"),
    "fpsolve": Format(dialect="fpsolve:read"),
    "tracery": Format(dialect="tracery:read"),
    "dict": Format(dialect="fuzzingbook:read"),
}


def detect(text: str, name: str | None, has_lexicon: bool) -> str:
    """The format of `text`. A text that is in none counts as `psjs`, whose reader says what is wrong."""
    found = marked_format(text, name)
    if found == "program" and not re.search(r"(?m)^(?:from|import) exactpsjs\b", text):
        from .grammar.embedded import holds_grammar

        return "pcfg" if holds_grammar(text) else found
    if found is None:
        from .grammar.dialects import looks_like_grammar

        return "pcfg" if has_lexicon or looks_like_grammar(text) else "psjs"
    return found


def marked_format(text: str, name: str | None) -> str | None:
    """The format whose suffix the name has, or else whose telltale the text has."""
    by_suffix = (key for key, row in FORMATS.items() if row.suffix == suffix(name))
    by_telltale = (
        key
        for key, row in FORMATS.items()
        if any(word in text for word in row.words) and re.search(row.telltale, text)
    )
    return next(by_suffix, None) or next(by_telltale, None)


def check_lexicon(format_name: str, has_lexicon: bool) -> None:
    if has_lexicon and not FORMATS[format_name].has_lexicon:
        raise InputError(f"--lexicon is for a grammar in two files, and the {format_name} format has none")


def suffix(name: str | None) -> str:
    """The file name's extension in lower case, without a `.gz` after it."""
    _, dot, extension = (name or "").lower().removesuffix(".gz").rpartition(".")
    return extension if dot else ""
