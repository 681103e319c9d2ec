"""A certificate's claims as theorems, in one file that `coqc` checks. docs/coq.md has the design.

Nothing here is trusted. Coq checks the proof, and a referee reads the statement.
"""

from typing import Any, NamedTuple

from . import library, statement
from .proof import write_proof
from .steps import RULES

_PREFACE = """\
(* Written by exactpsjs. Check it with: coqc FILE.v
   Read as far as the line of stars, and the theorems at the very end. Coq checks all that lies between. *)"""
_STARS = f"({'*' * 100})"


class Parts(NamedTuple):
    """What a file has besides the library."""

    statement: str
    proof: str


def parts(certificate: dict[str, Any]) -> Parts:
    """For a certificate that the checker accepts. Raises InputError if it needs what is not covered."""
    model, steps = certificate["model"], certificate["proof"]["steps"]
    names = statement.Names(model)
    for step in steps:
        if step["rule"] not in RULES:
            raise statement.not_covered(f"the rule {step['rule']}")
    claims = [statement.state_claim(claim, names) for claim in certificate["claims"]]
    return Parts(statement.write(model, claims, names), write_proof(certificate, claims, names))


def write(certificate: dict[str, Any]) -> str:
    """The whole file: the semantics, the model and the claims, then the checker and the theorems."""
    stated, proof = parts(certificate)
    audit = [f"Print Assumptions theorem_{n}." for n in range(1, len(certificate["claims"]) + 1)]
    pieces = _PREFACE, library.imports(), library.semantics(), stated, _STARS, library.checker(), proof
    return "\n\n".join([*pieces, "\n".join(audit)]) + "\n"
