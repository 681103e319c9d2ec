"""Proofs for a reader: text and LaTeX. `.ci/latex` compiles the LaTeX."""

import hashlib
import inspect
import json
import re
import unicodedata
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest

import exactpsjs
from exactpsjs.checker.steps import RULES
from exactpsjs.explanation import glossary, latex, latex_notation
from exactpsjs.explanation.latex_notation import Latex, typewriter
from exactpsjs.explanation.legend import Legend
from exactpsjs.explanation.notation import Notation
from exactpsjs.model.graphs import rules_of
from exactpsjs.prover.certificate import certificate_text
from exactpsjs.rules.table import rule_named
from tests.checker.test_guards import EVERY_ACCEPTED
from tests.rules import test_symmetry as symmetry
from tests.support import hostile
from tests.support.proofs import GOLDEN, GOLDEN_FIELD, GOLDEN_POINT, binary, certificate, counter, model, step
from tests.support.sample_proofs import sample_proofs

SHIPPED = Path(__file__).parents[2] / "certificates"
LARGE = SHIPPED / "par-third-infinite-work.json"
BOUND = certificate(binary("2/3"), "term <= 3/5", step("upper_bound", u={"0:2": "3/5"}))
FORGED = certificate(binary("2/3"), "term <= 2/5", step("upper_bound", u={"0:2": "2/5"}))


def flat(text):
    return " ".join(text.split())


def test_a_small_proof_has_all_that_a_reader_needs_in_order():
    parts = [
        "X -> <X X> : 2/3",
        "term ≤ 3/5, where term is the probability that the run terminates",
        "least solution μ",
        "Lemma 1 (upper bound)",
        "Proof. By induction",
        "x₁ = [X↓] = 2/3·x₁² + 1/3",
        "Take u₁ = 3/5. Then f(u) ≤ u:",
        "at x₁: 2/3·(3/5)² + 1/3 = 43/75 ≤ 3/5",
        "By Lemma 1, μ ≤ u.",
        "Hence term ≤ 3/5.",
    ]
    assert re.search(".*".join(map(re.escape, parts)), flat(exactpsjs.explain(BOUND)))


@pytest.mark.parametrize(
    ("proof", "expected"),
    [
        (
            certificate(counter("1/3"), "work < inf", step("drift", w={0: 1, 2: 1})),
            ["at <s Z>: 1/3·(1 + 1) = 2/3 < 1", "See drift in docs/soundness.md", "Each class with a cycle"],
        ),
        (
            certificate(GOLDEN, "term = root([-1, 1, 1], 0.6, 0.7)", GOLDEN_FIELD, GOLDEN_POINT),
            ["P(x) = x² + x - 1", "x₁ = α ≈ 0.618034", "α² = -α + 1", "only root of Q(x) = x² + x - 1"],
        ),
        (
            certificate("states d; X -> Y : 1/2; X -> d : 1/2; Y -> Y", "time = inf"),
            ["No run from Y terminates.", "never end make the mean infinite"],
        ),
        (
            certificate("states d; X -> Y : 1/2; X -> d : 1/2; Y -> Y", "finite_space = 1", space=True),
            ["From Y, a run never terminates and stays within bounded space."],
        ),
        (SHIPPED / "running-may-not-terminate.json", ["form the join <q r>, or end in no join"]),
        (
            certificate(
                exactpsjs.load("example:running"),
                "term(q) < 1/3",
                step(
                    "upper_bound",
                    u={"0:2": "0.32", "0:3": "0.22", "1:2": "0.32", "1:3": "0.22", "5:join1/2": "0.08"},
                ),
                exits=["q"],
            ),
            ["x₅ = [<X X> ▷ <q r>] = x₁·x₂", "x₃ = [<q r>↓q] = x₁"],
        ),
        (SHIPPED / "par-third-terminates.json", ["v1 ↦ v0", "1/3·(1 + 1 + 1) = 1 ≤ 1"]),
    ],
)
def test_the_argument_is_told_in_the_names_of_the_model(proof, expected):
    text = flat(exactpsjs.explain(proof))
    assert [part for part in expected if part not in text] == []
    assert not re.search(r"\d:(\d|any|miss|join)", text)


