"""Words for a fault in a run: the values and the calls that lead to it."""

import ast

from ..errors import ExactPSJSError
from .graph import Entry
from .machine import RunError
from .syntax import Text, place
from .values import UNBOUND, brief

_MOST_VARIABLES = 12
_MOST_CALLS = 6


def explained(fault: RunError, frame: Entry, text: Text) -> ExactPSJSError:
    """The fault's error, with its place, the variables, and the calls that lead to it."""
    node = fault.instruction.node
    bound = [pair for pair in zip(frame.variant.function.variables, fault.slots) if pair[1] is not UNBOUND]
    mentioned = {part.id for part in ast.walk(node) if isinstance(part, ast.Name)}
    bound.sort(key=lambda pair: pair[0] not in mentioned)
    values = ", ".join(f"{name} = {brief(value)}" for name, value in bound[:_MOST_VARIABLES])
    cause, separator, hint = fault.error.message.partition("; ")
    parts = [cause, f"at {text.quoted(node)}", values and f"with {values}", f"in {_calls(frame)}"]
    return type(fault.error)(", ".join(filter(None, parts)) + separator + hint, place(node))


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
