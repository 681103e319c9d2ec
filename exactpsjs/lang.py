"""What programs import. The compiler gives these functions their exact meaning; here they sample.

So a program also runs as plain Python, with the `random` module as its source: `random.seed` repeats a run.
That is a simulation only. In it `/` and decimals are floats, and `parallel` runs its calls one by one.
"""

import math
import random
import sys
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, TypeVar, TypeVarTuple

from .errors import InputError

__all__ = ["binomial", "choice", "flip", "observe", "parallel", "param", "query", "tick", "uniform"]

_Value = TypeVar("_Value")
_Results = TypeVarTuple("_Results")
# How far rounding may take a float probability from where it belongs.
_ROUNDING = 1e-9


def flip(p: float | Fraction) -> bool:
    """True with probability `p`.

    >>> flip(1), flip(0)
    (True, False)
    """
    return random.random() < _probability(p)


def uniform(a: int, b: int) -> int:
    """A whole number from `a` to `b`, both included, each as likely as any other.

    >>> uniform(1, 6) in (1, 2, 3, 4, 5, 6)
    True
    """
    if _whole(a) > _whole(b):
        raise InputError(f"there is no number from {a} up to {b}")
    return random.randint(int(a), int(b))


def binomial(n: int, p: float | Fraction) -> int:
    """The number of successes in `n` independent trials that each succeed with probability `p`.

    >>> binomial(3, 1)
    3
    """
    if _whole(n) < 0:
        raise InputError(f"the number of trials, {n}, is negative")
    chance = _probability(p)
    return sum(random.random() < chance for _ in range(int(n)))


def choice(probabilities: Mapping[_Value, float | Fraction]) -> _Value:
    """One of the keys, with the probability that it maps to. These must sum to 1.

    >>> choice({"heads": 1, "tails": 0})
    'heads'
    """
    weights = [_probability(p) for p in probabilities.values()]
    if abs(math.fsum(weights) - 1) > _ROUNDING:
        raise InputError(f"the probabilities sum to {math.fsum(weights)}, not 1")
    return random.choices(list(probabilities), weights)[0]


def parallel(*results: *_Results) -> tuple[*_Results]:
    """The results of calls that the model runs side by side.

    >>> parallel(abs(-1), abs(2))
    (1, 2)

    In a program, each argument must be a call of one of its own functions.
    """
    return results


def tick(cost: float | Fraction = 0, /, **named: float | Fraction) -> None:
    """Adds to the model's `cost`, or to named costs. A simulation only checks that none is negative.

    >>> tick(1)
    >>> tick(energy=2, messages=1)
    """
    for amount in (cost, *named.values()):
        if amount < 0:
            raise InputError(f"the cost {amount} is negative")


def observe(test: object) -> None:
    """Rejects the attempt unless the test holds: the nearest `query`, or else the whole run, starts again.

    >>> observe(1 < 2)

    Python cannot start a call again, so in a simulation a failed test raises an `InputError`.
    """
    if not test:
        raise InputError("an observation failed; a simulation must discard this run and start another")


def query(result: _Value) -> _Value:
    """The result of a call that its own observations restart.

    >>> query(abs(-1))
    1

    In a program, the argument must be a call of one of its own functions.
    """
    return result


def param(default: str | float | Fraction, /) -> Any:
    """A number that `--set`, `sweep` and `threshold` can change. In a simulation it keeps its default.

    >>> param("1/3"), param(4)
    (Fraction(1, 3), 4)

    Write `NAME = param(…)` at the top of the file. A string may use the parameters above it.
    """
    from .model.expressions import evaluate

    if isinstance(default, str):
        names = sys._getframe(1).f_globals
        known = {name: Fraction(value) for name, value in names.items() if type(value) in (int, Fraction)}
        number = evaluate(default, known)
    else:
        number = Fraction(repr(default) if isinstance(default, float) else default)
    return number.numerator if number.denominator == 1 else number


def _probability(p: float | Fraction) -> float:
    if not -_ROUNDING <= p <= 1 + _ROUNDING:
        raise InputError(f"the probability {p} is outside [0, 1]")
    return min(max(float(p), 0.0), 1.0)


def _whole(number: float) -> int:
    if number != int(number):
        raise InputError(f"{number} is not a whole number")
    return int(number)
