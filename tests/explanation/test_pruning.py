"""A printed proof has only what its claims need, and is still a proof."""

import copy
import re

import exactpsjs
from exactpsjs.checker.verify import verify
from exactpsjs.explanation import pruning, smtlib
from exactpsjs.explanation.layout import Source
from exactpsjs.explanation.pruning import pruned
from exactpsjs.explanation.replay import ONLY, replay, with_steps
from tests.support.proofs import binary, certificate, step
from tests.support.sample_proofs import sample_proofs
from tests.support.solvers import z3_says

# X ends in d only if it does not split, so term(d) is 1/6.
BESIDE = "states d e; S -> X : 1/2; S -> Y : 1/2; X -> <X X> : 2/3; X -> d : 1/3; Y -> e"


def steps_of(proof):
    return pruned(proof, in_detail=True)["proof"]["steps"]


def test_needless_steps_go():
    needed = step("upper_bound", u={"0:2": "0.6"})
    needless = step("lower_bound", l={"0:2": "0.4"}, v={"0:2": 1}), step("complement")
    assert steps_of(certificate(binary("2/3"), "term <= 0.6", needed, *needless)) == [needed]


def test_needless_entries_go_with_their_equations():
    u = {"0:3": "1/6", "1:3": "1/3", "0:4": "1/2"}
    proof = certificate(BESIDE, "term(d) <= 1/6", step("upper_bound", u=u), exits=["d", "e"])
    assert steps_of(proof)[0]["u"].keys() == {"0:3", "1:3"}
    assert "↓e]" not in exactpsjs.explain(proof).partition("their equations")[2]


def test_digits_go_as_far_as_the_claim_has_room():
    def witness(claim):
        return steps_of(certificate(binary("2/3"), claim, step("upper_bound", u={"0:2": "0.5123456789"})))

    assert witness("term < 0.7")[0]["u"] == {"0:2": "0.6"}
    assert witness("term < 0.5125")[0]["u"] == {"0:2": "0.5124"}
    assert witness("term <= 0.5123456789")[0]["u"] == {"0:2": "0.5123456789"}


def test_the_complement_is_taken_only_where_it_is_needed():
    # Both X and Y are shown to lose probability, and either makes the work infinite.
    twice = "states d; S -> <X Y>; X -> <X X> : 2/3; X -> d : 1/3; Y -> <Y Y> : 2/3; Y -> d : 1/3"
    bounds = step("upper_bound", u={"0:4": "0.36", "1:4": "0.6", "2:4": "0.6"})
    text = exactpsjs.explain(certificate(twice, "work = inf", bounds, step("complement")))
    assert len(re.findall(r"Σu\[[SXY]\]", text)) == 1 and text.count("↓] =") == 1


def test_what_is_left_is_accepted_by_the_checker_and_by_a_solver():
    shortened = 0
    for proof in sample_proofs():
        before = copy.deepcopy(proof)
        short = pruned(proof, in_detail=True)
        steps = [{key: part for key, part in each.items() if key != ONLY} for each in short["proof"]["steps"]]
        assert verify(with_steps(proof, steps)) == proof["claims"] and proof == before
        if short != proof:
            assert z3_says(smtlib.write(replay(short), Source("", ""))) == "sat"
            shortened += 1
    assert shortened >= 10


def test_past_its_budget_a_proof_stays_as_it_is(monkeypatch):
    monkeypatch.setattr(pruning, "_BUDGET", -1)
    proof = certificate(
        binary("2/3"), "term < 0.7", step("upper_bound", u={"0:2": "0.512"}), step("complement")
    )
    assert pruned(proof, in_detail=True) == proof
