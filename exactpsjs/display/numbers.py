"""Values as text and as JSON. Only proved digits are ever shown."""

from collections.abc import Sequence
from fractions import Fraction

from ..prover.results import Value
from ..rationals import Extended, decimal_text, integer_text, magnitude, number_text, rounded


def interval_text(lower: Extended, upper: Extended) -> str:
    return f"[{decimal_text(lower)}, {decimal_text(upper)}]"


def proved_digits(lower: Extended, upper: Extended, most: int) -> str | None:
    """The leading digits that every number in the enclosure shares, or None if that is not nearly `most`."""
    if not isinstance(lower, Fraction) or not isinstance(upper, Fraction) or lower <= 0:
        return None
    for digits in range(most, max(most - 3, 0), -1):
        shared = rounded(lower, digits, up=False)
        if shared == rounded(upper, digits, up=False):
            exponent = magnitude(shared)
            text = integer_text(int(shared / Fraction(10) ** (exponent - digits + 1)))
            if -6 <= exponent < 0:
                return f"0.{'0' * (-exponent - 1)}{text}…"
            if 0 <= exponent < digits - 1:
                return f"{text[: exponent + 1]}.{text[exponent + 1 :]}…"
            return f"{text[0]}.{text[1:]}…e{exponent}"
    return None


def value_text(lower: Extended, upper: Extended, digits: int, longest_fraction: int) -> str:
    """`= 1/2`, `= 0.6180…` or `in [0.49, 0.51]`."""
    shared = proved_digits(lower, upper, digits)
    if lower == upper:
        fraction, decimal = number_text(lower), decimal_text(lower)
        if len(decimal) <= digits + 2 and "/" not in decimal:
            return (
                f"= {fraction}" if fraction == decimal or len(fraction) < 4 else f"= {fraction} = {decimal}"
            )
        return f"= {fraction} = {shared}" if len(fraction) <= longest_fraction else f"= {shared}"
    if shared is not None:
        return f"= {shared}"
    ends = [
        rounded(n, digits + 1, up=up) if isinstance(n, Fraction) else n
        for n, up in ((lower, False), (upper, True))
    ]
    return f"in {interval_text(*ends)}"


def polynomial_text(coefficients: Sequence[int]) -> str:
    terms = []
    for power, coefficient in reversed(list(enumerate(coefficients))):
        if coefficient:
            variable = "" if power == 0 else "x" if power == 1 else f"x^{power}"
            size = "" if abs(coefficient) == 1 and variable else integer_text(abs(coefficient))
            terms.append(f"{'-' if coefficient < 0 else '+'} {size}{variable}")
    return " ".join(terms).removeprefix("+ ")


def value_fields(found: Value) -> dict[str, object]:
    spell = number_text if found.lower == found.upper else decimal_text
    polynomial = found.minimal_polynomial
    return {
        "quantity": found.quantity,
        "lower": spell(found.lower),
        "upper": spell(found.upper),
        "rational": None if found.rational is None else number_text(found.rational),
        "minimal_polynomial": None if polynomial is None else [integer_text(c) for c in polynomial],
        "complete": found.complete,
        "method": found.method,
        "notes": list(found.notes),
    }
