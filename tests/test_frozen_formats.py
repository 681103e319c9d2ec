"""Files as a release wrote or read them. The samples in `frozen/` are never changed."""

from fractions import Fraction
from pathlib import Path

import pytest

import exactpsjs

MODELS, CERTIFICATES = (Path(__file__).parent / "frozen" / name for name in ("psjs-1", "certificate-1"))


def test_a_model_file():
    # A round ends as q with 1/4, starts again with 1/2 * 1/3, and otherwise ends in another way.
    model = exactpsjs.load(MODELS / "all-syntax.psjs")
    assert exactpsjs.value(model, "term(q)").rational == Fraction(1, 4) / (1 - Fraction(1, 6))
    assert exactpsjs.value(model, 'term("two words")').rational == Fraction(3, 10)


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("all-syntax.json", MODELS / "all-syntax.psjs"),
        ("program.json", CERTIFICATES / "program.py.txt"),
        ("grammar.json", CERTIFICATES / "grammar.pcfg"),
        ("helpers.json", "example:running"),
    ],
)
def test_a_certificate_still_matches_its_source(name, source):
    result = exactpsjs.check(CERTIFICATES / name, exactpsjs.load(source))
    assert result.valid, result.reason


def test_every_rule_is_still_accepted():
    lines = (CERTIFICATES / "every-rule.jsonl").read_text("utf-8").splitlines()
    assert [exactpsjs.check(line).reason for line in lines] == [None] * 25
