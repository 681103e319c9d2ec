"""Puts a certificate together, shortens it, and has the checker accept it."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

from ..checker.guards import MAX_STEPS, PastLimit, Rejected
from ..checker.verify import FORMAT, conclude, least_version, verify
from ..clock import checkpoint
from ..errors import UndecidedError
from ..rules.ledger import Ledger
from ..rules.table import Step, rule_named

Certificate = dict[str, Any]

_MOST_STEPS_LEFT_APART = 200
# Shortening checks the proof again for each try, so only proofs that a person might read get it.
_MOST_RULES_TO_SHORTEN, _MOST_STEPS_TO_SHORTEN, _MOST_BYTES_TO_SHORTEN = 60, 40, 100_000


def certify(ledger: Ledger, claims: list[str], shorten: bool) -> Certificate:
    """The certificate, once the checker has accepted it. Every verdict comes through here."""
    model, view, accepted = ledger.model_document, ledger.view, ledger.steps

    def document(proof: Sequence[Step]) -> Certificate:
        body: dict[str, Any] = {"view": view, "steps": list(proof)}
        version = least_version(model, claims, body["steps"])
        return {"format": FORMAT, "version": version, "model": model, "claims": claims, "proof": body}

    steps = _joined(accepted) if len(accepted) > _MOST_STEPS_LEFT_APART else accepted
    if shorten and _is_readable(model, steps):
        for position in reversed(range(len(steps))):
            for shorter in _shortenings(steps, position):
                if _is_valid(document(shorter)):
                    steps = shorter
                    break
    certificate = document(steps)
    try:
        # The checker goes on from where it is, unless the proof is not the very one that it has seen.
        if steps == accepted and len(steps) <= MAX_STEPS:
            conclude(ledger.facts, claims)
        else:
            verify(certificate)
    except PastLimit as limit:
        raise UndecidedError(f"the proof is {limit}") from None
    return certificate


def _joined(steps: Sequence[Step]) -> list[Step]:
    """A run of steps with one rule, each on its own class, becomes one step."""
    joined: list[Step] = []
    for step in steps:
        if not rule_named(step["rule"]).is_classwise:
            joined.append(step)
        elif joined and joined[-1]["rule"] == step["rule"] and joined[-1]["v"].keys().isdisjoint(step["v"]):
            joined[-1]["v"].update(step["v"])
        else:
            joined.append({**step, "v": dict(step["v"])})
    return joined


def _is_readable(model: dict[str, Any], steps: Sequence[Step]) -> bool:
    few_rules = sum(len(row[2]) for row in model["rows"]) <= _MOST_RULES_TO_SHORTEN
    if not few_rules or len(steps) > _MOST_STEPS_TO_SHORTEN:
        return False
    text = json.dumps(steps)
    zeros = sum(map(int, re.findall(r"[0-9]e-?([0-9]+)", text)))
    return len(text) + zeros <= _MOST_BYTES_TO_SHORTEN


def _is_valid(certificate: Certificate) -> bool:
    checkpoint()
    try:
        verify(certificate)
    except Rejected:
        return False
    return True


def _shortenings(steps: list[Step], position: int) -> Iterator[list[Step]]:
    """The proof without this step, and then with fewer and fewer digits cut from it."""
    before, step, after = steps[:position], steps[position], steps[position + 1 :]
    yield before + after
    for shorter in rule_named(step["rule"]).shorter(step):
        yield [*before, shorter, *after]


def certificate_text(certificate: Certificate) -> str:
    """JSON with the claims first, and a line for each row of a small model and for each step."""

    def compact(value: object) -> str:
        return json.dumps(value, ensure_ascii=False, separators=(",", ":"), check_circular=False)

    def members(whole: dict[str, Any], *keys: str) -> str:
        return ",".join(f'"{key}":{compact(whole[key])}' for key in keys if key in whole)

    def lines(values: list[Any]) -> str:
        return (
            compact(values)
            if not 0 < len(values) <= 5000
            else "[\n  " + ",\n  ".join(map(compact, values)) + "]"
        )

    model, proof = certificate["model"], certificate["proof"]
    head = members(certificate, "format", "version")
    return (
        f'{{{head},\n"claims":{compact(certificate["claims"])},\n'
        f'"model":{{{members(model, "states", "start", "results")},"rows":{lines(model["rows"])}}},\n'
        f'"proof":{{"view":{compact(proof["view"])},"steps":{lines(proof["steps"])}}}}}\n'
    )
