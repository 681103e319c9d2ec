"""From a file or a text to a model: finds the format, and calls its reader."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from importlib import import_module

from ..errors import ExactPSJSError, InputError, Place, expect, suggestion
from ..files import StrPath, display_name, path_text, read_text, tidy
from ..model.builder import SUMS
from ..model.core import Model
from ..model.expressions import Exact
from .detect import READERS, check_lexicon, detect

_EXAMPLE = "example:"


@dataclass(frozen=True)
class Source:
    """All that a reader needs. It can be pickled, so that other processes can read the model again."""

    text: str
    name: str | None = None
    format: str | None = None
    params: Mapping[str, Exact] = field(default_factory=dict)
    start: str | None = None
    sums: str | None = None
    lexicon: str | None = None
    lexicon_name: str | None = None

    def load(self, params: Mapping[str, Exact], /) -> Model:
        """The model, with `params` on top of the source's own."""
        expect(params, Mapping, "params")
        for what, option in (("start", self.start), ("format", self.format), ("sums", self.sums)):
            expect("" if option is None else option, str, what)
        if self.format is not None and self.format not in READERS:
            hint = suggestion(self.format, READERS) or f"; the formats are {', '.join(READERS)}"
            raise InputError(f"unknown format {self.format}{hint}")
        if self.sums is not None and self.sums not in SUMS:
            raise InputError(f"sums must be one of {', '.join(SUMS)}, not {self.sums!r}")
        try:
            format_name = self.format or detect(self.text, self.name, self.lexicon is not None)
            check_lexicon(format_name, self.lexicon is not None)
            source = replace(self, format=format_name, params={**self.params, **params})
            model: Model = import_module(READERS[format_name], __package__).read(source)
        except ExactPSJSError as error:
            raise error.at(Place(self.name)) from None
        return replace(model, origin=source)


def load(
    path: StrPath,
    params: Mapping[str, Exact] | None = None,
    *,
    start: str | None = None,
    format: str | None = None,
    sums: str | None = None,
    lexicon: StrPath | None = None,
) -> Model:
    """Reads a model from a file, from standard input for `-`, or from the package for `example:NAME`.

    >>> load("example:binary", params={"p": "1/4"}).parameters
    {'p': Fraction(1, 4)}

    The keywords are the command's options of the same names.
    """
    if path_text(path).startswith(_EXAMPLE):
        from ..examples import example

        text = example(path_text(path).removeprefix(_EXAMPLE))
    else:
        text = read_text(path)
    source = Source(text, display_name(path), format, start=start, sums=sums)
    if lexicon is not None:
        source = replace(source, lexicon=read_text(lexicon), lexicon_name=display_name(lexicon))
    return source.load(params or {})


def loads(
    text: str,
    params: Mapping[str, Exact] | None = None,
    *,
    start: str | None = None,
    format: str | None = None,
    sums: str | None = None,
    lexicon: str | None = None,
) -> Model:
    """Reads a model from a string.

    >>> loads("states done \\n X -> <X X> : 1/3 \\n X -> done : 2/3").start
    'X'

    The keywords are those of `load`, but `lexicon` is the lexicon's text.
    """
    words = None if lexicon is None else tidy(expect(lexicon, str, "the lexicon"))
    return Source(
        tidy(expect(text, str, "the text")), None, format, start=start, sums=sums, lexicon=words
    ).load(params or {})
