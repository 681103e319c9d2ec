"""Goes through a proof beside the checker, and collects the argument."""

from typing import Any, NamedTuple

from ..checker.guards import Rejected
from ..checker.model import Rules, merged, read_model
from ..checker.steps import apply_step
from ..checker.verify import begin
from ..clock import progress
from ..rules.record import State, Step
from ..rules.table import rule_named
from .claims import Derivation, Deriver


class Argument(NamedTuple):
    model: Rules
    merge: dict[str, str]
    viewed: Rules  # The model after merging.
    state: State
    steps: list[Step]
    derivations: list[Derivation]

    @property
    def uses_equations(self) -> bool:
        return "equations" in vars(self.state.facts)


def replay(certificate: Any) -> Argument:
    """The argument of a valid certificate.

    Of one with a wrong witness, it is the argument up to that step, in which a condition then fails.
    """
    model, view = read_model(certificate["model"]), certificate["proof"]["view"]
    viewed = merged(model, view["merge"], view["exits"]) if view["merge"] else model
    state = State(begin(certificate["model"], view))
    argument = Argument(model, view["merge"], viewed, state, [], [])
    for number, written in enumerate(certificate["proof"]["steps"], 1):
        progress(f"explaining step {number}")
        state.step, state.had_bounds = Step(number, written["rule"]), state.facts.has_bounds()
        argument.steps.append(state.step)
        accepted = _apply(state, written)
        witnesses = {key: part for key, part in written.items() if key != "rule"}
        rule_named(written["rule"]).arithmetic(state, **witnesses)
        if not accepted:
            return argument
    argument.derivations.extend(Deriver(state, claim).derivation() for claim in certificate["claims"])
    return argument


def _apply(state: State, step: Any) -> bool:
    try:
        apply_step(state.facts, step)
    except Rejected:
        return False
    return True
