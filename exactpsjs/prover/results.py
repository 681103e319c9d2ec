"""What `decide`, `value` and `check` return."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ..display.notebook import text_html
from ..display.numbers import interval_text, polynomial_text, value_text
from ..errors import UndecidedError, shorten
from ..limits import DEFAULT_DIGITS
from ..rationals import Extended, decimal_text, integer_text, number_text
from .certificate import Certificate

_LONGEST_FRACTION, _LONGEST_REPR = 200, 120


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

    def __repr__(self) -> str:
        return f"<Answer: {shorten(str(self).splitlines()[0], _LONGEST_REPR)}>"

    def _repr_html_(self) -> str:
        return text_html(str(self), self.notes)

    def __str__(self) -> str:
        if self.verdict is None:
            reached = f"the value is in {interval_text(self.lower, self.upper)}"
            return "\n  ".join([f"undecided: {self.query}", reached, *self.notes])
        return f"{str(self.verdict).lower()}: {self.query}\n  certified by: {self.method}"

    def _json(self) -> dict[str, object]:
        bounds = {"lower": decimal_text(self.lower), "upper": decimal_text(self.upper)}
        return {"query": self.query, "verdict": self.verdict, "method": self.method, **bounds}


@dataclass(frozen=True)
class Value:
    """What `value` found: `lower <= quantity <= upper`, each a Fraction or `math.inf`.

    `rational` is the value if it is known to be a fraction. `minimal_polynomial` lists integer coefficients
    from the constant term up, and the value is its only root in the enclosure. `complete` is False if the
    limits ended the work before the digits asked for were reached. Otherwise `float(value)` works.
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
    # How `str` shows it: to these digits, and with the whole of a long fraction.
    digits: int = field(default=DEFAULT_DIGITS, repr=False, compare=False)
    in_full: bool = field(default=False, repr=False, compare=False)

    def __float__(self) -> float:
        if not self.complete:
            raise UndecidedError(f"{self._brief} is all that is proved; use its lower and upper")
        return float((self.lower + self.upper) / 2)

    @property
    def _brief(self) -> str:
        return f"{self.quantity} {value_text(self.lower, self.upper, min(self.digits, DEFAULT_DIGITS), 40)}"

    @property
    def _only_finiteness_is_certified(self) -> bool:
        claims = self.certificate["claims"] if self.certificate else [""]
        return self.lower != math.inf and all(claim.endswith(" inf") for claim in claims)

    def __repr__(self) -> str:
        return f"<Value: {'undecided: ' * (not self.complete)}{shorten(self._brief, _LONGEST_REPR)}>"

    def _repr_html_(self) -> str:
        return text_html(str(self), self.notes)

    def __str__(self) -> str:
        if not self.complete:
            return "\n  ".join(
                [f"undecided: {self.quantity} is in {interval_text(self.lower, self.upper)}", *self.notes]
            )
        lines = [f"{self.quantity} {value_text(self.lower, self.upper, self.digits, _LONGEST_FRACTION)}"]
        if self.rational is not None and len(fraction := number_text(self.rational)) > _LONGEST_FRACTION:
            length = f"a fraction of {len(fraction):,} characters, which --exact prints"
            lines.append(f"exactly {fraction if self.in_full else length}")
        elif self.rational is None and self.minimal_polynomial is not None:
            from ..numeric.symbolic import radicals

            polynomial = polynomial_text(self.minimal_polynomial)
            lines.append(f"the only root of {polynomial} in {interval_text(self.lower, self.upper)}")
            if (closed := radicals(self.minimal_polynomial, self.lower, self.upper)) is not None:
                lines.append(f"in radicals: {closed}")
        lines.append(f"{'finiteness ' * self._only_finiteness_is_certified}certified by: {self.method}")
        return "\n  ".join(lines)

    def _json(self) -> dict[str, object]:
        spell = number_text if self.lower == self.upper else decimal_text
        polynomial = self.minimal_polynomial
        return {
            "quantity": self.quantity,
            "lower": spell(self.lower),
            "upper": spell(self.upper),
            "rational": None if self.rational is None else number_text(self.rational),
            "minimal_polynomial": None if polynomial is None else [integer_text(c) for c in polynomial],
            "complete": self.complete,
            "method": self.method,
            "notes": list(self.notes),
        }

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

    def __repr__(self) -> str:
        claims, reason = (shorten(repr(part), _LONGEST_REPR) for part in (self.claims, self.reason))
        return f"Check(valid={self.valid}, claims={claims}, reason={reason})"

    def _repr_html_(self) -> str:
        return text_html(str(self))

    def __str__(self) -> str:
        return "\n  ".join(["valid", *self.claims]) if self.valid else f"invalid: {self.reason}"
