"""Quantities such as `work(q)`, and queries such as `term = 1`."""

import math
import operator
import re
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ..errors import ExactPSJSError, InputError, Place, expect, shorten, suggestion
from ..rationals import Extended, short_text
from .core import Model
from .expressions import evaluate
from .names import QUOTED_PATTERN, unquote
from .quantities import KINDS, TERM
from .quantities import Quantity as Quantity

NAMES = KINDS

COMPARISONS: dict[str, Callable[[Extended, Extended], bool]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_NEGATIONS = {"=": "!=", "!=": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
_SPELLINGS = {"==": "=", "≠": "!=", "≤": "<=", "≥": ">="}
_QUANTITY = re.compile(r"\s*(\w+)\s*(?:\((.*)\))?\s*", re.DOTALL)
# A number holds no comparison sign, so the last one is the operator.
_QUERY = re.compile(r"(.*?)([=!<>]=|[=<>≠≤≥])([^=<>≠≤≥]*)", re.DOTALL)


class Query(NamedTuple):
    quantity: Quantity
    comparison: str
    number: Extended

    def negated(self) -> "Query":
        return self._replace(comparison=_NEGATIONS[self.comparison])

    def holds_for(self, value: Extended) -> bool:
        return COMPARISONS[self.comparison](value, self.number)

    def __str__(self) -> str:
        return f"{self.quantity} {self.comparison} {short_text(self.number)}"


def read_quantity(text: str, model: Model | None) -> Quantity:
    """The quantity, with its exit looked up in `model` if there is one."""
    match = _QUANTITY.fullmatch(expect(text, str, "the quantity"))
    if match is None:
        message = f"{shorten(text)!r} is not a quantity, such as term, term(q), finite_space, work or work(*)"
        raise InputError(message, Place(column=1))
    name, argument = match[1], match[2] and match[2].strip()
    if name not in KINDS:
        hint = suggestion(name, KINDS) or f"; the quantities are {', '.join(KINDS)}"
        raise InputError(f"unknown quantity {shorten(name)}{hint}", Place(column=match.start(1) + 1))
    if argument is None:
        return Quantity(name)
    try:
        if not (argument and KINDS[name].takes_exit) or (argument == "*" and KINDS[name].is_probability):
            raise InputError(f"{shorten(text.strip())} is not a quantity; did you mean {name}?")
        return Quantity(name, None, True) if argument == "*" else Quantity(name, _read_exit(argument, model))
    except ExactPSJSError as error:
        raise error.at(Place(column=match.start(2) + 1)) from None


def _read_exit(text: str, model: Model | None) -> str:
    state = unquote(text) if re.fullmatch(QUOTED_PATTERN, text) and text != '""' else text
    if model is not None and model.spell_exit is not None:
        # A claim quotes a value such as 'a b' once more, and is read back as it is printed.
        printed = state in model.states and TERM._replace(exit=state).exit_text == text
        return state if printed else model.spell_exit(text)
    if model is not None and state not in model.states:
        kind = "is a process, not a state" if state in model.rows else "is an unknown state"
        hint = suggestion(state, model.states) or f"; the states are {shorten(' '.join(model.states))}"
        raise InputError(f"{shorten(text)} {kind}{hint}")
    return state


def is_query(text: str) -> bool:
    """Whether a comparison follows the quantity. One inside the name of an exit does not count."""
    match = _QUERY.fullmatch(expect(text, str, "the query"))
    return match is not None and (_QUANTITY.fullmatch(match[1]) is not None or ")" not in match[3])


def read_query(text: str, model: Model | None) -> Query:
    match = _QUERY.fullmatch(expect(text, str, "the query"))
    if match is None:
        message = f"{shorten(text)!r} is not a query; write QUANTITY OP NUMBER, as in 'term = 1'"
        raise InputError(message, Place(column=1))
    quantity = read_quantity(match[1], model)
    number: Extended = math.inf
    if match[3].strip().lower() not in ("inf", "+inf", "infinity", "∞"):
        if not quantity.kind.is_algebraic:
            message = "time is compared with inf only; `value` encloses its finite values"
            raise InputError(message, Place(column=match.start(3) + 1))
        parameters: dict[str, Fraction] = dict(model.parameters) if model else {}
        number = evaluate(match[3], parameters, match.start(3) + 1)
    return Query(quantity, _SPELLINGS.get(match[2], match[2]), number)


def with_exit(model: Model, quantity: Quantity) -> Model:
    """The model, with the quantity's exit among its states even if a program never returns it."""
    if quantity.exit is None or quantity.exit in model.states:
        return model
    return replace(model, states=(*model.states, quantity.exit))
