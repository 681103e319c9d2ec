"""The part that nobody needs to read: the graph, the layout and the steps, and then the theorems."""

from fractions import Fraction
from typing import Any

from ...checker.model import Tree
from ...checker.numerals import read_polynomial, read_rational
from ...checker.prices import WORK
from ...checker.steps import apply_step
from ...checker.verify import begin
from .chains import STUCK, Chains
from .statement import Claim, Names, not_covered, price_of
from .steps import RULES, Steps
from .syntax import LINES, listing, number


def _extent(tree: Any) -> int:
    """The fuel that `matches` in Simulation.v needs."""
    return 1 if isinstance(tree, str) else 1 + max(len(tree), *map(_extent, tree))


def _layout(model: dict[str, Any], merge: dict[str, str], chains: Chains, names: Names, cost: str) -> str:
    """Where the graph has each state and each row of the model, from before merging."""

    def image(tree: Any) -> Tree:
        return merge.get(tree, tree) if isinstance(tree, str) else tuple([image(child) for child in tree])

    def node(tree: Any) -> int | None:
        return chains.as_right_side.get(chains.graph.numbers[image(tree)])

    def target(left: Any, rule: list[Any]) -> int:
        symbol, right = (chains.graph.numbers[image(tree)] for tree in (left, rule[1]))
        return chains.target(symbol, right, dict(price_of(rule)).get(cost, chains.cost.usual))

    def place(left: Any, rules: list[Any]) -> str:
        reached = node(left) in chains.class_of
        return (
            f"place {node(left)} {listing(target(left, rule) for rule in rules)}" if reached else "place 1 []"
        )

    states = listing(
        f"key {names.numbers[state]} {node(state)}" for state in model["states"] if node(state) != STUCK
    )
    places = listing(place(left, rules) for left, _, rules in model["rows"])
    extent = max(_extent(rule[1]) for _, _, rules in model["rows"] for rule in rules)
    return f"layout_of the_model {states} {places} {extent}"


def _field(steps: list[Any]) -> str:
    """With no field of its own, a proof works in that of the root of x."""
    found = [step for step in steps if step["rule"] == "number_field"]
    field = found[0] if found else {"polynomial": ["0", "1"], "low": "0", "high": "0"}
    lower_terms = listing(number(Fraction(c)) for c in read_polynomial(field["polynomial"])[0][:-1])
    low, high = (number(read_rational(field[end])) for end in ("low", "high"))
    return f"Build_number_field {lower_terms} {low} {high}"


def _checked(certificate: dict[str, Any], claims: list[Claim], names: Names, cost: str | None) -> list[str]:
    """One run of Coq's checker, for claims that need no other cost than this."""
    model, view = certificate["model"], certificate["proof"]["view"]
    facts, counted = begin(model, view), cost or WORK
    chains = Chains(facts.graph, facts.cost(counted))
    steps = Steps(chains, facts, cost)
    for step in certificate["proof"]["steps"]:
        RULES[step["rule"]](steps, **{name: part for name, part in step.items() if name != "rule"})
        apply_step(facts, step)
    steps.finish()
    if any(claim.cost and not claim.is_conditional for claim in claims) and steps.has_doubt():
        raise not_covered("a mean over runs that may go on for ever without paying")
    listed = listing((f"{'Root' if c.is_root else 'Compared'} {c.arguments}" for c in claims), LINES)
    return [
        f"#[local] Instance the_tally : tally := {{| counted := {names.cost(counted)} |}}.",
        f"#[local] Instance the_graph : graph := {chains.text()}.",
        f"Definition the_layout := {_layout(model, view['merge'], chains, names, counted)}.",
        *steps.definitions,
        f"Definition the_proof : proof := concat {listing(steps.order)}.",
        f"Definition the_claims := {listed}.",
        "Lemma accepted : check the_model the_layout the_proof the_claims = true.",
        "Proof. vm_cast_no_check (eq_refl true). Qed.",
    ]


def write_proof(certificate: dict[str, Any], claims: list[Claim], names: Names) -> str:
    lines = [
        "(** * The proof *)",
        "#[local] Open Scope positive_scope.",
        f"Definition the_field := {_field(certificate['proof']['steps'])}.",
        "Lemma field_accepted : field_ok the_field = true.",
        "Proof. vm_cast_no_check (eq_refl true). Qed.",
        "#[local] Instance the_numbers : numbers := numbers_in the_field field_accepted.",
    ]
    first = next((claim.cost for claim in claims if claim.cost), None)
    groups: dict[str | None, list[int]] = {}
    for n, claim in enumerate(claims):
        groups.setdefault(claim.cost or first, []).append(n)
    proofs: dict[int, str] = {}
    for part, (cost, members) in enumerate(groups.items(), 1):
        checked = _checked(certificate, [claims[n] for n in members], names, cost)
        lines += [f"Module Part_{part}.", *checked, f"End Part_{part}."]
        proofs |= {
            n: f"check_sound Part_{part}.accepted {place} _ eq_refl" for place, n in enumerate(members)
        }
    theorems = (
        f"Theorem theorem_{n + 1} : claim_{n + 1}.\nProof. exact ({proofs[n]}). Qed." for n in sorted(proofs)
    )
    return "\n".join([*lines, "\n(** * The theorems *)", *theorems])
