"""An audit as text, as JSON and as JUnit XML."""

import re
from fractions import Fraction
from xml.etree import ElementTree

from ..auditing.oracle import BY_ENCLOSURE
from ..auditing.results import Audit, AuditRow
from ..errors import printable, shorten
from ..prover.results import Value
from ..rationals import decimal_text, magnitude, rounded, short_text
from .numbers import value_fields, value_text

_DIGITS, _LONGEST_FRACTION, _LONGEST_CELL = 15, 60, 80
_NOT_IN_XML = re.compile("[^\t\n\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_JUNIT_TAGS = {"wrong": "failure", "bad": "error", "undecided": "error"}


def truth_text(truth: Value) -> str:
    """Such as `term = 1/2`, with as many digits as are proved."""
    lower, upper, digits = truth.lower, truth.upper, _DIGITS
    if isinstance(lower, Fraction) and isinstance(upper, Fraction) and lower != upper:
        digits = max(-magnitude((upper - lower) / upper) - 2, 3)
    return f"{truth.quantity} {value_text(lower, upper, digits, _LONGEST_FRACTION)}"


def error_text(error: Fraction, is_exact: bool) -> str:
    """`error` is a lower bound, and is rounded down."""
    return f"the relative error is {'about' if is_exact else 'at least'} {_rounded_down(error)}"


def _rounded_down(error: Fraction) -> str:
    return decimal_text(rounded(error, 3, up=False))


def findings(row: AuditRow) -> list[str]:
    """What there is to say of a row, after its verdict."""
    parts = [row.reason or row.warning or ""]
    if row.truth is not None and (row.verdict != "right" or row.warning):
        parts.append(f"in truth {truth_text(row.truth)}")
        if row.error:
            parts.append(error_text(row.error, row.truth.complete))
    return [part for part in parts if part]


def _title(row: AuditRow) -> str:
    model, quantity, options = (
        shorten(cell, _LONGEST_CELL) for cell in (row.model, row.quantity, row.options)
    )
    return " ".join(filter(None, [model, options, quantity]))


def audit_text(found: Audit, saved: dict[int, str]) -> str:
    """The rows that need attention, and the counts. `saved` holds the files of certificates, by line."""
    lines = []
    for row in found.rows:
        if row.verdict != "right" or row.warning:
            verdict = "right, with a warning" if row.warning else row.verdict
            claim = f"{_title(row)} = {shorten(row.value, _LONGEST_CELL)}" if row.value else _title(row)
            lines.append(f"line {row.line}: {verdict}: {claim}".removesuffix(": "))
            details = [*findings(row), *([f"certificate: {saved[row.line]}"] if row.line in saved else [])]
            lines += [f"  {detail}" for detail in details]
    counts = ", ".join(f"{count:,} {verdict}" for verdict, count in found.counts.items())
    warnings = sum(row.warning is not None for row in found.rows)
    counts += f"; {warnings:,} with a warning" * bool(warnings)
    enclosed = sum(BY_ENCLOSURE in row.notes for row in found.rows)
    counts += f"; {enclosed:,} by enclosure" * bool(enclosed)
    lines.append(f"{counts} (tolerance {short_text(found.tolerance)})")
    return "\n".join(map(printable, lines))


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


def audit_fields(found: Audit, saved: dict[int, str]) -> dict[str, object]:
    rows = [
        {
            "line": row.line,
            "verdict": row.verdict,
            **{
                name: getattr(row, name)
                for name in ("model", "quantity", "value", "options", "reason", "warning")
            },
            "truth": row.truth and value_fields(row.truth),
            "relative_error": None if row.error is None else _rounded_down(row.error),
            "certificate": saved.get(row.line),
            "notes": list(row.notes),
        }
        for row in found.rows
    ]
    return {"rows": rows, "counts": found.counts, "tolerance": short_text(found.tolerance)}


def junit(found: Audit, name: str) -> bytes:
    """A test case for each row. A wrong row is a failure, and a bad or an undecided one an error."""

    def element(
        parent: ElementTree.Element, tag: str, text: str | None = None, **attributes: object
    ) -> ElementTree.Element:
        child = ElementTree.SubElement(
            parent, tag, {key: _for_xml(str(part)) for key, part in attributes.items()}
        )
        child.text = text and _for_xml(text)
        return child

    counts = found.counts
    totals = {
        "tests": len(found.rows),
        "failures": counts["wrong"],
        "errors": counts["bad"] + counts["undecided"],
    }
    root = ElementTree.Element("testsuites", {key: str(count) for key, count in totals.items()})
    suite = element(root, "testsuite", None, name=f"exactpsjs audit {name}", **totals, skipped=0, time=0)
    for row in found.rows:
        case = element(suite, "testcase", classname=name, name=f"line {row.line}: {_title(row)}", time=0)
        details = [f"the value is {row.value}" * bool(row.value), *findings(row), *row.notes]
        text = "\n".join(filter(None, details))
        if row.verdict in _JUNIT_TAGS:
            element(case, _JUNIT_TAGS[row.verdict], text, type=row.verdict, message="; ".join(findings(row)))
        elif row.warning or row.notes:
            element(case, "system-out", "warning: " * bool(row.warning) + text)
    ElementTree.indent(root)
    document: bytes = ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)
    return document + b"\n"


def _for_xml(text: str) -> str:
    return _NOT_IN_XML.sub(lambda found: ascii(found[0])[1:-1], text)
