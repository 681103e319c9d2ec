"""The rules that bound expected time. Their witnesses solve the checker's own linear inequalities."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Any

from flint import arb

from ..checker.components import components
from ..checker.equations import ONE, InTurn
from ..checker.numerals import read_natural
from ..checker.times import TimeBound, curves, is_race, products
from ..clock import checkpoint
from ..errors import LimitError
from ..numeric.balls import precision
from ..numeric.elimination import Rows, Scalar
from ..numeric.exact import solve_exactly
from ..numeric.matrices import Matrix
from ..numeric.resolvent import NoSolution, Resolvents
from ..rationals import integer_text
from .bounds import Margin
from .ledger import Ledger
from .record import Entries, State
from .table import described
from .terms import Condition, Label, Named, Operation, Term, product, total, value

_MOST_PRODUCTS_TO_WRITE = 2 * 10**7
_TIMES = (
    "For each unknown, $Z$ is the expected time of a run, counted as 0 unless it ends in that way, and "
    "$F(t)$ is the probability that it does so within $t$ steps. Times add up as work does, except that two "
    "runs side by side share the steps in which both go on. So $Z = c - m + J(μ) Z$. Here $c$ is $μ$ on the "
    "unknowns of symbols«priced: that are not free», and a term $p·x·y$ whose factors run side by side adds "
    "to $m$ the sum over all $t$ of $p·(μ[x] - F[x](t))·(μ[y] - F[y](t))$. The checker works out $F$ up to "
    "$t = K$, in whole multiples of $1/S$, and from that the values of $m$ below. Those rounds are not "
    "printed."
)


def bound_times(ledger: Ledger, unknowns: list[int], rounds: int, scale: int, digits: int | None) -> None:
    """With a margin of `10^-digits`, or else exactly. `unknowns` has all that they depend on."""
    column = {k: position for position, k in enumerate(unknowns)}
    denominators = [ledger.equations.denominators[k] * scale for k in unknowns]
    for upper, rule in ((False, "time_lower"), (True, "time_upper")):
        checkpoint()
        bound, sources = TimeBound(ledger.facts, rounds, scale, upper), []
        rows: Rows = [{} for _ in unknowns]
        for k, row in zip(unknowns, rows):
            source, slopes = bound.row(k)
            sources.append(source)
            for slope, i in slopes:
                if i != ONE and slope:
                    row[column[i]] = row.get(column[i], 0) + slope
        matrix = Matrix(unknowns, rows, denominators)
        z: list[Scalar] | None
        if digits is None:
            z = solve_exactly(matrix, [Fraction(b, d * scale) for b, d in zip(sources, denominators)], 16)
        else:
            z = _solve_with_margin(matrix, sources, bound, Margin(digits, upper))
        if z is not None:
            witness = ledger.on_unknowns({k: entry for k, entry in zip(unknowns, z) if upper or entry != "0"})
            ledger.propose(rule, z=witness, rounds=str(rounds), scale=integer_text(scale))
    curves.cache_clear()


def _solve_with_margin(
    matrix: Matrix, sources: list[int], bound: TimeBound, margin: Margin
) -> list[str] | None:
    """The solution of z = (1 ± ε)(b + A z), as decimals. b has both signs, so Newton's method will not do."""
    with precision(margin.working_bits):
        z = [arb(0)] * len(sources)
        for block in components(range(len(z)), matrix.rows.__getitem__):
            checkpoint()
            own, rows, values = {k: position for position, k in enumerate(block)}, [], []
            for k in block:
                unit, row = margin.factor / matrix.denominators[k], matrix.rows[k].items()
                rows.append({own[i]: (unit * slope).mid() for i, slope in row if i in own})
                values.append((unit * sum([z[i] * a for i, a in row], arb(sources[k]) / bound.scale)).mid())
            if any(rows):
                sizes = [arb(bound.near[matrix.labels[k]]) / bound.scale for k in block]
                try:
                    values = Resolvents().solver(rows, sizes)(values)
                except NoSolution:
                    return None
            for k, entry in zip(block, values):
                z[k] = entry
        return [margin.text(entry) if entry > 0 else "0" for entry in z]


