"""From a file or a text to a model: finds the format, and calls its reader."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import NamedTuple, TypeVar, cast

from ..errors import ExactPSJSError, InputError, Place, expect, suggestion
from ..files import Decoded, StrPath, composed, display_name, path_text, plain_lines, read_any_text, tidy
from ..model.builder import SUMS
from ..model.core import Model
from ..model.expressions import Exact
from .detect import FORMATS, check_lexicon, detect, marked_format

_EXAMPLE = "example:"
Item = TypeVar("Item")


class Lexicon(NamedTuple):
    name: str
    text: str


@dataclass(frozen=True)
class Source:
    """All that a reader needs. It can be pickled, so that other processes can read the model again."""

    text: str
    name: str | None = None
    format: str | None = None
    params: Mapping[str, Exact] = field(default_factory=dict)
    start: str | None = None
    sums: str | None = None
    lexicons: tuple[Lexicon, ...] = ()
    # The user did not name the format, so a doubtful reading is refused.
    detected: bool = False

    def load(self, params: Mapping[str, Exact], /) -> Model:
        """The model, with `params` on top of the source's own."""
        expect(params, Mapping, "params")
        for what, option in (("start", self.start), ("format", self.format), ("sums", self.sums)):
            expect("" if option is None else option, str, what)
        if self.format is not None and self.format not in FORMATS:
            hint = suggestion(self.format, FORMATS) or f"; the formats are {', '.join(FORMATS)}"
            raise InputError(f"unknown format {self.format}{hint}")
        if self.sums is not None and self.sums not in SUMS:
            raise InputError(f"sums must be one of {', '.join(SUMS)}, not {self.sums!r}")
        try:
            return self._read({**self.params, **params})
        except InputError as error:
            if self.format in (None, "pcfg") and not marked_format(self.text, self.name):
                from .foreign import named_refusal

                raise named_refusal(self.text, self.name, error).at(Place(self.name)) from None
            raise error.at(Place(self.name)) from None
        except ExactPSJSError as error:
            raise error.at(Place(self.name)) from None

    def _read(self, params: Mapping[str, Exact]) -> Model:
        format_name = self.format or detect(self.text, self.name, bool(self.lexicons))
        check_lexicon(format_name, bool(self.lexicons))
        # Python tells a composed accent from a letter with a mark, so a program's strings stay as they are.
        text = self.text if format_name == "program" else composed(self.text)
        detected = self.detected or self.format is None
        source = replace(self, text=text, format=format_name, params=params, detected=detected)
        model: Model = import_module(FORMATS[format_name].reader, __package__).read(source)
        return replace(model, origin=source)


def load(
    path: StrPath,
    params: Mapping[str, Exact] | None = None,
    *,
    start: str | None = None,
    format: str | None = None,
    sums: str | None = None,
    lexicon: StrPath | Sequence[StrPath] | None = None,
) -> Model:
    """Reads a model from a file, from standard input for `-`, or from the package for `example:NAME`.

    >>> load("example:binary", params={"p": "1/4"}).parameters
    {'p': Fraction(1, 4)}

    The keywords are the command's options of the same names. `lexicon` is a path, or a list of paths.
    """
    if path_text(path).startswith(_EXAMPLE):
        from ..examples import example

        main = Decoded(example(path_text(path).removeprefix(_EXAMPLE)))
    else:
        main = read_any_text(path)
    paths: list[StrPath] = _one_or_more(lexicon)
    names = [display_name(each) for each in paths]
    if twice := [name for name in names if [display_name(path), *names].count(name) > 1]:
        raise InputError("this file is given twice, so its rules would count twice", Place(twice[0]))
    files = [main, *map(read_any_text, paths)]

    def read(text: str, *others: str) -> Model:
        lexicons = tuple(Lexicon(name, composed(other)) for name, other in zip(names, others))
        source = Source(text, display_name(path), format, start=start, sums=sums, lexicons=lexicons)
        return source.load(params or {})

    fault = next((file.fault for file in files if file.fault), None)
    if fault is None:
        return read(*(file.text for file in files))
    try:
        model = read(*(file.text for file in files))
    except InputError as error:
        error.message += f". Besides, on line {fault.line} of {fault.file}, {fault.message}"
        raise
    # The code page does not matter if two very different guesses at it give one model.
    with suppress(InputError):
        other = read(*(file.other_guess or file.text for file in files))
        if (other, other.states, other.empty) == (model, model.states, model.empty):
            note = f"{fault.file} is not UTF-8 (see line {fault.line}), but only in comments or words"
            return replace(model, notes=(f"{note}, which do not change the answer", *model.notes))
    raise fault


def loads(
    text: str,
    params: Mapping[str, Exact] | None = None,
    *,
    start: str | None = None,
    format: str | None = None,
    sums: str | None = None,
    lexicon: str | Sequence[str] | None = None,
) -> Model:
    """Reads a model from a string.

    >>> loads("states done \\n X -> <X X> : 1/3 \\n X -> done : 2/3").start
    'X'

    The keywords are those of `load`, but `lexicon` is the lexicon's text, or a list of texts.
    """
    texts: list[str] = _one_or_more(lexicon)
    lexicons = tuple(
        Lexicon(
            f"<lexicon {number}>" if len(texts) > 1 else "<lexicon>", tidy(expect(words, str, "the lexicon"))
        )
        for number, words in enumerate(texts, 1)
    )
    text = plain_lines(expect(text, str, "the text"))
    return Source(text, None, format, start=start, sums=sums, lexicons=lexicons).load(params or {})


def _one_or_more(given: Item | Sequence[Item] | None) -> list[Item]:
    if isinstance(given, list | tuple):
        return list(given)
    return [] if given is None else [cast(Item, given)]
