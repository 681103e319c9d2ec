"""The rules that give μ exactly. The value of each block is worked out or recognised, bottom up."""

from collections import ChainMap
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from math import lcm
from typing import Any

from flint import arb

from ..checker.algebraic import Number
from ..checker.equations import ONE
from ..checker.numerals import read_polynomial, read_rational
from ..clock import checkpoint
from ..numeric.balls import log2, precision
from ..numeric.block import Block, System
from ..numeric.exact import approximate, bit_size, simplified, solve_exactly
from ..numeric.fields import NumberField, Rationals
from ..numeric.matrices import jacobian
from ..numeric.newton import least_solution
from ..numeric.recognition import guess_fraction
from ..numeric.resolvent import NoSolution
from ..numeric.spectral import spectrum
from ..rationals import decimal_text, rounded
from .bounds import contraction
from .ledger import Ledger, same_number
from .record import State, point
from .table import Step, described
from .terms import Condition, Label, Named, holds, polynomial_at

_BITS_PER_EFFORT = 2 * 10**7
# In bits. The longest is a little more than a query can spell.
_LONGEST_PER_EFFORT, _LONGEST = 20_000, 150_000
_LARGEST_TO_SOLVE_AGAIN, _FEWEST_BITS = 30, 24


class _FieldTooSmall(Exception):
    def __init__(self, larger: NumberField) -> None:
        self.larger = larger


class ExactPoint:
    """The exact values that can be found from `bits` bits, among the unknowns that `roots` depend on.

    With 0 bits, nothing is guessed. With `algebraic`, the field grows as needed.
    `digits_of` gives an unknown's digits from another source.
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
        self.known = {k: x for k in range(len(self.equations.names)) if (x := ledger.exact(k)) is not None}
        self.blocks = self.equations.behind(roots, self.known)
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
        solution = solve_exactly(matrix, constants, self.effort)
        return solution or (self._guessed_solution(block) if self.field.bits else None)

    def _guessed_solution(self, block: list[int]) -> list[Number] | None:
        own: dict[int, Number] = {}

        def value(k: int) -> Number:
            return own[k] if k in own else self.x[k]

        for k in block:
            guess = self._guess(block, k) if k < self.equations.helpers else self._image(k, value)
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
        low, high = (approximate(self.ledger.facts.bound(unknown, upper)) for upper in (False, True))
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
        for cost in ledger.costs if self.critical else ():
            paying = ledger.facts.cost(cost).paying_unknowns
            if y := {k: entry for k, entry in self.critical.items() if k in paying}:
                ledger.propose("conditional_infinite", y=ledger.on_unknowns(y), cost=cost)
        return True


def _with_wider_intervals(step: Step) -> Iterator[Step]:
    for digits in (3, 6, 12, 24, 48, 96, 192):
        low = decimal_text(rounded(read_rational(step["low"]), digits, up=False))
        high = decimal_text(rounded(read_rational(step["high"]), digits, up=True))
        yield {**step, "low": low, "high": high}


@described(
    "A polynomial $P$ that has different signs at $a$ and $b$ has a root $α$ between them. A polynomial in "
    "$α$ keeps its value when it is reduced modulo $P$.",
    proof="By the intermediate value theorem, and since $P(α) = 0$.",
    shorter=_with_wider_intervals,
)
def number_field(state: State, polynomial: Any, low: Any, high: Any) -> None:
    coefficients = read_polynomial(polynomial)[0]
    a, b = (
        Named(f"alpha_{name}", Label(letter), read_rational(end))
        for name, letter, end in (("low", "a", low), ("high", "b", high))
    )
    state.root = coefficients, a, b
    state.step.witnesses.append([a, b])
    at_a, at_b = polynomial_at(coefficients, a), polynomial_at(coefficients, b)
    first, second = "<>" if holds(at_a, "<", 0) else "><"
    state.require([Condition(0, "≤", a, routine=True), Condition(a, "≤", b, routine=True)])
    state.require([Condition(at_a, first, 0, Label("P(a)")), Condition(at_b, second, 0, Label("P(b)"))])
    state.conclude("$P$ has a root $α$ between $a$ and $b$.")


@described(
    "Let $x ≥ 0$ equal $μ$ where that is known exactly, and let $f(x) = x$ at its other entries. Let each of "
    "their blocks that is nonlinear in its own unknowns have a $v > 0$, taken as 0 outside it, with "
    "$J(x) v ≤ v$. Then $μ = x$ at these entries.",
)
def exact_point(state: State, x: Any, v: Any) -> None:
    equations = state.facts.equations
    entries, direction = state.on_unknowns("x", x), state.on_unknowns("v", v)
    at, new = point(entries, 0, 1), {}
    for k, entry in entries.items():
        known = [Condition(entry, "=", state.bound(k, upper), routine=True) for upper in (False, True)]
        if all(map(Condition.holds, known)):
            state.require(known)
        else:
            new[k] = entry
            state.require([Condition(state.image(k, at), "=", entry, Label("f(x)", k))])
    for block in equations.blocks(new):
        if equations.is_nonlinear(block):
            state.require(contraction(state, block, "x", at, direction, "≤"))
    for bounds in state.bounds.values():
        bounds.update(new)
    state.conclude("$μ$ has these values.")
