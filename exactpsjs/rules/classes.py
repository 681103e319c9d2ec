"""The rules that compare the mean matrix of a class with 1."""

from typing import Any

from ..numeric.matrices import mean_matrix
from ..numeric.spectral import spectrum
from .ledger import Ledger, on_nodes
from .means import Chances, JoinMean, above, least, most, offspring
from .record import State
from .table import described
from .terms import Condition, Label, holds, strict_somewhere


def settle_by_means(ledger: Ledger, number: int, chances: Chances, effort: float) -> None:
    matrix = mean_matrix(ledger.graph, ledger.graph.components[number], chances)
    if (found := spectrum(matrix, effort)) is not None:
        rules = "subcritical", "branching", "infinite_work", "supercritical"
        propose_for_side(ledger, number, found.side, rules, v=on_nodes(matrix.labels, found.v))


def propose_for_side(
    ledger: Ledger, number: int, side: int, rules: tuple[str, ...], **witness: object
) -> None:
    """The four rules show that a class is below criticality, terminates, is critical, and is above it."""
    below, terminating, critical, beyond = rules
    if side:
        ledger.propose(below if side < 0 else beyond, **witness)
        return
    if not ledger.is_sure(number):
        ledger.propose(terminating, **witness)
    if number not in ledger.facts.critical:
        ledger.propose(critical, **witness)


def compare_on_classes(
    state: State, entries: Any, join_mean: JoinMean, relation: str, strict: bool
) -> list[int]:
    """Requires `M v` to stand in the relation to v, on each class where v is not 0, and returns those."""
    graph, v = state.graph, state.on_nodes("v", entries)
    positive = {graph.component_of[symbol]: entry for symbol, entry in v.items() if holds(entry, ">", 0)}
    head = "(M⁺v)" if relation == "≤" else "(M⁻v)"
    for number in sorted(positive):
        conditions = [
            Condition(mean, relation, v.get(symbol, 0), Label(head, node=symbol))
            for symbol, mean in offspring(state, graph.components[number], v, join_mean)
        ]
        state.require([Condition(positive[number], ">", 0, routine=True)])
        state.require(strict_somewhere(conditions) if strict else conditions)
    return sorted(positive)


@described(
    "Let $v ≥ 0$, taken as 0 outside a class, have $M⁺v ≤ v$ on it, strictly at one symbol. Then $ρ < 1$. "
    "If all below the class terminates almost surely, so does the class.",
    proof="$M$ is irreducible on the class, so Perron-Frobenius gives $ρ < 1$. The probabilities $d$ of "
    "running for ever have $d ≤ Md$ there, so $d = 0$.",
    is_classwise=True,
)
def subcritical(state: State, v: Any) -> None:
    if classes := compare_on_classes(state, v, above, "≤", strict=True):
        state.conclude("On {}, $ρ < 1$ and termination is almost sure.", classes=classes)


@described(
    "Let $v ≥ 0$, $v ≠ 0$, taken as 0 outside a class, have $M⁺v ≤ v$ on it«joins:, where a split with a "
    "child in the class takes the largest $v$ of its joins». If each symbol of the class can terminate, and "
    "all below it does so almost surely, then the class terminates almost surely.",
    is_classwise=True,
)
def branching(state: State, v: Any) -> None:
    if classes := compare_on_classes(state, v, most, "≤", strict=False):
        state.conclude("Termination is almost sure on {}.", classes=classes)


@described(
    "Let $v ≥ 0$, $v ≠ 0$, taken as 0 outside a class, have $M⁻v ≥ v$ on it. If the class terminates almost "
    "surely, then $ρ ≥ 1$.",
    proof="$M$ is irreducible on the class, so Perron-Frobenius applies.",
    is_classwise=True,
)
def infinite_work(state: State, v: Any) -> None:
    if classes := compare_on_classes(state, v, least, "≥", strict=False):
        state.conclude("On {}, $ρ ≥ 1$ or termination is not almost sure.", classes=classes)


@described(
    "Let $v ≥ 0$, taken as 0 outside a class, have $M⁻v ≥ v$ on it, strictly at one symbol. Then the class "
    "does not terminate almost surely.",
    is_classwise=True,
)
def supercritical(state: State, v: Any) -> None:
    if classes := compare_on_classes(state, v, least, "≥", strict=True):
        state.conclude("Termination is not almost sure on {}, and so not from the start.", classes=classes)
