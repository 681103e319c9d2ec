"""What an audit finds."""

from dataclasses import dataclass, field
from fractions import Fraction

from ..display.notebook import table_html, text_html
from ..display.numbers import value_text
from ..errors import printable, shorten
from ..prover.certificate import Certificate
from ..prover.results import Value
from ..rationals import decimal_text, magnitude, rounded, short_text

VERDICTS = ("right", "wrong", "undecided", "bad")
BY_ENCLOSURE = "judged by an enclosure in ball arithmetic, which has no certificate"
_DIGITS, _LONGEST_FRACTION, _LONGEST_CELL = 15, 60, 80


@dataclass(frozen=True)
class AuditRow:
    """A row of the table, with its cells as written and its `verdict`: right, wrong, undecided or bad.

    `reason` says why a row is not right. `truth` is what is proved of the quantity, and `error` a lower
    bound on `|value - truth| / |truth|` where that is finite. `certificate` refutes a wrong row; an expected
    time has none if that would be too slow, and then `notes` says so.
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

    def _text(self, saved: str | None = None) -> str:
        verdict = "right, with a warning" if self.warning else self.verdict
        claim = f"{title(self)} = {shorten(self.value, _LONGEST_CELL)}" if self.value else title(self)
        heading = f"line {self.line}: {verdict}: {claim}".removesuffix(": ")
        details = [*findings(self), *[f"certificate: {saved}"] * (saved is not None)]
        return "\n  ".join(map(printable, [heading, *details]))

    def __repr__(self) -> str:
        return f"<AuditRow: {self._text().splitlines()[0]}>"

    def __str__(self) -> str:
        return self._text()

    def _repr_html_(self) -> str:
        return text_html(str(self), self.notes)


@dataclass(frozen=True)
class Audit:
    """What `audit` found. It is true just when all its `rows` are right."""

    rows: tuple[AuditRow, ...]
    tolerance: Fraction
    # The files of certificates, by line.
    saved: dict[int, str] = field(default_factory=dict, repr=False, compare=False)

    @property
    def counts(self) -> dict[str, int]:
        """The number of rows with each verdict."""
        return {verdict: sum(row.verdict == verdict for row in self.rows) for verdict in VERDICTS}

    def __bool__(self) -> bool:
        return all(row.verdict == "right" for row in self.rows)

    @property
    def _noteworthy(self) -> list[AuditRow]:
        return [row for row in self.rows if row.verdict != "right" or row.warning]

    @property
    def _summary(self) -> str:
        counts = ", ".join(f"{count:,} {verdict}" for verdict, count in self.counts.items())
        warnings = sum(row.warning is not None for row in self.rows)
        counts += f"; {warnings:,} with a warning" * bool(warnings)
        enclosed = sum(BY_ENCLOSURE in row.notes for row in self.rows)
        counts += f"; {enclosed:,} by enclosure" * bool(enclosed)
        return f"{counts} (tolerance {short_text(self.tolerance)})"

    def __repr__(self) -> str:
        return f"<Audit: {self._summary}>"

    def __str__(self) -> str:
        """The rows that need attention, and the counts."""
        rows = [row._text(self.saved.get(row.line)) for row in self._noteworthy]
        return "\n".join([*rows, self._summary])

    def _repr_html_(self) -> str:
        def cells(row: AuditRow) -> list[str]:
            return [
                str(row.line),
                row.verdict,
                title(row),
                shorten(row.value, _LONGEST_CELL),
                "\n".join(findings(row)),
            ]

        header = ("line", "verdict", "quantity", "value", "finding") * bool(self._noteworthy)
        return table_html(header, self._noteworthy, cells, [self._summary, *audit_notes(self)])

    def _json(self) -> dict[str, object]:
        rows = [
            {
                "line": row.line,
                "verdict": row.verdict,
                **{
                    name: getattr(row, name)
                    for name in ("model", "quantity", "value", "options", "reason", "warning")
                },
                "truth": row.truth and row.truth._json(),
                "relative_error": None if row.error is None else _rounded_down(row.error),
                "certificate": self.saved.get(row.line),
                "notes": list(row.notes),
            }
            for row in self.rows
        ]
        return {"rows": rows, "counts": self.counts, "tolerance": short_text(self.tolerance)}


def truth_text(truth: Value) -> str:
    """Such as `term = 1/2`, with as many digits as are proved."""
    lower, upper, digits = truth.lower, truth.upper, _DIGITS
    if isinstance(lower, Fraction) and isinstance(upper, Fraction) and lower != upper:
        digits = max(-magnitude((upper - lower) / max(upper, -lower)) - 2, 3)
    return f"{truth.quantity} {value_text(lower, upper, digits, _LONGEST_FRACTION)}"


def _rounded_down(error: Fraction) -> str:
    return decimal_text(rounded(error, 3, up=False))


def findings(row: AuditRow) -> list[str]:
    """What there is to say of a row, after its verdict."""
    parts = [row.reason or row.warning or ""]
    if row.truth is not None and (row.verdict != "right" or row.warning):
        parts.append(f"in truth {truth_text(row.truth)}")
        if row.error:
            closeness = "about" if row.truth.complete else "at least"
            parts.append(f"the relative error is {closeness} {_rounded_down(row.error)}")
    return [part for part in parts if part]


def title(row: AuditRow) -> str:
    model, quantity, options = (
        shorten(cell, _LONGEST_CELL) for cell in (row.model, row.quantity, row.options)
    )
    return " ".join(filter(None, [model, options, quantity]))


def audit_notes(found: Audit) -> list[str]:
    """Each note once, with the lines that it is about."""
    lines: dict[str, list[int]] = {}
    for row in found.rows:
        for note in row.notes:
            lines.setdefault(note, []).append(row.line)
    return [
        f"line {first}{f' and {len(more):,} more' * bool(more)}: {note}"
        for note, (first, *more) in lines.items()
    ]
