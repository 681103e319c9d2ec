"""Finds the returned values that no caller tells apart.

This is a bisimulation. Two values of a function are alike if they meet the same joins, and those joins have
rows that agree up to likeness. So putting one for the other changes neither the shape of a tree nor the
probability or the price of a step. The start's own values are alike only to themselves.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from math import gcd
from typing import TypeAlias

from ..clock import checkpoint
from .graph import Continuation, Entry, Graph, Returned, Step, Vertex

_Part: TypeAlias = Vertex | Continuation
# Each part with a label that must agree, and the parts that must be alike, in order.
_Shapes: TypeAlias = dict[_Part, tuple[Hashable, Sequence[_Part]]]

# Past this effort nothing is merged, which is always right.
_MOST_EFFORT = 20_000_000


def representatives(graph: Graph) -> dict[Returned, Returned]:
    """For each value that is like another, the first value that it is like, which may be itself."""
    if graph.levels:
        return {}
    shapes = _value_shapes(graph)
    if len({label for label, _ in shapes.values()}) == len(shapes):
        return {}
    for process in (*graph.entries, *graph.loops):
        shapes[process] = ((isinstance(process, Entry), process.variant, process.position), [process.step])
    for waiting in graph.continuations:
        joins = sorted(waiting.joins, key=_numbers)
        shapes[waiting] = ((waiting.variant, waiting.position, *joins), [waiting.joins[j] for j in joins])
    for split in graph.splits:
        shapes[split] = ("split", [*split.callees, split.continuation])
    for step in graph.steps:
        shapes[step] = ("step", list(step.weights))
    classes = _refined(shapes, list(graph.returned))
    groups = defaultdict(list)
    for returned in graph.returned if classes else ():
        groups[classes[returned]].append(returned)
    return {returned: group[0] for group in groups.values() if len(group) > 1 for returned in group}


def _numbers(results: Iterable[Returned]) -> list[int]:
    return [returned.number for returned in results]


def _value_shapes(graph: Graph) -> _Shapes:
    meetings: dict[Returned, dict[tuple[int, ...], Step]] = {returned: {} for returned in graph.returned}
    for waiting in graph.continuations:
        checkpoint()
        for results, step in waiting.joins.items():
            numbers = _numbers(results)
            for index, returned in enumerate(results):
                meetings[returned][waiting.number, index, *numbers[:index], *numbers[index + 1 :]] = step
    exits = set(graph.entries[0].returns)
    shapes: _Shapes = {}
    for returned, steps in meetings.items():
        contexts = sorted(steps)
        label = returned if returned in exits else (returned.variant, *contexts)
        shapes[returned] = (label, [steps[context] for context in contexts])
    return shapes


def _refined(shapes: _Shapes, values: list[Returned]) -> dict[_Part, int]:
    """The coarsest classes in which alike parts have alike children.

    The result is empty as soon as no two `values` share a class, or if the effort is too great.
    """
    labels: dict[Hashable, int] = {}
    classes = {part: labels.setdefault(label, len(labels)) for part, (label, _) in shapes.items()}
    sizes = Counter(classes.values())
    parents = defaultdict(list)
    for part, (_, children) in shapes.items():
        for child in children:
            parents[child].append(part)
    # A suspect has a child that has just moved to a new class, so it differs from all that are no suspects.
    suspects, effort = list(shapes), 0
    while suspects:
        checkpoint()
        groups: dict[int, dict[Hashable, list[_Part]]] = defaultdict(lambda: defaultdict(list))
        for part in suspects:
            if sizes[classes[part]] > 1:
                effort += 4 + len(shapes[part][1])
                groups[classes[part]][_signature(part, shapes[part][1], classes)].append(part)
        moved = []
        for old, by_signature in groups.items():
            leaving = sorted(by_signature.values(), key=len)
            if sum(map(len, leaving)) == sizes[old]:
                leaving.pop()
            for group in leaving:
                new = len(sizes)
                classes.update(dict.fromkeys(group, new))
                sizes[new], sizes[old] = len(group), sizes[old] - len(group)
                moved += group
        suspects = list({parent: None for part in moved for parent in parents[part]})
        effort += len(suspects)
        while values and sizes[classes[values[-1]]] == 1:
            values.pop()
        if not values or effort > _MOST_EFFORT:
            return {}
    return classes


def _signature(part: _Part, children: Sequence[_Part], classes: dict[_Part, int]) -> Hashable:
    if not isinstance(part, Step):
        return tuple([classes[child] for child in children])
    weights: dict[Hashable, int] = defaultdict(int)
    if part.priced:
        for (outcome, price), weight in part.priced.items():
            weights[classes[outcome], price] += weight
    else:
        for outcome, weight in part.weights.items():
            weights[classes[outcome]] += weight
    divisor = gcd(*weights.values())
    return frozenset([(number, weight // divisor) for number, weight in weights.items()])
