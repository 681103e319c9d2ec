"""The probabilities of work 1, 2, … and of time 1, 2, … for every gate of a circuit."""

from collections.abc import Callable, Iterator
from math import lcm

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from ..checker.equations import ONE
from ..clock import checkpoint
from ..numeric.elimination import Scalar
from .circuit import Circuit, Kind
from .convolution import Convolutions, Polynomial

# A fraction is short up to about 1,000 digits. All fractions of one computation get about 5 million.
SHORT_BITS = 3322
_MOST_EXACT_BITS = 2**24


def common_denominator(circuit: Circuit) -> int:
    return lcm(*set(circuit.denominators))


def work_series(circuit: Circuit, last: int) -> Iterator[fmpz]:
    """For k = 1…`last`: the probability that the root has work k, times `common_denominator` to the k."""
    scale = common_denominator(circuit)
    steps = {
        k: [(fmpz(weight * (scale // circuit.denominators[k])), i) for weight, i, _ in circuit.terms[k]]
        for k in circuit.of_kind(Kind.STEP)
    }
    products = convolutions(circuit, (Kind.BOTH, Kind.THEN), fmpz_poly, fmpz, last)
    sums, zero = circuit.of_kind(Kind.EITHER), fmpz(0)
    now = [fmpz(1)] + [zero] * (len(circuit) - 1)
    for _ in range(last):
        now = _from_the_past(now, steps, products, zero)
        for k in sums:
            now[k] = sum([now[i] for _, i, _ in circuit.terms[k]], zero)
        for k, values in products.series.items():
            values.append(now[k])
        yield now[circuit.root]


def time_series(
    circuit: Circuit, number: Callable[[Scalar], Scalar], polynomial: Callable[[list[Scalar]], Polynomial]
) -> Iterator[list[Scalar]]:
    """For k = 1, 2, …: the probability that each gate has time k, in rationals or in balls.

    Nothing is subtracted, so that even the smallest probability keeps its relative accuracy.
    """
    steps = {
        k: [(number(weight) / circuit.denominators[k], i) for weight, i, _ in circuit.terms[k]]
        for k in circuit.of_kind(Kind.STEP)
    }
    products = convolutions(circuit, (Kind.THEN,), polynomial, number)
    others, pairs, zero = circuit.of_kind(Kind.EITHER, Kind.BOTH), circuit.side_by_side, number(0)
    sooner = {k: zero for pair in pairs.values() for k in pair}
    now = [number(1)] + [zero] * (len(circuit) - 1)
    while True:
        now = _from_the_past(now, steps, products, zero)
        for k in others:
            if k in pairs:
                i, j = pairs[k]
                now[k] = now[i] * (sooner[j] + now[j]) + sooner[i] * now[j]
            else:
                now[k] = sum([now[i] for _, i, _ in circuit.terms[k]], zero)
        for k, values in products.series.items():
            values.append(now[k])
        sooner = {k: total + now[k] for k, total in sooner.items()}
        yield now


def exact_time_series(circuit: Circuit) -> Iterator[list[fmpq]]:
    """`time_series` while its fractions are short. Where two runs race, the length soon doubles."""
    spent = 0
    for chances in time_series(circuit, fmpq, fmpq_poly):
        lengths = [chance.height_bits() for chance in chances if chance]
        spent += sum(lengths)
        if spent > _MOST_EXACT_BITS or max(lengths, default=0) > SHORT_BITS:
            return
        yield chances


def convolutions(
    circuit: Circuit,
    kinds: tuple[Kind, ...],
    polynomial: Callable[[list[Scalar]], Polynomial],
    number: Callable[[Scalar], Scalar],
    last: int | None = None,
) -> Convolutions:
    sums = {k: [(i, j) for _, i, j in circuit.terms[k]] for k in circuit.of_kind(*kinds)}
    assert all(ONE not in pair for pairs in sums.values() for pair in pairs)
    return Convolutions(sums, polynomial, number, last)


def _from_the_past(
    before: list[Scalar], steps: dict[int, list[tuple[Scalar, int]]], products: Convolutions, zero: Scalar
) -> list[Scalar]:
    """The next coefficient of the gates that read only earlier ones."""
    checkpoint()
    now = [zero] * len(before)
    for k, terms in steps.items():
        now[k] = sum([weight * before[i] for weight, i in terms], zero)
    for k, value in products.next().items():
        now[k] = value
    return now
