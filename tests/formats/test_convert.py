import random
import re
from dataclasses import replace
from fractions import Fraction

import nltk
import pytest

from exactpsjs import InputError, LimitError, ModelBuilder, convert, load, loads, value
from tests.support.iteration import STUCK, finished_work, outcomes, term

ODD_NAMES = ["start", "let", "NP|<,-''>", 'say "a\\"', "#", "0", "é x", "a\nb", "x&amp;", "f(1,2)", "_", "->"]


def random_model(seed, joins=True):
    """A small model with odd names, whose rules mostly return, so that plain iteration settles."""
    chance = random.Random(seed)
    names = chance.sample([*ODD_NAMES, "stuck", "run", "bounded"], 7)
    states, processes, loop = names[: chance.randint(1, 3)], names[3:6], names[6]

    def tree(depth):
        if depth == 0 or chance.random() < 0.4:
            return chance.choice(states * 3 + processes * 2 + [loop])
        return tuple(tree(depth - 1) for _ in range(chance.choice([2, 2, 3])))

    builder = ModelBuilder(states)
    tuples = [tuple(chance.choices(states, k=chance.choice([2, 2, 3]))) for _ in range(4 * joins)]
    for left in dict.fromkeys([*processes, *tuples]):
        builder.rule(left, chance.choice(states), "2/3").rule(left, tree(2), "1/7").rule(
            left, tree(1), "4/21"
        )
    return builder.rule(loop, loop).build()


def through(model, target, **options):
    return loads(convert(model, target).text, **options)


def chances(model):
    return {end: chance for end, (chance, _) in outcomes(model).items() if chance}


@pytest.mark.parametrize("seed", range(20))
def test_psjs_reads_back_as_the_same_model(seed):
    assert through(random_model(seed), "psjs") == random_model(seed)


def test_psjs_keeps_numbers_of_many_digits_and_a_join_as_the_start():
    model = loads("param p = 1/3^10000\nstates q\nX -> q\nstart <q q>\n<q q> -> X : p\n<q q> -> q : 1 - p")
    assert through(model, "psjs") == model


@pytest.mark.parametrize("seed", range(20))
def test_normalising_turns_stuck_trees_into_one_state(seed):
    model = random_model(seed)
    result = through(model, "normalised")
    (new_state,) = set(result.states) - set(model.states) or [STUCK]
    expected = {new_state if end is STUCK else end: chance for end, chance in chances(model).items()}
    assert chances(result) == pytest.approx(expected)
    assert convert(result, "normalised").notes == ("the model is normalised already, so nothing changes",)


def test_normalising_joins_the_new_state_with_itself_and_says_what_changes():
    model = loads("states q r\nX -> <Y Y>\nY -> <q q>")
    result = through(model, "normalised")
    assert set(result.rows) == {"X", "Y", ("q", "q"), ("stuck", "stuck")}
    assert (finished_work(model), finished_work(result)) == (3, 6)
    assert "work and time grow" in convert(model, "normalised").notes[1]


def test_a_wide_split_that_never_joins_is_normalised_in_groups():
    model = loads(f"states q r\nX -> <{'Y ' * 40}>\nY -> q : 1/2\nY -> r : 1/2\n<q r> -> X")
    result = through(model, "normalised")
    assert len(result.rows) < 300
    assert chances(result) == {"stuck": pytest.approx(1)}


def test_a_wide_split_that_joins_is_past_the_limit():
    model = loads(f"states q r\nX -> <{'Y ' * 40}>\nY -> q : 1/2\nY -> r : 1/2\n<{'q ' * 40}> -> q")
    with pytest.raises(LimitError, match="1,000,000 tuples"):
        convert(model, "normalised")
    assert chances(through(model, "ptsv")) == pytest.approx({"q": 2**-40, "stuck": 1 - 2**-40})


def test_finite_space_counts_bounded_loops_and_not_growth():
    model = loads("""
        states q
        X -> q : 1/2
        X -> <q Loop> : 1/4
        X -> <Loop Grow> : 1/8
        X -> <q q q> : 1/8
        Loop -> <q q>
        <q q> -> Loop
        Grow -> <Grow q>
    """)
    assert chances(through(model, "finite-space")) == {"q": 1 / 2, "bounded": 1 / 4, "stuck": 1 / 8}


