"""Words for what went wrong in a run: the values that lead to a fault, and the variables that grow."""

import ast
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ..errors import ExactPSJSError, LimitError, Place
from . import code
from .graph import Continuation, Entry, Graph, Process
from .limits import TooLargeError
from .machine import RunError
from .needs import VALUE, level
from .syntax import Node, Text, place
from .values import UNBOUND, Value, brief

_MOST_VARIABLES = 12
_MOST_CALLS = 6
_MOST_SUSPECTS = 3
_FEW_VALUES = 8


def explained(fault: RunError, frame: Entry, text: Text) -> ExactPSJSError:
    """The fault's error, with its place, the variables, and the calls that lead to it."""
    node = fault.instruction.node
    bound = [pair for pair in zip(frame.variant.function.variables, fault.slots) if pair[1] is not UNBOUND]
    mentioned = {part.id for part in ast.walk(node) if isinstance(part, ast.Name)}
    bound.sort(key=lambda pair: pair[0] not in mentioned)
    values = ", ".join(f"{name} = {brief(value)}" for name, value in bound[:_MOST_VARIABLES])
    cause, separator, hint = fault.error.message.partition("; ")
    where = f"at {text.quoted(node)}{' with ' * bool(values)}{values}"
    return type(fault.error)(f"{cause}, {where}, in {_calls(frame)}{separator}{hint}", place(node))


def _calls(frame: Entry | None) -> str:
    frames = []
    while frame is not None:
        frames.append(frame)
        frame = frame.frame
    if len(frames) <= _MOST_CALLS:
        return " from ".join(map(_call_text, frames))
    inner = " from ".join(map(_call_text, frames[: _MOST_CALLS - 2]))
    return f"{inner} from {len(frames) - _MOST_CALLS + 1:,} more calls from {_call_text(frames[-1])}"


def _call_text(entry: Entry) -> str:
    function = entry.variant.function
    return f"{function.name}({', '.join(map(brief, entry.slots[: len(function.signature.parameters)]))})"


class _Suspect(NamedTuple):
    # A variable that grows keeps taking new values, while one that is merely wide has shown its own early.
    recent: int
    words: str
    where: Place


def growth_named(error: TooLargeError, graph: Graph, text: Text) -> LimitError:
    """The error, with the variables that have taken many values and the place of the first."""
    suspects = sorted(_suspects(graph, text), key=lambda suspect: -suspect.recent)[:_MOST_SUSPECTS]
    if not suspects:
        return LimitError(error.message, Place(None, error.line, error.column)).at(_widest_call(graph))
    named = "; ".join(suspect.words for suspect in suspects)
    limit = error.message.partition(", at `")[0]
    return LimitError(
        f"{limit}: {named}; a model is finite, so keep every variable bounded", suspects[0].where
    )


def _widest_call(graph: Graph) -> Place:
    if not graph.continuations:
        return place(graph.entries[0].variant.function.node)
    waiting = max(graph.continuations, key=lambda each: len(each.joins))
    return place(waiting.variant.function.code[waiting.position].node)


def _suspects(graph: Graph, text: Text) -> Iterator[_Suspect]:
    # For each variable and each of its values, how far the exploration had got when it was first seen.
    seen: dict[str, dict[Value, float]] = defaultdict(dict)
    places: dict[str, Node] = {}
    for points in (graph.entries, graph.loops, graph.continuations):
        watched: dict[object, list[tuple[int, str]]] = {}
        for number, point in enumerate(points):
            assert isinstance(point, Process | Continuation)
            if (site := (point.variant, point.position)) not in watched:
                watched[site] = list(_variables(point, places))
            for slot, label in watched[site]:
                seen[label].setdefault(point.slots[slot], number / len(points))
    last_returns = {returned.variant: returned.instruction.node for returned in graph.returned}
    labels = {
        variant: f"the result of {variant.function.name}, {text.quoted(node)},"
        for variant, node in last_returns.items()
    }
    for returned in graph.returned:
        places[labels[returned.variant]] = last_returns[returned.variant]
        seen[labels[returned.variant]].setdefault(returned.value, returned.number / len(graph.returned))
    for label, values in seen.items():
        if len(values) > _FEW_VALUES:
            words = f"{label} has taken {len(values):,} values, the last {brief(next(reversed(values)))}"
            yield _Suspect(sum(age >= 0.5 for age in values.values()), words, place(places[label]))


def _variables(point: Process | Continuation, places: dict[str, Node]) -> Iterator[tuple[int, str]]:
    """The slots that tell the symbols at this place apart, with words for them."""
    variant, function = point.variant, point.variant.function
    needs = (variant.waiting if isinstance(point, Continuation) else variant.before)[point.position]
    for slot, need in sorted(needs.items()):
        if level(need) is VALUE or type(point.slots[slot]) is tuple:
            writers = [
                each.node
                for each in function.code[: None if slot < len(function.variables) else point.position]
                if isinstance(each, code.Move | code.Compute | code.Draw) and each.target == slot
            ]
            node = writers[-1] if writers else function.node
            if slot < len(function.variables):
                label = f"the variable {function.variables[slot]} of {function.name}"
            elif isinstance(node, ast.For) and isinstance(node.target, ast.Name):
                label = f"the range of {node.target.id} in {function.name}"
            else:
                label = f"an intermediate result of {function.name}"
            places.setdefault(label, node)
            yield slot, label
