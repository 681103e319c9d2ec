"""What `threshold` returns."""

from dataclasses import dataclass, field
from fractions import Fraction

from ..display.notebook import text_html
from ..display.numbers import interval_text, polynomial_text
from ..errors import listed, shorten
from ..prover.certificate import Certificate
from ..rationals import decimal_text, integer_text, number_text

_WORDS = {True: "true", False: "false"}
_LONGEST_POLYNOMIAL = 120


@dataclass(frozen=True)
class Boundary:
    """The verdict is `below` at `lower` and `above` at `upper`, and `certificates` proves these two.

    If `minimal_polynomial` is given, the verdict changes exactly at its one root in [lower, upper], which is
    `rational` if it is a fraction. There the verdict is `at`, or None if that is not known. At an isolated
    point, `below` and `above` are equal, and `at` differs; a third certificate proves it if it is rational.
    """

    lower: Fraction
    upper: Fraction
    below: bool
    above: bool
    at: bool | None = None
    rational: Fraction | None = None
    minimal_polynomial: tuple[int, ...] | None = None
    certificates: tuple[Certificate, ...] = field(default=(), repr=False)


@dataclass(frozen=True)
class Threshold:
    """What `threshold` found: the `boundaries`, in order.

    `complete` says that it is proved that the verdict changes nowhere else in the range. `finished` is False
    if a point was undecided or the time ran out; a boundary may then lack digits. Where there is no boundary,
    `verdict` is the one found at every point that was tried.
    """

    query: str
    parameter: str
    boundaries: tuple[Boundary, ...]
    complete: bool
    finished: bool
    verdict: bool | None
    method: str
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        if self.boundaries:
            finding = f"changes at {shorten(self.parameter, 60)} {listed(self.boundaries, _place, 3)}"
        else:
            finding = "is undecided" if self.verdict is None else f"is {_WORDS[self.verdict]}"
        return f"<Threshold: {shorten(self.query, 80)} {finding}{', not complete' * (not self.complete)}>"

    def _repr_html_(self) -> str:
        return text_html(str(self), self.notes)

    def __str__(self) -> str:
        lines = [line for boundary in self.boundaries for line in _boundary_lines(self, boundary)]
        if self.verdict is not None:
            extent = "in the whole range" if self.complete else "at every point that was decided"
            lines.append(f"{self.query} is {_WORDS[self.verdict]} {extent}")
        if self.complete:
            lines.append(f"complete: there is no {'other ' * bool(self.boundaries)}change, by {self.method}")
        else:
            lines.append(
                f"{'not complete' if self.finished else 'undecided'}: the verdict may change elsewhere too"
            )
        return "\n".join(lines)

    def _json(self) -> dict[str, object]:
        return {
            "query": self.query,
            "parameter": self.parameter,
            "boundaries": [_boundary_fields(boundary) for boundary in self.boundaries],
            "complete": self.complete,
            "finished": self.finished,
            "verdict": self.verdict,
            "method": self.method,
        }


def _place(boundary: Boundary) -> str:
    if boundary.rational is not None:
        return f"= {number_text(boundary.rational)}"
    return f"in {interval_text(boundary.lower, boundary.upper)}"


def _boundary_fields(boundary: Boundary) -> dict[str, object]:
    polynomial = boundary.minimal_polynomial
    return {
        "lower": decimal_text(boundary.lower),
        "upper": decimal_text(boundary.upper),
        "below": boundary.below,
        "above": boundary.above,
        "at": boundary.at,
        "rational": None if boundary.rational is None else number_text(boundary.rational),
        "minimal_polynomial": None if polynomial is None else [integer_text(c) for c in polynomial],
    }


def _boundary_lines(found: Threshold, boundary: Boundary) -> list[str]:
    name, interval = found.parameter, interval_text(boundary.lower, boundary.upper)
    below, above = _WORDS[boundary.below], _WORDS[boundary.above]
    if boundary.rational is not None:
        place = f"at {name} = {number_text(boundary.rational)}"
    elif boundary.minimal_polynomial is not None:
        polynomial = polynomial_text(boundary.minimal_polynomial)
        if len(polynomial) > _LONGEST_POLYNOMIAL:
            polynomial = f"a polynomial of degree {len(boundary.minimal_polynomial) - 1} (see --json)"
        place = f"for {name} in {interval}, at the root of {polynomial}"
    else:
        place = f"for {name} in {interval}"
    if boundary.at is None:
        headline = f"turns from {below} to {above} {place}"
    elif below == above:
        headline = f"is {_WORDS[boundary.at]} {place}, and {below} on both sides"
    else:
        headline = f"turns from {below} to {above} {place}; at that point itself it is {_WORDS[boundary.at]}"
    certified = [(below, boundary.lower), (above, boundary.upper)]
    if len(boundary.certificates) > 2 and boundary.rational is not None:
        certified.insert(1, (_WORDS[bool(boundary.at)], boundary.rational))
    sides = ", ".join(f"{verdict} at {decimal_text(at)}" for verdict, at in certified)
    return [f"{found.query} {headline}", f"  certified: {sides}"]
