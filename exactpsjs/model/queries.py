"""Quantities such as `work(q)`, and queries such as `term = 1`."""

import math
import operator
import re
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ..errors import NOWHERE, ExactPSJSError, InputError, Place, expect, listed, shorten, suggestion
from ..rationals import Extended, short_text
from .core import Model
from .expressions import evaluate
from .names import QUOTED_PATTERN, unquote
from .quantities import COST, KINDS, TERM
from .quantities import Quantity as Quantity

NO_VALUE = {"None", "AssertionError"}  # The exits of a program that return nothing.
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
_CHANCE = {"P", "Pr", "prob", "Prob", "probability"}
_FOR_CHANCES = (
    "; term(q) is the chance of an exit, and `distribution` gives that of an amount, such as a length"
)
_CONNECTIVE = re.compile(r"[=<>≠≤≥][^\"'()]*(?:\b(?:and|or)\b|&&|\|\|)")
_QUANTITY = re.compile(r"\s*(\w+(?:\.\w+)?)\s*(?:\((.*)\))?\s*", re.DOTALL)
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


def read_quantity(text: str, model: Model | None, column: int = 0) -> Quantity:
    """The quantity, which `model` must have if it is given. So many characters stand before `text`."""
    match = _QUANTITY.fullmatch(expect(text, str, "the quantity"))
    if match is None:
        message = f"{shorten(text)!r} is not a quantity, such as term, term(q), work(*) or var(cost)"
        raise InputError(message, Place(column=column + 1))
    name, argument = match[1], match[2] and match[2].strip()
    place = Place(column=column + match.start(1) + 1)
    if name == "var" and argument:
        mean = read_quantity(match[2], model, column + match.start(2))
        if mean.is_variance or not mean.kind.has_variance:
            having = ", ".join(other for other, kind in KINDS.items() if kind.has_variance)
            raise InputError(f"{mean} has no variance here; these have: {having}", place)
        return mean._replace(is_variance=True)
    if name not in KINDS and not name.startswith(f"{COST}."):
        hint = _FOR_CHANCES * (name in _CHANCE) or suggestion(name, [*KINDS, *(model.costs if model else ())])
        hint = hint or f"; the quantities are {', '.join(KINDS)} and var(…)"
        raise InputError(f"unknown quantity {shorten(name)}{hint}", place)
    quantity = Quantity(name)
    if model is not None and (reason := refusal(model, quantity)):
        # A refusal by the model's source names its own line.
        raise InputError(reason, NOWHERE if quantity.name in model.refusals else place)
    if argument is None:
        return quantity
    try:
        if not (argument and quantity.kind.takes_exit) or (argument == "*" and quantity.is_probability):
            raise InputError(f"{shorten(text.strip())} is not a quantity; did you mean {name}?")
        return Quantity(name, None, True) if argument == "*" else Quantity(name, _read_exit(argument, model))
    except ExactPSJSError as error:
        raise error.at(Place(column=column + match.start(2) + 1)) from None


def refusal(model: Model, quantity: Quantity) -> str | None:
    """Why the model has no such quantity, or its rules would give another value than its source."""
    name, source = quantity.name, quantity.kind.source
    if source not in (None, model.kind):
        return f"{name} is for a {source}, and this model is none; give its rules a cost instead"
    if name not in KINDS and name not in model.costs:
        hint = suggestion(name, model.costs) or f"; the model has {listed(model.costs) or 'no costs'}"
        return f"unknown cost {shorten(name)}{hint}"
    if reason := model.refusals.get(name):
        return f"{name} cannot be given: {reason}"
    if quantity.kind.is_returned and not model.results:
        return f"{name} is not defined, since the program never returns a number"
    return None


def remarks(model: Model, quantity: Quantity) -> tuple[str, ...]:
    """Notes on a quantity that may not be what was meant."""
    if quantity.name == COST.name and COST.name not in model.costs:
        named = f"; the named costs are {listed(model.costs)}" * bool(model.costs)
        return (f"no rule has a cost without a name, so this is 0{named}",)
    if quantity.kind.is_returned and NO_VALUE.intersection(model.states):
        return ("runs that return no number are left out",)
    return ()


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
    if _CONNECTIVE.search(match[1]):
        raise InputError("a query is one comparison; ask each in turn", Place(column=1))
    quantity = read_quantity(match[1], model)
    number: Extended = math.inf
    if match[3].strip().lower() not in ("inf", "+inf", "infinity", "∞"):
        named = [word for word in re.findall(r"\w+", match[3]) if word in KINDS or word == "var"]
        if named and not (model and named[0] in model.parameters):
            message = "a query compares one quantity with one number; `value` gives each quantity in turn"
            raise InputError(message, Place(column=match.start(3) + 1))
        parameters: dict[str, Fraction] = dict(model.parameters) if model else {}
        number = evaluate(match[3], parameters, match.start(3) + 1)
    return Query(quantity, _SPELLINGS.get(match[2], match[2]), number)


def with_exit(model: Model, quantity: Quantity) -> Model:
    """The model, with the quantity's exit among its states even if a program never returns it."""
    if quantity.exit is None or quantity.exit in model.states:
        return model
    return replace(model, states=(*model.states, quantity.exit))
