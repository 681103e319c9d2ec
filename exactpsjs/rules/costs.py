"""The rules that bound expected work, overall and given the exit: exactly, or else numerically."""

from collections.abc import Mapping
from functools import partial
from math import isqrt
from typing import Any

from flint import arb

from ..checker.components import components
from ..checker.equations import ONE
from ..checker.numerals import read_rational
from ..clock import checkpoint
from ..numeric.balls import precision
from ..numeric.block import System
from ..numeric.elimination import Scalar
from ..numeric.exact import approximate, solve_exactly
from ..numeric.matrices import Matrix, jacobian, mean_matrix
from ..numeric.resolvent import NoSolution
from .bounds import BLOCKS, Margin
from .ledger import Ledger, entry, on_nodes
from .means import ABOVE, BELOW, CLASSES, MEANS, above, bounded_chances, even_chances, least, offspring
from .record import Entries, State, point
from .table import described, with_fewer_digits
from .terms import Condition, Label, holds, total

_CONSTANT = -1
_MOMENTS = (
    "For each unknown, $ζ$ is the expected work on its event, counted as 0 on all other runs. It is the "
    "least solution of $z = c(μ) + J(μ) z$, where $c(x)$ is $x$ on the unknowns of symbols, and else 0."
)


def exact_work(ledger: Ledger, effort: float) -> bool:
    matrix = mean_matrix(ledger.graph, ledger.graph.reached, even_chances(ledger, upper=True))
    work = solve_exactly(matrix, [1] * len(matrix.rows), effort)
    witness = _guessed_work(ledger) if work is None else on_nodes(matrix.labels, work)
    if witness is None:
        return False
    before = ledger.mark()
    if ledger.propose("work_lower", r=witness) and ledger.propose("work_upper", r=witness):
        return True
    ledger.rewind(before)
    return False


