"""The numbers on rules, as pairs of integers: a Fraction for each would double the time of reading."""

import re

from ...errors import shorten
from ...rationals import read_decimal, too_long
from .sheet import Misread

# A numerator and a positive denominator, not reduced.
Weight = tuple[int, int]

_DECIMAL = r"(?:[0-9]++(?:[.,][0-9]*+)?+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?+"
# Wider than what `weight` accepts, so that a negative number or a comma for thousands gets its own message.
NUMBER_PATTERN = rf"[-+−]?{_DECIMAL}(?:/{_DECIMAL})?+"
NUMBER = re.compile(NUMBER_PATTERN)

_SHORT_DECIMAL = re.compile(r"(?=\.?[0-9])([0-9]{0,99})(?:\.([0-9]{0,99}))?(?:[eE](-[0-9]{1,3}))?")
_HEXADECIMAL = re.compile(r"0x([0-9a-f])\.([0-9a-f]{1,99})p([-+]?[0-9]+)")
_LARGEST_BINARY_EXPONENT = 9999
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")


class Weights(dict[str, Weight]):
    """The value of each text, worked out on its first use."""

    def __missing__(self, text: str) -> Weight:
        if short := _SHORT_DECIMAL.fullmatch(text):
            whole, places, exponent = short.groups("")
            value = int(whole + places), 10 ** (len(places) - int(exponent or 0))
        elif text.count("/") == 1 and NUMBER.fullmatch(text):
            (top, top_unit), (bottom, bottom_unit) = (self[part] for part in text.split("/"))
            if bottom == 0:
                raise Misread("division by zero", text)
            value = top * bottom_unit, bottom * top_unit
        else:
            value = _unusual(text)
        self[text] = value
        return value


def _unusual(text: str) -> Weight:
    if hexadecimal := _HEXADECIMAL.fullmatch(text):
        whole, places, exponent = hexadecimal.groups()
        if len(exponent) > 9 or abs(int(exponent)) > _LARGEST_BINARY_EXPONENT:
            raise too_long()
        shift = int(exponent) - 4 * len(places)
        return int(whole + places, 16) << max(shift, 0), 1 << max(-shift, 0)
    if not NUMBER.fullmatch(text):
        raise Misread(f"expected a number, not {shorten(text, 40)!r}", text)
    if _THOUSANDS.fullmatch(text):
        raise Misread(f"the comma in {text} may mark thousands; leave it out, or write a decimal point", text)
    value = read_decimal(text.replace("−", "-").replace(",", "."))
    if value < 0:
        raise Misread(f"{shorten(text)} is negative; logarithms of probabilities are not read", text)
    return value.numerator, value.denominator