def test_long_names_are_shortened_with_a_legend():
    long = (
        "states finished_well X1; recursion -> <recursion recursion> : 2/3; recursion -> finished_well : 1/3"
    )
    text = flat(exactpsjs.explain(exactpsjs.decide(model(long), "term < 1")))
    assert "Y₁ -> <Y₁ Y₁> : 2/3" in text and "We write Y₁ for recursion and q₁ for finished_well." in text
    assert text.count("recursion") == 1


def test_a_variance_shows_the_equations_of_its_moments_and_each_exact_witness_once():
    text = flat(exactpsjs.explain(exactpsjs.value(model(binary("1/4")), "var(work)", exact=True)))
    # W is 1, or with probability 1/4 it is 1 + W' + W''. So E W = 2, and E W² = 1 + E W + (E W)²/2 + E W²/2.
    assert "ζ₁ = μ₁ + 1/2·μ₁·ζ₁ Take z₁ = 2." in text
    assert "s₁ = 1/4·μ₁² + 3/4 + μ₁·ζ₁ + 1/2·ζ₁² + 1/2·μ₁·s₁ Take z₁ = 10." in text
    assert text.count("Take z") == 2 and "10 - 2² = 6" in text


def test_a_bound_that_only_the_rounds_for_time_use_is_still_derived():
    text = flat(exactpsjs.explain(exactpsjs.value(model(binary("1/4")), "time", 3)))
    assert re.search("μ₁ = 1.*Take K = ", text)


def test_a_result_is_told_as_a_sum_of_its_parts():
    # The walk takes 3 steps on average, with variance 24. The program returns 1 more than that.
    walk = "from exactpsjs.lang import flip\ndef main():\n x, n = 1, 1\n while x > 0:\n"
    program = exactpsjs.loads(f"{walk}  x += 1 if flip(1/3) else -1\n  n += 1\n return n\n")
    text = flat(exactpsjs.explain(exactpsjs.decide(program, "var(result) = 24")))
    assert "moment ζ of the gain" in text and "V = S - Z²" in text and "40 - 4² = 24" in text


def test_an_identity_shows_its_polynomials():
    negated, mirrored = (flat(exactpsjs.explain(proof)) for proof in symmetry.ACCEPTED)
    assert re.search(r"sum to 1, so: μ(.) = 1 - μ(?!\1).* identically: μ₁ = 1/2", negated)
    assert re.search("the same equation: μ₂ = μ₁ .* sum to 1, so: μ₁ = 1/2", mirrored)


def test_prices_stand_with_their_rules():
    grammar = exactpsjs.loads("S -> S S [0.25] | 'a' 'b' 'c' [0.75]", format="nltk")
    proof = exactpsjs.decide(grammar, "length = 9/2")
    assert ": 3/4 (+3)" in exactpsjs.explain(proof) and "adds to length" in flat(exactpsjs.explain(proof))
    assert r"\sjto{3/4}{+3}" in exactpsjs.explain(proof, "latex")


@cache
def sample_texts():
    return [exactpsjs.explain(proof, full=True) for proof in sample_proofs()]


def by_hand(formula):
    """The value of a printed formula, by Python's own arithmetic. None if it holds a name."""
    formula = re.sub("[⁰¹²³⁴-⁹]+", lambda found: f"^{unicodedata.normalize('NFKC', found[0])}", formula)
    if not re.fullmatch(r"(?:[-+·/()^, .0-9]|e-?\d|max|min)+", formula):
        return None
    code = (
        re.sub(r"(?<![\d^])\d[\d.]*(?:e-?\d+)?", r"F('\g<0>')", formula).replace("·", "*").replace("^", "**")
    )
    return eval(code, {"F": Fraction})


