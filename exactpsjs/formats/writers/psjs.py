"""Writes `.psjs` models."""

from collections.abc import Iterable, Iterator

from ...clock import checkpoint
from ...model.core import Model
from ...model.names import name_text, tree_text
from ...rationals import short_text

_STATES_A_LINE = 10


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
    for symbol, row in model.rows.items():
        checkpoint()
        left = tree_text(symbol)
        for right, probability in row.probabilities():
            rule = f"{left} -> {tree_text(right)}"
            yield rule if probability == 1 else f"{rule} : {short_text(probability)}"
