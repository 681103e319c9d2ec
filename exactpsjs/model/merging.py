"""Merges states and processes that behave alike, so that values which nothing depends on cost no unknowns."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping

from ..checker.model import Rules, Tree, row_image
from ..clock import checkpoint

# Refinement can take a round for each name. A merge that is not found soon is not worth finding.
_MOST_ROUNDS = 24


def find_merge(model: Rules, told_apart: Collection[str]) -> dict[str, str]:
    """Each name's representative in the coarsest bisimulation, or nothing if no returned states merge."""
    joined = {state for left in model.rows if not isinstance(left, str) for state in left}
    if len(joined) < 2:
        return {}
    returned = {right for row in model.rows.values() for right in row if isinstance(right, str)}
    returned = (returned & joined).difference(told_apart)
    kinds: dict[str, Hashable] = {left: 0 for left in model.rows if isinstance(left, str)}
    merge = _representatives({**kinds, **{q: q if q in told_apart else 1 for q in model.states}})
    for _ in range(_MOST_ROUNDS):
        if len({merge[state] for state in returned}) == len(returned):
            break
        checkpoint()
        finer = _refined(model, merge)
        if finer == merge:
            return {name: image for name, image in merge.items() if name != image}
        merge = finer
    return {}


def _representatives(signatures: Mapping[str, Hashable]) -> dict[str, str]:
    first: dict[Hashable, str] = {}
    return {name: first.setdefault(signature, name) for name, signature in signatures.items()}


def _refined(model: Rules, merge: dict[str, str]) -> dict[str, str]:
    """Processes stay together if their rules do, and states if each can stand for the other in any join."""
    behaviour: defaultdict[Tree, set[Hashable]] = defaultdict(set)
    for left in model.rows:
        rules = frozenset(row_image(model.outcomes(left), merge).items())
        if isinstance(left, str):
            behaviour[left].add(rules)
        else:
            for position, state in enumerate(left):
                behaviour[state].add((left[:position], left[position + 1 :], rules))
    return _representatives({name: (image, frozenset(behaviour[name])) for name, image in merge.items()})
