"""Checks a certificate from top to bottom."""

import json
import re
from typing import Any

from . import bounds, classes, costs, drift, exact_points, symmetry  # noqa: F401 (for their rules)
from .claims import check_claim
from .facts import Facts
from .graph import viewed_graph
from .guards import MAX_BYTES, MAX_STEPS, Unreadable, ensure, fields, located, typed, within
from .model import merged, read_model
from .steps import apply_step
from .times import curves

FORMAT, VERSION = "exactpsjs-certificate", 2
# All that version 1 has, besides rules with no price.
_FIRST_RULES = {
    *("number_field", "upper_bound", "lower_bound", "complement", "exact_point", "work_upper", "work_lower"),
    *("conditional_upper", "conditional_lower", "conditional_infinite", "critical_blocks", "subcritical"),
    *("branching", "infinite_work", "supercritical", "drift", "zero_drift", "outward_drift"),
}
_FIRST_CLAIMS = re.compile(r"(?!.*\], -)(term|finite_space|work)[( ].*|time[( ].* inf")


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
    is_known = type(version) is int and 1 <= version <= VERSION
    ensure(is_known, f"this checker reads the versions up to {VERSION}", Unreadable)
    *_, model, claims, proof = fields(
        certificate, "a certificate", "format", "version", "model", "claims", "proof"
    )
    ensure(typed(claims, list, "the claims"), "there are no claims")
    view, steps = fields(proof, "the proof", "view", "steps")
    within(len(typed(steps, list, "the steps")), MAX_STEPS, "steps")
    facts = begin(model, view)
    try:
        for number, step in enumerate(steps, 1):
            with located(f"step {number}"):
                apply_step(facts, step)
    finally:
        curves.cache_clear()
    proved = conclude(facts, claims)
    ensure(least_version(model, claims, steps) <= version, "the certificate needs a later version")
    return proved


def least_version(model: Any, claims: list[str], steps: list[Any]) -> int:
    """Of a valid certificate with these parts. A checker for that version accepts it too."""
    plain = "results" not in model and all(len(rule) == 2 for row in model["rows"] for rule in row[2])
    early = all(step["rule"] in _FIRST_RULES and step.keys().isdisjoint(("cost", "moment")) for step in steps)
    return 1 if plain and early and all(map(_FIRST_CLAIMS.fullmatch, claims)) else 2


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
