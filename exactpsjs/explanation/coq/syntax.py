"""Numbers, lists and comments in Coq's syntax."""

import re
from collections.abc import Iterable
from fractions import Fraction
from math import gcd, log

from ...checker.algebraic import Algebraic, Number
from ...rationals import integer_text

LINES = ";\n  "
_CHUNK = 100  # Coq reads a list by recursion, and slows down on a long one.


def decimal(number: Fraction) -> str:
    return f"{integer_text(number.numerator)} # {integer_text(number.denominator)}"


def number(value: Fraction) -> str:
    """For a witness, which nobody reads. See `long` in Witnesses.v."""
    above, below = abs(value.numerator), value.denominator
    if max(above, below) < 1000:
        return f"({decimal(value)})"
    powers = []
    for prime in 2, 5:
        up, down = (gcd(part, prime ** part.bit_length()) for part in (above or 1, below))
        above, below = above // up, below // down
        powers.append(round(log(up, prime) - log(down, prime)))
    text = f"(long {above:#x} {below:#x} ({powers[0]}) ({powers[1]}))"
    return f"(Qopp {text})" if value < 0 else text


def coefficients(value: Number) -> list[Fraction]:
    """Of a number as a polynomial in the field's root."""
    if isinstance(value, Algebraic):
        return [Fraction(c, value.denominator) for c in value.coefficients]
    return [Fraction(value)]


def scalar(value: Number) -> str:
    return listing(map(number, coefficients(value)))


def listing(items: Iterable[object], separator: str = "; ") -> str:
    texts = list(map(str, items))
    if len(texts) <= _CHUNK:
        return f"[{separator.join(texts)}]"
    chunks = (listing(texts[start : start + _CHUNK], separator) for start in range(0, len(texts), _CHUNK))
    return f"(concat {listing(chunks, LINES)})"


def comment(text: str) -> str:
    """No text can end the comment, as stars, quotes and all but printable ASCII are escaped."""
    escaped = re.sub(r'[^ -~]|["*\\]', lambda match: f"\\u{{{ord(match[0]):x}}}", text)
    return f"(* {escaped} *)"
