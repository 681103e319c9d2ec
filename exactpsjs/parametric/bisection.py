"""The search for a threshold by trying points, which finds changes but cannot rule any out."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise

from ..errors import InputError
from ..model.queries import Query
from .boundaries import Search, boundary_between
from .probes import Probe, short_decimal, simplest_fraction
from .proofs.roots import Root


class Bisection:
    """For `=` and `!=` it follows the sign of `quantity - number`, as equality may hold at one point."""

    def __init__(self, search: Search, query: Query, changed: Callable[[], object]) -> None:
        self.search, self.query, self.changed = search, query, changed
        self.need_sign = query.comparison in ("=", "!=")
        self.probes: list[Probe] = []

    def run(self, parts: int, critical: Sequence[Root]) -> None:
        """Tries the ends of so many parts of the range, and the likely places; then narrows each change."""
        search = self.search
        self.add(search.end(search.low, search.high, self.need_sign))
        self.add(search.end(search.high, search.low, self.need_sign))
        step = (search.high - search.low) / parts
        middles = (search.low + step * number for number in range(1, parts))
        grid = [short_decimal(middle - step / 8, middle + step / 8) for middle in middles]
        for at in dict.fromkeys([*grid, *(root.rational for root in critical)]):
            if at is not None and search.low < at < search.high:
                self.try_at(at)
        for at in (search.beside(root, direction) for root in critical for direction in (-1, 1)):
            # These are only shortcuts, so nothing is lost if one resists.
            if search.low < at < search.high:
                with suppress(InputError):
                    if (probe := search.prober.probe(at, self.need_sign)).verdict is not None:
                        self.add(probe)
        settled: set[tuple[Fraction, Fraction]] = set()
        while unsettled := [pair for pair in self.brackets() if (pair[0].at, pair[1].at) not in settled]:
            lower, upper = max(unsettled, key=lambda pair: pair[1].at - pair[0].at)
            if not self.narrow(lower, upper):
                settled.add((lower.at, upper.at))
        if self.query.quantity.is_conditional and self.query.number == math.inf:
            for root in critical:
                if root.rational is None:
                    search.unknown_at(root)

    def try_at(self, at: Fraction) -> None:
        try:
            self.add(self.search.prober.probe(at, self.need_sign))
        except InputError:
            # One point may be a pole, or lose the exit that the query is about. More are a bad range.
            self.add(self.search.end(at, self.search.high, self.need_sign))

    def add(self, probe: Probe) -> None:
        search = self.search
        if probe.verdict is None:
            search.undecided(probe.at, probe.at)
            return
        search.verdict = probe.verdict
        self.probes = sorted([*self.probes, probe], key=lambda each: each.at)
        search.boundaries = [boundary_between(a, b) for a, b in self.brackets() if a.verdict != b.verdict]
        self.changed()

    def differ(self, first: Probe, second: Probe) -> bool:
        return first.verdict != second.verdict or (self.need_sign and first.signs.isdisjoint(second.signs))

    def brackets(self) -> list[tuple[Probe, Probe]]:
        return [pair for pair in pairwise(self.probes) if self.differ(*pair)]

    def narrow(self, lower: Probe, upper: Probe) -> bool:
        """Tries a point between the two. The result is False if there is no more to do there."""
        search = self.search
        if upper.at - lower.at > search.tolerance(lower.at, upper.at):
            middle = search.prober.between(lower.at, upper.at, self.need_sign)
            if middle.verdict is None:
                search.undecided(lower.at, upper.at)
                return False
            self.add(middle)
            return True
        if lower.verdict == upper.verdict:
            guess = search.prober.probe(simplest_fraction(lower.at, upper.at))
            if guess.verdict not in (None, lower.verdict):
                self.add(guess)
                return True
            search.notes.append(
                f"the quantity passes the number between {search.name(lower.at)} and {search.name(upper.at)},"
                " so the two may well be equal at a point there"
            )
        return False