@pytest.mark.parametrize("seed", range(20))
def test_finite_space_of_a_subcritical_model_is_one(seed):
    model = random_model(seed)
    found = chances(through(model, "finite-space"))
    assert sum(found.values()) == pytest.approx(1)
    assert STUCK not in found
    kept = {end: chance for end, chance in chances(model).items() if end is not STUCK}
    assert {end: found[end] for end in kept} == pytest.approx(kept)


@pytest.mark.parametrize("seed", range(20))
def test_serialising_keeps_the_probability_of_each_exit(seed):
    model = random_model(seed)
    text = convert(model, "ptsv").text
    assert re.fullmatch(r"[\w\s'%:=()/.>-]*", re.sub("//.*", "", text), re.ASCII)
    found, expected = chances(loads(text)), chances(model)
    if "pBPA" in text:
        found, expected = {"any": sum(found.values())}, {"any": sum(expected.values())}
    assert sorted(found.values()) == pytest.approx(sorted(expected.values()))
    assert all(found[end] == pytest.approx(expected[end]) for end in set(model.states) & set(found))


def test_serialising_is_the_papers_construction():
    model = loads("states q r\nX -> <Y r>\nY -> q\n<q r> -> r")
    # X, Y, return q, start the second child, return r, form the join, the join, return r.
    assert outcomes(through(model, "ptsv")) == {"r": [1, 8]}
    assert "work and time grow" in convert(model, "ptsv").notes[0]


def test_a_pushdown_system_is_written_as_it_is():
    model = loads("""
        %BEGIN pPDA config q0 := a gamma0 := Z %END pPDA config
        %BEGIN pPDA rules
        a Z (1/5)-> b Z Y Z. a Z (3/5)-> a. b Z (1/3000000001)-> c. b Z (1/2)-> a. a Y -> b.
        %END pPDA rules
    """)
    conversion = convert(model, "ptsv")
    assert (loads(conversion.text), conversion.notes) == (model, ())
    assert "(1 / 3000000001.0)" in conversion.text


@pytest.mark.parametrize("seed", range(20))
def test_nltk_loads_the_grammar_and_it_keeps_term_and_work(seed):
    model = random_model(seed, joins=False)
    text = convert(model, "pcfg").text
    grammar, result = nltk.PCFG.fromstring(text), loads(text)
    assert str(grammar.start()) == result.start
    assert len(grammar.productions()) == text.count("\n") - 1
    assert (term(result), finished_work(result)) == pytest.approx((term(model), finished_work(model)))


@pytest.mark.parametrize("share", [Fraction(1, 3), Fraction(1, 10**40), Fraction(1, 7**30)])
def test_a_grammar_keeps_its_exact_probabilities(share):
    model = ModelBuilder(["word"]).rule("S", ("S", "S", "S"), share).rule("S", "word", 1 - share).build()
    assert through(model, "pcfg") == model
    written = nltk.PCFG.fromstring(convert(model, "pcfg").text).productions()[0].prob()
    assert written == pytest.approx(float(share), rel=1e-15, abs=0)


def test_a_join_that_always_forms_becomes_a_nonterminal():
    model = loads("states q\nX -> <X X> : 1/4\nX -> q : 3/4\n<q q> -> q : 1/2\n<q q> -> X : 1/2")
    # w = 1 + (2w + 1 + w/2) / 4
    assert finished_work(through(model, "pcfg")) == pytest.approx(10 / 3)
    assert "time" in convert(model, "pcfg").notes[0]


def test_a_grammar_is_refused_if_a_join_makes_a_choice():
    with pytest.raises(InputError, match=r"<q r> follows <X X>.*termination"):
        convert(load("example:running"), "pcfg")


