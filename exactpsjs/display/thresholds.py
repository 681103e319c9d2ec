"""A threshold as text and as JSON."""

from ..parametric.boundaries import Boundary
from ..parametric.threshold import Threshold
from ..rationals import decimal_text, integer_text, number_text
from .numbers import interval_text, polynomial_text

_WORDS = {True: "true", False: "false"}
_LONGEST_POLYNOMIAL = 120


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


def threshold_fields(found: Threshold) -> dict[str, object]:
    return {
        "query": found.query,
        "parameter": found.parameter,
        "boundaries": [_boundary_fields(boundary) for boundary in found.boundaries],
        "complete": found.complete,
        "finished": found.finished,
        "verdict": found.verdict,
        "method": found.method,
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
        place = f"at the root {name} of {polynomial} in {interval}"
    else:
        place = f"for {name} in {interval}"
    if boundary.at is None:
        headline = f"turns from {below} to {above} {place}"
    elif below == above:
        headline = f"is {_WORDS[boundary.at]} {place}, and {below} on both sides"
    else:
        headline = f"turns from {below} to {above} {place}, where it is {_WORDS[boundary.at]}"
    certified = [(below, boundary.lower), (above, boundary.upper)]
    if len(boundary.certificates) > 2 and boundary.rational is not None:
        certified.insert(1, (_WORDS[bool(boundary.at)], boundary.rational))
    sides = ", ".join(f"{verdict} at {decimal_text(at)}" for verdict, at in certified)
    return [f"{found.query} {headline}", f"  certified: {sides}"]


def threshold_text(found: Threshold) -> str:
    lines = [line for boundary in found.boundaries for line in _boundary_lines(found, boundary)]
    if found.verdict is not None:
        extent = "in the whole range" if found.complete else "at every point that was decided"
        lines.append(f"{found.query} is {_WORDS[found.verdict]} {extent}")
    if found.complete:
        lines.append(f"complete: there is no {'other ' * bool(found.boundaries)}change, by {found.method}")
    else:
        lines.append(
            f"{'not complete' if found.finished else 'undecided'}: the verdict may change elsewhere too"
        )
    return "\n".join(lines)
