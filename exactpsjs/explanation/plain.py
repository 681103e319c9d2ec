"""The proof as plain text."""

import re
import textwrap
from collections.abc import Iterable, Iterator

from ..errors import printable
from .notation import Notation
from .outline import Block, Lines, Outline, Paragraph, Source
from .replay import Argument

_WIDTH = 100
_TIE = "\ue000"  # A space at which no line breaks. Names show this character as an escape.


class _Plain(Notation):
    tie = _TIE

    def math(self, formula: str) -> str:
        """A long formula may break before an operator."""
        tied = formula.replace(" ", _TIE)
        return tied if len(tied) < _WIDTH // 2 else re.sub(f"{_TIE}([-+=≈≤≥<>]{_TIE})", r" \1", tied)


def write(argument: Argument, source: Source, full: bool) -> str:
    outline = Outline(argument, _Plain(), full)
    blocks: list[Block] = [Paragraph("", "Model."), *outline.model()]
    blocks += [Paragraph(outline.meanings(), "Claims."), Lines(outline.claims()), *outline.proof()]
    cut = "This is a summary, and --full prints everything. " * outline.is_summary
    blocks += [
        Paragraph(f"{cut}The file has the SHA-256 hash below, and the command checks it.", "Certificate."),
        Lines([source.sha256, printable(source.command).replace(" ", _TIE)]),
    ]
    return "\n".join(_lines(blocks)).replace(_TIE, " ").lstrip("\n") + "\n"


def _wrapped(text: str, first: int, later: int) -> list[str]:
    wrapper = textwrap.TextWrapper(
        _WIDTH, " " * first, " " * later, break_long_words=False, break_on_hyphens=False
    )
    return wrapper.wrap(text)


def _lines(blocks: Iterable[Block]) -> Iterator[str]:
    for block in blocks:
        if isinstance(block, Paragraph):
            if block.title:
                yield from ("", block.title.removesuffix("."))
            yield from _wrapped(block.text, 2, 2)
        elif block.flowing:
            yield from _wrapped(", ".join(block.formulas), 4, 4)
        else:
            yield from (line for formula in block.formulas for line in _wrapped(formula, 4, 8))
