"""What the exporter writes and refuses. These tests need no Coq; `with_coq.py` has those that do."""

import json
import re
from pathlib import Path

import pytest

import exactpsjs
from exactpsjs.explanation import coq
from exactpsjs.explanation.coq import library
from exactpsjs.explanation.coq.steps import RULES
from tests.rules.test_costs import FREE_JOIN, THEN_SPIN
from tests.support.hostile import NAMES, hostile_model
from tests.support.proofs import binary, certificate, golden, model, step

ROOT = Path(__file__).parents[2]


def test_the_statement_is_about_the_model_before_merging():
    text = "states q r; X -> q : 1/3; X -> r : 2/3"
    stated = coq.parts(certificate(text, "term = 1", merge={"r": "q"})).statement
    assert "[(n1_X, [(1 # 3, (n2_q, price_1)); (2 # 3, (n3_r, price_1))])]" in stated


@pytest.mark.parametrize(
    ("claim", "stated"),
    [
        ("term == 1", "(Term Anyhow) Equal (Number (1 # 1))"),
        ('term("d") != 1', "(Term (Exit n2_d)) Unequal (Number (1 # 1))"),
        ("work > -1.5", "(Mean (Total Work)) Above (Number (-3 # 2))"),
        ("work(d) >= 1", "(Given (Total Work) (Exit n2_d)) AtLeast (Number (1 # 1))"),
        ("work(*) <= inf", "(Given (Total Work) Anyhow) AtMost Inf"),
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
        (THEN_SPIN, "cost", "a mean over runs that may go on for ever without paying"),
        (binary("1/4"), "finite_space", "the quantity finite_space"),
        (binary("1/4"), "var(work)", "the quantity var"),
    ],
)
def test_what_is_not_covered_is_refused_by_name(text, quantity, named):
    proof = exactpsjs.value(model(text), quantity, exact=True).certificate
    with pytest.raises(exactpsjs.InputError, match=f"{named} is not covered"):
        coq.write(proof)


@pytest.mark.parametrize(
    ("proof", "named"),
    [
        (certificate(FREE_JOIN, "time < inf", version=2), "time in a model with free joins"),
        (certificate("states d; X -> d", "time >= 0", version=2), "a bound on time"),
        (certificate("states d; X -> d", "cost = root([0, 1], -1, 0)", version=2), "begins below 0"),
    ],
)
def test_a_true_claim_that_is_not_covered_is_refused_by_name(proof, named):
    assert exactpsjs.check(proof).valid
    with pytest.raises(exactpsjs.InputError, match=f"{named} is not covered"):
        coq.write(proof)


def test_a_free_join_is_stated_to_take_no_work():
    stated = coq.parts(certificate(FREE_JOIN, "work < inf", version=2)).statement
    assert "Definition price_2 : price := fun c => match c with Work => 0 # 1 | _ => 0 # 1 end." in stated
    assert "(Tuple [n3_d; n3_d], [(1 # 1, (n3_d, price_2))])" in stated


def test_a_root_is_stated_as_it_stands():
    stated = coq.parts(golden("term = root([-1, 1, 1], 1/2, 1)")).statement
    assert stated.endswith("root_claim the_model (Term Anyhow) [-1 # 1; 1 # 1; 1 # 1] (1 # 2) (1 # 1).")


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
