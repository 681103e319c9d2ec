"""`distribution`: the probability of each amount of work or time."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from fractions import Fraction
from itertools import islice

from flint import arb, arb_poly, fmpq, fmpz

from ..checker.equations import ONE
from ..clock import checkpoint, progress, share_of_time, time_limit
from ..errors import InputError, LimitError, OutOfTimeError, expect, shorten, suggestion
from ..limits import DEFAULT_DIGITS, DEFAULT_TIMEOUT, MAX_VALUE_DIGITS
from ..model.core import Model
from ..model.quantities import KINDS, TERM, Quantity
from ..model.queries import read_quantity, refusal
from ..numeric.balls import BITS_PER_DIGIT, log2, precision, to_fmpq
from ..prover.valuation import check_digits, evaluate
from ..series.circuit import Circuit, Kind, smallest_circuit
from ..series.coefficients import SHORT_BITS, common_denominator, exact_time_series, time_series, work_series
from .results import Distribution, Entry
from .rounding import decimal_bounds, exact_fraction

MEASURES = [name for name, kind in KINDS.items() if kind.unit]
MAX_UP_TO = 100_000
MAX_WORK_BITS = 4 * 10**9
# The result is also held as Fractions and as text, which take as much room as this many series.
_RESULT_SIZE = 8
_SPARE_BITS = 128
# A probability below 2 to this power is reported as negligible, whatever its accuracy.
_NEGLIGIBLE_BITS = -3400
_BALL_ARITHMETIC = "the probabilities that are not exact rest on ball arithmetic, and have no certificate"

Chance = fmpq | arb


def distribution(
    model: Model,
    measure: str,
    up_to: int,
    *,
    ends_in: str | None = None,
    digits: int = DEFAULT_DIGITS,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Distribution:
    """The probability that a run terminates with `work` or `time` k, for k = 0…`up_to`.

    >>> import exactpsjs
    >>> found = distribution(exactpsjs.load("example:binary"), "work", 5)
    >>> [str(entry.lower) for entry in found.entries]
    ['0', '1/2', '0', '1/8', '0', '1/16']

    Work is exact. Time is exact while its fractions are short, and after that enclosed to `digits` digits.
    Raises UndecidedError if the time runs out.
    """
    expect(model, Model, "the model")
    _check(measure, up_to)
    check_digits(digits)
    if reason := refusal(model, Quantity(measure)):
        raise InputError(reason)
    with time_limit(timeout):
        ending = TERM if ends_in is None else _ending(str(ends_in), model)
        circuit = smallest_circuit(model, ending.exit)
        chances: list[Chance] = [fmpq(int(circuit is not None and circuit.root == ONE))]
        if circuit is not None:
            count = int(min(up_to, circuit.longest_runs(measure)[circuit.root]))
            chances += _work(circuit, count) if measure == "work" else _time(circuit, count, digits)
        chances += [fmpq(0)] * (up_to + 1 - len(chances))
        lost_digits = math.ceil(_bits_lost_in_tails(chances) / BITS_PER_DIGIT)
        tails = _tails(_total(model, ending, digits + lost_digits + 10), chances, digits)
        entries = [
            Entry(k, *_bounds(c, digits), *_bounds(t, digits)) for k, (c, t) in enumerate(zip(chances, tails))
        ]
        notes = () if all(isinstance(tail, fmpq) for tail in tails) else (_BALL_ARITHMETIC,)
        return Distribution(measure, ending.exit_text, tuple(entries), notes, digits)


def _check(measure: str, up_to: int) -> None:
    if measure not in MEASURES:
        hint = suggestion(str(measure), MEASURES)
        raise InputError(f"the measure must be work or time, not {shorten(repr(measure))}{hint}")
    if type(up_to) is not int or up_to < 0:
        raise InputError(f"the greatest k must be a whole number from 0 up, not {shorten(repr(up_to))}")
    if up_to > MAX_UP_TO:
        raise LimitError(f"the greatest k is past the limit of {MAX_UP_TO:,}")


def _ending(state: str, model: Model) -> Quantity:
    if state.strip() in ("", "*"):
        raise InputError(f"{state!r} is not a state; to count every run that terminates, name none")
    try:
        return read_quantity(f"term({state})", model)
    except InputError as error:
        raise InputError(error.message) from None


def _work(circuit: Circuit, count: int) -> Iterator[fmpq]:
    scale, denominator = common_denominator(circuit), fmpz(1)
    factors = {
        f for k in circuit.of_kind(Kind.BOTH, Kind.THEN) for term in circuit.terms[k] for f in term[1:]
    }
    most = int(math.sqrt(2 * MAX_WORK_BITS / (len(factors) + _RESULT_SIZE) / max(math.log2(scale), 1e-9)))
    if count > most:
        raise LimitError(
            f"the exact fractions would be past the limit of {MAX_WORK_BITS:,} bits; "
            f"for this model, k can go up to {most:,}"
        )
    for k, numerator in enumerate(work_series(circuit, count), 1):
        progress(f"work {k:,} of {count:,}")
        denominator *= scale
        yield fmpq(numerator, denominator)


def _time(circuit: Circuit, count: int, digits: int) -> list[Chance]:
    exact: list[Chance] = [chances[circuit.root] for chances in islice(exact_time_series(circuit), count)]
    if len(exact) == count:
        return exact
    goal = (digits + 2) * BITS_PER_DIGIT
    balls = _time_balls(circuit, count, goal)
    if (lost := _bits_lost_in_tails(balls)) > _SPARE_BITS * 3 / 4:
        noticeable = max(k for k, ball in enumerate(balls, 1) if k == 1 or _size(ball) > _NEGLIGIBLE_BITS)
        with suppress(OutOfTimeError), _half_of_the_time():
            balls[:noticeable] = _time_balls(circuit, noticeable, goal + lost)
    return [*exact, *balls[len(exact) :]]


def _time_balls(circuit: Circuit, count: int, goal: float) -> list[arb]:
    """The probabilities of time 1…`count`, each to `goal` bits unless it is negligible."""
    bits = goal + _SPARE_BITS
    while True:
        balls = []
        with precision(bits):
            for k, chances in enumerate(islice(time_series(circuit, arb, arb_poly), count), 1):
                progress(f"time {k:,} of {count:,}")
                balls.append(chances[circuit.root])
        if all(ball.rel_accuracy_bits() >= goal or _size(ball) < _NEGLIGIBLE_BITS for ball in balls):
            return balls
        bits *= 2


def _size(chance: Chance) -> float:
    return log2(arb(chance).abs_upper())


def _bits_lost_in_tails(chances: Sequence[Chance]) -> float:
    """A tail is a difference of numbers near 1, and about as small as the probabilities just before it."""
    least = min((size for size in map(_size, chances) if size > -math.inf), default=0)
    return -max(least, _NEGLIGIBLE_BITS)


def _half_of_the_time() -> AbstractContextManager[None]:
    """For what only makes the tails tighter."""
    return share_of_time(1 / 2)


def _total(model: Model, ending: Quantity, digits: int) -> tuple[Fraction, Fraction]:
    """Bounds on the probability of the runs that the tails count."""
    if ending.exit is None:
        return Fraction(1), Fraction(1)
    with _half_of_the_time():
        found = evaluate(model, ending, min(digits, MAX_VALUE_DIGITS), exact=False)
    return Fraction(found.lower), Fraction(found.upper)


def _tails(total: tuple[Fraction, Fraction], chances: Iterable[Chance], digits: int) -> list[Chance]:
    """Exact while that is short, and balls after that."""
    lower, upper = map(to_fmpq, total)
    tails = []
    with precision(digits * BITS_PER_DIGIT - _NEGLIGIBLE_BITS + _SPARE_BITS):
        rest: Chance = lower if lower == upper else arb(lower).union(arb(upper))
        for chance in chances:
            rest = rest - chance
            if isinstance(rest, fmpq) and rest.height_bits() > SHORT_BITS:
                rest = arb(rest)
            tails.append(rest)
    return tails


def _bounds(chance: Chance, digits: int) -> tuple[Fraction, Fraction]:
    checkpoint()
    if isinstance(chance, arb):
        return decimal_bounds(chance, digits + 2)
    exact = exact_fraction(chance)
    return exact, exact
