"""Proofs for a reader: text and LaTeX. `.ci/latex` compiles the LaTeX."""

import hashlib
import json
import re
from fractions import Fraction
from pathlib import Path

import pytest

import exactpsjs
from exactpsjs.explanation.latex_notation import Latex, typewriter
from exactpsjs.prover.certificate import certificate_text
from tests.support import hostile
from tests.support.proofs import GOLDEN, GOLDEN_FIELD, GOLDEN_POINT, binary, certificate, counter, step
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
        "term ≤ 3/5",
        "[X↓] = 2/3·[X↓]^2 + 1/3",
        "Step 1 (upper bound)",
        "u[X↓] = 3/5",
        "f(u)[X↓] = 2/3·3/5·3/5 + 1/3 = 43/75 ≤ 3/5 = u[X↓]",
        "Conclusion: μ ≤ u.",
        "Hence term ≤ 3/5.",
    ]
    assert re.search(".*".join(map(re.escape, parts)), flat(exactpsjs.explain(BOUND)))


@pytest.mark.parametrize(
    ("proof", "expected"),
    [
        (
            certificate(counter("1/3"), "work < inf", step("drift", w={0: 1, 2: 1})),
            ["w'[<s Z>] = 1/3·(1 + 1) = 2/3 < 1 = w[<s Z>]", "Each class with a cycle that pays has"],
        ),
        (
            certificate(GOLDEN, "term = root([-1, 1, 1], 0.6, 0.7)", GOLDEN_FIELD, GOLDEN_POINT),
            ["P(x) = x^2 + x - 1", "x[X↓] = α ≈ 0.618034", "α·α = -α + 1", "only root of Q(x) = x^2 + x - 1"],
        ),
        (
            certificate("states d; X -> Y : 1/2; X -> d : 1/2; Y -> Y", "time = inf"),
            ["No run from Y terminates.", "never end make the mean infinite"],
        ),
        (
            certificate("states d; X -> Y : 1/2; X -> d : 1/2; Y -> Y", "finite_space = 1", space=True),
            ["From Y, a run never terminates and stays within bounded space."],
        ),
        (SHIPPED / "running-may-not-terminate.json", ["[<X X> ▷ <q r>] = [X↓q]·[X↓r]", "[<q r>↓⊥] = [X↓⊥]"]),
        (SHIPPED / "par-third-terminates.json", ["v1 ↦ v0", "1/3·(1 + 1 + 1) = 1 ≤ 1"]),
    ],
)
def test_the_argument_is_told_in_the_names_of_the_model(proof, expected):
    text = flat(exactpsjs.explain(proof))
    assert [part for part in expected if part not in text] == []
    assert not re.search(r"\d:(\d|any|miss|join)", text)


def by_hand(formula):
    """The value of a printed formula, by Python's own arithmetic. None if it holds a name."""
    if not re.fullmatch(r"(?:[-+·/()^, .\d]|e-?\d|max|min)+", formula):
        return None
    code = (
        re.sub(r"(?<![\d^])\d[\d.]*(?:e-?\d+)?", r"F('\g<0>')", formula).replace("·", "*").replace("^", "**")
    )
    return eval(code, {"F": Fraction})


def test_every_printed_calculation_is_right():
    relations = {"=": "__eq__", "<": "__lt__", ">": "__gt__", "≤": "__le__", "≥": "__ge__"}
    compared = 0
    for proof in sample_proofs():
        text = re.sub(r"\n {8}", " ", exactpsjs.explain(proof, full=True))
        for line in re.findall(r"(?m)^ {4}(\S.*)", re.sub(r"Witness:\n( {4}.*\n)*", "", text)):
            parts = re.split(r" ([=<>≤≥≈]) ", line)
            for left, relation, right in zip(parts[::2], parts[1::2], parts[2::2]):
                first, second = by_hand(left), by_hand(right)
                if first is not None and second is not None:
                    near = abs(first - second) <= abs(first) / 10**5
                    assert near if relation == "≈" else getattr(first, relations[relation])(second), line
                    compared += 1
    assert compared > 300


