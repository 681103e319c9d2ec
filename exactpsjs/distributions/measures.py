"""For each measure, the probability that a run ends as it should with the amount 0, 1, 2, …."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import chain, islice
from typing import TypeVar

from flint import arb, arb_poly, fmpq, fmpq_poly, fmpz, fmpz_poly

from ..checker.equations import ONE
from ..checker.graph import Graph
from ..checker.prices import GAIN, LOSS, Cost
from ..clock import progress, share_of_time
from ..errors import InputError, LimitError, OutOfTimeError, shorten
from ..model.graphs import equations_of, node_name, start_exits, start_unknowns
from ..model.quantities import Quantity
from ..numeric.balls import BITS_PER_DIGIT, log2, precision
from ..numeric.resolvent import NoSolution
from ..rationals import short_text
from ..series.circuit import Circuit, Kind, circuit_of
from ..series.coefficients import cost_series, exact_time_series, time_series, while_short
from ..series.space import Stack, running_children
from .constants import Chance, Unpaid

MAX_EXACT_BITS = 4 * 10**9
# The result is also held as Fractions and as text, which take as much room as this many series.
_RESULT_SIZE = 8
# The fractions of a cost grow only as k does, so they are kept for longer than those of time.
_COST_PATIENCE = 10
_RECOGNITION_DIGITS = 40
SPARE_BITS = 128
# A probability below 2 to this power is reported as negligible, whatever its accuracy.
NEGLIGIBLE_BITS = -3400

_Item = TypeVar("_Item")
_Balls = Callable[[float], Iterable[arb]]  # A series at the working precision, which is so many bits.


def time_chances(graph: Graph, ending: Quantity, up_to: int, digits: int) -> list[Chance]:
    equations = equations_of(graph)
    circuit = circuit_of(equations, start_unknowns(equations, ending))
    root, first = circuit.root, [fmpq(int(circuit.root == ONE))]
    return _exact_then_enclosed(
        chain(first, (chances[root] for chances in exact_time_series(circuit))),
        lambda _: chain(map(arb, first), (chances[root] for chances in time_series(circuit, arb, arb_poly))),
        int(min(up_to, circuit.longest_runs("time")[root])),
        digits,
    )


def space_chances(graph: Graph, ending: Quantity, up_to: int, digits: int) -> list[Chance]:
    stack = Stack(graph)
    roots = [stack.variables[graph.start, e] for e in start_exits(graph, ending)]
    return _exact_then_enclosed(
        chain([fmpq(0)], (sum([x[k] for k in roots], fmpq(0)) for x in while_short(stack.series(fmpq)))),
        lambda _: chain([arb(0)], (sum([x[k] for k in roots], arb(0)) for x in stack.series(arb))),
        up_to,
        digits,
    )


def refuse_parallel_calls(graph: Graph) -> None:
    for node, positions in running_children(graph).items():
        if len(positions) > 1:
            raise InputError(
                "space has a distribution only if nothing runs in parallel, "
                f"and this split does: {shorten(node_name(graph, node), 120)}"
            )


def cost_chances(graph: Graph, quantity: Quantity, ending: Quantity, up_to: int, digits: int) -> list[Chance]:
    """Of work or another cost. A result is the number of its exit plus its gains, not yet conditioned."""
    equations, is_result = equations_of(graph), quantity.kind.is_returned
    cost = Cost(graph, lambda: equations, name := GAIN if is_result else quantity.name)
    roots = start_unknowns(equations, quantity if is_result else ending)
    exits = [str(graph.trees[equations.owners[k][1]]) for k in roots]
    offsets = [graph.results[state] for state in exits] if is_result else None
    circuit = circuit_of(equations, roots, name, offsets)
    if is_result and not set(roots).isdisjoint(Cost(graph, lambda: equations, LOSS).paying_unknowns):
        raise InputError(
            "result has a distribution only if nothing is subtracted from it, and here something is"
        )
    amounts = {amount for gate in circuit.gates for amount in gate.amounts}
    if odd := [amount for amount in amounts if amount < 0 or amount.denominator > 1]:
        raise InputError(
            f"{quantity} has a distribution only if all that adds to it is whole and not negative, "
            f"and {shorten(short_text(Fraction(min(odd))))} is not"
        )
    count, root = int(min(up_to, circuit.longest_runs("cost")[circuit.root])), circuit.root
    if 0 not in amounts:
        return [*_in_whole_numbers(circuit, count)]
    told_apart = tuple(graph.results) if is_result else () if ending.exit is None else (ending.exit,)
    unpaid = Unpaid(circuit, equations, cost, told_apart)

    def balls(bits: float) -> Iterator[arb]:
        first = [*map(arb, unpaid.chances(math.ceil(bits / BITS_PER_DIGIT)))]
        return (chances[root] for chances in cost_series(circuit, first, arb, arb_poly, count))

    first = unpaid.chances(_RECOGNITION_DIGITS)
    exact: Iterable[Chance] = [first[root]] if isinstance(first[root], fmpq) else []
    if all(isinstance(chance, fmpq) for chance in first):
        series = while_short(cost_series(circuit, first, fmpq, fmpq_poly, count), _COST_PATIENCE)
        exact = (chances[root] for chances in series)
    return _exact_then_enclosed(exact, balls, count, digits)


def _in_whole_numbers(circuit: Circuit, count: int) -> Iterator[fmpq]:
    """If every rule pays, the probability of the cost k is a multiple of `scale^-k`."""
    scale, denominator = math.lcm(*set(circuit.denominators)), fmpz(1)
    factors = {
        f for k in circuit.of_kind(Kind.BOTH, Kind.THEN) for term in circuit.terms[k] for f in term[1:]
    }
    most = int(math.sqrt(2 * MAX_EXACT_BITS / (len(factors) + _RESULT_SIZE) / max(math.log2(scale), 1e-9)))
    if count > most:
        raise LimitError(
            f"the exact fractions would be past the limit of {MAX_EXACT_BITS:,} bits; "
            f"for this model, k can go up to {most:,}"
        )
    first = [fmpz(int(k == ONE)) for k in range(len(circuit))]
    for numerators in _told(cost_series(circuit, first, fmpz, fmpz_poly, count, scale), count):
        yield fmpq(numerators[circuit.root], denominator)
        denominator *= scale


def _told(series: Iterable[_Item], count: int) -> Iterator[_Item]:
    """Its items 0…`count`, while the user is told how far it has got."""
    for k, item in enumerate(islice(series, count + 1)):
        progress(f"k = {k:,} of {count:,}")
        yield item


def _exact_then_enclosed(exact: Iterable[Chance], series: _Balls, count: int, digits: int) -> list[Chance]:
    found = [*_told(exact, count)]
    if len(found) > count:
        return found
    goal = (digits + 2) * BITS_PER_DIGIT
    balls = _accurate(series, count, goal)
    if (lost := bits_lost_in_tails(balls)) > SPARE_BITS * 3 / 4:
        noticeable = max(k for k, ball in enumerate(balls) if k == 0 or _size(ball) > NEGLIGIBLE_BITS)
        # This only makes the tails tighter.
        with suppress(OutOfTimeError), share_of_time(1 / 2):
            balls[: noticeable + 1] = _accurate(series, noticeable, goal + lost)
    return [*found, *balls[len(found) :]]


def _accurate(series: _Balls, count: int, goal: float) -> list[arb]:
    """The probabilities of 0…`count`, each to `goal` bits unless it is negligible."""
    bits = goal + SPARE_BITS
    while True:
        with suppress(NoSolution), precision(bits):
            balls = [*_told(series(bits), count)]
            if all(ball.rel_accuracy_bits() >= goal or _size(ball) < NEGLIGIBLE_BITS for ball in balls):
                return balls
        bits *= 2


def _size(chance: Chance) -> float:
    return log2(arb(chance).abs_upper())


def bits_lost_in_tails(chances: Sequence[Chance]) -> float:
    """A tail is a difference of numbers near 1, and about as small as the probabilities just before it."""
    least = min((size for size in map(_size, chances) if size > -math.inf), default=0)
    return -max(least, NEGLIGIBLE_BITS)
