"""Families with a planted truth, at the boundary and beside it."""

from fractions import Fraction
from functools import partial
from random import Random

import pytest

import exactpsjs
from exactpsjs.auditing.families import branching_process, ladder, queue, valued_tree
from tests.support.proofs import model
from tests.support.reference import agrees, reference_values

GAP = Fraction(1, 10**50)
FAMILIES = {
    "branching": partial(branching_process, 30),
    "queue": partial(queue, 5),
    "tree": partial(valued_tree, 3, 3),
}


def verdicts(subject, *queries):
    return [exactpsjs.decide(subject, query).verdict for query in queries]


@pytest.mark.parametrize("seed", Random(2011).sample(range(10**6), 4))
@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(
    ("offset", "truths"), [(-GAP, [True, False]), (0, [True, True]), (GAP, [False, True])]
)
def test_planted_truths(family, seed, offset, truths):
    assert verdicts(FAMILIES[family](seed, offset), "term = 1", "work = inf") == truths


@pytest.mark.parametrize(
    "family", [partial(branching_process, 4), partial(queue, 2), partial(valued_tree, 2, 2)]
)
def test_the_reference_sees_what_was_planted(family):
    below, at, above = (reference_values(family(1, Fraction(side, 1000))) for side in (-1, 0, 1))
    assert below["work"] < at["work"] == float("inf")
    assert agrees(at["term"], 1)
    assert above["term"] < 1 - Fraction(1, 10**6)


def test_the_ladder():
    assert verdicts(ladder(60), "term < 1", "term > 1 - 1e-50") == [True, True]


def test_critical_through_an_irrational_number():
    coin = "G -> t : 2/3; G -> <G G> : 1/3; <t t> -> f; <t f> -> f; <f t> -> f; <f f> -> t"
    # G returns f with y = (1 - y²) / 3, and X has four children with y²/4 + 3y/4 = 1/4.
    rules = (
        "X -> <G G two> : 1/4; X -> <G one> : 3/4; <f f two> -> <X X X X>; <f one> -> <X X X X>;"
        "<t one> -> end; <t t two> -> end; <t f two> -> end; <f t two> -> end"
    )
    subject = model(f"states t f one two end; {rules}; {coin}")
    assert reference_values(subject)["work"] == float("inf")
    answers = [exactpsjs.decide(subject, query) for query in ("term = 1", "work = inf")]
    assert [answer.verdict for answer in answers] == [True, True]
    assert all("number field" in answer.method for answer in answers)


TREE = "T -> <T T> : 1/2; T -> {leaf} : 1/2; <d d> -> d"
COUNTER = "<s Z> -> <<s Z> Z> : 1/2; <s Z> -> {pop} : 1/2"


@pytest.mark.parametrize(
    ("rules", "truths"),
    [
        # A critical tree over a critical counter, and the other way round.
        (f"{TREE.format(leaf='<s Z>')}; {COUNTER.format(pop='s')}", ["term = 1", "work = inf"]),
        (
            f"{COUNTER.format(pop='<T Z>')}; <d Z> -> s; {TREE.format(leaf='d')}",
            ["term = 1", "work(s) = inf"],
        ),
        # Below a subcritical class, and beside one.
        (f"S -> <S T> : 1/3; S -> d : 2/3; {TREE.format(leaf='d')}", ["term(d) = 1", "time = inf"]),
        (f"S -> T : 1/2; S -> s : 1/2; {TREE.format(leaf='d')}", ["work(s) = 1", "work(d) = inf"]),
        # Above a class that loses half its mass: x = x²/2 + 1/4.
        (
            f"{TREE.format(leaf='B')}; B -> <B B> : 2/3; B -> d : 1/3",
            ["term > 0.2928", "term < 0.2929", "work(*) < inf"],
        ),
        # Below a supercritical class.
        (f"B -> <B B> : 2/3; B -> T : 1/3; {TREE.format(leaf='d')}", ["term = 1/2", "work(*) = inf"]),
    ],
)
def test_classes_compose(rules, truths):
    assert verdicts(model(f"states d s Z; {rules}"), *truths) == [True] * len(truths)


def test_the_papers_claim_at_one_third():
    par, seq = (exactpsjs.load(f"example:game-{game}", {"p": "1/3"}) for game in ("par", "seq"))
    assert verdicts(par, "term = 1", "work(v2) = inf", "time(v2) = inf") == [True] * 3
    assert verdicts(seq, "work(v2) = inf") == [False]


def mirrored_queue():
    """A queue and its twin, of which the start runs one. Phase 0 of one and the rest of the other give a."""
    builder, inner = exactpsjs.ModelBuilder(["a", "b", "left", "right"]), queue(9, 3)
    builder.states(*inner.states).rule("S", (inner.start, "left"), "1/2").rule(
        "S", (inner.start, "right"), "1/2"
    )
    for phase in range(9):
        builder.rule((f"s{phase}", "left"), "ab"[phase == 0]).rule((f"s{phase}", "right"), "ba"[phase == 0])
    for left, row in inner.rows.items():
        for right, chance in row.probabilities():
            builder.rule(left, right, chance)
    return builder.build()


def test_undecided_is_honest():
    # Swapping a and b maps the model to itself, so term(a) = 1/2. Its other values have a high degree.
    subject, near = mirrored_queue(), Fraction(1, 2)
    answer = exactpsjs.decide(subject, "term(a) = 1/2", timeout=1)
    assert (answer.verdict, answer.certificate) == (None, None)
    assert answer.lower <= near <= answer.upper
    assert "the class of <s0 Z>" in answer.notes[1]
    assert "--timeout" in answer.notes[-1]
    with pytest.raises(exactpsjs.UndecidedError):
        bool(answer)
