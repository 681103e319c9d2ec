"""The SMT-LIB of a proof is satisfiable, for z3 and cvc5, exactly when the checker accepts its arithmetic."""

import copy
import re
from collections import Counter
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

import exactpsjs
from exactpsjs.checker.guards import Rejected
from exactpsjs.checker.steps import RULES, apply_step
from exactpsjs.checker.verify import begin
from exactpsjs.explanation import smtlib
from exactpsjs.explanation.layout import Source
from exactpsjs.explanation.replay import replay
from tests.checker.test_guards import EVERY_ACCEPTED, EVERY_REJECTED
from tests.support import hostile
from tests.support.proofs import GOLDEN, GOLDEN_FIELD, GOLDEN_POINT, binary, certificate, step
from tests.support.sample_proofs import sample_proofs
from tests.support.solvers import cvc5_says, z3_says

SHIPPED = Path(__file__).parents[2] / "certificates"
# These guards are about the graph, which the export takes as given.
GRAPH_GUARDS = (
    "lacks an unknown",
    "not known to terminate",
    "has no exit",
    "one class",
    "for a state",
    "too wide",
    "can pay",
    "nothing is paid",
    "has no upper bound",
)


def unchecked(proof):
    return smtlib.write(replay(proof), Source("spoiled.json", ""))


def answers(script):
    return {z3_says(script), cvc5_says(script)}


def refusal(proof):
    """Why the checker rejects a step, or None."""
    facts = begin(proof["model"], proof["proof"]["view"])
    try:
        for written in proof["proof"]["steps"]:
            apply_step(facts, written)
    except Rejected as rejection:
        return str(rejection)
    return None


def spoiled(proof, random):
    """The proof up to a random step, in which one number is changed. It has no claims."""
    steps = copy.deepcopy(proof["proof"]["steps"])
    places = [
        (number, vector, name)
        for number, written in enumerate(steps)
        for key, part in written.items()
        if isinstance(part, dict) and key != "alike"
        for vector in (part.values() if written["rule"] == "identity" else [part])
        for name in vector
    ]
    if not places:
        return None
    number, vector, name = random.choice(places)
    factor = random.choice([0, Fraction(1, 2), Fraction(999, 1000), Fraction(1001, 1000), 3])
    old = vector[name]
    vector[name] = (
        [str(Fraction(c) * factor) for c in old] if isinstance(old, list) else str(Fraction(old) * factor)
    )
    return {**proof, "claims": [], "proof": {**proof["proof"], "steps": steps[: number + 1]}}


def test_every_rule_is_explained_and_sampled():
    used = {written["rule"] for proof in sample_proofs() for written in proof["proof"]["steps"]}
    assert used == set(RULES)


def test_valid_proofs_are_satisfiable():
    for proof in (*sample_proofs(), *hostile.certificates().values()):
        script = exactpsjs.explain(proof, "smt2")
        assert script.isascii() and re.findall(r"(?m)^\(check-sat\)$", script) == ["(check-sat)"]
        assert answers(script) == {"sat"}, proof


@pytest.mark.parametrize(
    "name", ["divide-and-conquer-finite-work", "par-third-infinite-work", "seq-0.3-work-above-6.325"]
)
def test_large_shipped_proofs_are_satisfiable(name):
    assert answers(exactpsjs.explain(SHIPPED / f"{name}.json", "smt2")) == {"sat"}


def test_the_wrong_witness_of_each_rule_is_unsatisfiable():
    words = re.compile(
        r" fails|holds for no|can rise|can fall|sibling|outweigh|get stuck|nowhere|not positive|change sign"
    )
    proofs = [proof for proof, reason in EVERY_REJECTED if words.search(reason)]
    for proof in proofs:
        assert answers(unchecked(proof)) == {"unsat"}, proof
    covered = {replay(proof).steps[-1].rule for proof in proofs}
    assert set(RULES) - covered == {"complement", "critical_blocks"}  # These two have no witness.


def test_a_spoiled_step_is_unsatisfiable_exactly_when_the_checker_rejects_it():
    random, seen = Random(6), Counter()
    for proof in sample_proofs() * 3:
        changed = spoiled(proof, random)
        reason = changed and refusal(changed)
        if changed and not any(guard in (reason or "") for guard in GRAPH_GUARDS):
            expected = "unsat" if reason else "sat"
            assert answers(unchecked(changed)) == {expected}, (reason, changed)
            seen[expected] += 1
    assert min(seen["sat"], seen["unsat"]) >= 20


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("term <= 3/5", "term < 3/5"),
        ("term >= 0.99", "term >= 0.991"),
        ("term == 1/2", "term != 1/2"),
        ("work = 2", "work = 2.0000000000000000000001"),
        ("var(work) = 6", "var(work) > 6"),
        ("var(result) = 11/4", "var(result) < 11/4"),
        ("result = root([3, 2], -2, -1)", "result < -3/2"),
        ("work(*) <= 3", "work(*) <= 2.999"),
        ("work(*) >= 3", "work(*) > 3"),
        ("term = root([-1, 1, 1], 0.6, 0.7)", "term = root([-5, 8], 0.6, 0.7)"),
        ("term = root([-1, 1, 1], 0.6, 0.7)", "term = root([-1, 1, 1], 0.62, 0.7)"),
        ("term = root([-1, 1, 1], 0.6, 0.7)", "term = root([1, -2, 0, 1], 0.6, 1)"),
    ],
)
def test_a_false_claim_is_unsatisfiable(true, false):
    (proof,) = (proof for proof in EVERY_ACCEPTED if proof["claims"] == [true])
    assert answers(unchecked({**proof, "claims": [false]})) == {"unsat"}


@pytest.mark.parametrize(
    ("proof", "old", "new"),
    [
        (
            certificate(binary("2/3"), "term <= 3/5", step("upper_bound", u={"0:2": "3/5"})),
            "Real (/ 3 5)",
            "Real (/ 2 5)",
        ),
        # The witness 1 is still an upper bound, but the complement no longer shows a loss.
        (
            certificate(
                binary("2/3"), "work = inf", step("upper_bound", u={"0:2": "3/5"}), step("complement")
            ),
            "Real (/ 3 5)",
            "Real 1",
        ),
        (
            certificate(GOLDEN, "term < 0.7", GOLDEN_FIELD, GOLDEN_POINT),
            "x2_1.1 () Real 1)",
            "x2_1.1 () Real (/ 1001 1000))",
        ),
    ],
)
def test_the_solver_does_the_arithmetic(proof, old, new):
    script = exactpsjs.explain(proof, "smt2")
    assert script.count(old) == 1
    assert answers(script.replace(old, new)) == {"unsat"}


def test_the_file_says_what_it_takes_as_given():
    comments = " ".join(
        re.findall(r"(?m)^; (.*)", exactpsjs.explain(SHIPPED / "binary-half-terminates.json", "smt2"))
    )
    assert "takes as given: - the graph facts" in comments
    assert "then the class terminates almost surely" in comments
