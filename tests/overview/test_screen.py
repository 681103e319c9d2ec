"""`analyze` speaks the language of its input, and says only what is proved."""

import re
from dataclasses import replace
from fractions import Fraction

import pytest

from exactpsjs import analyze, load, loads
from exactpsjs.overview import analysis

JARGON = re.compile(r"\bjoin|\bU\b|\bB\b|symbol|state|rewrite|<")
IMPORTS = "from exactpsjs.lang import flip, parallel, tick\n"


def screen(model):
    """On one line, however it is wrapped."""
    return " ".join(str(analyze(loads(model) if isinstance(model, str) else model)).split())


def grammar(p):
    return f"%start S\nS -> NP 'sleep' [1]\nNP -> NP 'and' NP [{p}] | 'cats' [{1 - Fraction(p)}]"


def test_the_command_prints_one_screen(cli):
    status, out, _ = cli("analyze", "example:binary", "--set", "p=1/4")
    assert status == 0 and len(out.splitlines()) <= 24
    assert out.replace("example:binary, ", "") == f"{analyze(load('example:binary', {'p': '1/4'}))}\n"
    for part in ("term = 1", "because", "term(done) = 3/4", "by X (the set U)", "work = 2", "speed-up"):
        assert part in out


def test_a_consistent_grammar():
    # NP is applied n times, with mean 1/(1 - 2p) = 2 and variance 4p(1 - p)/(1 - 2p)³ = 6, and gives n words.
    text = screen(grammar("1/4"))
    assert "Consistency consistent" in text and not JARGON.search(text)
    assert "words: length = 3, standard deviation 2.449489742…" in text
    assert "rules applied: work = 3" in text and "Height mean height" in text


def test_an_inconsistent_grammar_names_all_that_are_at_fault():
    rules = "%start S\nS -> NP VP [0.5] | Fine [0.25] | Lost [0.25]\nFine -> 'a' Fine [0.5] | 'a' [0.5]\n"
    rules += "NP -> NP NP [0.75] | 'n' [0.25]\nVP -> VP VP VP [0.5] | NP [0.5]\nLost -> Lost 'x' [1]"
    text = screen(rules)
    assert "inconsistent" in text and "Fine" not in text and not JARGON.search(text)
    assert "no derivation from Lost ever ends" in text
    assert all(f"through {name} can grow for ever: its growth rate is 1.5" in text for name in ("NP", "VP"))


def test_the_length_of_the_derivations_that_end():
    # Given that it ends, the grammar with p is the one with 1 - p.
    assert "that end: length(*) = 3, standard deviation 2.449489742…" in screen(grammar("3/4"))


def test_a_program_has_results_costs_and_steps():
    body = "def main():\n    while flip(0.5):\n        tick(3, energy=1)\n    return -1 if flip(0.5) else 3"
    text = screen(IMPORTS + body)
    assert "returns -1 with probability term(-1) = 1/2 returns 3 with" in text and not JARGON.search(text)
    # The number of rounds is geometric, with mean 1 and variance 2.
    assert "result = 1, standard deviation 2 " in text
    assert "cost = 3, standard deviation 4.242640687…" in text
    assert "cost.energy = 1, standard deviation 1.414213562…" in text
    assert "steps: work = 2" in text and "Time" not in text


def test_a_program_hears_of_its_functions_and_lines():
    fork = "def fork():\n    if flip(0.75):\n        parallel(fork(), fork())\n"
    spin = "def spin():\n    while True:\n        pass\n"
    main = (
        "def main():\n    while flip(0.5):\n        fork()\n    if flip(0.5):\n        spin()\n        fork()"
    )
    text = screen(IMPORTS + fork + spin + main)
    assert "the recursion of fork in line 4 can grow for ever: its growth rate is 1.5" in text
    assert "the loop in line 6 within spin can run for ever in bounded space" in text
    assert "line 9" not in text and "Time mean" in text and not JARGON.search(text)


def test_a_loop_that_ends_is_not_blamed_for_what_follows():
    text = screen(IMPORTS + "def main():\n    while flip(0.95):\n        pass\n    while True:\n        pass")
    assert "because the loop in line 5 within main" in text and "line 3" not in text


def test_a_bounded_recursion_is_not_denied():
    text = screen(IMPORTS + "def f(n):\n    return n and f(n - 1)\ndef main():\n    return f(3)")
    assert "because no run is longer than a fixed number of steps" in text and "recursion" not in text


def test_a_pushdown_system_hears_of_its_stack():
    text = screen(
        replace(loads("states q Z \n <q Z> -> <<q Z> Z> : 2/3 \n <q Z> -> q : 1/3"), kind="pushdown")
    )
    assert "the recursion through Z can grow for ever" in text and "Stack not certain" in text
    assert "empties its stack with probability term(q) = 1/2" in text and not JARGON.search(text)


def test_a_critical_recursion_below_a_subcritical_one():
    walk = "states q Z \n start T \n <q Z> -> <<q Z> Z> : 1/2 \n <q Z> -> q : 1/2 \n"
    text = screen(walk + "T -> <T T> : 1/5 \n T -> <q Z> : 4/5")
    assert "the recursion through <q Z> is critical: its growth rate is exactly 1" in text
    assert "below 1" not in text and "through T" not in text


@pytest.mark.parametrize(
    ("p", "figure"),
    [
        ("0.499", "is 0.998, 0.002 below 1"),
        ("11/21", "is about 1.0476, about 0.0476 above 1"),
        (f"{Fraction(1, 2) + Fraction(1, 10**60)}", "is 2e-60 above 1"),
        ("0.4", None),
    ],
)
def test_how_near_criticality(p, figure):
    # The growth rate is 2p. Expected time is slow there, and is not what this is about.
    text = screen(replace(loads(grammar(p)), refusals={"time": "it is slow"}))
    assert f"near criticality: the growth rate of the recursion through NP {figure}" in text or not figure
    assert ("near criticality" in text) == bool(figure)


def test_what_is_refused_is_left_out_with_its_reason():
    model = replace(loads(IMPORTS + "def main():\n    return 2"), refusals={"finite_space": "x has no bound"})
    found = analyze(model)
    assert found.complete and "x has no bound" in found.left_out["finite_space"]
    assert "finite_space" not in found.values and "finite_space = 1" not in found.answers
    assert "x has no bound" in str(found) and "result = 2, standard deviation 0" in str(found)


def test_a_refused_cost_leaves_the_others():
    body = "def main():\n    tick(a=1, b=2)\n    while flip(0.5):\n        while True:\n            pass"
    text = screen(replace(loads(IMPORTS + body), refusals={"cost.a": "it is no sum"}))
    assert text.count("cost.a") == 1 and "it is no sum" in text and "cost.b(*) = 2, standard" in text


def test_a_variance_that_takes_too_long_leaves_the_rest_complete(monkeypatch):
    monkeypatch.setattr(analysis, "_VARIANCE_SECONDS", 0)
    found = analyze(loads(grammar("1/4")))
    assert found.complete and "length = 3, standard deviation undecided" in str(found)


@pytest.mark.parametrize("source", [grammar("3/4"), IMPORTS + "def main():\n    tick(1)\n    return 1"])
def test_each_interim_screen_can_be_shown(source):
    interim = []
    analysis.analysis(loads(source), 10, interim=interim.append)
    assert "was not reached in time" in str(interim[0]) and "time limit" in str(interim[0])
    assert not interim[0].complete and interim[-1].complete
