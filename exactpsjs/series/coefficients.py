"""The probabilities of cost 0, 1, … and of time 1, 2, … for every gate of a circuit."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
from itertools import repeat

from flint import fmpq, fmpq_poly

from ..clock import checkpoint
from ..numeric.elimination import Scalar
from .circuit import Circuit, Kind
from .convolution import Convolutions, Polynomial
from .linear import LinearSystem

# A fraction is short up to about 1,000 digits. All fractions of one computation get about 5 million.
SHORT_BITS = 3322
_MOST_EXACT_BITS = 2**24


def cost_series(
    circuit: Circuit,
    first: list[Scalar],
    number: Callable[[Scalar], Scalar],
    polynomial: Callable[[list[Scalar]], Polynomial],
    last: int,
    scale: int = 1,
) -> Iterator[list[Scalar]]:
    """For k = 0…`last`: the probability that each gate has cost k, times `scale^k`. `first` is that for 0.

    A run may pay all of k in one part, and nothing in the rest. So each k solves one linear system, whose
    matrix is the same for all k. It has ρ < 1 on the gates that can pay, and the others have only the cost 0.
    """
    yield first
    paying, zeros = circuit.paying_gates(), [number(0)] * len(circuit)
    payments, pairs, rows = defaultdict(list), defaultdict(list), defaultdict[int, dict[int, Scalar]](dict)
    for k in paying:
        gate = circuit.gates[k]
        for (weight, i, j), amount in zip(gate.terms, map(int, gate.amounts) if gate.amounts else repeat(0)):
            if amount > last:
                continue
            chance = number(weight * scale**amount) / gate.denominator
            if amount:
                payments[k].append((chance, -amount, i))
                continue
            if i in paying and j in paying:
                pairs[k].append((i, j))
            for payer, other in ((i, j), (j, i)):
                if payer in paying and not first[other] == 0:  # noqa: SIM201 (a ball may be neither)
                    rows[k][payer] = chance * first[other] + rows[k].get(payer, 0)
    system, products = LinearSystem(rows), Convolutions(pairs, polynomial, number, last)
    depth = max((-back for terms in payments.values() for _, back, _ in terms), default=1)
    past = deque([zeros] * (depth - 1) + [first], depth)
    for _ in range(last):
        checkpoint()
        now = list(zeros)
        for k, terms in payments.items():
            now[k] = sum([chance * past[back][i] for chance, back, i in terms], zeros[k])
        for k, value in products.next().items():
            now[k] = value
        system.solve(now)
        for k, values in products.series.items():
            values.append(now[k])
        past.append(now)
        yield now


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
    products = sequels(circuit, polynomial, number)
    others, pairs, zero = circuit.of_kind(Kind.EITHER, Kind.BOTH), circuit.side_by_side, number(0)
    sooner = {k: zero for pair in pairs.values() for k in pair}
    now = [number(1)] + [zero] * (len(circuit) - 1)
    while True:
        checkpoint()
        before, now = now, [zero] * len(circuit)
        for k, terms in steps.items():
            now[k] = sum([weight * before[i] for weight, i in terms], zero)
        for k, value in products.next().items():
            now[k] = value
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


def while_short(series: Iterable[list[fmpq]], patience: int = 1) -> Iterator[list[fmpq]]:
    """Until the fractions are `patience` times longer than short ones."""
    spent = 0
    for chances in series:
        lengths = [chance.height_bits() for chance in chances if chance]
        spent += sum(lengths)
        if spent > _MOST_EXACT_BITS * patience or max(lengths, default=0) > SHORT_BITS * patience:
            return
        yield chances


def exact_time_series(circuit: Circuit) -> Iterator[list[fmpq]]:
    """`time_series` while its fractions are short. Where two runs race, the length soon doubles."""
    return while_short(time_series(circuit, fmpq, fmpq_poly))


def sequels(
    circuit: Circuit, polynomial: Callable[[list[Scalar]], Polynomial], number: Callable[[Scalar], Scalar]
) -> Convolutions:
    """The times of the THEN gates."""
    sums = {k: [(i, j) for _, i, j in circuit.terms[k]] for k in circuit.of_kind(Kind.THEN)}
    return Convolutions(sums, polynomial, number)
