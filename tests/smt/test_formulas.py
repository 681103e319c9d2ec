"""Each sentence is satisfiable exactly when its query is true, for z3 and for cvc5's strict parser."""

import math
import re
from fractions import Fraction

import pytest
import z3

import exactpsjs
from exactpsjs.auditing.families import queue
from exactpsjs.model.queries import COMPARISONS, Quantity
from exactpsjs.smt.formulas import numeral
from tests.support.known_values import KNOWN, numbers_around
from tests.support.proofs import GOLDEN, binary, model
from tests.support.solvers import cvc5_says, z3_says


def is_satisfiable(sentence):
    """By z3, once cvc5 has read it too."""
    assert cvc5_says(sentence.replace("(check-sat)", "")) == ""
    return {"sat": True, "unsat": False}[z3_says(sentence)]


def asserting(text, condition):
    return text.replace("(check-sat)", f"(assert {condition})\n(check-sat)")


@pytest.mark.parametrize(("text", "quantity", "value"), KNOWN)
def test_queries(text, quantity, value):
    for number in numbers_around(value):
        for comparison, holds in COMPARISONS.items():
            sentence = exactpsjs.formula(model(text), f"{quantity} {comparison} {number}")
            assert is_satisfiable(sentence) is holds(value, number), sentence


@pytest.mark.parametrize(("text", "quantity", "value"), KNOWN)
def test_quantities(text, quantity, value):
    sentence = exactpsjs.formula(model(text), quantity)
    assert is_satisfiable(sentence) is (value != math.inf)
    if value != math.inf:
        assert is_satisfiable(asserting(sentence, f"(distinct value {numeral(Fraction(value))})")) is False


def test_the_larger_solution_is_excluded():
    sentence = exactpsjs.formula(model(binary("2/3")), "term = 1")
    assert is_satisfiable(sentence) is False
    assert is_satisfiable(re.sub(r"\(assert \(>= .*v1.*", "", sentence)) is True


@pytest.mark.parametrize(("p", "infinite"), [("1/2", True), ("0.499", False)])
def test_time_against_infinity(p, infinite):
    assert is_satisfiable(exactpsjs.formula(model(binary(p)), "time = inf")) is infinite


def test_irrational_values():
    assert is_satisfiable(asserting(exactpsjs.formula(model(GOLDEN), "term"), "(= (* value (+ value 1)) 1)"))
    running = exactpsjs.load("example:running")
    verdicts = [
        is_satisfiable(exactpsjs.formula(running, f"term {end}")) for end in ("< 0.936", "< 0.935", "= 1")
    ]
    assert verdicts == [True, False, False]


def test_names_stay_in_comments():
    name = 'x\n(assert false) |";'
    hostile = exactpsjs.ModelBuilder([name]).rule(f"P{name}", name).build()
    sentence = exactpsjs.formula(hostile, f"{Quantity('term', name)} = 1")
    assert is_satisfiable(sentence) is True


def test_the_size_is_polynomial():
    def wide(width):
        rules = f"states a b; X -> <{'Y ' * width}>; Y -> a : 1/2; Y -> b : 1/2; <{'a ' * width}> -> X"
        return len(exactpsjs.formula(model(rules), "work < 5"))

    assert wide(80) < 3 * wide(40)
    assert len(exactpsjs.formula(queue(16, 1), "term = 1")) < 16 * len(
        exactpsjs.formula(queue(8, 1), "term = 1")
    )


def test_a_large_formula_is_read_by_both():
    sentence = exactpsjs.formula(exactpsjs.load("example:game-seq"), "work(v2) = 6")
    assert cvc5_says(sentence.replace("(check-sat)", "")) == ""
    assert len(z3.parse_smt2_string(sentence)) > 100


@pytest.mark.parametrize(("p", "verdict"), [("1/2", "sat"), ("2/3", "unsat")])
def test_cvc5_agrees(p, verdict):
    assert cvc5_says(exactpsjs.formula(model(binary(p)), "term = 1")) == verdict
