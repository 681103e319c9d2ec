"""The numbers on rules, as pairs of integers: a Fraction for each would double the time of reading."""

import re
from collections.abc import Mapping
from fractions import Fraction

from ...errors import InputError, shorten
from ...model.expressions import PARAMETER_PATTERN, Exact, Parameters, evaluate
from ...rationals import read_decimal, short_text, too_long
from .sheet import Misread

# A numerator and a positive denominator, not reduced.
Weight = tuple[int, int]


class Varying(tuple[int, int]):
    """A weight that may depend on a parameter."""


# The weight of an alternative that has no number. It is told from a written 1 by `is`.
NO_NUMBER: Weight = Fraction(1).as_integer_ratio()

_DECIMAL = r"(?:[0-9]++(?:[.,][0-9]*+)?+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?+"
# Wider than what `weight` accepts, so that a negative number or a comma for thousands gets its own message.
NUMBER_PATTERN = rf"[-+−]?{_DECIMAL}(?:/{_DECIMAL})?+"
NUMBER = re.compile(NUMBER_PATTERN)
_OPERAND = rf"[-( ]*+(?:{_DECIMAL}|{PARAMETER_PATTERN})[) ]*+"
EXPRESSION_PATTERN = rf"{_OPERAND}(?:(?:\*\*|[-+*/^−×·]){_OPERAND})*"

_SHORT_DECIMAL = re.compile(r"(?=\.?[0-9])([0-9]{0,99})(?:\.([0-9]{0,99}))?(?:[eE](-[0-9]{1,3}))?")
_HEXADECIMAL = re.compile(r"0x([0-9a-f])\.([0-9a-f]{1,99})p([-+]?[0-9]+)")
_LARGEST_BINARY_EXPONENT = 9999
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")


class Weights(dict[str, Weight]):
    """The value of each text, worked out on its first use."""

    def __init__(self, params: Mapping[str, Exact]) -> None:
        self.parameters = Parameters(params)

    def parameter(self, name: str, default: Fraction | None = None) -> Fraction:
        if name in self.parameters.values:
            return self.parameters.values[name]
        if default is None and name not in self.parameters.overrides:
            message = f"expected a number, or a parameter with a value; give {shorten(name)} one with --set"
            raise Misread(f"{message} {shorten(name)}=1/2, or a range with --vary", name)
        return self.parameters.declare(name, default or Fraction(0))

    def _expression(self, text: str) -> Weight:
        """A probability such as `1 - p`."""
        for name in re.findall(rf"(?<![\w.]){PARAMETER_PATTERN}", text):
            self.parameter(name)
        try:
            value = evaluate(text, self.parameters.values)
        except InputError as error:
            raise Misread(error.message, text) from None
        if value < 0:
            raise Misread(
                f"the probability {shorten(text)} is {shorten(short_text(value))}, which is negative", text
            )
        return Varying((value.numerator, value.denominator))

    def __missing__(self, text: str) -> Weight:
        if short := _SHORT_DECIMAL.fullmatch(text):
            whole, places, exponent = short.groups("")
            value = int(whole + places), 10 ** (len(places) - int(exponent or 0))
        elif text.count("/") == 1 and NUMBER.fullmatch(text):
            (top, top_unit), (bottom, bottom_unit) = (self[part] for part in text.split("/"))
            if bottom == 0:
                raise Misread("division by zero", text)
            value = top * bottom_unit, bottom * top_unit
        elif not (NUMBER.fullmatch(text) or _HEXADECIMAL.fullmatch(text)) and re.fullmatch(
            EXPRESSION_PATTERN, text
        ):
            value = self._expression(text)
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
