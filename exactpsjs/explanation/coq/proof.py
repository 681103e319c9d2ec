"""The part that nobody needs to read: the graph, the layout and the steps, and then the theorems."""

from typing import Any

from ...checker.model import Tree
from ...checker.steps import apply_step
from ...checker.verify import begin
from .chains import STUCK, Chains
from .statement import Claim, Names
from .steps import RULES, Steps
from .syntax import LINES, listing


def _extent(tree: Any) -> int:
    """The fuel that `matches` in Simulation.v needs."""
    return 1 if isinstance(tree, str) else 1 + max(len(tree), *map(_extent, tree))


def _layout(model: dict[str, Any], merge: dict[str, str], chains: Chains, names: Names) -> str:
    """Where the graph has each state and each row of the model, from before merging."""

    def image(tree: Any) -> Tree:
        return merge.get(tree, tree) if isinstance(tree, str) else tuple([image(child) for child in tree])

    def node(tree: Any) -> int | None:
        return chains.as_right_side.get(chains.graph.numbers[image(tree)])

    def place(left: Any, rules: list[Any]) -> str:
        reached = node(left) in chains.class_of
        return f"place {node(left)} {listing(node(right) for _, right in rules)}" if reached else "place 1 []"

    states = listing(
        f"key {names.numbers[state]} {node(state)}" for state in model["states"] if node(state) != STUCK
    )
    places = listing(place(left, rules) for left, _, rules in model["rows"])
    extent = max(_extent(right) for _, _, rules in model["rows"] for _, right in rules)
    return f"layout_of the_model {states} {places} {extent}"


def write_proof(certificate: dict[str, Any], claims: list[Claim], names: Names) -> str:
    model, view = certificate["model"], certificate["proof"]["view"]
    facts = begin(model, view)
    chains = Chains(facts.graph)
    steps = Steps(chains, facts)
    for step in certificate["proof"]["steps"]:
        RULES[step["rule"]](steps, **{name: part for name, part in step.items() if name != "rule"})
        apply_step(facts, step)
    steps.finish()
    listed = listing((f"({', '.join(claim)})" for claim in claims), LINES)
    return "\n".join(
        [
            "(** * The proof *)",
            "#[local] Open Scope positive_scope.",
            f"#[local] Instance the_graph : graph := {chains.text()}.",
            f"Definition the_layout := {_layout(model, view['merge'], chains, names)}.",
            *steps.definitions,
            f"Definition the_proof : proof := concat {listing(steps.order)}.",
            f"Lemma accepted : check the_model the_layout the_proof {listed} = true.",
            "Proof. vm_cast_no_check (eq_refl true). Qed.",
            "\n(** * The theorems *)",
            *(
                f"Theorem theorem_{n} : claim_{n}.\n"
                f"Proof. exact (check_sound accepted {n - 1} _ _ _ eq_refl). Qed."
                for n in range(1, len(claims) + 1)
            ),
        ]
    )