def _guessed_work(ledger: Ledger) -> dict[str, object] | None:
    """Short fractions within the proved bounds. Elimination is priced by the worst case, and they are not."""
    bounds = {step["rule"]: step["r"] for step in ledger.steps if "r" in step}
    if len(bounds) < 2 or ledger.facts.field is not None:
        return None
    guesses = {}
    for name, text in bounds["work_upper"].items():
        low, high = read_rational(bounds["work_lower"].get(name, "0")), read_rational(text)
        # Two fractions whose denominators are at most this differ by far more than the bounds do.
        guess = high.limit_denominator(isqrt(int(1 / (high - low))) // 64 + 1) if low < high else high
        if not low <= guess <= high:
            return None
        guesses[name] = entry(guess)
    return guesses


def bound_work(ledger: Ledger, digits: int) -> None:
    for upper, rule in ((True, "work_upper"), (False, "work_lower")):
        matrix = mean_matrix(ledger.graph, ledger.graph.reached, bounded_chances(ledger, upper))
        if work := _solve_with_margin(matrix, [1] * len(matrix.rows), Margin(digits, upper)):
            ledger.propose(rule, r=on_nodes(matrix.labels, work))


def _costs(ledger: Ledger, unknowns: list[int], x: Mapping[int, Scalar]) -> list[Scalar]:
    return [x[k] if k < ledger.equations.helpers else 0 for k in unknowns]


def exact_conditional_work(ledger: Ledger, roots: list[int], effort: float) -> bool:
    unknowns = sorted(k for block in ledger.equations.behind(roots) for k in block)
    x = {k: ledger.exact(k) for k in (ONE, *unknowns)}
    if any(value is None for value in x.values()):
        return False
    work = solve_exactly(jacobian(ledger.equations, unknowns, x), _costs(ledger, unknowns, x), effort)
    if work is None:
        return False
    witness = ledger.on_unknowns(dict(zip(unknowns, work)))
    return ledger.propose("conditional_lower", z=witness) and ledger.propose("conditional_upper", z=witness)


def bound_conditional_work(ledger: Ledger, roots: list[int], digits: int) -> None:
    equations = ledger.equations
    unknowns = sorted(k for block in equations.behind(roots) for k in block)
    for upper, rule in ((True, "conditional_upper"), (False, "conditional_lower")):
        margin = Margin(digits, upper)
        with precision(margin.working_bits):
            x = {k: approximate(ledger.facts.bound(k, upper)) for k in (ONE, *unknowns)}
            matrix = jacobian(equations, unknowns, x)
        if work := _solve_with_margin(matrix, _costs(ledger, unknowns, x), margin):
            ledger.propose(rule, z=ledger.on_unknowns(dict(zip(unknowns, work))))


def _solve_with_margin(matrix: Matrix, costs: list[Scalar], margin: Margin) -> list[str] | None:
    """The solution of r = (1 ± ε)(costs + A r), as decimals."""

    def weight(number: Scalar) -> int | arb:
        return number if isinstance(number, int | arb) else approximate(number)

    with precision(margin.working_bits):
        terms = [
            [
                (weight(cost) * denominator, _CONSTANT, _CONSTANT),
                *((weight(a), j, _CONSTANT) for j, a in row.items()),
            ]
            for row, denominator, cost in zip(matrix.rows, matrix.denominators, costs)
        ]
        system, values = System(terms, matrix.denominators), {_CONSTANT: arb(1)}
        for block in components(range(len(terms)), matrix.rows.__getitem__):
            checkpoint()
            if len(block) == 1 and block[0] not in matrix.rows[block[0]]:
                values[block[0]] = margin.image(system, block[0], values)
                continue
            try:
                values.update(zip(block, margin.solve(system, block, values).x))
            except NoSolution:
                return None
        return [margin.text(values[k]) for k in range(len(terms))]


def _overall(state: State, r: Any, upper: bool) -> Entries:
    graph, work = state.graph, state.on_nodes("r", r)
    head, relation = ("1 + (M⁺r)", "≤") if upper else ("1 + (M⁻r)", "≥")
    state.require(
        Condition(total([1, mean]), relation, work.get(symbol, 0), Label(head, node=symbol))
        for symbol, mean in offspring(state, graph.reached, work, above if upper else least)
    )
    state.improve(state.work[upper], work, upper)
    return work


@described(
    "The expected work from each symbol is the least solution of $r = 1 + Mr$. So each $r ≥ 0$ with $1 + "
    "M⁺r ≤ r$ bounds it from above.",
    CLASSES,
    MEANS,
    ABOVE,
    terminates="the expected work has a bound",
    shorter=with_fewer_digits,
)
def work_upper(state: State, r: Any) -> None:
    bound = _overall(state, r, True).get(state.graph.start, 0)
    state.conclude("The expected work is at most {}, and termination is almost sure.", number=bound)


@described(
    "If $r ≥ 0$ and $1 + M⁻r ≥ r$, then the expected work from each symbol is at least $r$. For if it is "
    "finite, then $Mᵏr$ tends to 0, and iterating the inequality gives the bound.",
    CLASSES,
    MEANS,
    BELOW,
    shorter=with_fewer_digits,
)
def work_lower(state: State, r: Any) -> None:
    state.conclude(
        "The expected work is at least {}.", number=_overall(state, r, False).get(state.graph.start, 0)
    )


def _conditional(state: State, z: Entries, head: str, upper: bool, costs: bool) -> None:
    x, helpers = partial(state.bound, upper=upper), state.facts.equations.helpers
    for k, own in z.items():
        image = total([x(k) if costs and k < helpers else 0, *state.slope(k, x, point(z, 0, 0))])
        state.require([Condition(image, "≤" if upper else "≥", own, Label(head, k))])


@described(
    "If $z ≥ 0$ and $c(u) + J(u) z ≤ z$, for the upper bounds $u$ on $μ$ known so far, then $ζ ≤ z$.",
    BLOCKS,
    _MOMENTS,
)
def conditional_upper(state: State, z: Any) -> None:
    work = state.on_unknowns("z", z)
    _conditional(state, work, "(c(u) + J(u) z)", upper=True, costs=True)
    state.improve(state.conditional[True], work, True)
    state.conclude("$ζ ≤ z$ wherever $z$ has an entry.")


@described(
    "If $z ≥ 0$ and $c(l) + J(l) z ≥ z$, for the lower bounds $l$ on $μ$ known so far, then $ζ ≥ z$.",
    BLOCKS,
    _MOMENTS,
)
def conditional_lower(state: State, z: Any) -> None:
    work = state.on_unknowns("z", z)
    _conditional(state, work, "(c(l) + J(l) z)", upper=False, costs=True)
    state.improve(state.conditional[False], work, False)
    state.conclude("$ζ ≥ z$.")


@described(
    "If $y ≥ 0$ and $J(l) y ≥ y$, for the lower bounds $l$ on $μ$ known so far, then $ζ$ is infinite "
    "wherever $y > 0$.",
    BLOCKS,
    _MOMENTS,
)
def conditional_infinite(state: State, y: Any) -> None:
    direction = state.on_unknowns("y", y)
    _conditional(state, direction, "(J(l) y)", upper=False, costs=False)
    if positive := [k for k, entry in direction.items() if holds(entry, ">", 0)]:
        state.require(Condition(direction[k], ">", 0, routine=True) for k in positive)
        state.conclude("$ζ$ is infinite at {}.", unknowns=positive)


@described(
    "Let a class with $ρ ≥ 1$ terminate almost surely. Among the blocks of its unknowns, $ζ$ is infinite on "
    "those on which no other of its unknowns depends.",
    BLOCKS,
    _MOMENTS,
)
def critical_blocks(state: State) -> None:
    if state.facts.z_infinite:
        state.conclude("$ζ$ is infinite at {}.", unknowns=sorted(state.facts.z_infinite))