def test_a_large_proof_is_summarised_with_its_hash_and_command():
    digest = hashlib.sha256(LARGE.read_bytes()).hexdigest()
    text, latex = exactpsjs.explain(LARGE), exactpsjs.explain(LARGE, "latex")
    assert digest in text and f"exactpsjs check {LARGE.name}" in text
    assert digest in re.sub(r"\\allowbreak\s", "", latex)
    assert "summary" in text and "summary" in latex and len(text) < 6000
    whole = exactpsjs.explain(LARGE, full=True)
    assert "summary" not in whole and whole.count(" -> ") >= 294


def test_a_dict_has_the_hash_of_the_file_that_it_is_saved_as():
    assert hashlib.sha256(certificate_text(BOUND).encode()).hexdigest() in exactpsjs.explain(BOUND)
    assert hashlib.sha256(json.dumps(BOUND).encode()).hexdigest() in exactpsjs.explain(json.dumps(BOUND))


def test_latex_is_a_fragment_or_a_document():
    fragment, document = (exactpsjs.explain(BOUND, "latex", standalone=whole) for whole in (False, True))
    assert fragment in document and document.startswith(r"\documentclass") and r"\usepackage" not in fragment
    assert r"\begin{proposition}" in fragment and r"= \frac{43}{75} \le \frac{3}{5}" in flat(fragment)


def test_no_name_reaches_latex_or_the_terminal_as_a_command():
    ordinary = "".join(exactpsjs.explain(proof, "latex") for proof in sample_proofs())
    assert ordinary.isascii()
    known = set(re.findall(r"\\[a-zA-Z]+", ordinary))
    known |= set(
        re.findall(r"\S+", r"\char \ss \c \v \i \ensuremath \beta \Gamma \nu \rmfamily \footnotesize")
    )
    known |= {r"\ldots"}
    for proof in hostile.certificates().values():
        latex = exactpsjs.explain(proof, "latex").partition("\n")[2]
        assert latex.isascii() and not re.search(r"[%&]|\^\^|\\end\{document", latex)
        assert set(re.findall(r"\\[a-zA-Z]+", latex)) <= known
        assert all(map(str.isprintable, exactpsjs.explain(proof).split("\n")))


def test_different_names_look_different():
    notation = Latex()
    assert len({notation.name(name) for name in hostile.NAMES}) == len(hostile.NAMES)
    assert "U+72B6" in typewriter("状") and r"\'{e}" in notation.name("é")


def test_an_invalid_certificate_is_refused(cli, tmp_path):
    with pytest.raises(exactpsjs.InputError, match=r"invalid: step 1: upper_bound"):
        exactpsjs.explain(FORGED)
    (path := tmp_path / "forged.json").write_text(json.dumps(FORGED))
    for form in ("text", "latex", "smt2"):
        status, out, err = cli("explain", path, "--to", form, "-o", tmp_path / "out")
        assert (status, out) == (1, "") and "f(u) <= u fails" in err
    assert not (tmp_path / "out").exists()
    assert cli("explain", path, "--json").json["valid"] is False


@pytest.mark.parametrize("content", ["{]", "[]", '"proof.json"', '{"format": "other"}', ""])
def test_what_is_no_certificate_is_bad_input(cli, tmp_path, content):
    (path := tmp_path / "proof.json").write_text(content)
    outcome = cli("explain", path, "--json")
    assert outcome.status == 2 and outcome.json["file"] == str(path)


def test_the_command(cli, tmp_path):
    (path := tmp_path / "proof.json").write_text(json.dumps(BOUND), encoding="utf-16")
    assert cli("explain", path, "--to", "smt2", "--json").json["text"].endswith("(check-sat)\n")
    assert cli("explain", path, "--to", "latex", "--standalone", "-o", tmp_path / "a.tex")[:2] == (0, "")
    assert (tmp_path / "a.tex").read_text().endswith("\\end{document}\n")
    assert "text, latex, smt2" in cli("explain", path, "--to", "tex").err
    assert "needs --to latex" in cli("explain", path, "--standalone").err
    assert cli("explain", path, "-o", path).status == 2 and exactpsjs.check(path)
