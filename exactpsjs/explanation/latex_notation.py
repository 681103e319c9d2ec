"""Formulas and names in LaTeX. The output is ASCII, and uses only commands of the LaTeX kernel."""

import re
import unicodedata
from collections.abc import Sequence
from fractions import Fraction

from ..model.names import name_text
from .notation import Notation, number_spelling

_SYMBOLS = {
    **{"≤": r"\le ", "≥": r"\ge ", "≠": r"\ne ", "≈": r"\approx ", "∞": r"\infty ", "…": r"\ldots "},
    **{"μ": r"\mu ", "ρ": r"\rho ", "ζ": r"\zeta ", "α": r"\alpha ", "Σ": r"\Sigma ", "⊥": r"\bot "},
    **{"↓": r"{\downarrow}", "▷": r"\triangleright ", "↦": r"\mapsto ", "·": r"\cdot "},
    **{"⁺": "^{+}", "⁻": "^{-}", "ᵏ": "^{k}"},
}
_TRANSLATION = str.maketrans(_SYMBOLS)
# The accents that the typewriter font has in every encoding.
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0308\u030c\u0327", "`'^~=u\"vc"))
_LETTERS = {"ß": "ss", "æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE", "ø": "o", "Ø": "O", "ı": "i"}
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
_LONGEST_NAME, _LONGEST_STACKED, _DIGITS_A_PIECE = 24, 14, 10
_BREAK, _RELUCTANT = r"\allowbreak ", r"\penalty5000 "


def _glyph(character: str) -> str | None:
    """The character in typewriter type, if pdflatex has it without a package."""
    if character.isascii():
        if character.isalnum():
            return character
        return (
            r"\ " if character == " " else rf"{{\char{ord(character)}}}" if character.isprintable() else None
        )
    if character in _LETTERS:
        return rf"{{\{_LETTERS[character]}}}"
    if character == "…":
        return r"{\ldots}"
    if character in _GREEK:
        word = unicodedata.name(character).split()[-1].lower().replace("lamda", "lambda")
        return rf"\ensuremath{{\{word.title() if character.isupper() else word}}}"
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        dotless = "\\" * (base in "ij")
        return rf"\{_ACCENTS[marks[0]]}{{{dotless}{base}}}"
    return None


def typewriter(text: str) -> str:
    """Any text, breakable anywhere. A character that has no glyph is shown as its code point."""
    pieces = [_glyph(c) or rf"{{\rmfamily\footnotesize[U+{ord(c):04X}]}}" for c in text]
    return rf"{{\ttfamily {_BREAK.join(pieces)}}}"


class Latex(Notation):
    times, open_split, close_split, gap = rf" \cdot{_RELUCTANT}", r"\langle ", r"\rangle ", rf"\;{_RELUCTANT}"
    tie, comma, beside = "~", f",{_BREAK}", ""

    def __init__(self) -> None:
        self.aliases: dict[str, str] = {}  # For the names that would not fit into a formula.

    def symbols(self, formula: str) -> str:
        return formula.translate(_TRANSLATION)

    def math(self, formula: str) -> str:
        return f"${formula}$"

    def name(self, name: str) -> str:
        text = name_text(name)
        glyphs = [_glyph(character) for character in text[: _LONGEST_NAME + 1]]
        if len(text) <= _LONGEST_NAME and all(glyphs):
            return rf"\mbox{{\normalfont\ttfamily {''.join(filter(None, glyphs))}}}"
        return self.aliases.setdefault(text, rf"\nu_{{{len(self.aliases) + 1}}}")

    def keyword(self, word: str) -> str:
        return r"\mathrm{" + word.replace("_", r"\_") + "}"

    def rational(self, number: Fraction) -> str:
        sign, text = "-" * (number < 0), number_spelling(abs(number))
        top, _, bottom = text.partition("/")
        if not bottom:
            return sign + self.decimal(text)
        if max(len(top), len(bottom)) <= _LONGEST_STACKED:
            return rf"{sign}\frac{{{top}}}{{{bottom}}}"
        return f"{sign}{self.decimal(top)}/{_RELUCTANT}{self.decimal(bottom)}"

    def decimal(self, text: str) -> str:
        digits, _, exponent = text.partition("e")
        if len(digits) > 3 * _DIGITS_A_PIECE:
            digits = _RELUCTANT.join(re.findall(f".{{1,{_DIGITS_A_PIECE}}}", digits))
        if not exponent:
            return digits
        scale = f"10^{{{exponent}}}"
        return scale if digits == "1" else rf"{digits}{{\times}}{scale}"

    def raised(self, base: str, exponent: int) -> str:
        return f"{base}^{{{exponent}}}"

    def split(self, parts: Sequence[str]) -> str:
        """A deeply nested tree is a long run of brackets, which has to break somewhere."""
        opening = self.open_split + _RELUCTANT * parts[0].startswith(self.open_split * 8)
        closing = _RELUCTANT * parts[-1].endswith(self.close_split * 8) + self.close_split
        return f"{opening}{self.gap.join(parts)}{closing}"

    def braced(self, members: Sequence[str]) -> str:
        return rf"\{{{self.comma.join(members)}\}}"

    def rule(self, left: str, right: str, probability: str) -> str:
        if len(probability) > 4 * _DIGITS_A_PIECE or _RELUCTANT in probability:
            return self.math(rf"{left} \hookrightarrow{_RELUCTANT}{right} : {probability}")
        above = re.sub(r"\\frac\{(\d+)\}\{(\d+)\}", r"\1/\2", probability)
        return self.math(rf"{left} \stackrel{{{above}}}{{\hookrightarrow}}{_RELUCTANT}{right}")

    def row(self, rules: list[str]) -> list[str]:
        return [r",\quad ".join(rules)]
