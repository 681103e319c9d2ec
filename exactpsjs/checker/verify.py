"""Checks a certificate from top to bottom."""

import json
from typing import Any

from . import bounds, classes, costs, drift, exact_points  # noqa: F401 (each adds its rules to the table)
from .claims import check_claim
from .facts import Facts
from .graph import viewed_graph
from .guards import MAX_BYTES, MAX_STEPS, Unreadable, ensure, fields, located, typed, within
from .model import merged, read_model
from .steps import apply_step

FORMAT, VERSION = "exactpsjs-certificate", 1


def begin(model: Any, view: Any) -> Facts:
    """The graph facts of the model, as the proof views it."""
    with located("model"):
        rules = read_model(model)
    with located("view"):
        space, exits, merge = fields(view, "the view", "finite_space", "exits", "merge")
        named = {typed(state, str, "an exit") for state in typed(exits, list, "exits")}
        ensure(named <= set(rules.states), "an exit is not a state")
        if typed(merge, dict, "merge"):
            rules = merged(rules, merge, exits)
        return Facts(viewed_graph(rules, exits, typed(space, bool, "finite_space")), exits)


def verify(certificate: Any) -> list[str]:
    """The claims of a certificate, once all are proved. Otherwise raises Rejected."""
    ensure(type(certificate) is dict and certificate.get("format") == FORMAT, "not a certificate", Unreadable)
    version = certificate.get("version")
    ensure(type(version) is int and version == VERSION, f"this checker reads version {VERSION}", Unreadable)
    *_, model, claims, proof = fields(
        certificate, "a certificate", "format", "version", "model", "claims", "proof"
    )
    ensure(typed(claims, list, "the claims"), "there are no claims")
    view, steps = fields(proof, "the proof", "view", "steps")
    within(len(typed(steps, list, "the steps")), MAX_STEPS, "steps")
    facts = begin(model, view)
    for number, step in enumerate(steps, 1):
        with located(f"step {number}"):
            apply_step(facts, step)
    return conclude(facts, claims)


def conclude(facts: Facts, claims: list[str]) -> list[str]:
    for number, claim in enumerate(claims, 1):
        with located(f"claim {number}"):
            check_claim(facts, claim)
    return list(claims)


def without_repeats(members: list[tuple[str, Any]]) -> dict[str, Any]:
    """A repeated key could show a reader one model and the checker another."""
    unique = dict(members)
    ensure(len(unique) == len(members), "a JSON object repeats a key", Unreadable)
    return unique


def parse_certificate(data: bytes | str) -> Any:
    within(len(data), MAX_BYTES, "bytes")
    try:
        return json.loads(data, object_pairs_hook=without_repeats)
    except RecursionError:
        raise Unreadable("the JSON is past the limit on nesting") from None
    except ValueError as error:
        raise Unreadable(f"not JSON: {error}") from None
