from fractions import Fraction

import pytest

from exactpsjs import InputError, check, decide, load, loads, threshold
from tests.parametric.soak import verdict_by
from tests.support.random_families import random_family

BINARY = load("example:binary")
HALF, THIRD = Fraction(1, 2), Fraction(1, 3)


def splitting(chance):
    """The binary process, which is critical where this expression is 1/2."""
    return loads(f"param p = 1/3 \n states done \n X -> <X X> : {chance} \n X -> done : 1 - ({chance})")


def program(top, chance):
    header = f"from exactpsjs.lang import *\np = param('1/3')\n{top}\n"
    return loads(f"{header}def main():\n    if {chance}:\n        parallel(main(), main())")


def certified(model, query, first=0, last=1, **options):
    """The threshold, once each certificate is seen to prove its verdict for the model at its point."""
    found = threshold(model, query, "p", first, last, **options)
    for each in found.boundaries:
        assert 0 < each.upper - each.lower <= Fraction(1, 10 ** options.get("digits", 6))
        points = [(each.lower, each.below), (each.upper, each.above), (each.rational, each.at)]
        assert len(each.certificates) == 2 + (each.rational is not None and each.below == each.above)
        for certificate, (at, verdict) in zip(each.certificates, points):
            there = model.origin.load({"p": at})
            assert check(certificate, there).valid
            assert check(certificate, there, query).valid is verdict
    return found


def changes(found):
    return [
        (each.below, each.rational or each.minimal_polynomial, each.at, each.above)
        for each in found.boundaries
    ]


@pytest.mark.parametrize(
    ("model", "query", "expected"),
    [
        (BINARY, "term = 1", [(True, HALF, True, False)]),
        (BINARY, "finite_space < 1", [(False, HALF, False, True)]),
        (BINARY, "work < inf", [(True, HALF, False, False)]),
        (BINARY, "time = inf", [(False, HALF, True, True)]),
        (BINARY, "work <= 10", [(True, Fraction(9, 20), True, False)]),
        (BINARY, "term > 1/2", [(True, 2 * THIRD, False, False)]),
        (BINARY, "term >= p", [(True, (-1, 1, 1), True, False)]),
        (BINARY, "work(*) <= 3", [(True, THIRD, True, False), (False, 2 * THIRD, True, True)]),
        (BINARY, "work(*) = inf", [(False, HALF, True, False)]),
        (BINARY, "term = 3/4", [(False, Fraction(4, 7), True, False)]),
        (splitting("p^2"), "term = 1", [(True, (-1, 0, 2), True, False)]),
        (splitting("p^2"), "work = 2", [(False, HALF, True, False)]),
        (splitting("p^2"), "work != 3", [(True, (-1, 0, 3), False, True)]),
        (splitting("p / (1 + p/2)"), "work < inf", [(True, 2 * THIRD, False, False)]),
        (splitting("2*p*(1 - p)"), "work = inf", [(False, HALF, True, False)]),
        (splitting("1/2 + (p - 1/2)^2"), "term = 1", [(False, HALF, True, False)]),
        (
            splitting("3*p*(1 - p)"),
            "term = 1",
            [(True, (1, -6, 6), True, False), (False, (1, -6, 6), True, True)],
        ),
        (load("example:game-par"), "work < inf", [(True, THIRD, False, False)]),
        (load("example:tree.py"), "work <= 4", [(True, THIRD, True, False)]),
        (program("r = 1 - p", "not flip(r) and flip(p)"), "term = 1", [(True, (-1, 0, 2), True, False)]),
        (program("", "binomial(3, p) == 3"), "term = 1", [(True, (-1, 0, 0, 2), True, False)]),
        (program("", "choice({1: p * 3/4, 0: 1 - p * 3/4})"), "term = 1", [(True, 2 * THIRD, True, False)]),
    ],
)
def test_exact_boundaries_with_no_other_change(model, query, expected):
    found = certified(model, query)
    assert changes(found) == expected
    assert found.complete and found.finished


def test_a_gap_far_narrower_than_the_digits_is_found():
    found = certified(splitting("1/2 + 1e-40 - (p - 1/3)^2"), "term = 1")
    gap = Fraction(1, 10**20)
    assert changes(found) == [(True, THIRD - gap, True, False), (False, THIRD + gap, True, True)]