@pytest.mark.parametrize("seed", range(20))
def test_iterating_the_equations_gives_term(seed):
    model = random_model(seed)
    program = compile(convert(model, "equations").text, "equations", "exec")
    unknowns = dict.fromkeys(program.co_names, 0.0)
    for _ in range(300):
        exec(program, unknowns)
    assert unknowns["term"] == pytest.approx(term(model))


def test_the_equations_of_a_grammar_have_one_unknown_a_nonterminal():
    lines = convert(loads("S -> S S 0.9 | a 0.1"), "equations").text.splitlines()
    assert lines[1:] == ["x1 = 9/10*x1*x1 + 1/10  # S terminates", "term = x1"]


@pytest.mark.parametrize("seed", range(10))
def test_names_stay_inside_the_labels_of_a_drawing(seed):
    text = re.sub(r'label="(?:[^"\\\n]|\\["\\])*"', "label", convert(random_model(seed), "dot").text)
    assert re.fullmatch(r"digraph model \{[a-z0-9\s\[\]{}=,;>-]*\}\n", text)
    assert set(re.findall(r"-> (n\d+)", text)) <= set(re.findall(r"(?m)^ *(n\d+) \[", text))


def test_a_drawing_has_a_cluster_for_each_recursive_class():
    text = convert(loads("S -> A B 1\nA -> A A 0.1 | a 0.9\nB -> C 0.5 | b 0.5\nC -> B 1"), "dot").text
    clusters = [re.findall(r'label="(\w+)"', body) for body in re.findall(r"subgraph[^}]*", text)]
    assert sorted(clusters) == [["A"], ["B", "C"]]


@pytest.mark.parametrize("target", ["psjs", "normalised", "finite-space", "ptsv", "pcfg", "equations", "dot"])
def test_a_long_chain_needs_no_recursion(target):
    builder = ModelBuilder(["q", "r"]).rule("X1500", "q")
    for number in range(1500):
        builder.rule(f"X{number}", (f"X{number + 1}", "r"))
    assert "X1499" in convert(builder.build("X0"), target).text


COSTLY = """states q r
    X -> <X X> : 1/4 cost 2
    X -> q : 1/2 cost 1, energy = 3
    X -> r : 1/8
    X -> r : 1/8 cost 4
    <q r> -> q cost energy = 1"""


@pytest.mark.parametrize("target", ["psjs", "normalised", "finite-space"])
def test_costs_are_carried_through(target):
    # X is rewritten 1 / (1 - 2/4) = 2 times, for 2/4 + 1/2 + 4/8 each.
    converted = loads(convert(loads(COSTLY), target).text)
    assert value(converted, "cost").rational == 3
    assert set(converted.costs) == {"cost", "cost.energy"}


@pytest.mark.parametrize(
    ("text", "target", "note"),
    [
        (COSTLY, "ptsv", "these are lost: cost, cost.energy"),
        ("states q\nX -> q cost 1", "pcfg", "these are lost: cost"),
        ("S -> 'a' [1.0]", "psjs", "length is lost"),
        ("def main():\n    return 1", "normalised", "result is lost"),
    ],
)
def test_a_note_says_what_the_target_loses(text, target, note):
    assert any(note in said for said in convert(loads(text), target).notes)


def test_a_note_says_that_free_joins_become_steps():
    model = replace(loads("states q\nX -> <q q>\n<q q> -> q"), free=frozenset({("q", "q")}))
    assert "work and time grow" in convert(model, "psjs").notes[0]


def test_a_grammar_keeps_its_length():
    # The mean L is (1 + L) / 3 + 1 / 3.
    conversion = convert(loads("S -> a S | b | ε"), "pcfg")
    assert value(loads(conversion.text), "length").rational == 1


@pytest.mark.parametrize("name", ["//x", "X²", "½", "\u212b", "states", "#", "0.5", "ε", "->", "%start"])
def test_any_name_is_written_so_that_nltk_and_we_read_it(name):
    model = ModelBuilder(["q"]).rule("S", (name, "\u00c5")).rule(name, "q").rule("\u00c5", name).build()
    text = convert(model, "pcfg").text
    assert len(nltk.PCFG.fromstring(text).productions()) == 3
    assert value(loads(text), "work").rational == 4
