"""The rules that bound expected costs, overall and by exit: exactly, or else numerically."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from math import isqrt
from typing import Any

from flint import arb

from ..checker.components import components
from ..checker.equations import ONE
from ..checker.numerals import read_rational
from ..checker.prices import GAIN, LOSS, SWING, WORK
from ..clock import checkpoint
from ..numeric.balls import precision
from ..numeric.block import System
from ..numeric.elimination import Scalar
from ..numeric.exact import approximate, solve_exactly
from ..numeric.matrices import Matrix, jacobian, mean_matrix
from ..numeric.resolvent import NoSolution
from ..numeric.spectral import spectrum
from .bounds import Margin
from .classes import compare_on_classes
from .ledger import Ledger, entry, on_nodes
from .means import (
    Chances,
    above,
    bounded_chances,
    even_chances,
    exact_chances,
    least,
    offspring,
)
from .record import Entries, State
from .table import described, with_fewer_digits
from .terms import Condition, Label, Term, holds, is_literal, letter, product, total

_CONSTANT, _OWN = -1, 2
# A cost's own name is the user's text, and so stays out of our sentences.
_NOUNS = {WORK: "work", "length": "length", GAIN: "gain", LOSS: "loss", SWING: "sum of gain and loss"}
_DOUBTS = "«priced+joins: Here $M⁻$ takes the smallest value as 0 at a split with a doubtful child.»"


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
    return _NOUNS.get(cost, "cost")


def _overall(state: State, r: Any, cost: str, upper: bool) -> Term:
    graph, means, prices = state.graph, state.on_nodes("r", r), state.facts.cost(cost)
    head, relation = ("(«priced:c|1» + M⁺r)", "≤") if upper else ("(«priced:c|1» + M⁻r)", "≥")
    join_mean = above if upper else partial(least, doubtful=state.facts.doubtful(cost))
    for symbol, mean in offspring(state, graph.reached, means, join_mean):
        paid = Fraction(prices.mean(symbol), graph.denominators[symbol])
        image, own = total([paid, mean]), means.get(symbol, 0)
        is_trivial = is_literal(image if upper else own, 0)
        state.require([Condition(image, relation, own, Label(head, node=symbol), is_trivial)])
    state.improve(state.totals[cost, upper], means, upper)
    return means.get(graph.start, 0)


@described(
    "Let $r ≥ 0$ have $«priced:c|1» + M⁺r ≤ r$ at each symbol "
    "that a run can meet. Then the expected «priced:cost|work» from each is at most $r$«ending+priced:, and "
    "those that are not doubtful terminate almost surely»«ending+unpriced:, and termination is almost sure».",
    proof="That mean is the sum of the $Mᵏ«priced:c|1»$, and by induction $r$ bounds each partial sum.",
    shorter=with_fewer_digits,
)
def work_upper(state: State, r: Any, cost: str = WORK) -> None:
    state.conclude(f"The expected {_of(cost)} is at most {{}}.", number=_overall(state, r, cost, True))


@described(
    "Let $r ≥ 0$«priced: be 0 at the symbols that do not pay, and» have $«priced:c|1» + M⁻r ≥ r$. Then the "
    f"expected «priced:cost|work» from each symbol is at least $r$.{_DOUBTS}",
    proof="That mean is the sum of the $Mᵏ«priced:c|1»$. If it is finite, $Mᵏr$ tends to 0, so iterating the "
    "inequality gives the bound.",
    shorter=with_fewer_digits,
)
def work_lower(state: State, r: Any, cost: str = WORK) -> None:
    state.conclude(f"The expected {_of(cost)} is at least {{}}.", number=_overall(state, r, cost, False))


@described(
    "Let $v ≥ 0$, $v ≠ 0$, taken as 0 outside a class that pays, have $M⁻v ≥ v$ on it. Then the expected "
    "cost is "
    f"infinite.{_DOUBTS}",
    proof="Otherwise $M⁻$ bounds $M$, and $ρ ≥ 1$ by Perron-Frobenius. So the sum of the $Mᵏc$ diverges.",
)
def infinite_cost(state: State, v: Any, cost: str = WORK) -> None:
    classes = compare_on_classes(
        state, v, partial(least, doubtful=state.facts.doubtful(cost)), "≥", strict=False
    )
    state.conclude(f"On {{}}, $ρ ≥ 1$, so the expected {_of(cost)} is infinite.", classes=classes)


def _moment_row(state: State, k: int, cost: str, order: int, factor: Callable[[int, int], Term]) -> Term:
    """`(b + J z)[k]` with like terms added up, where order 0 has b = 0.

    `factor(n, i)` stands for the moment of order n at the unknown i, or for z there if n is `_OWN`.
    """
    prices, coefficients = (
        state.facts.cost(cost),
        defaultdict[tuple[tuple[int, int], ...], Fraction](Fraction),
    )
    for amount, *pair in prices.source(k, order) if order else ():
        known = sorted((0, i) if i >= 0 else (1, ~i) for i in pair if i != ONE)
        coefficients[tuple(known)] += Fraction(amount, state.facts.equations.denominators[k])
    for p, *pair in state.terms(k):
        for i, j in (pair, pair[::-1]):
            if j != ONE and j in prices.paying_unknowns:
                coefficients[((0, i),) * (i != ONE) + ((_OWN, j),)] += p
    return total(product(c, *(factor(*each) for each in factors)) for factors, c in coefficients.items())


def _moment_conditions(state: State, z: Entries, cost: str, order: int, upper: bool) -> Iterator[Condition]:
    head = f"(b + J({'u' if upper else 'l'}) z)" if order else "(J(l) y)"

    def factor(n: int, i: int) -> Term:
        return z.get(i, 0) if n == _OWN else state.moment(cost, n, i, upper)

    for k, own in z.items():
        yield Condition(
            _moment_row(state, k, cost, order, factor), "≤" if upper else "≥", own, Label(head, k)
        )


def _bound_moment(state: State, z: Any, cost: str, order: int, upper: bool) -> None:
    bounds, name = state.on_unknowns("z", z), "ζ" if order == 1 else "s"
    state.require(_moment_conditions(state, bounds, cost, order, upper))
    state.improve(state.moments[cost, order, upper], bounds, upper)
    subject = state.step.subject = (
        f"the {'first' if order == 1 else 'second'} moment ${name}$ of the {_of(cost)}"
    )

    def equation(k: int) -> tuple[Label, Term]:
        return Label(name, k), _moment_row(state, k, cost, order, lambda n, i: letter(("μ", "ζ", name)[n], i))

    state.step.displays = lambda: {f"The equations of {subject} are:": [*map(equation, bounds)]}
    state.conclude(f"${name} {'≤' if upper else '≥'} z$.")


@described(
    "Let $z ≥ 0$ be given on a set of unknowns whose equations use no other unknown«priced: that pays». If "
    "$b + J(u) z ≤ z$ there, with the upper bounds so far put into $b$, then the moment is at most $z$ "
    "there.",
    proof="By induction $z$ bounds each iterate of the moment's equations from 0.",
)
def conditional_upper(state: State, z: Any, cost: str = WORK, moment: int = 1) -> None:
    _bound_moment(state, z, cost, moment, upper=True)


@described(
    "Let $z ≥ 0$«priced: be 0 at the unknowns that do not pay». If "
    "$b + J(l) z ≥ z$, with the lower bounds so far put into $b$, then the moment is at least $z$.",
    proof="Where the moment is finite, $J(μ)ᵏ z$ tends to 0, so iterating the inequality gives the bound.",
)
def conditional_lower(state: State, z: Any, cost: str = WORK, moment: int = 1) -> None:
    _bound_moment(state, z, cost, moment, upper=False)


@described(
    "Let $y ≥ 0$«priced: be 0 at the unknowns that do not pay, and» have $J(l) y ≥ y$, for the lower bounds "
    "$l$ so far. Then $ζ$ is infinite wherever $y > 0$.",
    proof="Where $ζ$ is finite, $J(μ)ᵏ y$ tends to 0, and yet it is at least $y$.",
)
def conditional_infinite(state: State, y: Any, cost: str = WORK) -> None:
    direction = state.on_unknowns("y", y)
    state.require(_moment_conditions(state, direction, cost, 0, upper=False))
    if positive := [k for k, own in direction.items() if holds(own, ">", 0)]:
        state.require(Condition(direction[k], ">", 0, routine=True) for k in positive)
        state.conclude("$ζ$ is infinite at {}.", unknowns=positive)


@described(
    "Let a class with $ρ ≥ 1$ terminate almost surely. Take the unknowns of its symbols, and those of "
    "splits that their equations use. Then $ζ$ is infinite on each of their blocks«priced: that pays, and» "
    "on which none of the others depends.",
)
def critical_blocks(state: State, cost: str = WORK) -> None:
    if infinite := sorted(k for name, k in state.facts.infinite if name == cost):
        state.conclude("$ζ$ is infinite at {}.", unknowns=infinite)
        graph, unknowns = state.graph, state.facts.equations.unknowns
        symbols = [a for number in state.facts.critical for a in graph.symbols_in(graph.components[number])]
        state.step.unknowns = [k for a in symbols for k in unknowns[a].values()]
