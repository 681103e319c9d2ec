"""`threshold`: where the verdict of a query changes along a parameter."""

from collections.abc import Callable
from contextlib import suppress

from flint import fmpq_poly

from ..clock import checkpoint, share_of_time, time_limit
from ..errors import InputError, LimitError, OutOfTimeError, expect
from ..limits import DEFAULT_TIMEOUT
from ..model.core import Model
from ..model.expressions import Exact
from ..model.graphs import graph_for
from ..model.queries import Query, read_query, remarks
from ..prover.valuation import check_digits
from ..rationals import short_text
from .bisection import Bisection
from .boundaries import Search
from .cells import search_cells
from .probes import Prober
from .proofs import NoProof
from .proofs.branching import class_determinant
from .proofs.candidates import candidates
from .proofs.family import Family, family_of
from .proofs.roots import Root, roots_within
from .ranges import origin_of, range_number
from .threshold_results import Threshold

THRESHOLD_DIGITS = 6
_PROOF_SHARE = 1 / 3
_BISECTION = "bisection"
# Without a proof, the range is cut into this many parts: more if the model has few rules.
_MANY_PARTS, _FEW_PARTS, _FEW_RULES = 32, 8, 100


def threshold(
    model: Model,
    query: str,
    parameter: str,
    first: Exact,
    last: Exact,
    *,
    digits: int = THRESHOLD_DIGITS,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Threshold:
    """Finds where the verdict of `query` changes as `parameter` goes from `first` to `last`.

    >>> import exactpsjs
    >>> found = threshold(exactpsjs.load("example:binary"), "work <= 10", "p", 0, 1)
    >>> found.boundaries[0].rational, found.complete
    (Fraction(9, 20), True)

    Each boundary is bracketed by two certified verdicts, at most `10^-digits` apart. That it is exact, and
    that there is no other, is proved for branching processes and small models, but has no certificate.
    """
    expect(model, Model, "the model")
    with time_limit(timeout):
        return find_threshold(model, query, parameter, (first, last), digits)


def find_threshold(
    model: Model,
    text: str,
    parameter: str,
    span: tuple[Exact, Exact],
    digits: int,
    interim: Callable[[Threshold], object] = lambda _: None,
) -> Threshold:
    """`interim` is told, now and then, what to report if the work had to stop at once."""
    check_digits(digits)
    prober, query = Prober(origin_of(model, parameter), parameter, text), read_query(text, model)
    low, high = (range_number(number, role, model) for number, role in zip(span, ("start", "end")))
    if low >= high:
        raise InputError(f"the range must go up, and not from {short_text(low)} to {short_text(high)}")
    search, method = Search(prober, low, high, digits), _BISECTION

    def result(complete: bool, timed_out: bool) -> Threshold:
        notes = (
            *remarks(model, query.quantity),
            *search.notes,
            *["the time limit was reached; try a larger --timeout"] * timed_out,
        )
        boundaries, finished = tuple(search.boundaries), not (timed_out or search.is_undecided)
        verdict, asked = None if boundaries else search.verdict, " ".join(text.split())
        return Threshold(asked, parameter, boundaries, complete, finished, verdict, method, notes)

    try:
        roots, method = _possible_changes(search, query)
        if method != _BISECTION:
            return result(search_cells(search, roots, query.comparison), timed_out=False)
        is_small = sum(len(row.weights) for row in model.rows.values()) <= _FEW_RULES
        bisection = Bisection(search, query, lambda: interim(result(False, timed_out=True)))
        bisection.run(_MANY_PARTS if is_small else _FEW_PARTS, roots)
        return result(False, timed_out=False)
    except OutOfTimeError:
        return result(False, timed_out=True)


def _possible_changes(search: Search, query: Query) -> tuple[list[Root], str]:
    """Roots that hold every change, and the proof's name; or else some likely places, and `bisection`."""
    prober, likely = search.prober, list[Root]()
    try:
        with share_of_time(_PROOF_SHARE):
            family = family_of(prober.origin, prober.parameter, prober.query, search.low, search.high)
            try:
                crossings, singular, guards, method = candidates(family, query.quantity)
            except NoProof:
                likely = _critical_points(search, family, query)
                raise
            return roots_within(crossings, singular, guards, search.low, search.high), method
    except (NoProof, LimitError) as reason:
        search.notes.append(f"other changes are not ruled out: {reason}")
    except OutOfTimeError:
        checkpoint()
        search.notes.append("other changes are not ruled out: the search for a proof took too long")
    return likely, _BISECTION


def _critical_points(search: Search, family: Family, query: Query) -> list[Root]:
    """Where a branching class may be critical. Conditional work is often infinite at just that point."""
    graph, determinants = graph_for(family.sample, query.quantity), []
    for number in graph.recursive:
        with suppress(NoProof):
            determinants.append(class_determinant(family, graph, number))
    return roots_within(fmpq_poly([1]), [], determinants, search.low, search.high)
