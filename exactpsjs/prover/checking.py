"""`check`: runs the checker, and ties a certificate to the user's own model and query."""

import json
import math
import os
from fractions import Fraction
from itertools import pairwise
from typing import Any

from ..checker.claims import SIGNS
from ..checker.guards import MAX_BYTES, PastLimit, Rejected, Unreadable
from ..checker.model import read_model
from ..checker.numerals import read_rational
from ..checker.verify import parse_certificate, verify
from ..errors import ExactPSJSError, InputError, LimitError, Place, expect, shorten
from ..files import StrPath, decode, display_name, read_bytes
from ..model.core import Model, Row
from ..model.names import tree_text
from ..model.queries import Query, read_quantity, read_query
from ..rationals import Extended
from .certificate import Certificate
from .results import Answer, Check, Value

# What stands for a certificate: itself, its text, its file, or a result that holds it.
Certified = Certificate | StrPath | bytes | Answer | Value


def read_certificate(certificate: Certified) -> Any:
    """The JSON of a certificate."""
    if isinstance(certificate, Answer | Value):
        if certificate.certificate is None:
            raise InputError(f"{certificate!r} has no certificate")
        return certificate.certificate
    name = None
    try:
        if isinstance(certificate, str) and certificate.lstrip().startswith("{"):
            return parse_certificate(certificate)
        if isinstance(certificate, bytes):
            return parse_certificate(certificate)
        if isinstance(certificate, str | os.PathLike):
            name = display_name(certificate)
            return parse_certificate(decode(read_bytes(certificate, MAX_BYTES), name).removeprefix("\ufeff"))
    except Unreadable as error:
        cause = error.__context__
        place = (
            Place(name, cause.lineno, cause.colno) if isinstance(cause, json.JSONDecodeError) else Place(name)
        )
        raise (LimitError if isinstance(error, PastLimit) else InputError)(str(error), place) from None
    return certificate


def check(certificate: Certified, model: Model | None = None, query: str | None = None) -> Check:
    """Verifies a certificate: that of an Answer or a Value, or a dict, JSON text, or the path of a file.

    >>> import exactpsjs
    >>> model = exactpsjs.load("example:binary")
    >>> check(exactpsjs.decide(model, "work < inf"), model, "work = inf")
    Check(valid=True, claims=('work >= inf',), reason=None)

    With `model` it must be about that model, and with `query` its claims must imply that query.
    An invalid certificate raises nothing, so look at the result. Input that is no certificate at all
    raises InputError.
    """
    if model is not None:
        expect(model, Model, "the model")
    wanted = None if query is None else read_query(query, model)
    document = read_certificate(certificate)
    try:
        claims = verify(document)
    except Unreadable as error:
        raise (LimitError if isinstance(error, PastLimit) else InputError)(str(error)) from None
    except Rejected as rejection:
        return Check(False, reason=str(rejection))
    if model is not None and (difference := _difference(document, model)):
        return Check(False, reason=f"the certificate is about another model: {difference}")
    if wanted is not None and not _implies(claims, wanted):
        return Check(False, reason=f"its claims do not imply {wanted}; they are {shorten('; '.join(claims))}")
    return Check(True, tuple(claims))


def _is_exit(name: str, model: Model) -> bool:
    try:
        return name in model.states or (model.spell_exit is not None and model.spell_exit(name) == name)
    except ExactPSJSError:
        return False


def _difference(document: Certificate, model: Model) -> str | None:
    _, rows, start = read_model(document["model"])
    # A state that no rule uses has probability 0, and its name could pass for that of a real one.
    for name in document["proof"]["view"]["exits"]:
        if not _is_exit(name, model):
            return f"it has the exit {shorten(ascii(name))}"
    if start != model.start:
        return f"it starts at {shorten(tree_text(start))}, not at {shorten(tree_text(model.start))}"
    ours: dict[Any, Row] = dict(model.rows)
    for left in {**ours, **rows}:
        if left not in rows or ours.get(left) != Row.from_weights(rows[left]):
            return f"the rules of {shorten(tree_text(left))} differ"
    return None


def _implies(claims: list[str], wanted: Query) -> bool:
    """Whether the query holds for every value that the claims on its quantity leave possible."""
    known = []
    for claim in claims:
        if claim.endswith(")"):
            text, (low, high) = claim.rpartition(" = root(")[0], claim[:-1].rsplit(", ", 2)[1:]
            comparisons = [(">=", low), ("<=", high)]
        else:
            text, comparison, number = claim.rsplit(" ", 2)
            comparisons = [(comparison, number)]
        if _same_quantity(text, wanted):
            known += [(sign, math.inf if n == "inf" else read_rational(n)) for sign, n in comparisons]
    # Between two neighbouring numbers no comparison changes, so one value from each stretch speaks for all.
    marks = sorted(
        {Fraction(0), Fraction(1), *(n for _, n in (*known, wanted[1:]) if isinstance(n, Fraction))}
    )
    values: list[Extended] = [*marks, *((a + b) / 2 for a, b in pairwise(marks)), marks[-1] + 1, math.inf]
    highest = 1 if wanted.quantity.is_probability else math.inf
    possible = [
        v for v in values if 0 <= v <= highest and all((v > n) - (v < n) in SIGNS[c] for c, n in known)
    ]
    return bool(known) and all(map(wanted.holds_for, possible))


def _same_quantity(text: str, wanted: Query) -> bool:
    try:
        return read_quantity(text, None) == wanted.quantity
    except InputError:
        return False
