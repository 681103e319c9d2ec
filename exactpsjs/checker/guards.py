"""The one guard that every check goes through, and every resource limit."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

MAX_BYTES = 512 * 2**20
MAX_DEPTH = 200  # of a right side
MAX_DIGITS = 200_000  # of a number
MAX_VECTOR_BITS = 2**33  # of a vector, over its common denominator
MAX_DEGREE = 128  # of a polynomial
MAX_POWER_BITS = 2**26  # of the degree squared times the bits of a coefficient or of an end of an interval
MAX_PRODUCTS = 300_000_000  # of a step on time, as `times.products` counts them
MAX_STEPS = 100_000
MAX_TERMS = 20_000_000  # of the equations

Kind = TypeVar("Kind")


class Rejected(Exception):
    """The certificate does not prove its claims."""


class Unreadable(Rejected):
    """The input is not a certificate of a known version."""


class PastLimit(Unreadable):
    """The certificate is past one of the limits above."""


def ensure(condition: object, message: str, failure: type[Rejected] = Rejected) -> None:
    if not condition:
        raise failure(message)


def within(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise PastLimit(f"past the checker's limit of {limit:,} {what}")


def typed(value: Any, kind: type[Kind], what: str) -> Kind:
    if type(value) is not kind:
        raise Rejected(f"{what} must be of type {kind.__name__}")
    return value


def fields(value: Any, what: str, *keys: str, optional: Iterable[str] = ()) -> list[Any]:
    """The members of a JSON object that has exactly these keys, and perhaps the optional ones."""
    present = typed(value, dict, what).keys() - optional
    ensure(present == set(keys), f"{what} must have the keys {', '.join(keys)}")
    return [value[key] for key in keys]


@contextmanager
def located(place: str) -> Iterator[None]:
    try:
        yield
    except Rejected as rejection:
        raise type(rejection)(f"{place}: {rejection}") from None
