"""Files as a release wrote or read them. The samples in `frozen/` are never changed."""

from fractions import Fraction
from pathlib import Path

import pytest

import exactpsjs

FROZEN = Path(__file__).parent / "frozen"


def test_a_model_file():
    # A round ends as q with 1/4, starts again with 1/2 * 1/3, and otherwise ends in another way.
    model = exactpsjs.load(FROZEN / "psjs-1/all-syntax.psjs")
    assert exactpsjs.value(model, "term(q)").rational == Fraction(1, 4) / (1 - Fraction(1, 6))
    assert exactpsjs.value(model, 'term("two words")').rational == Fraction(3, 10)


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("certificate-1/all-syntax.json", "psjs-1/all-syntax.psjs"),
        ("certificate-1/program.json", "certificate-1/program.py.txt"),
        ("certificate-1/grammar.json", "certificate-1/grammar.pcfg"),
        ("certificate-1/helpers.json", "example:running"),
        ("certificate-2/costs.json", "psjs-2/costs.psjs"),
        ("certificate-2/length.json", "certificate-1/grammar.pcfg"),
        ("certificate-2/counter.json", "certificate-2/program.py.txt"),
        ("certificate-2/result.json", "certificate-2/program.py.txt"),
        ("certificate-2/time.json", "certificate-2/program.py.txt"),
    ],
)
def test_a_certificate_still_matches_its_source(name, source, monkeypatch):
    monkeypatch.chdir(FROZEN)
    result = exactpsjs.check(FROZEN / name, exactpsjs.load(source))
    assert result.valid, result.reason


@pytest.mark.parametrize(("version", "count"), [(1, 25), (2, 20)])
def test_every_rule_is_still_accepted(version, count):
    lines = (FROZEN / f"certificate-{version}/every-rule.jsonl").read_text("utf-8").splitlines()
    assert [exactpsjs.check(line).reason for line in lines] == [None] * count