def test_a_rule_that_vanishes_at_one_point():
    model = loads("param p = 0 \n states q \n X -> Y : (p - 1/3)^2 \n X -> q : 1 - (p - 1/3)^2 \n Y -> Y")
    found = certified(model, "term = 1")
    assert found.complete and changes(found) == [(False, THIRD, True, False)]


def test_a_pushdown_system_whose_sequel_depends_on_the_state():
    # The stack rises with probability p in state a and 1/4 in b, and each pop switches the state.
    rules = "<a Z> -> <<a Z> Z> : p \n <a Z> -> b : 1 - p \n <b Z> -> <<b Z> Z> : 1/4 \n <b Z> -> a : 3/4"
    found = certified(loads(f"param p = 0 \n states a b Z \n {rules}"), "term = 1")
    # A cycle pushes p/(1 - p) + 1/3 and pops 2.
    assert found.complete and changes(found) == [(True, Fraction(5, 8), True, False)]


def test_a_ptsv_file():
    config = "let p = 0.6\n%BEGIN pBPA config\ngamma0 := Z\n%END pBPA config\n"
    model = loads(f"{config}%BEGIN pBPA rules\nZ (p)-> Z Z Z.\nZ (1 - p)-> .\n%END pBPA rules")
    found = certified(model, "term = 1")
    assert found.complete and changes(found) == [(True, THIRD, True, False)]


@pytest.mark.parametrize(("first", "last", "verdict"), [(0, "1/2", True), ("0.6", "0.7", False)])
def test_no_boundary(first, last, verdict):
    found = certified(BINARY, "term = 1", first, last)
    assert (found.boundaries, found.complete, found.verdict) == ((), True, verdict)


def test_a_boundary_at_an_end_of_the_range():
    assert changes(certified(BINARY, "term = 1", "1/2", 1)) == [(True, HALF, True, False)]
    assert changes(certified(BINARY, "work < inf", 0, "1/2")) == [(True, HALF, False, False)]


def test_more_digits():
    (boundary,) = certified(splitting("p^2"), "term = 1", digits=40).boundaries
    assert boundary.lower**2 < HALF < boundary.upper**2


@pytest.mark.parametrize(
    ("chance", "boundaries"),
    [("flip(min(p, 1 - p) * 2)", [0.25, 0.75]), ("flip(0.9 if p > 0.3 else 0.1)", [0.3]), ("p > 2", [])],
)
def test_without_a_proof_bisection_brackets_each_change_and_claims_no_more(chance, boundaries):
    found = certified(program("", chance), "term = 1")
    assert [float(each.lower) for each in found.boundaries] == pytest.approx(boundaries, abs=1e-6)
    assert all(each.minimal_polynomial is None for each in found.boundaries)
    assert found.finished and not found.complete and "not ruled out" in found.notes[0]


def test_a_change_that_no_sample_sees_is_never_ruled_out():
    assert not certified(program("", "flip(0.9 if p == 0.123456 else p / 4)"), "term = 1").complete


def test_an_irrational_point_of_unknown_verdict_is_named():
    # The conditional work is infinite at 1/√2 alone.
    found = certified(splitting("p^2"), "work(*) < inf", 0, "0.9")
    assert not found.complete and "between p = 0.70710678 and p = 0.70710679" in found.notes[0]


@pytest.mark.parametrize(
    ("chance", "query"),
    [
        ("1/2 + (p^2 - 1/2)^2", "term = 1"),
        ("1/2 - (p^2 - 1/2)^2", "work = inf"),
        ("1/4 + (p^2 - 1/2)^2", "work = 2"),
        ("2/3 + (p^2 - 1/2)^2", "term >= 1/2"),
        ("(p^2 - 1/2)^2", "work = 1"),
    ],
)
def test_a_query_that_holds_only_at_an_irrational_point_is_not_called_false_everywhere(chance, query):
    found = certified(splitting(chance), query)
    assert not found.complete and "p = 0.70710678" in found.notes[0]


def test_a_complete_answer_predicts_every_verdict():
    queries = ("term = 1", "work < inf", "term > 1/2", "finite_space = 1", "work <= 5", "time(*) < inf")
    complete = 0
    for seed in range(18):
        model, query = random_family(seed), queries[seed % len(queries)]
        found = threshold(model, query, "p", "1/10", "9/10")
        complete += found.complete
        for at in [Fraction(k, 8) for k in range(1, 8)] * found.complete:
            assert decide(model.origin.load({"p": at}), query).verdict == verdict_by(found, at), (seed, at)
    assert complete >= 12


