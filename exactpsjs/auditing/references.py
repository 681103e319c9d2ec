"""Which model a row is about: a file beside the table, and the options to read it with."""

import os
import re
import shlex
from typing import NamedTuple

from ..errors import InputError, Place, listed, shorten, suggestion
from ..formats.source import load
from ..model.core import Model
from ..model.expressions import read_settings

_OPTIONS = ("--set", "--start", "--format", "--sums", "--lexicon")


class Reference(NamedTuple):
    """Rows with equal references share one model."""

    path: str
    params: tuple[tuple[str, str], ...]
    start: str | None
    format: str | None
    sums: str | None
    lexicons: tuple[str, ...]

    @property
    def files(self) -> list[str]:
        return [self.path, *self.lexicons]

    @property
    def size(self) -> int:
        return sum(os.path.getsize(path) for path in self.files if os.path.isfile(path))

    def load(self) -> Model:
        for path in self.files:
            if os.path.exists(path) and not os.path.isfile(path):
                raise InputError("this is not a regular file", Place(path))
        return load(
            self.path,
            dict(self.params),
            start=self.start,
            format=self.format,
            sums=self.sums,
            lexicon=self.lexicons,
        )


def read_reference(model: str, options: str, folder: str) -> Reference:
    given: dict[str, list[str]] = {name: [] for name in _OPTIONS}
    words = iter(_words(options))
    for word in words:
        # A spreadsheet's autocorrection turns two hyphens into a dash.
        name, equals, argument = re.sub("^[–—]", "--", word).partition("=")
        if name not in _OPTIONS:
            hint = (
                f"; did you mean --set {shorten(word)}?"
                if equals and name[:1] != "-"
                else suggestion(name, _OPTIONS)
            )
            raise InputError(
                f"unknown option {shorten(word)}{hint or '; the options are ' + ', '.join(_OPTIONS)}"
            )
        if not (argument := argument if equals else next(words, "")):
            raise InputError(f"{name} needs a value")
        given[name].append(argument)

    def once(name: str) -> str | None:
        if len(values := list(dict.fromkeys(given[name]))) > 1:
            raise InputError(f"{name} takes one value, and is given several: {listed(values)}")
        return values[0] if values else None

    path = model if model.startswith("example:") else _located(model, folder)
    params = tuple(sorted(read_settings(given["--set"]).items()))
    lexicons = tuple(_located(lexicon, folder) for lexicon in given["--lexicon"])
    return Reference(path, params, once("--start"), once("--format"), once("--sums"), lexicons)


def _words(options: str) -> list[str]:
    """As a shell splits them, but a backslash is an ordinary character, as in a path on Windows."""
    lexer = shlex.shlex(re.sub("^'(?=--)(?!.*'$)", "", options), posix=True)
    lexer.whitespace_split, lexer.commenters, lexer.escape = True, "", ""
    lexer.whitespace += "\xa0"
    try:
        return list(lexer)
    except ValueError:
        raise InputError("a quote in the options is not closed") from None


def _located(written: str, folder: str) -> str:
    path = os.path.join(folder, written)
    if not os.path.exists(path):
        path = os.path.join(folder, written.replace("\\", "/"))
    # Spellings of one file become one reference. A file named - is not standard input.
    short = os.path.normpath(path)
    path = short if os.path.realpath(short) == os.path.realpath(path) else path
    return os.path.join(os.curdir, path) if path == "-" else path
