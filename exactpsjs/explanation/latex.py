"""The model, the lemmas, a proposition and its proof in LaTeX."""

import re
import textwrap
from collections.abc import Iterable, Iterator

from ..prover.certificate import Certificate
from .latex_notation import Latex, typewriter
from .layout import Block, Lines, Paragraph, Source
from .narrator import in_words
from .outline import outline

_PREAMBLE = r"""\documentclass[11pt]{article}
\usepackage[T1]{fontenc}
\usepackage{lmodern}
\usepackage[margin=27mm]{geometry}
\usepackage{amsthm}
\begin{document}
"""
_HEAD = "% Written by exactpsjs explain. Where your document has a definition of its own, that one is used.\n"
# Each is written only if the text, or one before it, uses its command or environment. None needs a package.
_DEFINITIONS = {
    r"\sjname": r"\providecommand{\sjname}[1]{\mbox{\normalfont\ttfamily #1}}",
    r"\sjsplit": r"\providecommand{\sjsplit}[1]{\langle #1\rangle}",
    r"\sjto": r"\providecommand{\sjto}[2]{\mathrel{\mathop{\hookrightarrow}\limits^{#1}_{#2}}}",
    r"\sjends": r"\providecommand{\sjends}[2]{[#1{\downarrow}#2]}",
    r"\sjforms": r"\providecommand{\sjforms}[2]{[#1\triangleright #2]}",
    r"\sjpart": r"\providecommand{\sjpart}[1]{\par\smallskip\noindent\textit{#1}}",
    r"\sjline": r"""\providecommand{\sjline}[1]{\sbox0{#1}\ifdim\wd0>.46\linewidth \sjwide{#1}\else
  \makebox[.49\linewidth][l]{#1}\hskip0pt\relax\fi\ignorespaces}""",
    r"\sjwide": r"\providecommand{\sjwide}[1]{\par\hangindent=2em #1\par}",
    "{sjlines}": r"""\ifcsname sjlines\endcsname\else\newenvironment{sjlines}{\par\nopagebreak\smallskip
  \parindent=0pt \parskip=0pt \leftskip=1.5em \rightskip=0pt plus 1fil \advance\linewidth-1.5em
  \lineskiplimit=3pt \lineskip=3pt \medmuskip=4mu \relpenalty=200 \binoppenalty=300 }{\par\smallskip}\fi""",
    "{lemma}": r"\ifcsname lemma\endcsname\else\newtheorem{lemma}{Lemma}\fi",
    "{proposition}": r"\ifcsname proposition\endcsname\else\newtheorem{proposition}{Proposition}\fi",
}
_OPENING = r"""\begingroup\tolerance=9999 \emergencystretch=4em
\ifcsname proof\endcsname\else
  \newenvironment{proof}{\par\noindent\textit{Proof.}\ }{\hfill\rule{1ex}{1ex}\par\medskip}\fi

"""
# TeX cannot measure a formula that is wider than some metres.
_LONGEST_LINE, _LONGEST_MEASURED = 110, 1000


def write(certificate: Certificate, source: Source, full: bool, standalone: bool) -> str:
    notation = Latex(source.sha256[:6])
    document = outline(certificate, notation, full)
    first, *rest = document.model
    assert isinstance(first, Paragraph)
    lines = [rf"\par\medskip\noindent\textbf{{Model.}} {first.text}", *_blocks(rest)]
    for number, paragraph in enumerate(document.notation):
        lines += ["", paragraph if number else rf"\medskip\noindent\textbf{{Notation.}} {paragraph}"]
    for rule, statement, proof in document.lemmas:
        lines += [
            "",
            rf"\begin{{lemma}}[{rule.replace('_', ' ')}]\label{{{notation.label(rule)}}}",
            statement,
        ]
        lines += [r"\end{lemma}", r"\begin{proof}", proof, r"\end{proof}"]
    lines += [
        "",
        r"\begin{proposition}",
        f"In this system, {in_words(document.claims)}, where {document.meanings}.",
        r"\end{proposition}",
        r"\begin{proof}",
        *_blocks(document.proof, opens_proof=True),
        r"\end{proof}",
        "",
        rf"\noindent {document.provenance}",
        *_blocks([Lines([rf"{{\small{typewriter(text)}}}" for text in (source.sha256, source.command)])]),
        r"\endgroup",
    ]
    # A line break is a space to TeX, so lines may be wrapped at any space.
    wrapper = textwrap.TextWrapper(_LONGEST_LINE, break_long_words=False, break_on_hyphens=False)
    body = "".join(f"{wrapper.fill(_tidy(line))}\n" for line in lines)
    definitions = ""
    for use, definition in _DEFINITIONS.items():
        definitions += f"{definition}\n" * (use in body or use in definitions)
    fragment = _HEAD + definitions + _OPENING + body
    return f"{_PREAMBLE}{fragment}\\end{{document}}\n" if standalone else fragment


def _tidy(line: str) -> str:
    """Without the space after a command, where nothing could run into its name."""
    return re.sub(r"(\\[a-zA-Z]+) +(?=[ $_^}])", r"\1", line)


def _blocks(blocks: Iterable[Block], opens_proof: bool = False) -> Iterator[str]:
    for number, block in enumerate(blocks):
        if isinstance(block, Paragraph):
            if opens_proof and number == 0:
                yield rf"\textit{{{block.title}}} {block.text}" if block.title else block.text
            else:
                yield (
                    rf"\sjpart{{{block.title}}} {block.text}"
                    if block.title
                    else rf"\par\noindent {block.text}"
                )
            continue
        yield r"\begin{sjlines}"
        if block.flowing:
            yield from (rf"{formula},\quad" for formula in block.formulas[:-1])
            yield block.formulas[-1]
        else:
            yield from (
                rf"\sj{'line' if len(f) < _LONGEST_MEASURED else 'wide'}{{{f}}}" for f in block.formulas
            )
        yield r"\end{sjlines}"
