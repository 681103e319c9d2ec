"""The exact distributions of the draws."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from itertools import permutations
from math import lcm
from typing import NamedTuple

from ..errors import InputError, LimitError
from ..rationals import MAX_NUMBER_BITS, too_long, within_limit
from .limits import MAX_OUTCOMES
from .operations import ADD, SUBTRACT, number, whole, whole_or_formula
from .symbolic import Formula
from .values import FALSE, ROWS, TRUE, Dict, Value, brief, holds_list, lifted, parts_of, plain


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
    """Collects the probabilities of draws and the costs of ticks, in the order in which they are met."""
    token = _heard.set(chances := list[Fraction]())
    try:
        yield chances
    finally:
        _heard.reset(token)


def announced(amount: Fraction) -> Fraction:
    if (heard := _heard.get()) is not None:
        heard.append(amount)
    return amount


def _probability(value: Value) -> Fraction:
    chance = announced(number(value, "a probability"))
    if not 0 <= chance <= 1:
        raise InputError(f"the probability {brief(value)} is outside [0, 1]")
    return chance


def _flip(chance: Value) -> Distribution:
    heads, total = _probability(chance).as_integer_ratio()
    return Distribution(total, [side for side in ((TRUE, heads), (FALSE, total - heads)) if side[1]])


def _uniform(first: Value, last: Value) -> Distribution:
    if Formula in (type(first), type(last)):
        base = whole_or_formula(first, "an end of uniform")
        count, offsets = _uniform(0, whole(SUBTRACT.apply(last, base), "an end of uniform"))
        return Distribution(count, [(ADD.apply(base, offset), 1) for offset, _ in offsets])
    low, high = whole(first, "an end of uniform"), whole(last, "an end of uniform")
    if low > high:
        raise InputError(f"there is no number from {brief(low)} up to {brief(high)}")
    if (high - low + 1) * (1 + max(-low, high).bit_length() // 64) > MAX_OUTCOMES:
        raise _too_many_outcomes()
    return Distribution(high - low + 1, [(value, 1) for value in range(low, high + 1)])


def _too_many_outcomes() -> LimitError:
    return LimitError(f"a draw is past the limit of {MAX_OUTCOMES:,} outcomes")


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
    keys = entries[::2]
    has_formulas = any(type(part) is Formula for part in parts_of(keys))
    for value, chance in zip(keys, entries[1::2]):
        if holds_list(value) or any(type(part) is Dict for part in parts_of(value)):
            raise InputError(f"{brief(value)} cannot be a key of a dictionary")
        key = list(map(plain, keys)).index(plain(value)) if has_formulas else plain(value)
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


def _randrange(start: Value, stop: Value, step: Value) -> Distribution:
    stride = whole(step, "the step of randrange")
    if stride == 0 or (stop is None and stride != 1):
        raise InputError(f"randrange cannot take the step {stride} here")
    start, stop = (0, start) if stop is None else (whole_or_formula(start, "an end of randrange"), stop)
    offsets = range(0, whole(SUBTRACT.apply(stop, start), "an end of randrange"), stride)
    if not offsets:
        raise InputError("the range of randrange is empty")
    if offsets[MAX_OUTCOMES:]:
        raise _too_many_outcomes()
    return Distribution(len(offsets), [(ADD.apply(start, offset), 1) for offset in offsets])


def _bits(count: Value) -> Distribution:
    if (bits := whole(count, "the number of bits")) < 0:
        raise InputError(f"the number of bits, {brief(bits)}, is negative")
    return _uniform(0, 2 ** min(bits, MAX_OUTCOMES.bit_length()) - 1)


def _position(count: int, weights: Value) -> Distribution:
    if count == 0:
        raise InputError("there is nothing to choose from")
    if weights is None:
        return _uniform(0, count - 1)
    if type(weights) not in ROWS or len(weights) != count:
        raise InputError(f"{brief(weights)} is not a list of {count} weights")
    sizes = [number(weight, "a weight") for weight in weights]
    if min(sizes) < 0 or not any(sizes):
        raise InputError(f"the weights {brief(weights)} must be at least 0, and not all 0")
    total = within_limit(sum(sizes, Fraction(0)))
    return _choice(tuple([part for at, size in enumerate(sizes) for part in (at, lifted(size / total))]))


def _arrangement(count: int, taken: Value) -> Distribution:
    if not 0 <= (size := whole(taken, "the size of a sample")) <= count:
        raise InputError(f"there is no sample of {brief(size)} among {count} items")
    total = 1
    for factor in range(count, count - size, -1):
        if (total := total * factor) > MAX_OUTCOMES:
            raise _too_many_outcomes()
    return Distribution(total, [(order, 1) for order in permutations(range(count), size)])


def _below(interval: tuple[Value, Value], bound: Value) -> Distribution:
    """Whether a point that is uniform in the interval lies below the bound, and the interval that is left."""
    low, high = (number(end, "") for end in interval)
    cut = min(max(number(bound, "what a continuous draw is compared with"), low), high)
    rest = {TRUE: (lifted(low), lifted(cut)), FALSE: (lifted(cut), lifted(high))}
    total, sides = _flip(lifted((cut - low) / (high - low)))
    return Distribution(total, [((side, rest[side]), weight) for side, weight in sides])


POSITION = Sampler(("count", "weights"), _position)
ARRANGEMENT = Sampler(("count", "taken"), _arrangement)
BELOW = Sampler(("interval", "bound"), _below)
NUMBERS_OF_RANDOM = {
    "randint": Sampler(("a", "b"), _uniform),
    "randrange": Sampler(("start", "stop", "step"), _randrange),
    "getrandbits": Sampler(("k",), _bits),
}
SAMPLERS = {
    "flip": Sampler(("p",), _flip),
    "uniform": Sampler(("a", "b"), _uniform),
    "binomial": Sampler(("n", "p"), _binomial),
    "choice": Sampler(("probabilities",), _choice),
}
