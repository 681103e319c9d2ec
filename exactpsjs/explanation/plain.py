"""The proof as plain text."""

import re
import textwrap
from collections.abc import Iterable, Iterator

from ..errors import printable
from ..prover.certificate import Certificate
from .layout import Block, Lines, Paragraph, Source
from .narrator import in_words
from .notation import Notation
from .outline import outline

_WIDTH, _COLUMN = 100, 48
_TIE = "\ue000"  # A space at which no line breaks. Names show this character as an escape.


class _Plain(Notation):
    tie = _TIE

    def math(self, formula: str) -> str:
        """A long formula may break before an operator."""
        tied = formula.replace(" ", _TIE)
        return tied if len(tied) < _WIDTH // 2 else re.sub(f"{_TIE}([-+=≈≤≥<>]{_TIE})", r" \1", tied)


def write(certificate: Certificate, source: Source, full: bool) -> str:
    document = outline(certificate, _Plain(), full)
    sections: dict[str, list[Block]] = {
        "Model": document.model,
        "Claim": [Paragraph(f"{in_words(document.claims)}, where {document.meanings}.")],
        "Notation": list(map(Paragraph, document.notation)),
        **{
            f"Lemma {number} ({rule.replace('_', ' ')})": [Paragraph(statement), Paragraph(f"Proof. {proof}")]
            for number, (rule, statement, proof) in enumerate(document.lemmas, 1)
        },
        "Proof of the claim": document.proof,
        "Certificate": [
            Paragraph(document.provenance),
            Lines([source.sha256, printable(source.command).replace(" ", _TIE)]),
        ],
    }
    parts = ("\n".join([title, *_lines(blocks)]) for title, blocks in sections.items() if blocks)
    return "\n\n".join(parts).replace(_TIE, " ") + "\n"


def _wrapped(text: str, first: int, later: int) -> list[str]:
    wrapper = textwrap.TextWrapper(
        _WIDTH, " " * first, " " * later, break_long_words=False, break_on_hyphens=False
    )
    return wrapper.wrap(text)


def _lines(blocks: Iterable[Block]) -> Iterator[str]:
    for number, block in enumerate(blocks):
        if isinstance(block, Paragraph):
            yield from [""] * bool(block.title and number)
            yield from _wrapped(f"{block.title} {block.text}".strip(), 2, 2)
        elif block.flowing:
            yield from _wrapped(", ".join(block.formulas), 4, 4)
        else:
            yield from _in_columns(block.formulas)


def _in_columns(formulas: list[str]) -> Iterator[str]:
    pending = formulas[::-1]
    while pending:
        formula = pending.pop()
        if pending and max(len(formula), len(pending[-1])) <= _COLUMN - 3:
            yield f"    {formula:{_COLUMN}}{pending.pop()}"
        else:
            yield from _wrapped(formula, 4, 8)
