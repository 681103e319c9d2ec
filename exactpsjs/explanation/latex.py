"""The model, a proposition and its proof in LaTeX."""

import textwrap
from collections.abc import Iterable, Iterator

from ..errors import shorten
from .latex_notation import Latex, typewriter
from .outline import Block, Lines, Outline, Paragraph, Source
from .replay import Argument

_PREAMBLE = r"""\documentclass[11pt]{article}
\usepackage[T1]{fontenc}
\usepackage{lmodern}
\usepackage[margin=27mm]{geometry}
\usepackage{amsthm}
\begin{document}
"""
# The fragment takes the document's own environments where it has them, and needs no package.
_OPENING = r"""% Written by exactpsjs explain.
\ifcsname proposition\endcsname\else\newtheorem{proposition}{Proposition}\fi
\begingroup
\ifcsname proof\endcsname\else
\newenvironment{proof}{\par\noindent\textit{Proof.}\ }{\hfill\rule{1ex}{1ex}\par\medskip}\fi
\setlength{\emergencystretch}{4em}
\newenvironment{psjslines}[1]{\csname @beginparpenalty\endcsname=10000
  \list{}{\topsep=3pt \partopsep=0pt \itemsep=2pt \parsep=0pt
  \leftmargin=1.5em \advance\leftmargin by #1 \itemindent=-#1}\rightskip=0pt plus 1fil
  \lineskiplimit=2pt \lineskip=2pt \relpenalty=200 \binoppenalty=300 \medmuskip=4mu\relax}{\endlist}
"""
_LONGEST_LINE, _LONGEST_NAME = 110, 400


def write(argument: Argument, source: Source, full: bool, standalone: bool) -> str:
    notation = Latex()
    outline = Outline(argument, notation, full)
    model, claims, proof = list(outline.model()), outline.claims(), list(outline.proof())
    statement = claims[0] if len(claims) == 1 else f"{', '.join(claims[:-1])} and {claims[-1]}"
    meanings = outline.meanings()
    if notation.aliases:
        legend = [
            f"${alias}$ is {typewriter(shorten(name, _LONGEST_NAME))}"
            for name, alias in notation.aliases.items()
        ]
        model += [Paragraph("Some names are abbreviated:"), Lines(legend)]
    first, *rest = model
    assert isinstance(first, Paragraph)
    summary = (
        "This proof is a summary. The certificate holds all of it."
        if outline.is_summary
        else "This proof has a certificate."
    )
    lines = [
        *_blocks([first._replace(title="Model."), *rest]),
        r"\begin{proposition}",
        rf"In this system, {statement}.",
        r"\end{proposition}",
        rf"\noindent {meanings}\par\medskip",
        r"\begin{proof}",
        *_blocks(proof, opens_proof=True),
        r"\end{proof}",
        rf"\noindent {summary} Its SHA-256 hash and the command that checks it are:",
        *_blocks([Lines([rf"{{\small{typewriter(text)}}}" for text in (source.sha256, source.command)])]),
        r"\endgroup",
    ]
    # A line break is a space to TeX, so lines may be wrapped at any space.
    wrapper = textwrap.TextWrapper(_LONGEST_LINE, break_long_words=False, break_on_hyphens=False)
    fragment = _OPENING + "".join(f"{wrapper.fill(line)}\n" for line in lines)
    return f"{_PREAMBLE}{fragment}\\end{{document}}\n" if standalone else fragment


def _blocks(blocks: Iterable[Block], opens_proof: bool = False) -> Iterator[str]:
    for number, block in enumerate(blocks):
        if isinstance(block, Paragraph):
            opening = (
                ""
                if opens_proof and number == 0
                else r"\par\medskip\noindent"
                if block.title
                else r"\par\noindent"
            )
            title = rf"\textbf{{{block.title}}}" if block.title else ""
            yield f"{opening}{title} {block.text}".strip()
        elif block.flowing:
            yield r"\begin{psjslines}{0em}\relpenalty=2000 \binoppenalty=3000  \item\relax"
            yield from (rf"{formula},\hskip 1.2em\relax" for formula in block.formulas[:-1])
            yield from (block.formulas[-1], r"\end{psjslines}")
        else:
            yield r"\begin{psjslines}{2em}"
            yield from (rf"\item {formula}" for formula in block.formulas)
            yield r"\end{psjslines}"
