"""Programs through the engine: closed forms, and the paper's programs against its hand-written rules."""

import math
from collections import defaultdict
from fractions import Fraction as F
from itertools import product

import pytest

import exactpsjs
from benchmarks.families.programs import checksum, retries, unknowns
from tests.support.programs import compiled, program

DIE = "while True:\n    roll = uniform(1, 8)\n    if roll <= 6:\n        return roll / 2"
WALK = """
    n = 2
    while 0 < n < 5:
        n += 1 if flip(0.5) else -1
    return n == 5, 'over'
"""
RARE = {"p": "0.1"}
SPIN = "def spin():\n    {}\ndef main():\n    if flip(1 / 4):\n        spin()"


def assert_close(first, second):
    assert first.lower <= second.upper and second.lower <= first.upper < math.inf


@pytest.mark.parametrize(
    ("text", "quantity", "expected"),
    [
        (DIE, "work", F(4, 3)),
        (DIE, "term(1.5)", F(1, 6)),
        (DIE, "term(1)", F(1, 6)),
        (DIE, "term(True)", 0),
        (DIE, "term(7)", 0),
        # The gambler's ruin: 2 * 3 rounds on average, and one step to leave the loop.
        (WALK, "work", 7),
        (WALK, 'term((True, "over"))', F(2, 5)),
        (SPIN.format("while True: pass"), "term", F(3, 4)),
        (SPIN.format("while True: pass"), "finite_space", 1),
        (SPIN.format("return spin()"), "finite_space", F(3, 4)),
    ],
)
def test_closed_forms(text, quantity, expected):
    assert exactpsjs.decide(compiled(text), f"{quantity} = {expected}").verdict is True


@pytest.mark.parametrize("p", [F(0), F(1, 3), F(49, 100)])
def test_the_work_of_the_tree(p):
    model = exactpsjs.load("example:tree.py", {"p": p})
    assert exactpsjs.value(model, "work").rational == (1 + p) / (1 - 2 * p)


def test_divide_and_conquer_does_the_work_of_its_rules():
    written = exactpsjs.load("example:div_con.py", start="div_con(10)")
    assert_close(
        *(exactpsjs.value(m, "work") for m in (written, exactpsjs.load("example:divide-and-conquer")))
    )


def discounted(model, factor):
    """For each exit of the start, the mean of `factor ** work` on the runs that end there, by iteration."""
    ends = {state: {state: 1.0} for state in model.states} | {symbol: {} for symbol in model.rows}
    rules = {
        left: [(right, factor * p) for right, p in row.probabilities()] for left, row in model.rows.items()
    }
    before = None
    while before != pytest.approx(ends[model.start], abs=1e-14):
        before = ends[model.start]
        for _, symbol in product(range(4), reversed(rules)):
            total = defaultdict(float)
            for right, weight in rules[symbol]:
                for state, chance in tree_ends(right, ends).items():
                    total[state] += weight * chance
            ends[symbol] = dict(total)
    return {state.removeprefix("v"): chance for state, chance in ends[model.start].items()}


def tree_ends(tree, ends):
    if isinstance(tree, str):
        return ends[tree]
    total = defaultdict(float)
    for children in product(*[tree_ends(child, ends).items() for child in tree]):
        join, chances = zip(*children)
        for state, chance in ends[join].items():
            total[state] += math.prod(chances) * chance
    return total


@pytest.mark.parametrize("game", ["par", "seq", "ybw"])
def test_game_trees_have_the_values_of_their_rules(game):
    written, rules = (exactpsjs.load(f"example:{name}", RARE) for name in (f"{game}_max.py", f"game-{game}"))
    chances = discounted(written, 1.0)
    assert len(chances) == 5
    assert chances == pytest.approx(discounted(rules, 1.0), abs=1e-12)


@pytest.mark.parametrize(
    ("game", "start", "extra_steps"),
    [("par", "par_max(2)", 0), ("seq", "seq_max(0, 4, 2)", 1), ("ybw", "ybw_max(0, 4, 2)", 2)],
)
def test_the_rules_take_extra_steps_at_the_second_child(game, start, extra_steps):
    padding = f"    for _ in range({extra_steps}):\n        pass\n"
    padded = exactpsjs.example(f"{game}_max.py").replace("\n    val2", f"\n{padding}    val2")
    written, rules = exactpsjs.loads(padded, RARE, start=start), exactpsjs.load(f"example:game-{game}", RARE)
    assert discounted(written, 0.9) == pytest.approx(discounted(rules, 0.9), abs=1e-12)


def test_a_certificate_is_tied_to_the_source(cli, tmp_path):
    path, certificate = tmp_path / "die.py", tmp_path / "proof.json"
    path.write_text(program(DIE))
    assert cli("decide", path, "term(0.5) = 1/6", "--cert", certificate).status == 0
    assert cli("check", certificate, "--model", path, "--query", "term(1/2) = 1/6").status == 0
    path.write_text(program(DIE.replace("8", "9")))
    assert cli("check", certificate, "--model", path).status == 1


def test_the_benchmark_programs():
    assert unknowns(compiled(DIE)) == 2 * 6
    for family in (checksum, retries):
        assert exactpsjs.decide(exactpsjs.loads(family(7)), "term < 1").verdict is True
