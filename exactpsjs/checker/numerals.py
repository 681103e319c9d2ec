"""Reads numbers and vectors, and puts a vector over one denominator so that the rules work in integers."""

import re
from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from math import lcm
from typing import Any

from .algebraic import Algebraic, Field, Number
from .guards import MAX_DEGREE, MAX_DIGITS, MAX_VECTOR_BITS, Rejected, ensure, typed, within

_RATIONAL = re.compile(r"(-?)([0-9]+)(?:/([0-9]+)|(?:\.([0-9]+))?(?:e(-?[0-9]{1,18}))?)")


def read_natural(text: Any) -> int:
    if not (type(text) is str and text.isascii() and text.isdigit()):
        raise Rejected("expected a string of digits")
    if len(text) <= 600:  # Python may be set to convert no more than 640 digits at once.
        return int(text)
    within(len(text), MAX_DIGITS, "digits in a number")
    half = len(text) // 2
    return read_natural(text[:-half]) * int(10**half) + read_natural(text[-half:])


def read_rational(text: Any) -> Fraction:
    match = _RATIONAL.fullmatch(typed(text, str, "a number"))
    if match is None:
        raise Rejected(f"{text[:40]!r} is not a number")
    minus, whole, below, decimals, exponent = match.groups("")
    shift = int(exponent or 0) - len(decimals)
    within(abs(shift), MAX_DIGITS, "digits in a number")
    numerator = read_natural(whole + decimals) * 10 ** max(shift, 0)
    denominator = read_natural(below) if below else 10 ** max(-shift, 0)
    ensure(denominator, "a denominator is 0")
    return Fraction(-numerator if minus else numerator, denominator)


def read_polynomial(texts: Any) -> tuple[list[int], int]:
    """Integer coefficients, from the constant term up, and their common denominator."""
    within(len(typed(texts, list, "a polynomial")) - 1, MAX_DEGREE, "as the degree of a polynomial")
    coefficients = Vector(dict(enumerate(map(read_rational, texts))))
    return [typed(c, int, "a coefficient") for c in coefficients.scaled.values()], coefficients.scale


def read_number(entry: Any, field: Field | None) -> Number:
    if type(entry) is list and field is not None:
        ensure(len(entry) <= field.degree, "an entry has more coefficients than the field's degree")
        return Algebraic(field, *read_polynomial(entry))
    return read_natural(entry) if type(entry) is str and entry.isdigit() else read_rational(entry)


class Vector:
    """`values[i] == scaled[i] / scale`. Where `values` has no entry, `scaled` gives 0."""

    def __init__(self, values: Mapping[int, Number]) -> None:
        self.values, self.scale = values, 1
        for denominator in {value.denominator for value in values.values()}:
            self.scale = lcm(self.scale, denominator)
            within(self.scale.bit_length() * len(values), MAX_VECTOR_BITS, "bits in a vector")
        self.scaled: defaultdict[int, Number] = defaultdict(int)
        for index, value in values.items():
            self.scaled[index] = value.numerator * (self.scale // value.denominator)


def read_vector(entries: Any, indices: Mapping[str, int], field: Field | None) -> Vector:
    """A witness: an object from names in `indices` to numbers, none negative."""
    values, bits = {}, 0
    for name, entry in typed(entries, dict, "a vector").items():
        ensure(name in indices, "the vector has an entry for something that is not in reach")
        value = values[indices[name]] = read_number(entry, field)
        numerator = value.numerator
        ensure(numerator >= 0, "the vector has a negative entry")
        parts = numerator.coefficients if isinstance(numerator, Algebraic) else (numerator,)
        bits += sum(map(int.bit_length, parts), value.denominator.bit_length())
        within(bits, MAX_VECTOR_BITS, "bits in a vector")
    return Vector(values)
