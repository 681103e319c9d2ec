"""The rule `exact_point`: works out or recognises the exact value of each block, bottom up."""

from collections import ChainMap
from collections.abc import Callable, Iterable
from fractions import Fraction
from math import lcm

from flint import arb

from ..checker.algebraic import Number
from ..clock import checkpoint
from ..numeric.balls import log2, precision
from ..numeric.block import Block, System
from ..numeric.exact import approximate, bit_size, simplified, solve_exactly
from ..numeric.newton import least_solution
from ..numeric.recognition import guess_fraction
from ..numeric.resolvent import NoSolution
from ..system.equations import ONE
from ..system.means import jacobian
from .fields import NumberField, Rationals
from .ledger import Ledger, same_number
from .spectral import spectrum

_BITS_PER_EFFORT = 2 * 10**7
# In bits. The longest is a little more than a query can spell.
_LONGEST_PER_EFFORT, _LONGEST = 20_000, 150_000
_LARGEST_TO_SOLVE_AGAIN, _FEWEST_BITS = 30, 24


class _FieldTooSmall(Exception):
    def __init__(self, larger: NumberField) -> None:
        self.larger = larger


class ExactPoint:
    """The exact values that can be found from `bits` bits, among the unknowns that `roots` depend on.

    With `algebraic`, the field grows as needed. `digits_of` gives an unknown's digits from another source.
    """

    def __init__(
        self,
        ledger: Ledger,
        roots: Iterable[int],
        bits: int,
        effort: float,
        algebraic: bool = False,
        digits_of: Callable[[int], arb] | None = None,
    ) -> None:
        self.ledger, self.equations = ledger, ledger.equations
        self.effort, self.algebraic, self.digits_of = effort, algebraic, digits_of
        self.known = {k: x for k in range(len(self.equations)) if (x := ledger.exact(k)) is not None}
        self.blocks = self.equations.blocks(roots, self.known)
        self.field = Rationals(bits)
        self._balls: dict[int, arb] = {}
        self._hopeless: set[int] = set()
        # At a double root, half the bits are right.
        with precision(4 * bits + 128):
            while True:
                try:
                    self._find_all()
                    break
                except _FieldTooSmall as growth:
                    self.field = growth.larger

    def _find_all(self) -> None:
        self.x: dict[int, Number] = dict(self.known)
        self.directions: dict[int, Number] = {}
        self.critical: dict[int, Number] = {}
        scale = 1
        for block in self.blocks:
            checkpoint()
            inputs = set().union(*(self.equations.factors[k] for k in block)).difference(block)
            if block[0] in self._hopeless or not inputs <= self.x.keys():
                continue
            values = self._solve(block)
            if values is None or max(map(bit_size, values)) > min(
                _LONGEST_PER_EFFORT * self.effort, _LONGEST
            ):
                self._hopeless.add(block[0])
                continue
            # The checker works over one denominator.
            scale = lcm(scale, *(value.denominator for value in values))
            if scale.bit_length() * len(self.x) > _BITS_PER_EFFORT * self.effort:
                break
            self.x.update(zip(block, values))

    def _image(self, unknown: int, x: Callable[[int], Number]) -> Number:
        total = sum([weight * x(i) * x(j) for weight, i, j in self.equations.terms[unknown]])
        return simplified(total * Fraction(1, self.equations.denominators[unknown]))

    def _solve(self, block: list[int]) -> list[Number] | None:
        if not self.equations.is_recursive(block):
            return [self._image(block[0], self.x.__getitem__)]
        if self.equations.is_nonlinear(block):
            return self._recognise(block)
        constants = [self._image(k, lambda i: self.x.get(i, 0)) for k in block]
        # Elimination is priced by the worst case, which short values are far from.
        matrix = jacobian(self.equations, block, self.x)
        return solve_exactly(matrix, constants, self.effort) or self._guessed_solution(block)

    def _guessed_solution(self, block: list[int]) -> list[Number] | None:
        own: dict[int, Number] = {}

        def value(k: int) -> Number:
            return own[k] if k in own else self.x[k]

        for k in block:
            guess = self._guess(block, k) if k < self.equations.first_helper else self._image(k, value)
            if guess is None:
                return None
            own[k] = guess
        return list(own.values()) if all(same_number(self._image(k, value), own[k]) for k in block) else None

    def _recognise(self, block: list[int]) -> list[Number] | None:
        if (values := self._guessed_solution(block)) is None:
            return None
        point = ChainMap(dict(zip(block, values)), self.x)
        found = spectrum(jacobian(self.equations, block, point), self.effort)
        if found is None or found.side > 0:
            return None
        self.directions.update(zip(block, found.v))
        if found.side == 0:
            self.critical.update(zip(block, found.v))
        return values

    def _guess(self, block: list[int], unknown: int) -> Number | None:
        if len(block) > _LARGEST_TO_SOLVE_AGAIN and not self.algebraic:
            ball, bits = self._from_bounds(unknown)
            if bits >= _FEWEST_BITS:
                return guess_fraction(ball, min(bits, self.field.bits))
        try:
            ball = self._ball(block, unknown)
        except NoSolution:
            return None
        guess = self.field.recognise(ball)
        if guess is None and self.algebraic and (larger := self.field.extended(ball)):
            raise _FieldTooSmall(larger)
        return guess

    def _from_bounds(self, unknown: int) -> tuple[arb, int]:
        """An unknown's value, and how many of its bits are proved."""
        low, high = (approximate(self.ledger.bound(unknown, upper)) for upper in (False, True))
        return high, int(min(log2(high) - log2(high - low), 2 * self.field.bits)) - 2

    def _ball(self, block: list[int], unknown: int) -> arb:
        if self.digits_of is not None:
            return self.digits_of(unknown)
        if unknown not in self._balls:
            ball, bits = self._from_bounds(unknown)
            if bits >= self.field.bits:
                return ball
            inputs = {i for k in block for i in (ONE, *self.equations.factors[k])}.difference(block)
            system = System(self.equations.terms, self.equations.denominators)
            shaped = Block(system, block, {i: approximate(self.x[i]) for i in inputs}, self._just_below_one())
            self._balls.update(zip(block, least_solution(shaped, 2 * self.field.bits + 32).x))
        return self._balls[unknown]

    def _just_below_one(self) -> arb:
        """Rounded inputs could leave a critical block with no solution, so it is damped a little."""
        return 1 - arb(2) ** -(2 * self.field.bits + 24)

    def is_whole(self) -> bool:
        return all(block[0] in self.x for block in self.blocks)

    def propose(self) -> bool:
        ledger, fresh = self.ledger, [k for k in self.x if k not in self.known]
        if not fresh or (
            isinstance(self.field, NumberField) and not ledger.propose("number_field", **self.field.step)
        ):
            return False
        used = sorted(set(fresh).union(*(self.equations.factors[k] for k in fresh)))
        x, v = ledger.on_unknowns({k: self.x[k] for k in used}), ledger.on_unknowns(self.directions)
        if not ledger.propose("exact_point", x=x, v=v):
            return False
        if self.critical:
            ledger.propose("conditional_infinite", y=ledger.on_unknowns(self.critical))
        return ledger.propose("complement")