def test_out_of_time_claims_nothing():
    found = threshold(BINARY, "term = 1", "p", 0, 1, timeout=0)
    assert (found.complete, found.finished, found.verdict) == (False, False, None)


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        (("term = 1", "p", 1, 0), "must go up"),
        (("term = 1", "p", 0, 0), "must go up"),
        (("term = 1", "p", 0, 2), "at p = 2: the probability -1 is negative"),
        (("term = 1", "p", 0, "1.001"), "is negative"),
        (("term = 1", "r", 0, 1), "unknown parameter r"),
        (("term", "p", 0, 1), "not a query"),
    ],
)
def test_bad_requests_name_their_cause(request_, cause):
    with pytest.raises(InputError, match=cause):
        threshold(BINARY, *request_)


@pytest.mark.parametrize("chance", ["flip(p) and flip(2 * p)", "flip(p) and flip(uniform(1, 2) * p)"])
def test_a_draw_that_is_invalid_in_part_of_the_range_is_reported(chance):
    with pytest.raises(InputError, match=r"outside \[0, 1\]"):
        threshold(program("", chance), "term = 1", "p", 0, "0.51")


PTSV = (
    "let p = 0.5\n%BEGIN pBPA config\ngamma0 := Z\n%END pBPA config\n%BEGIN pBPA rules\n{}\n%END pBPA rules"
)
# It is negative from 0.304 to 0.306 only, so that neither an end of the range nor a sample meets that.
DIP = "((p - 0.305)^2 - 0.000001)"


@pytest.mark.parametrize(
    ("text", "sums"),
    [
        (f"X -> q : {DIP} \n X -> q : 1 - {DIP}", None),
        (f"X -> q : {DIP} \n X -> q : 2", "rescale"),
        (f"X -> q : 1 - {DIP}", "leak"),
        (f"X -> q cost {DIP}", None),
        (f"X -> q cost unasked = {DIP}", None),
        (f"X -> q \n Unreached -> q : {DIP} \n Unreached -> q : 1 - {DIP}", None),
        (PTSV.format(f"Z ({DIP})-> .\nZ (1 - {DIP})-> ."), None),
    ],
)
def test_an_invalid_stretch_is_reported_although_the_rules_add_up(text, sums):
    model = loads(text if "%" in text else f"param p = 1/2 \n states q \n {text}", sums=sums)
    with pytest.raises(InputError, match=r"at p = 0\.30[45]"):
        threshold(model, "term > 0", "p", 0, 1)
    assert threshold(model, "term > 0", "p", "0.306", 1).complete


def test_a_division_by_zero_that_cancels_is_left_out():
    found = certified(splitting("p * (4*p - 1) / (4*p - 1)"), "term = 1")
    assert found.complete and found.notes == ("left out, at p = 0.25: division by zero",)


def test_a_subexpression_with_an_irrational_root_costs_no_completeness():
    found = certified(splitting("1/2 + (p^2 - 1/2)"), "term = 1")
    assert found.complete and changes(found) == [(True, (-1, 0, 2), True, False)]


def test_coefficients_past_a_machine_word():
    # flint's factoring over the integers overflows on these.
    idle = Fraction(987654321987, 10**13)
    rules = f"X -> <X X> : p \n X -> X : {idle} \n X -> q : 1 - p - {idle}"
    found = certified(loads(f"param p = 0 \n states q \n {rules}"), "work(*) = inf", 0, "0.8")
    assert found.complete and changes(found) == [(False, (1 - idle) / 2, True, False)]


def test_time_is_bracketed_by_certificates_and_exact_if_nothing_runs_in_parallel():
    loop = "param p = 0 \n states q \n X -> X : p \n X -> q : 1 - p"
    found = certified(loads(loop), "time < 3", 0, "0.9")
    assert found.complete and changes(found) == [(True, 2 * THIRD, False, False)]
    # The longer of two such loops takes 2 / (1 - p) - 1 / (1 - p²), which is 15/8 at p = 1/3.
    found = certified(loads(f"{loop} \n start S \n S -> <X X>"), "time < 1 + 15/8", "0.3", "0.4", digits=3)
    (boundary,) = found.boundaries
    assert not found.complete and boundary.lower < THIRD < boundary.upper
