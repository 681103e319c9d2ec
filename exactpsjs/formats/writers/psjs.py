"""Writes `.psjs` models."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction

from ...clock import checkpoint
from ...model.core import Model, Price
from ...model.names import name_text, tree_text
from ...rationals import short_text

_STATES_A_LINE = 10
_NO_PRICE: Mapping[Price, Fraction] = {(): Fraction(1)}


def write(model: Model, comments: Iterable[str] = ()) -> str:
    """The text that reads back as `model`, under `comments`. Parameters are written as their values."""
    return "".join(f"{line}\n" for line in _lines(model, comments))


def _lines(model: Model, comments: Iterable[str]) -> Iterator[str]:
    yield from (f"# {line}" for comment in comments for line in comment.splitlines())
    for name, value in model.parameters.items():
        yield f"# with {name} = {short_text(value)}"
    for first in range(0, len(model.states), _STATES_A_LINE):
        yield f"states {' '.join(map(name_text, model.states[first : first + _STATES_A_LINE]))}"
    yield f"start {tree_text(model.start)}"
    unpaid = _unpaid_costs(model)
    for symbol, row in model.rows.items():
        checkpoint()
        left, prices = tree_text(symbol), model.prices.get(symbol, {})
        for right, probability in row.probabilities():
            rule = f"{left} -> {tree_text(right)}"
            for price, chance in prices.get(right, _NO_PRICE).items():
                share = probability if chance == 1 else probability * chance
                amounts = {**unpaid, **{name: amount for name, amount in price if name in model.costs}}
                yield rule + f" : {short_text(share)}" * (share != 1) + _cost_text(amounts)
                unpaid = {}


def _unpaid_costs(model: Model) -> dict[str, Fraction]:
    """The costs that no rule pays. The first rule mentions them, so that they can still be asked for."""
    prices = (price for row in model.prices.values() for chances in row.values() for price in chances)
    paid = {name for price in prices for name, _ in price}
    return {name: Fraction(0) for name in model.costs if name not in paid}


def _cost_text(amounts: Mapping[str, Fraction]) -> str:
    parts = [
        f"{name.removeprefix('cost.')} = " * (name != "cost") + short_text(amounts[name])
        for name in sorted(amounts)
    ]
    return f" cost {', '.join(parts)}" if parts else ""
