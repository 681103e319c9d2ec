"""The exact distributions of `flip`, `uniform`, `binomial` and `choice`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from ..errors import InputError, LimitError
from ..rationals import MAX_NUMBER_BITS, too_long, within_limit
from .limits import MAX_OUTCOMES
from .operations import number, whole
from .values import FALSE, TRUE, Value, brief, plain


class Distribution(NamedTuple):
    """Values with positive weights that sum to `denominator`."""

    denominator: int
    outcomes: list[tuple[Value, int]]


class Sampler(NamedTuple):
    parameters: tuple[str, ...]
    distribution: Callable[..., Distribution]


_heard: ContextVar[list[Fraction] | None] = ContextVar("heard", default=None)


@contextmanager
def listening() -> Iterator[list[Fraction]]:
    """Collects the probabilities that draws are given, in the order in which the compiler meets them."""
    token = _heard.set(chances := list[Fraction]())
    try:
        yield chances
    finally:
        _heard.reset(token)


def _probability(value: Value) -> Fraction:
    chance = number(value, "a probability")
    if (heard := _heard.get()) is not None:
        heard.append(chance)
    if not 0 <= chance <= 1:
        raise InputError(f"the probability {brief(value)} is outside [0, 1]")
    return chance


def _flip(chance: Value) -> Distribution:
    heads, total = _probability(chance).as_integer_ratio()
    return Distribution(total, [side for side in ((TRUE, heads), (FALSE, total - heads)) if side[1]])


def _uniform(first: Value, last: Value) -> Distribution:
    low, high = whole(first, "an end of uniform"), whole(last, "an end of uniform")
    if low > high:
        raise InputError(f"there is no number from {brief(low)} up to {brief(high)}")
    if (high - low + 1) * (1 + max(-low, high).bit_length() // 64) > MAX_OUTCOMES:
        raise LimitError(f"a draw is past the limit of {MAX_OUTCOMES:,} outcomes")
    return Distribution(high - low + 1, [(value, 1) for value in range(low, high + 1)])


def _binomial(count: Value, chance: Value) -> Distribution:
    trials = whole(count, "the number of trials")
    heads, total = _probability(chance).as_integer_ratio()
    if trials < 0:
        raise InputError(f"the number of trials, {brief(trials)}, is negative")
    if total == 1:
        return Distribution(1, [(trials * heads, 1)])
    if trials * (total.bit_length() - 1) > MAX_NUMBER_BITS or (total**trials).bit_length() > MAX_NUMBER_BITS:
        raise too_long()
    tails = total - heads
    weights = [tails**trials]
    for successes in range(trials):
        weights.append(weights[-1] * (heads * (trials - successes)) // (tails * (successes + 1)))
    return Distribution(total**trials, list(enumerate(weights)))


def _choice(entries: tuple[Value, ...]) -> Distribution:
    """`entries` alternates values and probabilities."""
    # As in Python's dictionaries, equal keys are one key: the first, with the last one's probability.
    table: dict[object, tuple[Value, Value]] = {}
    repeated = ""
    for value, chance in zip(entries[::2], entries[1::2]):
        key = plain(value)
        if key in table:
            repeated = f"; the key {brief(value)} is repeated, and a dictionary keeps only its last entry"
        table[key] = (table[key][0] if key in table else value, chance)
    chances = [(value, _probability(chance)) for value, chance in table.values()]
    total, scale = Fraction(0), 1
    for _, share in chances:
        total, scale = within_limit(total + share), lcm(scale, share.denominator)
        within_limit(Fraction(scale))
    if total != 1:
        raise InputError(f"the probabilities sum to {brief(total)}, not 1{repeated}")
    return Distribution(scale, [(value, int(share * scale)) for value, share in chances if share])


SAMPLERS = {
    "flip": Sampler(("p",), _flip),
    "uniform": Sampler(("a", "b"), _uniform),
    "binomial": Sampler(("n", "p"), _binomial),
    "choice": Sampler(("probabilities",), _choice),
}