class _Arithmetic:
    """A reader is shown the inequalities. The rounds behind them are for a solver only."""

    def __init__(self, state: State, z: Entries, rounds: int, scale: int, upper: bool) -> None:
        self.state, self.z, self.rounds, self.upper = state, z, rounds, upper
        self.bound = TimeBound(state.facts, rounds, scale, upper)
        self.equations, self.at_least, self.at_most = self.bound.equations, *"≥≤"[:: 1 if upper else -1]
        self.overlaps: dict[int, Named] = {}

    def number(self, scaled: int) -> Fraction:
        return Fraction(scaled, self.bound.scale)

    def rows(self) -> Iterator[Condition]:
        bound, head = self.bound, "(c - m + J(u) z)" if self.upper else "(c - m + A z)"
        for k, own in self.z.items():
            (source, slopes), denominator = bound.row(k), self.equations.denominators[k]
            step = self.number(bound.near[k]) * (k < self.equations.helpers and k not in bound.at_once)
            parts = [product(self.number(slope) / denominator, self.z.get(i, 0)) for slope, i in slopes]
            image = total([step, *parts])
            if any(map(is_race, self.equations.terms[k])):
                overlap = step - self.number(source) / (denominator * bound.scale)
                self.overlaps[k] = self.state.named("m", Label("m", k), overlap)
                image = Operation("-", image, self.overlaps[k])
            yield Condition(image, self.at_most, own, Label(head, k))

    def hidden(self) -> Iterator[Condition]:
        bound, state = self.bound, self.state
        if products(self.equations, self.rounds, bound.scale) > _MOST_PRODUCTS_TO_WRITE:
            raise LimitError(
                f"the rounds for time are past the limit of {_MOST_PRODUCTS_TO_WRITE:,} products"
            )
        for k in range(1, len(self.equations.names)):
            for scaled, up in ((bound.near[k], self.upper), (bound.far[k], not self.upper)):
                if scaled != bound.scale * up:
                    yield Condition(self.number(scaled), "≥" if up else "≤", state.bound(k, up))
        named: dict[int, list[Term]] = {
            k: [
                Named(f"F{state.step.number}_{k}_{t}", Label(f"F{t}", k or None), self.number(scaled))
                for t, scaled in enumerate(reversed(curve))
            ]
            for k, curve in enumerate(bound.curves)
        }
        yield from self._recurrence(named)
        for k, overlap in self.overlaps.items():
            races = (part for part, term in zip(state.terms(k), self.equations.terms[k]) if is_race(term))
            shared = total(product(p, total(self._shared_steps(named, i, j))) for p, i, j in races)
            yield Condition(overlap, "=", shared)

    def _recurrence(self, named: dict[int, list[Term]]) -> Iterator[Condition]:
        rises: dict[int, list[tuple[int, Term]]] = {}
        for k, curve in named.items():
            steps = list(enumerate(pairwise([0, *curve])))
            yield from (Condition(before, "≤", now) for _, (before, now) in steps)
            rises[k] = [(t, Operation("-", b, a)) for t, (a, b) in steps if value(a) != value(b)]

        def chance(in_turn: bool, i: int, j: int, t: int) -> Term:
            if in_turn:
                return total(product(rise, named[i][t - s]) for s, rise in rises[j] if s <= t)
            return product(*(named[side][t] for side in (i, j) if side != ONE))

        for k, curve in named.items():
            checkpoint()
            delay = int(k < self.equations.helpers and k not in self.bound.at_once)
            terms = [
                (type(term) is InTurn, *part)
                for term, part in zip(self.equations.terms[k], self.state.terms(k))
            ]
            for t, own in enumerate(curve, -delay):
                image = total(product(p, chance(in_turn, i, j, t)) for in_turn, p, i, j in terms if t >= 0)
                yield Condition(own, self.at_least, Operation("min", image, 1) if value(own) == 1 else image)

    def _shared_steps(self, named: dict[int, list[Term]], i: int, j: int) -> Iterator[Term]:
        i, j, _, level = self.bound.race(i, j)
        tops = self.number(level), self.number(self.bound.far[j])
        for pair in zip(named[i], named[j]):
            yield product(*(Operation("max", Operation("-", top, f), 0) for top, f in zip(tops, pair)))


def _bound_time(state: State, z: Any, rounds: Any, scale: Any, upper: bool) -> None:
    count, units = read_natural(rounds), read_natural(scale)
    state.step.witnesses.append(
        [Named(f"{n}{state.step.number}", Label(n), v) for n, v in (("K", count), ("S", units))]
    )
    arithmetic = _Arithmetic(state, state.on_unknowns("z", z), count, units, upper)
    state.require(arithmetic.rows())
    state.step.for_solvers = arithmetic.hidden
    state.times = state.times | {upper: arithmetic.z}
    state.conclude("$Z ≤ z$ wherever $Z$ is finite and $z$ has an entry." if upper else "$Z ≥ z$.")


@described(
    "If $z ≥ 0$ and $c - m + J(u) z ≤ z$, then $Z ≤ z$ wherever $Z$ is finite. Here $c$ is taken at the "
    "upper bounds $u$ on $μ$. For $m$ stand its terms up to $t = K$, with the lower bounds on $μ$, with $F$ "
    "rounded up, and with 0 for a negative factor.",
    _TIMES,
)
def time_upper(state: State, z: Any, rounds: Any, scale: Any) -> None:
    _bound_time(state, z, rounds, scale, upper=True)


@described(
    "If $z ≥ 0$ and $c - m + A z ≥ z$, then $Z ≥ z$. Here $c$ and $A$ are $c$ and $J$ at the lower bounds on "
    "$μ$, $m$ has its terms up to $t = K$ at the upper bounds, and $F$ is rounded down. In each term whose "
    "factors run side by side, one factor $x$ has $F[x](K)$ in place of $μ[x]$, in both $A$ and $m$.",
    _TIMES,
)
def time_lower(state: State, z: Any, rounds: Any, scale: Any) -> None:
    _bound_time(state, z, rounds, scale, upper=False)
