"""What the exporter writes and refuses. These tests need no Coq; `with_coq.py` has those that do."""

import json
import re
from pathlib import Path

import pytest

import exactpsjs
from exactpsjs.explanation import coq
from exactpsjs.explanation.coq import library
from exactpsjs.explanation.coq.steps import RULES
from tests.support.hostile import NAMES, hostile_model
from tests.support.proofs import GOLDEN, binary, certificate, model, step

ROOT = Path(__file__).parents[2]


def test_the_statement_is_about_the_model_before_merging():
    text = "states q r; X -> q : 1/3; X -> r : 2/3"
    stated = coq.parts(certificate(text, "term = 1", merge={"r": "q"})).statement
    assert "[(n1_X, [(1 # 3, n2_q); (2 # 3, n3_r)])]" in stated


@pytest.mark.parametrize(
    ("claim", "stated"),
    [
        ("term == 1", "(Term Anyhow) Equal (Number (1 # 1))"),
        ('term("d") != 1', "(Term (Exit n2_d)) Unequal (Number (1 # 1))"),
        ("work > -1.5", "(Mean Work) Above (Number (-3 # 2))"),
        ("work(d) >= 1", "(Given Work (Exit n2_d)) AtLeast (Number (1 # 1))"),
        ("work(*) <= inf", "(Given Work Anyhow) AtMost Inf"),
        ("time < inf", "(Mean Time) Below Inf"),
    ],
)
def test_each_claim_is_stated_as_it_stands(claim, stated):
    proof = certificate(binary("1/4"), claim, step("subcritical", v={0: 1}), exits=["d"])
    assert exactpsjs.check(proof).valid
    assert coq.parts(proof).statement.endswith(f"Definition claim_1 := claim the_model {stated}.")


@pytest.mark.parametrize(
    ("text", "quantity", "named"),
    [
        (GOLDEN, "term", "the rule number_field"),
        (binary("1/4"), "finite_space", "the quantity finite_space"),
        (binary("1/4"), "var(work)", "the quantity var"),
    ],
)
def test_what_is_not_covered_is_refused_by_name(text, quantity, named):
    proof = exactpsjs.value(model(text), quantity, exact=True).certificate
    with pytest.raises(exactpsjs.InputError, match=f"{named} is not covered"):
        coq.write(proof)


def test_a_free_join_is_refused_rather_than_counted_as_work():
    proof = certificate("states d; X -> <d d>; <d d> -> d", "work < inf")
    proof["version"] = 2
    proof["model"]["rows"][1][2][0].append({"work": "0"})
    assert exactpsjs.check(proof).valid
    with pytest.raises(exactpsjs.InputError, match="format 2"):
        coq.write(proof)


def test_names_stand_in_comments_only():
    stated = coq.parts(exactpsjs.decide(hostile_model(), "term = 1").certificate).statement
    comments = re.findall(r'^Definition \w+ := Name \d+\. \(\* ([^"*\n]*) \*\)$', stated, re.MULTILINE)
    read_back = {re.sub(r"\\u\{(\w+)\}", lambda match: chr(int(match[1], 16)), text) for text in comments}
    assert stated.isascii()
    assert read_back >= set(NAMES)


def test_the_file_has_every_source_and_nothing_unproved():
    assert {file.stem for file in Path(library.__file__).parent.glob("theory/*.v")} == set(library.FILES)
    text = coq.write(json.loads((ROOT / "certificates/binary-half-terminates.json").read_text("utf-8")))
    assert not re.search(r"\b(Admitted|admit|Abort|Axiom|Parameter|Conjecture|Unset)\b", text)
    assert text.count("Require") == 1
    assert text.index("Definition claim_1") < text.index("*" * 50) < text.index("Lemma")


def test_the_table_in_the_docs_lists_the_covered_rules():
    covered = re.search(r"^\| Rules \|(.*?)\|", (ROOT / "docs/coq.md").read_text("utf-8"), re.MULTILINE)
    assert set(re.findall(r"`(\w+)`", covered[1])) == RULES.keys()
