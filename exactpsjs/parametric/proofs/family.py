"""A model's probabilities as rational functions of a parameter.

The source gives a bound D on their degree. Two such functions that agree at 2D + 1 points are equal, so
reading the model that many times finds them, whatever the format's reader does in between.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from math import prod
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from ...checker.graph import Graph
from ...clock import progress
from ...errors import InputError, LimitError
from ...formats.source import Source
from ...model.core import Model, Origin, Tree
from ...model.queries import read_query
from ...numeric.balls import to_fmpq
from . import NoProof
from .functions import (
    PARAMETER,
    Function,
    Traced,
    check_degree,
    common_denominator,
    constant,
    function_of,
    zeros_and_poles,
)

# A prime, so that a probability with round coefficients is 0 at none of the samples.
_GRID = 1_000_003


class Family(NamedTuple):
    """`sample` has the rules that all but finitely many members have. `number` is the query's; None is ∞."""

    sample: Model
    probabilities: Mapping[tuple[Tree, Tree], Function]
    number: Function | None
    # Whether the source is valid can change only where one of these is 0 or has a pole.
    guards: tuple[Function, ...] = ()

    def probability(self, graph: Graph, symbol: int, right: int) -> Function:
        if right == graph.stuck:  # The one rule of a symbol that the graph stops.
            return constant(1)
        return self.probabilities[graph.trees[symbol], graph.trees[right]]

    def singular(self) -> list[fmpq_poly]:
        """Polynomials that are 0 wherever a rule vanishes, or the model or the number has a pole."""
        poles = [] if self.number is None else [self.number.denominator]
        return [*zeros_and_poles(self.probabilities.values()), *poles]


def family_of(origin: Origin, parameter: str, query: str, low: Fraction, high: Fraction) -> Family:
    def point(number: int, count: int) -> Fraction:
        return low + (high - low) * Fraction(_GRID * (number + 1) // (count + 1), _GRID)

    seen: set[Function] = set()  # All that the reader and the query compute from the parameter.
    try:
        degree, traced = _degree_bound(origin, parameter, Traced.of(point(0, 1), PARAMETER, seen))
        number = read_query(query, traced).number
        points = [point(number, 2 * degree + 2) for number in range(2 * check_degree(degree) + 2)]
        samples = [_probabilities(origin, parameter, at) for at in points]
        written = [_written(origin, parameter, at) for at in points]
        sample = origin.load({parameter: points[0]})
    except (InputError, LimitError) as error:
        raise NoProof(
            f"the probabilities were not found as functions of {parameter}: {error.message}"
        ) from None
    if any(other.keys() != samples[0].keys() for other in samples) or len(set(map(len, written))) > 1:
        raise NoProof(f"the model has different rules for different values of {parameter}")
    interpolation = _Interpolation([to_fmpq(at) for at in points], degree)
    functions = {rule: interpolation.through(tuple(each[rule] for each in samples)) for rule in samples[0]}
    chances = dict.fromkeys(map(interpolation.through, zip(*written)))
    guards = (*seen, *chances, *(constant(1) - chance for chance in chances))
    return Family(sample, functions, function_of(number) if isinstance(number, Fraction) else None, guards)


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


def _probabilities(origin: Origin, parameter: str, at: Fraction) -> dict[tuple[Tree, Tree], Fraction]:
    progress(f"finding the probabilities as functions of {parameter}")
    rows = origin.load({parameter: at}).rows
    return {(left, right): chance for left, row in rows.items() for right, chance in row.probabilities()}


def _written(origin: Origin, parameter: str, at: Fraction) -> list[Fraction]:
    """The probabilities of a program's draws. A product may lie in [0, 1] although its factors do not."""
    if not isinstance(origin, Source) or origin.format != "program":
        return []
    from ...compiler.samplers import listening

    with listening() as chances:
        origin.load({parameter: at})
    return chances


class _Interpolation:
    """Cauchy's: Euclid's algorithm on the interpolating polynomial, stopped half way."""

    def __init__(self, points: Sequence[fmpq], degree: int) -> None:
        self.points, self.degree = points, degree
        self.modulus = prod((fmpq_poly([-at, 1]) for at in points), start=fmpq_poly([1]))
        others = [self.modulus // fmpq_poly([-at, 1]) for at in points]
        self.basis = [other / other(at) for other, at in zip(others, points)]
        self.known: dict[tuple[Fraction, ...], Function] = {}

    def through(self, values: tuple[Fraction, ...]) -> Function:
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
