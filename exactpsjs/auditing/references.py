"""Which model a row is about: a file beside the table, and the options to read it with."""

import os
import re
import shlex
from typing import NamedTuple

from ..errors import InputError, Place, shorten, suggestion
from ..formats.source import load
from ..model.core import Model
from ..model.expressions import read_setting

_OPTIONS = ("--set", "--start", "--format", "--sums", "--lexicon")


class Reference(NamedTuple):
    """Rows with equal references share one model."""

    path: str
    params: tuple[tuple[str, str], ...]
    start: str | None
    format: str | None
    sums: str | None
    lexicon: str | None

    @property
    def files(self) -> list[str]:
        return [path for path in (self.path, self.lexicon) if path]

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
            lexicon=self.lexicon,
        )


def read_reference(model: str, options: str, folder: str) -> Reference:
    params, given = {}, {}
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
        if name == "--set":
            parameter, expression = read_setting(argument)
            params[parameter] = expression
        else:
            given[name] = argument
    lexicon = _located(given["--lexicon"], folder) if "--lexicon" in given else None
    path = model if model.startswith("example:") else _located(model, folder)
    return Reference(
        path,
        tuple(sorted(params.items())),
        given.get("--start"),
        given.get("--format"),
        given.get("--sums"),
        lexicon,
    )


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