def test_every_printed_calculation_is_right():
    relations = {"=": "__eq__", "<": "__lt__", ">": "__gt__", "≤": "__le__", "≥": "__ge__"}
    compared = 0
    for text in sample_texts():
        text = re.sub(r"\n( {8}| {2}(?=[-+=≈≤≥<>] ))", " ", text.partition("Proof of the claim")[2])
        for formula in re.split(r"\s{2,}|[:.]\s|\n", re.sub(r"Take\n( {4}.*\n)*|Take .*?\. ", "", text)):
            parts = re.split(r" ([=<>≤≥≈]) ", formula)
            for left, relation, right in zip(parts[::2], parts[1::2], parts[2::2]):
                first, second = by_hand(left), by_hand(right)
                if first is not None and second is not None:
                    near = abs(first - second) <= abs(first) / 10**5
                    assert near if relation == "≈" else getattr(first, relations[relation])(second), formula
                    compared += 1
    assert compared > 300


def test_a_proof_defines_what_it_uses_and_uses_what_it_defines():
    words = {"ρ": "spectral radius", "block": "A block is", "class": "A class is", "J(": "Jacobian"}
    words |= {"ζ": "first moment ζ is", "M⁺": "M⁺v bounds", "M⁻": "M⁻v bounds", "μ": "least solution μ"}
    for text in sample_texts():
        notation = flat("".join(re.findall(r"(?s)\nNotation\n.*?\n\n", text)))
        rest = flat(text).replace(notation, "")
        for word, definition in words.items():
            assert (definition in notation) == (word in rest) or (word in "μJ(class" and word in notation), (
                text
            )
        proof = flat(text.partition("Proof of the claim")[2])
        numbered = set(re.findall(r"\b[xluvzyμζs]([₀-₉]+)", proof))
        assert numbered == set(re.findall(r"\bx([₀-₉]+) = \[", proof)), text
        assert set(re.findall(r"Lemma (\d+)", proof)) == set(re.findall(r"(?m)^Lemma (\d+)", text))
        assert not re.search("[«»$]", text)


def test_a_lemma_without_a_proof_has_its_heading_in_the_manual():
    headings = " ".join(re.findall(r"(?m)^#.*", (SHIPPED.parent / "docs/soundness.md").read_text("utf-8")))
    assert [name for name in RULES if not rule_named(name).proof and f"`{name}`" not in headings] == []


def test_a_large_proof_is_summarised_with_its_hash_and_command():
    digest = hashlib.sha256(LARGE.read_bytes()).hexdigest()
    text, source = exactpsjs.explain(LARGE), exactpsjs.explain(LARGE, "latex")
    assert digest in text and f"exactpsjs check {LARGE.name}" in text
    assert digest in re.sub(r"\\allowbreak\s", "", source)
    assert "summary" in text and "summary" in source and len(text) < 6000
    whole = exactpsjs.explain(LARGE, full=True)
    assert "summary" not in whole and whole.count(" -> ") >= 294


def test_a_dict_has_the_hash_of_the_file_that_it_is_saved_as():
    assert hashlib.sha256(certificate_text(BOUND).encode()).hexdigest() in exactpsjs.explain(BOUND)
    assert hashlib.sha256(json.dumps(BOUND).encode()).hexdigest() in exactpsjs.explain(json.dumps(BOUND))


def test_latex_is_a_fragment_or_a_document():
    fragment, document = (exactpsjs.explain(BOUND, "latex", standalone=whole) for whole in (False, True))
    assert fragment in document and document.startswith(r"\documentclass") and r"\usepackage" not in fragment
    assert fragment.count(r"\normalfont") == 1 and r"\sjforms" not in fragment
    assert re.findall(r"\\label\{(.*?)\}", fragment) == re.findall(r"\\ref\{(.*?)\}", fragment) != []
    assert r"\begin{proposition}" in fragment and r"= \frac{43}{75} \le \frac{3}{5}" in flat(fragment)


