"""Says how each unbounded variable was treated."""

from .axes import Variable
from .folding import Folder
from .needs import VALUE
from .passes import Plan
from .pumping import Unbounded

_COUNTER = "is a counter, which the model keeps on a stack"
_OF_RESULTS = {
    "summed": "the start's result is a sum, which the model adds up like a cost; all numbers are one exit",
    "dropped": "the start's result is dropped, and the exits tell only its kind",
}


def notes(folder: Folder, plan: Plan, unbounded: list[Unbounded]) -> tuple[str, ...]:
    treatments: dict[Variable, str] = {}
    for axis in folder.classed:
        kept = [f"its remainder by {axis.modulus}"] if axis.modulus > 1 else []
        if axis.window:
            kept.append(f"whether it is above {axis.window[1]} or below {axis.window[0]}")
        treatments[axis.variable] = (
            f"falls into finitely many classes, by {' and '.join(kept)}" if kept else ""
        )
    for axis in folder.stacked:
        treatments[axis.variable] = _COUNTER
    for form in folder.axes.forms:
        for axis in form.factors:
            treatments[axis.variable] = (
                treatments.get(axis.variable) or f"counts as part of {form.whole.variable.name}"
            )
    result = "kept" if folder.graph.entries[0].variant.result is VALUE else plan.result
    rest = (
        "is only added to the result, or unused"
        if result == "summed"
        else "is unused by the tests and the probabilities"
    )
    variables = dict.fromkeys([*treatments, *(each.variable for each in unbounded)])
    needed = {axis.variable for axis in folder.axes.all.values() if axis.seen} - treatments.keys()
    treatments |= dict.fromkeys(needed, "only passes on another variable's value")
    lines = [f"{variable} {treatments.get(variable) or rest}" for variable in variables if variable.name]
    nameless = [axis for axis in folder.stacked if not axis.variable.name]
    lines += dict.fromkeys(f"a number in line {axis.node.lineno} {_COUNTER}" for axis in nameless)
    return (*lines, _OF_RESULTS[result]) if result in _OF_RESULTS else tuple(lines)
