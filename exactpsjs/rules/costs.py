"""The rules that bound expected costs, overall and by exit: exactly, or else numerically."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from math import isqrt
from typing import Any

from flint import arb

from ..checker.components import components
from ..checker.equations import ONE
from ..checker.numerals import read_rational
from ..checker.prices import WORK
from ..clock import checkpoint
from ..numeric.balls import precision
from ..numeric.block import System
from ..numeric.elimination import Scalar
from ..numeric.exact import approximate, solve_exactly
from ..numeric.matrices import Matrix, jacobian, mean_matrix
from ..numeric.resolvent import NoSolution
from ..numeric.spectral import spectrum
from .bounds import BLOCKS, Margin
from .classes import compare_on_classes
from .ledger import Ledger, entry, on_nodes
from .means import (
    ABOVE,
    BELOW,
    CLASSES,
    MEANS,
    Chances,
    above,
    bounded_chances,
    even_chances,
    exact_chances,
    least,
    offspring,
)
from .record import Entries, State, point
from .table import described, with_fewer_digits
from .terms import Condition, Label, Term, holds, product, total

_CONSTANT = -1
_COSTS = (
    "$c$ is the mean cost of one rewrite of a symbol, which for work is 1. A symbol pays if it leads to one "
    "with $c > 0$. $M⁻$ takes the children of a split to terminate only if the cost is infinite otherwise."
)
_MOMENTS = (
    "For each unknown, $ζ$ is the expected cost on its event, counted as 0 on all other runs, and $s$ that "
    "of the squared cost. Each is the least solution of $z = b + J(μ) z$. For work, $b$ is $μ$ on the "
    "unknowns of symbols. In general a term $p·x·y$ of cost $c$ adds $p·c·x·y$ to the $b$ of $ζ$, and "
    "$p·(c·c·x·y + 2c·(ζ[x]·y + x·ζ[y]) + 2ζ[x]·ζ[y])$ to that of $s$."
)


def total_needs_unknowns(ledger: Ledger, cost: str) -> bool:
    """Whether the mean total depends on a part of μ that is not known exactly."""
    graph, paying = ledger.graph, ledger.facts.cost(cost).paying
    splits = [node for node, joins in graph.joins.items() if node in paying and not paying.isdisjoint(joins)]
    doubtful = ledger.facts.doubtful(cost)
    return any(exact_chances(ledger, node, doubtful) is None for node in splits)


def _total_system(ledger: Ledger, cost: str, chances: Chances) -> tuple[Matrix, list[Scalar]]:
    prices = ledger.facts.cost(cost)
    matrix = mean_matrix(ledger.graph, sorted(prices.paying), chances)
    return matrix, [prices.mean(symbol) for symbol in matrix.labels]


def _solved_exactly(matrix: Matrix, sources: list[Scalar], effort: float) -> list[Scalar] | None:
    return solve_exactly(matrix, [b * Fraction(1, d) for b, d in zip(sources, matrix.denominators)], effort)


def exact_total(ledger: Ledger, cost: str, effort: float) -> None:
    matrix, sources = _total_system(ledger, cost, even_chances(ledger, True, ledger.facts.doubtful(cost)))
    means = _solved_exactly(matrix, sources, effort)
    if witness := _guessed_total(ledger, cost) if means is None else on_nodes(matrix.labels, means):
        before = ledger.mark()
        if not all(ledger.propose(rule, r=witness, cost=cost) for rule in ("work_lower", "work_upper")):
            ledger.rewind(before)


def _guessed_total(ledger: Ledger, cost: str) -> dict[str, object] | None:
    """Short fractions within the proved bounds. Elimination is priced by the worst case, and they are not."""
    bounds = {
        step["rule"]: step["r"] for step in ledger.steps if "r" in step and step.get("cost", WORK) == cost
    }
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


def bound_total(ledger: Ledger, cost: str, digits: int) -> None:
    for upper, rule in ((True, "work_upper"), (False, "work_lower")):
        matrix, sources = _total_system(
            ledger, cost, bounded_chances(ledger, upper, ledger.facts.doubtful(cost))
        )
        if means := _solve_with_margin(matrix, sources, Margin(digits, upper)):
            ledger.propose(rule, r=on_nodes(matrix.labels, means), cost=cost)


def find_endless_cost(ledger: Ledger, cost: str, effort: float) -> None:
    """For the classes above a run that neither ends nor pays, which the rules on classes leave alone."""
    graph, doubtful, paying = ledger.graph, ledger.facts.doubtful(cost), ledger.facts.cost(cost).paying
    for nodes in (graph.components[number] for number in graph.recursive):
        if nodes[0] in doubtful and nodes[0] in paying and cost not in ledger.facts.endless:
            matrix = mean_matrix(graph, nodes, bounded_chances(ledger, False, doubtful))
            if (found := spectrum(matrix, effort)) is not None and found.side >= 0:
                ledger.propose("infinite_cost", v=on_nodes(matrix.labels, found.v), cost=cost)


def _moment_system(
    ledger: Ledger, roots: list[int], cost: str, order: int, upper: bool, number: Callable[[Scalar], Scalar]
) -> tuple[Matrix, list[Scalar]] | None:
    """At the known bounds. None if nothing is paid, or a first moment that is needed has no bound."""
    facts, equations, prices = ledger.facts, ledger.equations, ledger.facts.cost(cost)
    behind = sorted(k for block in equations.behind(roots) for k in block)
    unknowns = [k for k in behind if k in prices.paying_unknowns]
    firsts = {~k: facts.moment(cost, 1, k, upper) for k in unknowns} if order == 2 else {}
    if not unknowns or any(first is None for first in firsts.values()):
        return None
    x = {
        k: number(bound) for k, bound in ({k: facts.bound(k, upper) for k in (ONE, *behind)} | firsts).items()
    }
    sources = [
        sum([number(amount) * x[i] * x[j] for amount, i, j in prices.source(k, order)]) for k in unknowns
    ]
    return jacobian(equations, unknowns, x), sources


def exact_moments(ledger: Ledger, roots: list[int], cost: str, orders: range, effort: float) -> None:
    if any(ledger.exact(k) is None for block in ledger.equations.behind(roots) for k in block):
        return
    for order in orders:
        system = _moment_system(ledger, roots, cost, order, True, lambda number: number)
        if system is None or (moments := _solved_exactly(*system, effort)) is None:
            return
        witness = ledger.on_unknowns(dict(zip(system[0].labels, moments)))
        for rule in ("conditional_lower", "conditional_upper"):
            ledger.propose(rule, z=witness, cost=cost, moment=order)


def bound_moments(ledger: Ledger, roots: list[int], cost: str, orders: range, digits: int) -> None:
    for order in orders:
        for upper, rule in ((True, "conditional_upper"), (False, "conditional_lower")):
            margin = Margin(digits, upper)
            with precision(margin.working_bits):
                system = _moment_system(ledger, roots, cost, order, upper, approximate)
            if system is not None and (moments := _solve_with_margin(*system, margin)):
                witness = ledger.on_unknowns(dict(zip(system[0].labels, moments)))
                ledger.propose(rule, z=witness, cost=cost, moment=order)


def _solve_with_margin(matrix: Matrix, sources: list[Scalar], margin: Margin) -> list[str] | None:
    """The solution of r = (1 ± ε)(b + A r), as decimals. `sources` is b times the denominators."""

    def weight(number: Scalar) -> int | arb:
        return number if isinstance(number, int | arb) else approximate(number)

    with precision(margin.working_bits):
        terms = [
            [
                (weight(source), _CONSTANT, _CONSTANT),
                *((weight(a), j, _CONSTANT) for j, a in row.items()),
            ]
            for row, source in zip(matrix.rows, sources)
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


def _of(cost: str) -> str:
    """A cost's own name is the user's text, and so stays out of our sentences."""
    return {WORK: "work", "result+": "gain", "result-": "loss", "result+-": "sum of gain and loss"}.get(
        cost, "cost"
    )


def _overall(state: State, r: Any, cost: str, upper: bool) -> Term:
    graph, means, prices = state.graph, state.on_nodes("r", r), state.facts.cost(cost)
    head, relation = ("(c + M⁺r)", "≤") if upper else ("(c + M⁻r)", "≥")
    join_mean = above if upper else partial(least, doubtful=state.facts.doubtful(cost))
    for symbol, mean in offspring(state, graph.reached, means, join_mean):
        paid = Fraction(prices.mean(symbol), graph.denominators[symbol])
        label, is_unpaid = Label(head, node=symbol), symbol not in prices.paying
        state.require([Condition(total([paid, mean]), relation, means.get(symbol, 0), label, is_unpaid)])
    state.improve(state.totals[cost, upper], means, upper)
    return means.get(graph.start, 0)


@described(
    "The expected cost from each symbol is the least solution of $r = c + Mr$. So each $r ≥ 0$ with "
    "$c + M⁺r ≤ r$ bounds it from above. Termination is then almost sure where an endless run would pay.",
    *(CLASSES, MEANS, ABOVE, _COSTS),
    shorter=with_fewer_digits,
)
def work_upper(state: State, r: Any, cost: str = WORK) -> None:
    state.conclude(f"The expected {_of(cost)} is at most {{}}.", number=_overall(state, r, cost, True))


@described(
    "If $r ≥ 0$ is 0 on the symbols that do not pay, and $c + M⁻r ≥ r$, then the expected cost from each "
    "symbol is at least $r$. For if it is finite, $Mᵏr$ tends to 0, and iterating the inequality gives that.",
    *(CLASSES, MEANS, BELOW, _COSTS),
    shorter=with_fewer_digits,
)
def work_lower(state: State, r: Any, cost: str = WORK) -> None:
    state.conclude(f"The expected {_of(cost)} is at least {{}}.", number=_overall(state, r, cost, False))


@described(
    "Let $v ≥ 0$, $v ≠ 0$ satisfy $M⁻v ≥ v$ on a class that pays, where $v$ counts as 0 outside the class. "
    "Then $ρ ≥ 1$, and the expected cost is infinite.",
    *(CLASSES, MEANS, BELOW, _COSTS),
)
def infinite_cost(state: State, v: Any, cost: str = WORK) -> None:
    classes = compare_on_classes(
        state, v, partial(least, doubtful=state.facts.doubtful(cost)), "≥", strict=False
    )
    state.conclude(f"On {{}}, $ρ ≥ 1$, so the expected {_of(cost)} is infinite.", classes=classes)


def _moment_conditions(state: State, z: Entries, cost: str, order: int, upper: bool) -> Iterator[Condition]:
    head = f"(b + J({'u' if upper else 'l'}) z)" if order else "(J(l) y)"
    x, prices = partial(state.bound, upper=upper), state.facts.cost(cost)

    def factor(i: int) -> Term:
        return x(i) if i >= 0 else state.moment(cost, 1, ~i, upper)

    for k, own in z.items():
        scale = Fraction(1, state.facts.equations.denominators[k])
        source = [
            product(amount * scale, factor(i), factor(j)) for amount, i, j in prices.source(k, order) if order
        ]
        image = total([*source, *state.slope(k, x, point(z, 0, 0))])
        yield Condition(image, "≤" if upper else "≥", own, Label(head, k))


def _bound_moment(state: State, z: Any, cost: str, order: int, upper: bool) -> None:
    bounds = state.on_unknowns("z", z)
    state.require(_moment_conditions(state, bounds, cost, order, upper))
    state.improve(state.moments[cost, order, upper], bounds, upper)
    bound = f"${'ζ' if order == 1 else 's'} {'≤' if upper else '≥'} z$"
    state.conclude(f"For the {_of(cost)}, {bound} wherever $z$ has an entry.")


@described(
    "If $z ≥ 0$ and $b + J(u) z ≤ z$, with the upper bounds known so far put in, then $z$ bounds the moment "
    "from above.",
    *(BLOCKS, _MOMENTS),
)
def conditional_upper(state: State, z: Any, cost: str = WORK, moment: int = 1) -> None:
    _bound_moment(state, z, cost, moment, upper=True)


@described(
    "If $z ≥ 0$ is 0 where nothing is paid, and $b + J(l) z ≥ z$, with the lower bounds known so far put in, "
    "then $z$ bounds the moment from below.",
    *(BLOCKS, _MOMENTS),
)
def conditional_lower(state: State, z: Any, cost: str = WORK, moment: int = 1) -> None:
    _bound_moment(state, z, cost, moment, upper=False)


@described(
    "If $y ≥ 0$ is 0 where nothing is paid, and $J(l) y ≥ y$, for the lower bounds $l$ on $μ$ known so far, "
    "then $ζ$ is infinite wherever $y > 0$.",
    *(BLOCKS, _MOMENTS),
)
def conditional_infinite(state: State, y: Any, cost: str = WORK) -> None:
    direction = state.on_unknowns("y", y)
    state.require(_moment_conditions(state, direction, cost, 0, upper=False))
    if positive := [k for k, own in direction.items() if holds(own, ">", 0)]:
        state.require(Condition(direction[k], ">", 0, routine=True) for k in positive)
        state.conclude("$ζ$ is infinite at {}.", unknowns=positive)


@described(
    "Let a class with $ρ ≥ 1$ terminate almost surely. Among the blocks of its unknowns, $ζ$ is infinite on "
    "those that pay, and on which no other of its unknowns depends.",
    *(BLOCKS, _MOMENTS),
)
def critical_blocks(state: State, cost: str = WORK) -> None:
    if infinite := sorted(k for name, k in state.facts.infinite if name == cost):
        state.conclude("$ζ$ is infinite at {}.", unknowns=infinite)
