"""An audit as JUnit XML."""

import re
from xml.etree import ElementTree

from .results import Audit, findings, title

_NOT_IN_XML = re.compile("[^\t\n\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_JUNIT_TAGS = {"wrong": "failure", "bad": "error", "undecided": "error"}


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
        case = element(suite, "testcase", classname=name, name=f"line {row.line}: {title(row)}", time=0)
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
