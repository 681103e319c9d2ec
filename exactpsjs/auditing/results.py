"""What an audit finds."""

from dataclasses import dataclass, field
from fractions import Fraction

from ..prover.certificate import Certificate
from ..prover.results import Value

VERDICTS = ("right", "wrong", "undecided", "bad")


@dataclass(frozen=True)
class AuditRow:
    """A row of the table, with its cells as written and its `verdict`: right, wrong, undecided or bad.

    `reason` says why a row is not right. `truth` is what is proved of the quantity, and `error` a lower
    bound on `|value - truth| / truth` where that is finite. `certificate` refutes a wrong row; a finite
    expected time has none.
    """

    line: int
    model: str
    quantity: str
    value: str
    options: str
    verdict: str
    reason: str | None = None
    warning: str | None = None
    notes: tuple[str, ...] = ()
    truth: Value | None = field(default=None, repr=False)
    error: Fraction | None = field(default=None, repr=False)
    certificate: Certificate | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Audit:
    """What `audit` found. It is true just when all its `rows` are right."""

    rows: tuple[AuditRow, ...]
    tolerance: Fraction

    @property
    def counts(self) -> dict[str, int]:
        """The number of rows with each verdict."""
        return {verdict: sum(row.verdict == verdict for row in self.rows) for verdict in VERDICTS}

    def __bool__(self) -> bool:
        return all(row.verdict == "right" for row in self.rows)
