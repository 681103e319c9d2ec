"""A model's probabilities and costs as rational functions of a parameter.

The source gives a bound D on their degree. Two such functions that agree at 2D + 1 points are equal, so
reading the model that many times finds them, whatever the format's reader does in between.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from math import prod
from typing import Any, NamedTuple

from flint import fmpq, fmpq_poly

from ...checker.graph import Graph
from ...clock import progress
from ...errors import InputError, LimitError
from ...formats.source import Source
from ...model.core import LOSS, Model, Origin, Tree
from ...model.graphs import rules_of, view_for
from ...model.quantities import WORK, Quantity
from ...model.queries import read_query, refusal
from ...numeric.balls import to_fmpq
from . import NoProof
from .functions import (
    ONE,
    PARAMETER,
    ZERO,
    Function,
    Traced,
    check_degree,
    common_denominator,
    function_of,
    zeros_and_poles,
)

# A prime, so that a probability with round coefficients is 0 at none of the samples.
_GRID = 1_000_003

Rule = tuple[Tree, Tree]
# The chance of an event, and then the first and the second moment of a cost on it, as far as they are needed.
Moments = tuple[Function, ...]


class Family(NamedTuple):
    """`sample` has the rules that all but finitely many members have. `number` is the query's; None is ∞."""

    sample: Model
    number: Function | None
    probabilities: Mapping[Rule, Function]
    # What a rule adds to the quantity, times its probability: in gains, in losses, and in their net square.
    gains: Mapping[Rule, Function]
    losses: Mapping[Rule, Function]
    squares: Mapping[Rule, Function]
    # The number that each exit adds to the quantity.
    results: Mapping[Tree, Function]
    # Whether the source is valid can change only where one of these is 0 or has a pole.
    guards: tuple[Function, ...]

    def moments(self, graph: Graph, symbol: int, right: int, order: int) -> Moments:
        if right == graph.stuck:  # The one rule of a symbol that the graph stops.
            return (ONE, ZERO, ZERO)[: order + 1]
        rule = graph.trees[symbol], graph.trees[right]
        if order == 0:
            return (self.probabilities[rule],)
        mean = self.gains.get(rule, ZERO) - self.losses.get(rule, ZERO)
        return (self.probabilities[rule], mean, self.squares.get(rule, ZERO))[: order + 1]

    def paying(self, graph: Graph) -> set[int]:
        """The nodes from which a run can pay something."""
        payers = (graph.numbers[left] for left, _ in (*self.gains, *self.losses))
        return graph.reaching({graph.component_of[a] for a in payers if a in graph.component_of})

    def singular(self) -> list[fmpq_poly]:
        """Polynomials that are 0 wherever a rule or its cost vanishes, or something has a pole."""
        vanishing = [*self.probabilities.values(), *self.gains.values(), *self.losses.values()]
        others = [*self.squares.values(), *self.results.values(), self.number or ZERO]
        return [*zeros_and_poles(vanishing), *(function.denominator for function in others)]


