"""What a search for a threshold has found so far."""

import math
from dataclasses import dataclass, field
from fractions import Fraction

from ..errors import InputError
from ..rationals import magnitude
from .probes import Probe, Prober, short_decimal
from .proofs.roots import Root
from .ranges import setting
from .threshold_results import Boundary


def boundary_between(lower: Probe, upper: Probe) -> Boundary:
    assert lower.certificate is not None and upper.certificate is not None
    certificates = lower.certificate, upper.certificate
    return Boundary(lower.at, upper.at, bool(lower.verdict), bool(upper.verdict), certificates=certificates)


@dataclass
class Search:
    prober: Prober
    low: Fraction
    high: Fraction
    digits: int
    boundaries: list[Boundary] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # The verdict at some point, which is of interest if there is no boundary.
    verdict: bool | None = None
    is_undecided: bool = False

    def tolerance(self, lower: Fraction, upper: Fraction) -> Fraction:
        """How wide a bracket may be: a power of ten, for `digits` places and as many significant digits."""
        least = (self.high - self.low) / 10**self.digits
        return Fraction(10) ** (min(magnitude(max(abs(lower), abs(upper), least)), 0) - self.digits)

    def beside(self, root: Root, direction: int) -> Fraction:
        """A short decimal just below or just above the root."""
        while root.upper - root.lower > (unit := self.tolerance(root.lower, root.upper) / 10):
            root.halve()
        if direction < 0:
            return (math.ceil(root.lower / unit) - 1) * unit
        return (math.floor(root.upper / unit) + 1) * unit

    def unknown_at(self, root: Root) -> None:
        lower, upper = (self.name(self.beside(root, direction)) for direction in (-1, 1))
        self.notes.append(f"the verdict may differ at one irrational point, between {lower} and {upper}")

    def name(self, at: Fraction) -> str:
        return setting(self.prober.parameter, at)

    def undecided(self, lower: Fraction, upper: Fraction) -> None:
        self.is_undecided = True
        place = (
            f"at {self.name(lower)}"
            if lower == upper
            else f"between {self.name(lower)} and {self.name(upper)}"
        )
        self.notes.append(f"the query is undecided {place}")

    def end(self, at: Fraction, other_end: Fraction, need_sign: bool) -> Probe:
        """At an end of the range, or just inside if only the end itself is not defined."""
        try:
            return self.prober.probe(at, need_sign)
        except InputError as error:
            step = min(self.tolerance(at, at), abs(other_end - at) / 100) * (1 if other_end > at else -1)
            try:
                inside = self.prober.probe(short_decimal(*sorted((at + step / 2, at + step))), need_sign)
            except InputError:
                raise error from None
            self.notes.append(f"left out, {error.message}")
            return inside
