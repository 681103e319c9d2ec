"""Checks a certificate from top to bottom."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from .block_rules import complement, exact_point, lower_bound, number_field, upper_bound
from .claims import check_claim
from .class_rules import branching, critical_blocks, infinite_work, subcritical, supercritical
from .drift_rules import drift, outward_drift, zero_drift
from .facts import Facts
from .graph import Graph
from .guards import MAX_BYTES, MAX_STEPS, Rejected, Unreadable, ensure, fields, typed, within
from .model import merged, read_model
from .work_rules import conditional_infinite, conditional_lower, conditional_upper, work_lower, work_upper

FORMAT, VERSION = "exactpsjs-certificate", 1

# Each rule takes the facts and then these members of its step. It adds to the facts, or rejects.
_WITNESSES: dict[Callable[..., None], tuple[str, ...]] = {
    number_field: ("polynomial", "low", "high"),
    upper_bound: ("u",),
    lower_bound: ("l", "v"),
    complement: (),
    exact_point: ("x", "v"),
    work_upper: ("r",),
    work_lower: ("r",),
    conditional_upper: ("z",),
    conditional_lower: ("z",),
    conditional_infinite: ("y",),
    subcritical: ("v",),
    branching: ("v",),
    infinite_work: ("v",),
    supercritical: ("v",),
    drift: ("w",),
    zero_drift: ("w",),
    outward_drift: ("w",),
    critical_blocks: (),
}
RULES = {rule.__name__: rule for rule in _WITNESSES}


@contextmanager
def located(place: str) -> Iterator[None]:
    try:
        yield
    except Rejected as rejection:
        raise type(rejection)(f"{place}: {rejection}") from None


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
        graph = Graph(rules, exits)
        stopped = graph.bounded_for_ever if typed(space, bool, "finite_space") else []
        return Facts(Graph(rules, exits, stopped) if stopped else graph, bool(stopped), exits)


def apply_step(facts: Facts, step: Any) -> None:
    name = typed(typed(step, dict, "a step").get("rule"), str, "the rule")
    ensure(name in RULES, f"unknown rule {name[:40]!r}")
    with located(name):
        RULES[name](facts, *fields(step, "the step", "rule", *_WITNESSES[RULES[name]])[1:])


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