def family_of(origin: Origin, parameter: str, query: str, low: Fraction, high: Fraction) -> Family:
    def point(number: int, count: int) -> Fraction:
        return low + (high - low) * Fraction(_GRID * (number + 1) // (count + 1), _GRID)

    seen: set[Function] = set()  # All that the reader and the query compute from the parameter.
    try:
        degree, traced = _degree_bound(origin, parameter, Traced.of(point(0, 1), PARAMETER, seen))
        quantity, _, number = read_query(query, traced)
        # A moment is a sum of probabilities, each times one or two amounts.
        is_priced = traced.costs and set(quantity.costs) - {WORK.name}
        degree = check_degree(degree) * (2 + quantity.is_variance if is_priced else 1)
        points = [point(number, 2 * degree + 2) for number in range(2 * degree + 2)]
        samples = [_sample(origin, parameter, at, quantity) for at in points]
        sample = origin.load({parameter: points[0]})
    except (InputError, LimitError) as error:
        raise NoProof(
            f"the probabilities were not found as functions of {parameter}: {error.message}"
        ) from None
    fit = _Interpolation([to_fmpq(at) for at in points], degree).of_each
    probabilities, gains, losses, squares, results, drawn = map(fit, zip(*samples))
    guards = (*seen, *drawn.values(), *(ONE - chance for chance in set(drawn.values())))
    limit = function_of(number) if isinstance(number, Fraction) else None
    return Family(sample, limit, probabilities, gains, losses, squares, results, guards)


def _degree_bound(origin: Origin, parameter: str, traced: Traced) -> tuple[int, Model]:
    """The bound, and a model whose parameters are traced for a query to use."""
    at, seen = Fraction(traced), traced.seen
    if not isinstance(origin, Source):
        raise NoProof("the model's format does not give its probabilities as expressions")
    if origin.format == "program":
        from .programs import ProgramDegree

        model = origin.load({parameter: at})
        program = ProgramDegree(replace(origin, params={**origin.params, parameter: at}), parameter)
        fixed = {name: value for name, value in model.parameters.items() if name not in program.varying}
        return program.bound, replace(model, parameters={**fixed, parameter: traced})
    # A probability is a sum of constants and of numbers that the reader computed, or a quotient of two sums.
    model = origin.load({parameter: traced})
    denominator = common_denominator(seen)
    return max(denominator.degree(), *(function.times(denominator).degree() for function in seen)), model


def _sample(origin: Origin, parameter: str, at: Fraction, quantity: Quantity) -> list[Mapping[Any, Fraction]]:
    """The values at one point of a family's tables, in order, and of the draws. A 0 is left out."""
    progress(f"finding the probabilities as functions of {parameter}")
    model, drawn = _load_and_listen(origin, {parameter: at})
    if reason := refusal(model, quantity):
        raise InputError(reason)
    rules, usual = rules_of(model, view_for(model, quantity)), int(WORK.name in quantity.costs)
    tables = [defaultdict[Rule, Fraction](Fraction) for _ in range(4)]
    for left, row in rules.rows.items():
        total = sum(row.values())
        for (right, price), weight in rules.outcomes(left).items():
            amounts = dict(price)
            loss = amounts.pop(LOSS, 0)
            gain = sum(amounts.values()) if amounts else usual
            for table, amount in zip(tables, (1, gain, loss, (gain - loss) ** 2 * quantity.is_variance)):
                if amount:
                    table[left, right] += Fraction(weight * amount, total)
    return [*tables, {state: n for state, n in rules.results.items() if n}, dict(enumerate(drawn))]


def _load_and_listen(origin: Origin, params: Mapping[str, Fraction]) -> tuple[Model, list[Fraction]]:
    """With the numbers of a program's draws and ticks. A step may be valid although one of them is not."""
    if not isinstance(origin, Source) or origin.format != "program":
        return origin.load(params), []
    from ...compiler.samplers import listening

    with listening() as chances:
        return origin.load(params), chances


class _Interpolation:
    """Cauchy's: Euclid's algorithm on the interpolating polynomial, stopped half way."""

    def __init__(self, points: Sequence[fmpq], degree: int) -> None:
        self.points, self.degree = points, degree
        self.modulus = prod((fmpq_poly([-at, 1]) for at in points), start=fmpq_poly([1]))
        others = [self.modulus // fmpq_poly([-at, 1]) for at in points]
        self.basis = [other / other(at) for other, at in zip(others, points)]
        self.known: dict[tuple[Fraction, ...], Function] = {}

    def of_each(self, tables: Sequence[Mapping[Any, Fraction]]) -> dict[Any, Function]:
        if any(table.keys() != tables[0].keys() for table in tables):
            raise NoProof("the model has different rules for different values of the parameter")
        return {key: self._through(tuple(table[key] for table in tables)) for key in tables[0]}

    def _through(self, values: tuple[Fraction, ...]) -> Function:
        if values not in self.known:
            progress("interpolating the probabilities")
            self.known[values] = self._fitted([to_fmpq(value) for value in values])
        return self.known[values]

    def _fitted(self, values: list[fmpq]) -> Function:
        previous, above = (
            self.modulus,
            sum((b * value for b, value in zip(self.basis, values)), fmpq_poly([])),
        )
        earlier, below = fmpq_poly([]), fmpq_poly([1])
        while above.degree() > self.degree:
            quotient, remainder = divmod(previous, above)
            previous, above, earlier, below = above, remainder, below, earlier - quotient * below
        found = Function(above, below)
        fits = all(found.numerator(at) == y * found.denominator(at) for at, y in zip(self.points, values))
        if found.degree > self.degree or not fits:
            raise NoProof("a probability is not the rational function that its expression suggests")
        return found
