"""The parts of a written proof, which text and LaTeX lay out each in its own way."""

import shlex
from typing import NamedTuple


class Paragraph(NamedTuple):
    text: str
    title: str = ""
    runs_on: bool = False  # Whether it belongs to the paragraph before, if that has just ended.


class Lines(NamedTuple):
    """Formulas, at most two on a line, or else `flowing` one after another."""

    formulas: list[str]
    flowing: bool = False


Block = Paragraph | Lines


class Lemma(NamedTuple):
    rule: str
    statement: str
    proof: str


class Document(NamedTuple):
    model: list[Block]
    claims: list[str]
    meanings: str  # Of the quantities in the claims.
    notation: list[str]  # Paragraphs.
    lemmas: list[Lemma]
    proof: list[Block]
    provenance: str  # It leads up to the hash and the command.


class Source(NamedTuple):
    """The certificate's file."""

    name: str
    sha256: str

    @property
    def command(self) -> str:
        return f"exactpsjs check {shlex.quote('./' * self.name.startswith('-') + self.name)}"
