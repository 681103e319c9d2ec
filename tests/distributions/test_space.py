import random
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate

import pytest

from exactpsjs import InputError, ModelBuilder, distribution, load, loads
from tests.support.markov import within_space


def stack_model(seed):
    """At most one child of a split runs. It has wide and nested frames, stuck trees and endless loops."""
    draw = random.Random(seed)
    joins = list(dict.fromkeys(tuple(draw.choices("qr", k=draw.choice((2, 2, 2, 3)))) for _ in range(4)))

    def tree(depth):
        if draw.random() < 0.5 or not depth:
            return draw.choice(["X", "Y", "q", "r", "q", "r", joins[0]])
        children = [draw.choice(["q", "r", "q", "r", ("s", "q")]) for _ in range(draw.choice((1, 1, 1, 2)))]
        children.insert(draw.randint(0, len(children)), tree(depth - 1) if depth > 1 else draw.choice("XY"))
        return tuple(children)

    builder = ModelBuilder(["q", "r", "s"])
    for left in ("X", "Y", *joins):
        for share in ("1/2", "1/3", "1/6"):
            builder.rule(left, tree(draw.choice((1, 1, 2))), share)
    return builder.build(draw.choice(["X", "X", joins[0]]))


def test_space_equals_that_of_the_markov_chain():
    deep = 0
    for seed in range(50):
        model, ends_in = stack_model(seed), [None, "q"][seed % 2]
        entries = distribution(model, "space", 5, ends_in=ends_in).entries
        expected = [within_space(model, k, ends_in) for k in range(6)]
        assert [*accumulate(e.lower for e in entries)] == [*accumulate(e.upper for e in entries)] == expected
        assert ends_in or [1 - e.tail_lower for e in entries] == expected
        deep += expected[4] < expected[5]
    assert deep > 10


@pytest.mark.parametrize("p", [Fraction(1, 2), Fraction(1, 3), Fraction(3, 5)])
def test_a_walk_on_the_stack_is_the_gamblers_ruin(p):
    model = loads(f"states s Z \n <s Z> -> <<s Z> Z> : {p} \n <s Z> -> s : {1 - p}")
    entries, odds = distribution(model, "space", 2500).entries, (1 - p) / p
    for k in (2, 3, 1000, 2500):
        # From height 1, the walk reaches k before 0.
        passes = Fraction(1, k) if odds == 1 else (odds - 1) / (odds**k - 1)
        assert entries[k].tail_lower <= passes <= entries[k].tail_upper <= passes * (1 + Fraction(1, 10**15))


def test_a_program_counts_its_frames():
    source = "from exactpsjs.lang import flip\ndef main():\n    if flip(1/3):\n        main()\n"
    found = distribution(loads(source, format="program"), "space", 30)
    assert [entry.tail_upper for entry in found.entries] == [Fraction(1, 3**k) for k in range(31)]


def test_an_amount_that_cannot_occur_stays_exactly_zero_among_enclosures():
    rules = "X -> <X q q> : 1/7 \n X -> q : 6/7 \n <q q q> -> <X q r> \n <q q r> -> q"
    entries = distribution(loads(f"states q r \n {rules}"), "space", 1601).entries
    assert entries[1600].upper == 0 < entries[1601].lower < entries[1601].upper


def test_an_endless_loop_is_in_the_tail_and_the_heading_says_so():
    found = distribution(loads("states q \n X -> q : 1/4 \n X -> Y : 3/4 \n Y -> Y"), "space", 3)
    assert found.entries[3].tail_lower == Fraction(3, 4)
    assert "P(space > k or no end)" in str(found) and "never ends" in found.notes[0]


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (lambda: load("example:binary"), "parallel, and this split does: <X X>"),
        (lambda: loads("states q \n X -> <<X q> <q q>> \n <q q> -> q"), "parallel"),
        (lambda: loads("S -> 'a' S [0.5] | 'a' [0.5]"), "its time is the height"),
        (lambda: replace(stack_model(0), refusals={"space": "a counter"}), "cannot be given: a counter"),
    ],
)
def test_other_models_are_refused(model, cause):
    with pytest.raises(InputError, match=cause):
        distribution(model(), "space", 3)
