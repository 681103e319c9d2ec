"""Tells BNF from FPsolve's equations. Both have `::=`, but FPsolve takes every numeral for a coefficient."""

import re
from collections import Counter
from fractions import Fraction

from ...errors import InputError, shorten
from . import bnf, fpsolve
from .rules import NO_WORD, WORD, Grammar, Symbols
from .sheet import Sheet
from .sums import is_near_one
from .weights import Weights

_LEADING_PROBABILITY = re.compile(r"(?:::=|\|)\s*(?:0?\.[0-9]+(?:[eE]-[0-9]+)?|1\.0+)\s+[<\"\w]")


def choose(sheet: Sheet, sums: str | None) -> str:
    has_marked_names = re.search(r"(?m)^\s*<[^<>]+>\s*::=", sheet.text)
    if has_marked_names and any(map(_LEADING_PROBABILITY.search, sheet.sample())):
        return "fpsolve"
    equations, grammar = Grammar(Weights({}), sums), Grammar(Weights({}), sums, dialect="bnf")
    try:
        terms = list(fpsolve.terms(sheet))
        fpsolve.read(sheet, equations)
    except InputError:
        return "bnf"
    numbered = [term for term in terms if any(token.is_number for token in term.factors)]
    choices = [term for term in terms if len(equations.rules[term.left.text[1:-1]]) > 1]
    are_numbered = all(any(token.is_number for token in term.factors) for term in choices)
    if are_numbered and any(len(term.factors) > 1 and any(map(_is_fraction, term.factors)) for term in terms):
        return "fpsolve"
    if any(not term.end for term in terms) or not _is_valid(equations):
        return "bnf"
    if are_numbered and numbered and all(_is_coefficient(term.factors[0]) for term in numbered):
        has_lone_number = any(len(term.factors) == 1 for term in numbered)
        if has_lone_number or any(_is_fraction(term.factors[0]) for term in numbered):
            return "fpsolve"
    numerals = [token for term in numbered for token in term.factors if token.is_number]
    if equations.words and numerals and all(token.text[0] == '"' for token in numerals):
        return "bnf"
    try:
        bnf.read(sheet, grammar)
    except InputError:
        return "fpsolve"
    for left in equations.rules:
        if numerals and _chances(equations, left, False) != _chances(grammar, left, False):
            token = next(
                (token for token in numerals if token.line >= equations.first_lines[left][1]), numerals[0]
            )
            raise sheet.error(
                f"FPsolve takes {shorten(token.text)} in the rule of <{shorten(left)}> for a coefficient, "
                "and BNF for a word, and nothing says which is meant; give --format fpsolve or --format bnf",
                token.line,
                token.text,
            )
    # Where both read the same grammar, FPsolve's way of parting words is the one that certificates have.
    differ = not numerals and any(
        _chances(equations, x, True) != _chances(grammar, x, True) for x in equations.rules
    )
    has_undefined = not equations.used() <= {*equations.rules, WORD, NO_WORD}
    return "fpsolve" if has_undefined or (differ and not grammar.signs) else "bnf"


def _is_fraction(token: fpsolve.Token) -> bool:
    return token.is_number and re.search(r"[.,/][0-9]|[eE]-", token.text) is not None


def _is_coefficient(token: fpsolve.Token) -> bool:
    return token.is_number and token.text[0] != '"' and token.text != "0"


def _is_valid(equations: Grammar) -> bool:
    """Whether the coefficients can be probabilities, as `--sums` has it."""
    totals = [sum(Fraction(*weight) for _, weight in row) for row in equations.rules.values()]
    if equations.sums == "rescale":
        return all(totals)
    may_leak = equations.sums == "leak"
    return all(
        is_near_one(total.numerator, total.denominator) or (may_leak and total < 1) for total in totals
    )


def _chances(grammar: Grammar, left: str, with_words: bool) -> dict[Symbols, Fraction]:
    """The chance of each right side, as the model has it or without its words."""
    weights = Counter[Symbols]()
    row = grammar.rules.get(left, [])
    for symbols, weight in row:
        right = tuple(name if name in grammar.rules else WORD for name in symbols) or (WORD,)
        weights[right if with_words else tuple(filter(None, right))] += Fraction(*weight)  # type: ignore[assignment]
    total = sum(weights.values())
    return {right: Fraction(weight) / total for right, weight in weights.items() if weight}
