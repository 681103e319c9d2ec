"""Finite expected times where something runs side by side.

Ball arithmetic goes first. It finds how many rounds a certificate needs, and stands in if they are too many.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

from ..checker.guards import MAX_PRODUCTS
from ..checker.times import products
from ..clock import progress, seconds_left
from ..limits import MAX_VALUE_DIGITS
from ..model.graphs import start_unknowns
from ..model.quantities import Quantity
from ..rules.bounds import bound_unknowns
from ..rules.exact_points import ExactPoint
from ..rules.times import bound_times
from ..series.circuit import circuit_of
from ..series.coefficients import exact_time_series
from ..series.expected_time import TimeBounds, tighter_bounds
from .engine import Engine
from .readings import Enclosure, exact_value, trivial_enclosure

# The checker cannot be interrupted, so it is not started on what it could not finish in time.
_SECONDS_A_PRODUCT, _SECONDS_A_TERM = 1e-7, 5e-5
_MOST_PRODUCTS_TO_SHORTEN = 10**5
_FIRST_DIGITS, _EXACT_BITS = 6, 200


def _digits_of(number: int | Fraction) -> int:
    """At least its decimal logarithm, and 0."""
    return math.ceil(math.log10(math.ceil(number) + 1))


class Timer:
    """For an engine that has shown the time to be finite, and has no number field."""

    def __init__(self, engine: Engine, quantity: Quantity) -> None:
        self.engine, self.ledger, self.quantity = engine, engine.ledger, quantity
        self.equations, self._before = self.ledger.equations, self.ledger.mark()
        roots = start_unknowns(self.equations, quantity)
        self.unknowns = sorted(k for block in self.equations.behind(roots) for k in block)
        self.circuit = circuit_of(self.equations, roots)
        self.reached = trivial_enclosure(quantity)  # By ball arithmetic.

    def close(self) -> None:
        """The steps on time are slow to check, and of no use to the engine's next proof."""
        self.ledger.rewind(self._before)

    def can_afford(self, rounds: int, scale: int) -> bool:
        price = products(self.equations, rounds, scale)
        seconds = price * _SECONDS_A_PRODUCT + self.equations.size * _SECONDS_A_TERM
        return price <= MAX_PRODUCTS and seconds < seconds_left()

    def enclosures(self, digits: int) -> Iterator[TimeBounds]:
        for bounds in tighter_bounds(self.circuit, digits):
            self.reached = self.reached.within(Enclosure(bounds.lower, bounds.upper))
            yield bounds

    def _propose(self, rounds: int, scale: int, digits: int | None) -> None:
        progress(f"certifying {self.quantity} with {rounds:,} rounds")
        self.engine.shortens &= products(self.equations, rounds, scale) <= _MOST_PRODUCTS_TO_SHORTEN
        bound_times(self.ledger, self.unknowns, rounds, scale, digits)

    def prove(self, bounds: TimeBounds, digits: int) -> bool:
        """Bounds within `10^-digits` of these, relatively. False if that would be too slow to check."""
        digits += bounds.lost_digits + _digits_of(bounds.rounds) + 1
        scale = 10 ** (digits + bounds.leading_zeros + 2)
        if not self.can_afford(bounds.rounds, scale):
            return False
        self.close()
        if self.ledger.facts.terminating:
            self.ledger.propose("complement")
        bound_unknowns(self.ledger, digits, {})
        self._propose(bounds.rounds, scale, digits)
        return True

    def prove_exactly(self) -> bool:
        """This can succeed if μ is rational, and one side of every race takes a bounded time."""
        longest = self.circuit.longest_runs("time")
        horizon = max((min(longest[i], longest[j]) for i, j in self.circuit.side_by_side.values()), default=0)
        if horizon == math.inf or not self.can_afford(rounds := int(horizon), 1):
            return False
        self.close()
        ExactPoint(self.ledger, self.unknowns, _EXACT_BITS, 1).propose()
        chances = [self.ledger.exact(k) for k in self.unknowns]
        denominators = {
            self.equations.denominators[k] for k in self.unknowns if not self.equations.factors[k]
        }
        denominators |= {chance.denominator for chance in chances if chance is not None}
        done = 0
        for at_step in islice(exact_time_series(self.circuit), 0 if None in chances else rounds):
            denominators |= {int(chance.q) for chance in at_step}
            done += 1
        if (
            None not in chances
            and done == rounds
            and self.can_afford(rounds, scale := math.lcm(*denominators))
        ):
            self._propose(rounds, scale, None)
        if exact_value(self.ledger.known(self.quantity)) is None:
            self.close()
            return False
        return True

    def stages(self, number: Fraction) -> Iterator[None]:
        """Bounds that tell the time from a number, in as few rounds and digits as will do."""
        digits = _FIRST_DIGITS
        while digits <= MAX_VALUE_DIGITS:
            bounds = None
            for bounds in self.enclosures(digits):
                if (gap := max(bounds.lower - number, number - bounds.upper)) > 0:
                    if not self.prove(bounds, _digits_of(bounds.upper / gap)):
                        return
                    yield
            if digits == _FIRST_DIGITS and self.prove_exactly():
                yield
            if bounds is None or not self.can_afford(bounds.rounds, 10**digits):
                return
            digits *= 3
