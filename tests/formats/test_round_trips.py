"""Certified values of users' files, before and after a conversion."""

import math
from fractions import Fraction

import pytest

from benchmarks.baselines import grammar_in_floats
from benchmarks.families.sparse import chain, random_sparse
from benchmarks.families.treebank import treebank
from exactpsjs import check, convert, decide, load, loads, value
from exactpsjs.checker.model import read_model
from tests.support.random_models import random_model

# The means are ROOT: 7/7 A, and A: 2/3 A + 1/3 ROOT, so the spectral radius is exactly 1.
CRITICAL = "7\tROOT\tA .\n0.1\tA\tA and A\n0.1\tA\tthat ROOT\n0.1\tA\tit"


def through(model, target):
    return loads(convert(model, target).text)


@pytest.mark.parametrize("target", ["psjs", "normalised", "pcfg", "ptsv"])
def test_a_critical_grammar_stays_critical(target):
    model = through(loads(CRITICAL), target)
    assert decide(model, "term = 1").verdict is True
    assert value(model, "work").lower == math.inf


def test_a_hair_either_side_of_critical_is_told_apart():
    above, below = (loads(f"{CRITICAL}\n1e-30\tA\t{right}") for right in ("A A", "it"))
    assert decide(above, "term = 1").verdict is False
    assert decide(below, "work < inf").verdict is True


def test_the_certificate_holds_the_rescaled_grammar():
    model = loads("S -> S S 0.333 | a 0.666")
    certificate = decide(model, "work = 3").certificate
    assert check(certificate, model=model, query="work = 3")
    assert sorted(read_model(certificate["model"]).rows["S"].values()) == [1, 2]


def test_an_inconsistency_names_its_cause():
    answer = decide(loads("S -> Det NP 1\nDet -> a 1\nNP -> NP NP 0.9 | n 0.1"), "term = 1")
    assert answer.verdict is False
    assert [("NP" in note, "Det" in note) for note in answer.notes if "no start" not in note] == [
        (True, False)
    ]


def test_a_pushdown_system_keeps_term_through_a_grammar():
    rules = "%BEGIN pBPA rules X (3/4)-> X X. X (1/4)-> . %END pBPA rules"
    model = through(loads(f"%BEGIN pBPA config gamma0 := X %END pBPA config {rules}"), "pcfg")
    assert value(model, "term").rational == Fraction(1, 3)


def overlap(first, second):
    return first.lower <= second.upper and second.lower <= first.upper


@pytest.mark.parametrize("seed", range(12))
def test_the_papers_constructions_keep_what_they_promise(seed):
    model = random_model(seed)
    for target, quantity in [("normalised", "term"), ("ptsv", "term"), ("finite-space", "finite_space")]:
        assert overlap(value(through(model, target), "term", digits=9), value(model, quantity, digits=9))


def test_the_treebank_has_the_work_that_floats_find(tmp_path, capsys):
    path = tmp_path / "treebank.pcfg"
    path.write_text(treebank(2000))
    grammar_in_floats.main([str(path)])
    verdict, work = capsys.readouterr().out.split()
    assert verdict == "consistent"
    assert float(value(load(path), "work").lower) == pytest.approx(float(work))


def test_the_sparse_families_are_as_they_say():
    assert decide(loads(chain(50)), "work = 100").verdict is True
    assert decide(loads(random_sparse(50)), "work <= 20").verdict is True
