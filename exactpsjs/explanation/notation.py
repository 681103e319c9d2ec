"""How formulas are spelled as plain text. The LaTeX notation overrides the parts that differ."""

import json
import re
from collections.abc import Sequence
from fractions import Fraction

from ..checker.algebraic import Algebraic, Number
from ..checker.model import Tree
from ..model.names import name_text
from ..rationals import short_text

_DIGITS = "0123456789"
_SUBSCRIPTS, _SUPERSCRIPTS = "₀₁₂₃₄₅₆₇₈₉", "⁰¹²³⁴⁵⁶⁷⁸⁹"


def number_spelling(number: Fraction) -> str:
    """A simple fraction such as 3/10, and else whichever spelling is shorter."""
    return str(number) if abs(number) < 1 and number.denominator <= 10 else short_text(number)


def name_spelling(name: str) -> str:
    """As in a `.psjs` file, but a number that a program returns needs no quotes."""
    return name if re.fullmatch(r"-?[0-9]+(/[0-9]+)?", name) else name_text(name)


class Notation:
    times, open_split, close_split, gap = "·", "<", ">", " "
    tie = " "  # A space at which no line breaks.
    comma, beside = ", ", "·"  # `beside` stands between a coefficient and its variable.
    place_of_prices = "in parentheses"

    def symbols(self, formula: str) -> str:
        """A formula of our own, which holds no name from the model."""
        return formula

    def math(self, formula: str) -> str:
        return formula

    def name(self, name: str) -> str:
        return "".join(c if c.isprintable() else json.dumps(c)[1:-1] for c in name_spelling(name))

    def is_short(self, name: str, longest: int) -> bool:
        """Whether the name can stand in a formula, where it must not pass for one of ours."""
        return len(self.name(name)) <= longest and set(name).isdisjoint(_SUBSCRIPTS + _SUPERSCRIPTS + "⊥")

    def long_name(self, name: str) -> str:
        """As text, for a legend."""
        return self.math(self.name(name))

    def code(self, text: str) -> str:
        return text

    def lemma(self, rule: str, number: int) -> str:
        return f"Lemma{self.tie}{number}"

    def width(self, text: str) -> int:
        """Roughly, in characters."""
        return len(text)

    def indexed(self, letter: str, index: int) -> str:
        return letter + str(index).translate(str.maketrans(_DIGITS, _SUBSCRIPTS))

    def ends(self, tree: str, ending: str) -> str:
        return f"[{tree}{self.symbols('↓')}{ending}]"

    def forms(self, tree: str, children: str) -> str:
        return f"[{tree}{self.symbols(' ▷ ')}{children}]"

    def keyword(self, word: str) -> str:
        return word

    def rational(self, number: Fraction) -> str:
        return number_spelling(number)

    def inline(self, number: Fraction) -> str:
        """Where there is no room for a numerator above a denominator."""
        return number_spelling(number)

    def decimal(self, text: str) -> str:
        return text

    def raised(self, base: str, exponent: int) -> str:
        return base + str(exponent).translate(str.maketrans(_DIGITS, _SUPERSCRIPTS))

    def braced(self, members: Sequence[str]) -> str:
        return f"{{{self.comma.join(members)}}}"

    def rule(self, left: str, right: str, probability: Fraction, price: str) -> str:
        chance = f" : {self.rational(probability)}" * (probability != 1)
        return self.math(f"{left} -> {right}{chance}" + f" ({price})" * bool(price))

    def row(self, rules: list[str]) -> str:
        """The rules of one left side."""
        return ",   ".join(rules)

    def sentence(self, template: str, *parts: str) -> str:
        """The template, with mathematics between dollar signs, and with `parts` in place of each `{}`."""
        spelled = [
            re.sub(r"\$(.*?)\$", lambda found: self.math(self.symbols(found[1])), piece)
            for piece in template.split("{}")
        ]
        return "".join(piece + part for piece, part in zip(spelled, [*parts, ""]))

    def tree(self, tree: Tree) -> str:
        return self.name(tree) if isinstance(tree, str) else self.split([self.tree(part) for part in tree])

    def split(self, parts: Sequence[str]) -> str:
        return f"{self.open_split}{self.gap.join(parts)}{self.close_split}"

    def polynomial(self, coefficients: Sequence[Fraction | int], variable: str) -> str:
        text, variable = "", self.symbols(variable)
        for degree, coefficient in reversed(list(enumerate(coefficients))):
            if coefficient:
                factors = [self.rational(abs(Fraction(coefficient)))] * (abs(coefficient) != 1 or degree == 0)
                factors += [self.raised(variable, degree) if degree > 1 else variable] * (degree > 0)
                sign = (" - " if text else "-") if coefficient < 0 else " + " if text else ""
                text += sign + self.beside.join(factors)
        return text or "0"

    def number(self, number: Number) -> str:
        if isinstance(number, Algebraic):
            return self.polynomial([Fraction(c, number.denominator) for c in number.coefficients], "α")
        return self.rational(Fraction(number))
