"""What `decide`, `value` and `check` return."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ..errors import UndecidedError
from ..rationals import Extended
from .certificate import Certificate


@dataclass(frozen=True)
class Answer:
    """What `decide` found. `bool(answer)` is the verdict, and raises UndecidedError when that is None.

    The certificate proves the query if it is true, and its negation if it is false. `lower` and `upper`
    are the bounds on the quantity that were reached on the way.
    """

    query: str
    verdict: bool | None
    method: str
    lower: Extended = field(repr=False)
    upper: Extended = field(repr=False)
    notes: tuple[str, ...] = ()
    certificate: Certificate | None = field(default=None, repr=False)

    def __bool__(self) -> bool:
        if self.verdict is None:
            raise UndecidedError(f"{self.query} is undecided: {'; '.join(self.notes)}")
        return self.verdict


@dataclass(frozen=True)
class Value:
    """What `value` found: `lower <= quantity <= upper`, each a Fraction or `math.inf`.

    `rational` is the value if it is known to be a fraction. `minimal_polynomial` lists integer coefficients
    from the constant term up, and the value is its only root in the enclosure. `complete` is False if the
    limits ended the work before the digits asked for were reached.
    """

    quantity: str
    lower: Extended
    upper: Extended
    rational: Fraction | None = None
    minimal_polynomial: tuple[int, ...] | None = None
    complete: bool = True
    method: str = ""
    notes: tuple[str, ...] = ()
    certificate: Certificate | None = field(default=None, repr=False)

    def to_sympy(self) -> Any:
        """The exact value: a Rational, `oo`, radicals where they are short, and else a `CRootOf`."""
        from ..numeric.symbolic import sympy_value

        if self.lower != math.inf and self.minimal_polynomial is None:
            raise UndecidedError(f"only an enclosure of {self.quantity} is known; try exact=True")
        return sympy_value(self.minimal_polynomial, self.lower, self.upper)


@dataclass(frozen=True)
class Check:
    """What `check` found. It is true just when `valid` is. `claims` is empty unless they are all proved."""

    valid: bool
    claims: tuple[str, ...] = ()
    reason: str | None = None

    def __bool__(self) -> bool:
        return self.valid
