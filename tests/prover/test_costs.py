"""Costs, lengths, results and variances: closed forms, a reference, formulas, and ties to the source."""

import math
from dataclasses import replace
from fractions import Fraction

import pytest
import sympy

import exactpsjs
from exactpsjs.model.queries import COMPARISONS
from exactpsjs.smt.formulas import numeral
from tests.rules.test_costs import (
    ABOVE_SPIN,
    BEHIND_JOIN,
    BESIDE_CRITICAL,
    FREE_JOIN,
    RETRY,
    SIGNED,
    THEN_SPIN,
    UNLIKE,
)
from tests.smt.test_formulas import asserting, is_satisfiable
from tests.soak import outcomes
from tests.support.proofs import GOLDEN, binary, model


# A tree has one leaf more than it has forks, and its work is their sum.
def leaves(p):
    return model(f"{binary(p)} cost leaves = 1")


def counter(up):
    return model(f"states s Z; <s Z> -> <<s Z> Z> : {up}; <s Z> -> s : 1 - {up} cost 1")


# An S yields "a" with each of a geometric number of rounds, and then two words or none.
WORDS = exactpsjs.loads("S -> 'a' S [0.5] | 'b' 'c' [0.25] | [0.25]", format="nltk")
KNOWN = [
    (model(binary("1/4")), "var(work)", 6),
    (model(binary("1/2")), "var(work)", math.inf),
    (model(binary("2/3")), "var(work)", math.inf),
    (model(binary("2/3")), "var(work(*))", 24),
    (leaves("1/4"), "cost.leaves", Fraction(3, 2)),
    (leaves("1/4"), "var(cost.leaves)", Fraction(6, 4)),
    (leaves("1/4"), "cost", 0),
    (leaves("1/2"), "cost.leaves(*)", math.inf),
    (leaves("2/3"), "cost.leaves", math.inf),
    (leaves("2/3"), "cost.leaves(*)", 2),
    (counter("1/2"), "cost", math.inf),
    (counter("2/3"), "cost", math.inf),
    (counter("1/4"), "var(cost(s))", Fraction(6, 4)),
    (model(THEN_SPIN), "cost", 3),
    (model(THEN_SPIN), "var(cost(*))", 0),
    (model(BESIDE_CRITICAL), "cost", 5),
    (model(BESIDE_CRITICAL), "var(cost)", 25),
    (model(BESIDE_CRITICAL), "cost(e)", 0),
    (model(BEHIND_JOIN), "cost", 3),
    (model(ABOVE_SPIN), "cost", math.inf),
    (model(RETRY), "cost", 1),
    (model(UNLIKE), "var(cost)", 1),
    (FREE_JOIN, "work", 3),
    (WORDS, "length", 2),
    (WORDS, "var(length)", 3),
    (replace(SIGNED, kind="program"), "result", Fraction(-3, 2)),
    (replace(SIGNED, kind="program"), "var(result)", Fraction(11, 4)),
]
IDS = [f"{number}-{row[1]}" for number, row in enumerate(KNOWN)]


@pytest.mark.parametrize(("subject", "quantity", "truth"), KNOWN, ids=IDS)
def test_known_values(subject, quantity, truth):
    found = exactpsjs.value(subject, quantity)
    assert found.lower == found.upper == truth
    assert exactpsjs.check(found.certificate, subject, f"{quantity} = {truth}")


@pytest.mark.parametrize(("subject", "quantity", "truth"), KNOWN, ids=IDS)
def test_formulas(subject, quantity, truth):
    for number in (math.inf, 7 if truth == math.inf else truth):
        for comparison in ("=", "<", ">"):
            sentence = exactpsjs.formula(subject, f"{quantity} {comparison} {number}")
            assert is_satisfiable(sentence) is COMPARISONS[comparison](truth, number), sentence
    if truth != math.inf:
        sentence = exactpsjs.formula(subject, quantity)
        assert is_satisfiable(sentence) and not is_satisfiable(
            asserting(sentence, f"(distinct value {numeral(truth)})")
        )


@pytest.mark.parametrize(("subject", "quantity", "truth"), KNOWN[3::4], ids=IDS[3::4])
def test_the_z3_engine(subject, quantity, truth):
    answer = exactpsjs.decide(subject, f"{quantity} = {truth}", engine="z3")
    assert answer.verdict and answer.method.startswith("z3")


def test_random_models_agree_with_the_reference():
    assert {outcome for seed in range(40) for *_, outcome in outcomes(seed, priced=True)} == {"right"}


