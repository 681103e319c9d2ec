"""`check`: runs the checker, and ties a certificate to the user's own model and query."""

import json
import math
import os
import re
from collections import Counter
from fractions import Fraction
from itertools import pairwise
from typing import Any

from ..checker.claims import SIGNS, read_claim
from ..checker.guards import MAX_BYTES, PastLimit, Rejected, Unreadable
from ..checker.model import Price, Rules, Tree, read_model, row_image
from ..checker.verify import parse_certificate, verify
from ..errors import ExactPSJSError, InputError, LimitError, Place, expect, shorten
from ..files import StrPath, decode, display_name, read_bytes
from ..model.core import Model
from ..model.graphs import rules_of, view_for
from ..model.names import tree_text
from ..model.quantities import Quantity
from ..model.queries import Query, read_query, refusal
from ..rationals import Extended
from .certificate import Certificate
from .results import Answer, Check, Value

# What stands for a certificate: itself, its text, its file, or a result that holds it.
Certified = Certificate | StrPath | bytes | Answer | Value
_LINE = re.compile(r"(?<=\.line|\.loop)\d+")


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
    theirs = read_model(document["model"])
    # A state that no rule uses has probability 0, and its name could pass for that of a real one.
    for name in document["proof"]["view"]["exits"]:
        if not _is_exit(name, model):
            return f"it has the exit {shorten(ascii(name))}"
    if theirs.start != model.start:
        return f"it starts at {shorten(tree_text(theirs.start))}, not at {shorten(tree_text(model.start))}"
    quantities = dict.fromkeys(Quantity.of(read_claim(claim).asked) for claim in document["claims"])
    for quantity in quantities:
        if reason := refusal(model, quantity):
            return reason
    # A claim depends on no prices but those of its own costs.
    for costs, view in {each.costs: view_for(model, each)._replace(exits=()) for each in quantities}.items():
        ours = rules_of(model, view)
        if view.has_results and ours.results != theirs.results:
            return "its exits stand for other numbers"
        for left in {**ours.rows, **theirs.rows}:
            if left not in ours.rows or left not in theirs.rows or not _same_row(ours, theirs, left, costs):
                return f"the rules of {shorten(tree_text(left))} differ{_about_moved_lines(ours, theirs)}"
    return None


def _about_moved_lines(ours: Rules, theirs: Rules) -> str:
    """A program's names hold line numbers, so even a new comment changes its rules."""
    names = [{*map(tree_text, rules.rows)} for rules in (ours, theirs)]
    unnumbered = [{_LINE.sub("", name) for name in each} for each in names]
    has_moved = names[0] != names[1] and unnumbered[0] == unnumbered[1]
    return ". Their names hold line numbers, and lines have moved; make the certificate again" * has_moved


def _same_row(ours: Rules, theirs: Rules, left: Tree, costs: tuple[str, ...]) -> bool:
    if ours.rows[left] == theirs.rows[left] and ours.prices.get(left) == theirs.prices.get(left):
        return True
    kept: Counter[tuple[Tree, Price]] = Counter()
    for (right, price), weight in theirs.outcomes(left).items():
        kept[right, tuple(pair for pair in price if pair[0] in costs)] += weight
    return row_image(kept, {}) == row_image(ours.outcomes(left), {})


def _implies(claims: list[str], wanted: Query) -> bool:
    """Whether the query holds for every value that the claims on its quantity leave possible."""
    known: list[tuple[str, Extended]] = []
    for claim in map(read_claim, claims):
        if Quantity.of(claim.asked) == wanted.quantity and claim.root is not None:
            known += [(">=", claim.root[1]), ("<=", claim.root[2])]
        elif Quantity.of(claim.asked) == wanted.quantity:
            known.append((claim.operator, math.inf if claim.number is None else claim.number))
    # Between two neighbouring numbers no comparison changes, so one value from each stretch speaks for all.
    marks = sorted(
        {Fraction(0), Fraction(1), *(n for _, n in (*known, wanted[1:]) if isinstance(n, Fraction))}
    )
    values: list[Extended] = [
        marks[0] - 1,
        *marks,
        *((a + b) / 2 for a, b in pairwise(marks)),
        marks[-1] + 1,
        math.inf,
    ]
    lowest, highest = min(wanted.quantity.least, 0), 1 if wanted.quantity.is_probability else math.inf
    possible = [
        v for v in values if lowest <= v <= highest and all((v > n) - (v < n) in SIGNS[c] for c, n in known)
    ]
    return bool(known) and all(map(wanted.holds_for, possible))