def test_no_name_reaches_latex_or_the_terminal_as_a_command():
    known = set(re.findall(r"\\[a-zA-Z]+", "".join(map(inspect.getsource, (latex, latex_notation)))))
    known |= {r"\ss", r"\c", r"\v", r"\i", r"\beta", r"\Gamma"}
    assert r"\input" not in known
    for proof in hostile.certificates().values():
        text = exactpsjs.explain(proof, "latex").partition("\\begingroup")[2]
        assert text.isascii() and not re.search(r"[%&#]|\^\^|\\end\{document", text)
        assert set(re.findall(r"\\[a-zA-Z]+", text)) <= known
        assert all(map(str.isprintable, exactpsjs.explain(proof).split("\n")))


def test_different_names_look_different():
    names = [*hostile.NAMES, "X₁", "C₁"]
    for notation in (Latex(), Notation()):
        legend = Legend(rules_of(hostile.hostile_model()), notation, 8)
        assert len({notation.symbols("⊥"), *map(legend.name, names)}) == len(names) + 1
    assert "U+72B6" in typewriter("状") and r"\'{e}" in Latex().name("é")


def test_all_latex_is_ascii():
    rules = [rule_named(name) for name in RULES]
    texts = [text for rule in rules for text in (rule.theorem, rule.proof, *rule.definitions)]
    texts += [text for topic in glossary.definitions(texts, str) for text in topic]
    assert [text for text in texts if not re.sub("[«»]", "", Latex().sentence(text)).isascii()] == []
    assert all(exactpsjs.explain(proof, "latex").isascii() for proof in EVERY_ACCEPTED)


def test_an_invalid_certificate_is_refused(cli, tmp_path):
    with pytest.raises(exactpsjs.InputError, match=r"invalid: step 1: upper_bound"):
        exactpsjs.explain(FORGED)
    (path := tmp_path / "forged.json").write_text(json.dumps(FORGED))
    for form in ("text", "latex", "smt2", "coq"):
        status, out, err = cli("explain", path, "--to", form, "-o", tmp_path / "out")
        assert (status, out) == (1, "") and "f(u) <= u fails" in err
    assert not (tmp_path / "out").exists()
    assert cli("explain", path, "--json").json["valid"] is False


@pytest.mark.parametrize("content", ["{]", "[]", '"proof.json"', '{"format": "other"}', ""])
def test_what_is_no_certificate_is_bad_input(cli, tmp_path, content):
    (path := tmp_path / "proof.json").write_text(content)
    outcome = cli("explain", path, "--json")
    assert outcome.status == 2 and outcome.json["file"] == str(path)


def test_coq_gets_a_checked_certificate_and_refuses_what_it_does_not_cover(cli, tmp_path):
    outcome = cli("explain", SHIPPED / "binary-half-terminates.json", "--to", "coq")
    assert outcome.status == 0 and "Print Assumptions theorem_1." in outcome.out
    (path := tmp_path / "proof.json").write_text(json.dumps(symmetry.ACCEPTED[0]))
    status, out, err = cli("explain", path, "--to", "coq", "-o", tmp_path / "Claim.v")
    assert (status, out) == (2, "") and "not covered" in err and not (tmp_path / "Claim.v").exists()


def test_the_command(cli, tmp_path):
    (path := tmp_path / "proof.json").write_text(json.dumps(BOUND), encoding="utf-16")
    assert cli("explain", path, "--to", "smt2", "--json").json["text"].endswith("(check-sat)\n")
    assert cli("explain", path, "--to", "latex", "--standalone", "-o", tmp_path / "a.tex")[:2] == (0, "")
    assert (tmp_path / "a.tex").read_text().endswith("\\end{document}\n")
    assert "text, latex, smt2" in cli("explain", path, "--to", "tex").err
    assert "needs --to latex" in cli("explain", path, "--standalone").err
    assert cli("explain", path, "-o", path).status == 2 and exactpsjs.check(path)