def test_an_irrational_variance_has_its_polynomial():
    # The work is a branching process's total progeny, with 3 children or none, given that it dies out.
    q = (sympy.sqrt(5) - 1) / 2
    mean = 3 * q**2 / 2
    found = exactpsjs.value(model(GOLDEN), "var(work(*))", exact=True)
    assert sympy.simplify(found.to_sympy() - (3 * mean - mean**2) / (1 - mean) ** 3) == 0


def test_a_negative_irrational_result():
    text = "states a b; X -> <X X X> : 1/3; X -> a : 1/3; X -> b : 1/3; <a a a> -> a"
    found = exactpsjs.value(
        replace(model(text), kind="program", results={"a": -1, "b": 0}), "result", exact=True
    )
    a = min(root for root in sympy.real_roots(sympy.Poly([1, 0, -3, 1], sympy.Symbol("x"))) if root > 0)
    assert abs(found.lower + a / (a + sympy.Rational(1, 3))) < 1e-14 and len(found.minimal_polynomial) == 4


def test_beside_criticality():
    p = Fraction(1, 2) - Fraction(1, 10**30)
    assert exactpsjs.value(leaves(p), "var(cost.leaves)").rational == p * (1 - p) / (1 - 2 * p) ** 3


@pytest.mark.parametrize(
    ("subject", "query", "version"),
    [
        (model(THEN_SPIN), "term = 1/2", 1),
        (model(THEN_SPIN), "work(*) = 1", 1),
        (model(THEN_SPIN), "cost = 3", 2),
        (WORDS, "work = 2", 1),
        (WORDS, "var(work) = 2", 2),
        (FREE_JOIN, "term = 1", 1),
        (FREE_JOIN, "work = 3", 2),
    ],
)
def test_format_1_is_written_where_it_serves(subject, query, version):
    certificate = exactpsjs.decide(subject, query).certificate
    assert certificate["version"] == version and exactpsjs.check(certificate, subject, query)


@pytest.mark.parametrize(
    ("proved", "query", "other"),
    [
        (model(THEN_SPIN), "cost = 3", model(THEN_SPIN.replace("cost 4", "cost 5"))),
        (model(THEN_SPIN.replace("cost", "#")), "cost = 0", model(THEN_SPIN)),
        (model(UNLIKE), "cost = 3", model("states d; S -> <A B>; A -> d cost 1; B -> d cost 2")),
        (leaves("1/4"), "cost.leaves > 1", model(binary("1/4"))),
        (FREE_JOIN, "work = 3", replace(FREE_JOIN, free=frozenset())),
        (replace(FREE_JOIN, free=frozenset()), "work = 4", FREE_JOIN),
        (replace(FREE_JOIN, free=frozenset()), "time < inf", FREE_JOIN),
        (WORDS, "length = 2", replace(WORDS, empty={})),
        (WORDS, "length = 2", replace(WORDS, kind="psjs")),
        (KNOWN[-1][0], "result < 0", replace(KNOWN[-1][0], results={"d": Fraction(9)})),
        (FREE_JOIN, "finite_space = 1", replace(FREE_JOIN, refusals={"finite_space": "it is encoded"})),
    ],
)
def test_a_certificate_is_tied_to_the_prices(proved, query, other):
    certificate = exactpsjs.decide(proved, query).certificate
    assert exactpsjs.check(certificate, proved) and not exactpsjs.check(certificate, other)


def test_a_bound_on_a_result_does_not_imply_its_sign():
    certificate = exactpsjs.decide(KNOWN[-1][0], "result < 0").certificate
    assert exactpsjs.check(certificate, query="result < 1") and not exactpsjs.check(
        certificate, query="result > -9"
    )


@pytest.mark.parametrize(
    ("subject", "query", "words"),
    [
        (leaves("1/4"), "cost.leafs = 1", "did you mean cost.leaves"),
        (leaves("1/4"), "length = 1", "is for a grammar"),
        (WORDS, "result = 1", "is for a program"),
        (exactpsjs.loads("def main():\n    return 'a'"), "var(result) = 1", "result"),
        (model(THEN_SPIN), "var(cost) = 1", r"var\(cost\(\*\)\)"),
        (WORDS, "var(time) = 1", "has no variance"),
        (WORDS, "var(var(work)) = 1", "has no variance"),
        (WORDS, "term(word) = 2*term(word)", "one quantity with one number"),
    ],
)
def test_bad_input(subject, query, words):
    with pytest.raises(exactpsjs.InputError, match=words):
        exactpsjs.decide(subject, query)


def test_a_cost_with_no_name_is_not_the_sum_of_the_named_ones():
    assert "cost.leaves" in exactpsjs.value(leaves("1/4"), "cost").notes[0]
