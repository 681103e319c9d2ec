"""Goes through a proof beside the checker, and collects the argument."""

import copy
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from ..checker.facts import Facts
from ..checker.guards import Rejected
from ..checker.model import Rules, merged, read_model
from ..checker.prices import WORK
from ..checker.steps import apply_step
from ..checker.verify import begin
from ..clock import progress
from ..rules.record import State, Step
from ..rules.table import rule_named
from .claims import Derivation, Deriver

Written = dict[str, Any]
# In a pruned proof, `complement` has this member, whose keys are the only symbols that it is applied to.
ONLY = "only"


class Argument(NamedTuple):
    model: Rules
    merge: dict[str, str]
    viewed: Rules  # The model after merging.
    state: State
    steps: list[Step]
    derivations: list[Derivation]


def viewed_model(certificate: Any) -> Rules:
    model, view = read_model(certificate["model"]), certificate["proof"]["view"]
    return merged(model, view["merge"], view["exits"]) if view["merge"] else model


def with_steps(certificate: dict[str, Any], steps: list[Written]) -> dict[str, Any]:
    return certificate | {"proof": certificate["proof"] | {"steps": steps}}


def replay(certificate: Any) -> Argument:
    """The argument of a valid certificate.

    Of one with a wrong witness, it is the argument up to that step, in which a condition then fails.
    """
    state, steps, accepted = go_through(certificate, lambda _, written: written)
    claims = certificate["claims"] if len(accepted) == len(steps) else []
    derivations = [Deriver(state, claim).derivation() for claim in claims]
    model, merge = read_model(certificate["model"]), certificate["proof"]["view"]["merge"]
    return Argument(model, merge, viewed_model(certificate), state, steps, derivations)


def go_through(
    certificate: Any, changed: Callable[[State, Written], Written]
) -> tuple[State, list[Step], list[Written]]:
    """The steps as terms, up to one that is rejected, and the others as written. Each is `changed` first."""
    facts, proof = begin(certificate["model"], certificate["proof"]["view"]), certificate["proof"]
    other_costs = any(written.get("cost", WORK) != WORK for written in proof["steps"])
    state, steps, accepted = State(facts, is_priced=other_costs or bool(facts.graph.prices)), [], []
    for number, given in enumerate(proof["steps"], 1):
        progress(f"explaining step {number}")
        state.step, state.had_bounds = Step(number, given["rule"]), facts.has_bounds()
        steps.append(state.step)
        written = changed(state, given)
        try:
            apply(facts, written)
        except Rejected:
            work_out(state, written)
            break
        work_out(state, written)
        accepted.append(written)
    return state, steps, accepted


def apply(facts: Facts, written: Written) -> None:
    with _narrowed(facts, written) as step:
        apply_step(facts, step)


def work_out(state: State, written: Written) -> None:
    with _narrowed(state.facts, written) as step:
        rule_named(step.pop("rule")).arithmetic(state, **step)


@contextmanager
def _narrowed(facts: Facts, written: Written) -> Iterator[Written]:
    """The step as the checker knows it. Meanwhile the checker sees no other symbols than the step lists."""
    step = dict(written)
    if ONLY not in step:
        yield step
        return
    whole, only = facts.equations, step.pop(ONLY)
    facts.equations = copy.copy(whole)
    facts.equations.unknowns = {a: by_exit for a, by_exit in whole.unknowns.items() if str(a) in only}
    try:
        yield step
    finally:
        facts.equations = whole
