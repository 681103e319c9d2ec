"""The rules that bound expected work, overall and given the exit: exactly, or else numerically."""

from collections.abc import Mapping
from math import isqrt

from flint import arb

from ..checker.components import components
from ..checker.numerals import read_rational
from ..clock import checkpoint
from ..numeric.balls import precision
from ..numeric.block import System
from ..numeric.exact import approximate, solve_exactly
from ..numeric.resolvent import NoSolution
from ..system.elimination import Scalar
from ..system.equations import ONE
from ..system.means import Matrix, jacobian, mean_matrix
from .bounds import Margin
from .chances import bounded_chances, even_chances
from .ledger import Ledger, entry, on_nodes

_CONSTANT = -1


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
    return [x[k] if k < ledger.equations.first_helper else 0 for k in unknowns]


def exact_conditional_work(ledger: Ledger, roots: list[int], effort: float) -> bool:
    unknowns = sorted(k for block in ledger.equations.blocks(roots) for k in block)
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
    unknowns = sorted(k for block in equations.blocks(roots) for k in block)
    for upper, rule in ((True, "conditional_upper"), (False, "conditional_lower")):
        margin = Margin(digits, upper)
        with precision(margin.working_bits):
            x = {k: approximate(ledger.bound(k, upper)) for k in (ONE, *unknowns)}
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
