"""Formulas and names in LaTeX. The output is ASCII, and uses only commands of the LaTeX kernel."""

import re
import unicodedata
from collections.abc import Sequence
from fractions import Fraction

from ..errors import shorten
from .notation import Notation, name_spelling, number_spelling

_SYMBOLS = {
    **{"≤": r"\le ", "≥": r"\ge ", "≠": r"\ne ", "≈": r"\approx ", "∞": r"\infty ", "…": r"\ldots "},
    **{"μ": r"\mu ", "ρ": r"\rho ", "ζ": r"\zeta ", "α": r"\alpha ", "Σ": r"\Sigma ", "⊥": r"\bot "},
    **{"↓": r"{\downarrow}", "▷": r"\triangleright ", "↦": r"\mapsto ", "·": r"\cdot "},
    **{"⁺": "^{+}", "⁻": "^{-}", "ᵏ": "^{k}", "²": "^{2}", "¬": r"\neg "},
}
_TRANSLATION = str.maketrans(_SYMBOLS)
# The accents that the typewriter font has in every encoding.
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0308\u030c\u0327", "`'^~=u\"vc"))
_LETTERS = {"ß": "ss", "æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE", "ø": "o", "Ø": "O", "ı": "i"}
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
# Other punctuation is active, or makes a ligature, in some font or language.
_PUNCTUATION = {**{c: c for c in "().+*/=[]@"}, ",": "{,}", "-": "{-}", "_": r"\_", " ": "\\ "}
_LONGEST_NAME, _LONGEST_STACKED, _DIGITS_A_PIECE, _LETTERS_A_PIECE = 400, 14, 10, 16
_LONGEST_UNBROKEN = 40
_BREAK, _RELUCTANT = r"\allowbreak ", r"\penalty5000 "


def _glyph(character: str) -> str | None:
    """The character in typewriter type, if pdflatex has it without a package."""
    if character.isascii():
        if character.isalnum() or character in _PUNCTUATION:
            return _PUNCTUATION.get(character, character)
        return rf"{{\char{ord(character)}}}" if character.isprintable() else None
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
    """Any text, breakable every few characters. One that has no glyph is shown as its code point."""
    pieces, unbroken = [], 0
    for character in text:
        glyph = _glyph(character)
        if unbroken >= _LETTERS_A_PIECE:
            pieces.append(_BREAK)
        unbroken = 0 if character == " " else unbroken % _LETTERS_A_PIECE + 1 if glyph else _LETTERS_A_PIECE
        pieces.append(glyph or rf"{{\rmfamily\footnotesize[U+{ord(character):04X}]}}")
    return rf"\texttt{{{''.join(pieces)}}}"


class Latex(Notation):
    """The commands that begin with `sj` are defined in latex.py."""

    times, gap, tie, comma, beside = r" \cdot ", r"\;", "~", f",{_BREAK}", ""
    place_of_prices = "below its arrow"

    def __init__(self, prefix: str = "") -> None:
        self.prefix = prefix  # It tells the labels of this proof from those of others in the document.

    def symbols(self, formula: str) -> str:
        return formula.translate(_TRANSLATION)

    def math(self, formula: str) -> str:
        return f"${formula}$"

    def name(self, name: str) -> str:
        return rf"\sjname{{{''.join(filter(None, map(_glyph, name_spelling(name))))}}}"

    def is_short(self, name: str, longest: int) -> bool:
        return len(name_spelling(name)) <= longest and all(map(_glyph, name_spelling(name)))

    def long_name(self, name: str) -> str:
        return typewriter(shorten(name_spelling(name), _LONGEST_NAME))

    def code(self, text: str) -> str:
        return rf"\texttt{{{''.join(filter(None, map(_glyph, text)))}}}"

    def label(self, rule: str) -> str:
        return f"sj-{self.prefix}-{rule.replace('_', '-')}"

    def lemma(self, rule: str, number: int) -> str:
        return rf"Lemma~\ref{{{self.label(rule)}}}"

    def width(self, text: str) -> int:
        return len(re.sub(r"\\[a-zA-Z]+ ?|[{}$_^]", "", text))

    def indexed(self, letter: str, index: int) -> str:
        return f"{letter}_{index}" if index < 10 else f"{letter}_{{{index}}}"

    def ends(self, tree: str, ending: str) -> str:
        return rf"\sjends{{{tree}}}{{{ending}}}"

    def forms(self, tree: str, children: str) -> str:
        return rf"\sjforms{{{tree}}}{{{children}}}"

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

    def inline(self, number: Fraction) -> str:
        return f"/{_RELUCTANT * (len(number_spelling(number)) > _LONGEST_UNBROKEN)}".join(
            map(self.decimal, number_spelling(number).split("/"))
        )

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
        """A wide or deeply nested tree has to break somewhere."""
        if sum(self.width(part) + part.count(r"\sjsplit") + 1 for part in parts) <= _LONGEST_UNBROKEN:
            return rf"\sjsplit{{{self.gap.join(parts)}}}"
        return rf"\sjsplit{{{_RELUCTANT}{(self.gap + _RELUCTANT).join(parts)}{_RELUCTANT}}}"

    def braced(self, members: Sequence[str]) -> str:
        return rf"\{{{self.comma.join(members)}\}}"

    def rule(self, left: str, right: str, probability: Fraction, price: str) -> str:
        chance = self.inline(probability) * (probability != 1)
        if max(self.width(chance), self.width(price)) > 3 * _DIGITS_A_PIECE:
            after = rf" : {chance}" * bool(chance) + rf"\;{_RELUCTANT}({price})" * bool(price)
            return self.math(rf"{left} \sjto{{}}{{}} {right}{after}")
        return self.math(rf"{left} \sjto{{{chance}}}{{{price}}} {right}")

    def row(self, rules: list[str]) -> str:
        """A line breaks between two rules rather than within one, unless that one is long."""
        return r",\quad ".join(
            f"${{{rule[1:-1]}}}$" if len(rules) > 2 and self.width(rule) < _LONGEST_UNBROKEN else rule
            for rule in rules
        )
