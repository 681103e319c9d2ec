"""Exact arithmetic on text: numbers, parameters and `+ - * / ^ ( )`."""

import re
from collections.abc import Container, Iterable, Mapping
from fractions import Fraction
from numbers import Rational
from typing import cast

from ..errors import ExactPSJSError, InputError, LimitError, Place, shorten, suggestion
from ..limits import MAX_NESTING
from ..rationals import DECIMAL_PATTERN, MAX_NUMBER_BITS, read_decimal, too_long, within_limit

Exact = int | Fraction | str

PARAMETER_PATTERN = r"[^\W\d]\w*'*"
_TOKEN = re.compile(rf"\s*(?:({DECIMAL_PATTERN})|({PARAMETER_PATTERN})|(\*\*|\S))")
_SIGNS = {"**": "^", "−": "-", "×": "*", "·": "*"}
_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 4}
_SIGN_PRECEDENCE = 3


def exact(number: Exact, parameters: Mapping[str, Fraction] | None = None) -> Fraction:
    """A number from a Python caller. A float is refused, since 0.1 is not 1/10."""
    if isinstance(number, str):
        return evaluate(number, parameters or {})
    if isinstance(number, Fraction) and type(number) is not Fraction:
        return within_limit(number)  # `threshold` follows a parameter through a reader with a subclass.
    if isinstance(number, Rational) and not isinstance(number, bool):
        return within_limit(Fraction(int(number.numerator), int(number.denominator)))
    if isinstance(number, float):
        raise InputError(f'the float {number} is not exact; write the string "{number}" or a Fraction')
    raise InputError(f"expected an int, a Fraction or a string, not {shorten(repr(number))}")


def read_setting(assignment: str) -> tuple[str, str]:
    """The parameter and the expression that one `--set` gives."""
    name, equals, expression = assignment.partition("=")
    if not equals:
        raise InputError(f"--set takes NAME=EXPRESSION, as in p=1/2, not {shorten(assignment)!r}")
    return name.strip(), expression


def read_settings(assignments: Iterable[str]) -> dict[str, str]:
    """Each parameter's expression. A second one would silently replace the first, so it is refused."""
    settings: dict[str, str] = {}
    for name, expression in map(read_setting, assignments):
        if settings.setdefault(name, expression) != expression:
            raise InputError(
                f"--set gives {shorten(name)} two values, {shorten(settings[name])} and {shorten(expression)}"
            )
    return settings


def evaluate(text: str, parameters: Mapping[str, Fraction], column: int | None = None) -> Fraction:
    """The value of an expression. If it begins at `column` of a line, errors carry their column."""
    return evaluate_until(text, parameters, column, ())[0]


def evaluate_until(
    text: str, parameters: Mapping[str, Fraction], column: int | None, stops: Container[str | None]
) -> tuple[Fraction, int]:
    """The value, and the offset at which it ends: at one of `stops`, where an operator could stand."""
    reader = _Reader(text, parameters)
    try:
        value = reader.expression(0, 0)
        if reader.token is not None and reader.token[0].strip() not in stops:
            hint = "; a decimal point is written ." if reader.sign == "," else ""
            raise InputError(f"expected an operator, not {shorten(reader.token[0].strip())!r}{hint}")
    except ExactPSJSError as error:
        raise error.at(Place(column=None if column is None else column + reader.offset)) from None
    return value, reader.offset


class _Reader:
    def __init__(self, text: str, parameters: Mapping[str, Fraction]) -> None:
        self.text, self.parameters = text.rstrip(), parameters
        self.tokens = _TOKEN.finditer(self.text)
        self.advance()

    def advance(self) -> None:
        self.token = next(self.tokens, None)
        self.offset = self.token.start(self.token.lastindex or 0) if self.token else len(self.text)
        self.sign = _SIGNS.get(self.token[3], self.token[3]) if self.token else None

    def expression(self, weakest: int, depth: int) -> Fraction:
        if depth > MAX_NESTING:
            raise LimitError(f"the expression is past the nesting limit of {MAX_NESTING}")
        value = self.operand(depth)
        while (operator := self.sign or "") in _PRECEDENCE and _PRECEDENCE[operator] >= weakest:
            offset = self.offset
            self.advance()
            right = self.expression(_PRECEDENCE[operator] + (operator != "^"), depth + 1)
            offset, self.offset = self.offset, offset
            value = apply_operator(operator, value, right)
            self.offset = offset
        return value

    def operand(self, depth: int) -> Fraction:
        token, sign = self.token, self.sign
        if token is None:
            raise InputError("a number is missing")
        if sign in ("+", "-"):
            self.advance()
            value = self.expression(_SIGN_PRECEDENCE, depth + 1)
            return -value if sign == "-" else value
        if sign == "(":
            opened = self.offset
            self.advance()
            value = self.expression(0, depth + 1)
            if self.sign != ")":
                self.offset = opened
                raise InputError("this ( is never closed")
        elif token[1]:
            value = read_decimal(token[1])
        elif token[2] in self.parameters:
            value = self.parameters[token[2]]
        elif token[2]:
            raise InputError(f"unknown parameter {shorten(token[2])}{suggestion(token[2], self.parameters)}")
        else:
            raise InputError(f"expected a number, not {sign!r}")
        self.advance()
        return value


def apply_operator(operator: str, left: Fraction, right: Fraction) -> Fraction:
    """One of `+ - * / ^`, within the limit on the size of numbers."""
    if (operator == "/" and right == 0) or (operator == "^" and left == 0 and right < 0):
        raise InputError("division by zero")
    if operator == "^":
        if right.denominator != 1:
            raise InputError("an exponent must be a whole number, so that the result is rational")
        bits = max(left.numerator.bit_length(), left.denominator.bit_length()) - 1
        if bits * abs(right.numerator) > MAX_NUMBER_BITS:
            raise too_long()
        return within_limit(cast(Fraction, left**right))
    if operator in "+-":
        return within_limit(left + right if operator == "+" else left - right)
    return within_limit(left * right if operator == "*" else left / right)


class Parameters:
    """The parameters that a file declares, in order, with the user's overrides applied."""

    def __init__(self, overrides: Mapping[str, Exact]) -> None:
        self.overrides = overrides
        self.values: dict[str, Fraction] = {}

    def declare(self, name: str, default: Fraction) -> Fraction:
        """The value that `name` takes. An override may use the parameters declared before it."""
        if name in self.values:
            raise InputError(f"the parameter {name} is declared twice")
        try:
            self.values[name] = exact(self.overrides.get(name, default), self.values)
        except ExactPSJSError as error:
            raise type(error)(f"in the value given for {name}: {error.message}") from None
        return self.values[name]

    def finish(self) -> dict[str, Fraction]:
        """All the values, once no override is left without its parameter."""
        for name in self.overrides:
            if name not in self.values:
                known = f"; the model has {', '.join(self.values) or 'no parameters'}"
                raise InputError(f"unknown parameter {name}{suggestion(str(name), self.values) or known}")
        return self.values
