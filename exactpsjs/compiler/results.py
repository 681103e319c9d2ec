"""What the start's exits say about `result`."""

from dataclasses import replace
from fractions import Fraction

from ..model.core import Model
from .graph import Graph
from .operations import NUMBERS
from .values import brief, plain, value_text


def with_results(model: Model, graph: Graph) -> Model:
    """The model, with the number of each exit, or else with the reason why it has no `result`."""
    start, results = graph.entries[0], {}
    for returned in start.returns:
        if type(returned.value) in NUMBERS:
            results[value_text(returned.value)] = Fraction(plain(returned.value))
        elif returned.value is not None:
            line = returned.instruction.node.lineno
            return _refused(model, f"line {line} returns {brief(returned.value)}, which is not a number")
    if not results:
        function = start.variant.function
        return _refused(model, f"{function.name}, in line {function.node.lineno}, never returns a number")
    return replace(model, results=results)


def _refused(model: Model, reason: str) -> Model:
    return replace(model, refusals={**model.refusals, "result": reason})
