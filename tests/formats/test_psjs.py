import gzip
from fractions import Fraction as F
from pathlib import Path

import pytest

import exactpsjs
from exactpsjs import InputError, LimitError, ModelBuilder
from exactpsjs.formats.writers.psjs import write

CLEAN = """# Größe: two siblings start again
param p = 1/2
states q r
start X
X -> <X X> : p
X -> q : 0.3
X -> r : 0.7 - p
<q r> -> X
"""


def clean_model():
    builder = ModelBuilder(["q", "r"]).rule("X", ("X", "X"), F(1, 2)).rule("X", "q", F(3, 10))
    return builder.rule("X", "r", F(1, 5)).rule(("q", "r"), "X").build()


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode(),
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-32"),
        CLEAN.replace(" ", "\t").encode(),
        CLEAN.replace(" ", "\xa0").encode(),
        CLEAN.replace("->", "→").replace("<", "⟨").replace(">", "⟩").encode(),
        CLEAN.replace(" -> ", "->").replace(" : ", ":").replace("\n", "  # note\n\n").encode(),
        "\n".join(reversed(CLEAN.splitlines())).encode(),
        gzip.compress(CLEAN.encode()),
    ],
    ids=range(13),
)
def test_a_file_reads_however_it_was_saved(tmp_path, data):
    (tmp_path / "model.psjs").write_bytes(data)
    assert exactpsjs.load(tmp_path / "model.psjs") == clean_model()


@pytest.mark.parametrize(
    ("expression", "number"),
    [
        ("0.1", F(1, 10)),
        ("1e-40", F(1, 10**40)),
        ("(1 - p)^2 / 3", F(1, 12)),
        ("2^-3", F(1, 8)),
        ("2^3^2 / 1024", F(1, 2)),
        ("-p^2 + 1", F(3, 4)),
        ("1 - 1/2 - 1/4", F(1, 4)),
        ("1/2/4", F(1, 8)),
        ("0." + "3" * 5000, F(10**5000 // 3, 10**5000)),
    ],
    ids=range(9),
)
def test_probabilities_are_exact(expression, number):
    model = exactpsjs.loads(f"param p = 1/2\nstates a b\nX -> a : {expression}\nX -> b : 1 - ({expression})")
    assert dict(model.rows["X"].probabilities())["a"] == number


@pytest.mark.parametrize(
    ("spelling", "name"),
    [(n, n) for n in ("0", "Max(0,4,2)", "x'.y_1", "Größe", "किताब", "start", "f((1,2))")]
    + [('"a b <#>"', "a b <#>"), (r'"say \"x\""', 'say "x"')],
)
def test_names(spelling, name):
    model = exactpsjs.loads(
        f"states d\n{spelling} -> <{spelling} d> : 1/2\n{spelling} -> d : 1/2", format="psjs"
    )
    assert model.start == name
    assert list(model.rows[name].weights) == [(name, "d"), "d"]


def test_zero_rules_vanish_and_repeated_ones_add_up():
    model = exactpsjs.loads("states a b\nX -> a : 1/4\nX -> b : 0\nX -> a : 3/4")
    assert dict(model.rows["X"].probabilities()) == {"a": 1}


def test_parameters_follow_each_other_and_the_start_can_be_a_join():
    text = "param p = 1/2\nparam q = p^2\nstates a\nX -> a\n<a a> -> a : q\n<a a> -> X : 1 - q"
    model = exactpsjs.loads(text, {"p": "1/3"}, start="<a a>")
    assert (model.start, model.parameters) == (("a", "a"), {"p": F(1, 3), "q": F(1, 9)})


@pytest.mark.parametrize(("sums", "term", "space"), [("rescale", 1, 1), ("leak", F(1, 2), 1)])
def test_ways_out_of_a_wrong_sum(sums, term, space):
    model = exactpsjs.loads("states d\nX -> d : 1/3\nX -> X : 1/3", sums=sums)
    assert [exactpsjs.value(model, name).rational for name in ("term", "finite_space")] == [term, space]
    assert model.notes


@pytest.mark.parametrize(
    ("text", "line", "column", "cause"),
    [
        ("states d\nX -> X : 1/3\nX -> d : 0.6", 2, 1, "sum to 14/15, not 1; --sums rescale"),
        ("states d\nX -> d : -1", 2, 10, "negative"),
        ("states d\nX -> d : 1/(2 - 2)", 2, 11, "division by zero"),
        ("states done\nX -> <X dnoe>", 2, 9, "did you mean done?"),
        ("param prob = 1\nstates d\nX -> d : prop", 3, 10, "did you mean prob?"),
        ("states d\nd -> d", 2, 1, "a state has no rules"),
        ("states d\nX -> d\n<X d> -> d", 3, 1, "X is a process, and a join holds states only"),
        ("states d\nX -> d\n<<d d> d> -> d", 3, 1, "a join holds states only"),
        ("states d\nX -> <d <d d> : 1", 2, 6, "never closed"),
        ("states d\nX -> <d>", 2, 6, "two or more"),
        ("states d\nX -> d d", 2, 8, "several children go inside"),
        ("states d\nstart d\nX -> d", 2, 7, "not a process or a join"),
        ("state d\nX -> d", 1, 7, "did you mean states?"),
        ("states d\nX -> d : 0,5", 2, 11, "a decimal point"),
        ("states d\nX -> d : 4^(1/2) / 2", 2, 11, "exponent"),
        ("# only a comment", 1, 1, "no rules"),
    ],
)
def test_bad_input_has_a_place_and_a_cause(cli, tmp_path, text, line, column, cause):
    (path := tmp_path / "bad.psjs").write_text(text)
    status, _, err = outcome = cli("decide", path, "term = 1", "--json")
    assert status == 2
    assert f"{path}:{line}:{column}: " in err
    assert [outcome.json[key] for key in ("file", "line", "column")] == [str(path), line, column]
    assert cause in outcome.json["error"]


@pytest.mark.parametrize(
    ("right", "limit"),
    [
        ("d : 1e-999999999", "20,000 digits"),
        ("d : 9^9^9^9", "20,000 digits"),
        ("d : 1/" + "7" * 30_000, "20,000 digits"),
        ("<" * 100_000, "nesting limit of 200"),
        ("d : " + "(" * 100_000, "nesting limit of 200"),
        ("d : " + "-" * 100_000, "nesting limit of 200"),
    ],
    ids=range(6),
)
def test_limits_are_named(right, limit):
    with pytest.raises(LimitError, match=limit):
        exactpsjs.loads(f"states d\nX -> {right}", format="psjs")


def test_the_deepest_tree_allowed_is_decided():
    model = exactpsjs.loads("states d\n<d d> -> d\nstart X\nX -> " + "<" * 200 + "d" + " d>" * 200)
    assert exactpsjs.value(model, "work").rational == 201


def test_a_legacy_encoding_is_refused_with_its_place(tmp_path):
    (tmp_path / "old.psjs").write_bytes(CLEAN.replace("X", "Ü").encode("cp1252"))
    with pytest.raises(InputError, match=r"old\.psjs:1:5: .* save the file as UTF-8"):
        exactpsjs.load(tmp_path / "old.psjs")


COSTS = Path(__file__).parents[1] / "frozen" / "psjs-2" / "costs.psjs"


def test_the_frozen_sample_of_costs():
    model, half = exactpsjs.load(COSTS), F(1, 2)
    assert model.costs == ("cost", "cost.energy", "cost.messages", "cost.unpaid")
    assert model.prices == {
        "S": {("cost", "A"): {(("cost", 2),): 1}},
        "cost": {
            "done": {(("cost", 1),): half / 2, (("cost.energy", 2), ("cost.messages", half)): 3 * half / 2}
        },
        "A": {"done": {(("cost", 6), ("cost.energy", 10)): half, (): half}},
        ("done", "done"): {"done": {(("cost", 1),): 1}},
    }


def test_costs_are_written_as_they_were_read():
    model = exactpsjs.load(COSTS)
    again = exactpsjs.loads(write(model))
    assert (again, set(again.costs)) == (model, set(model.costs))


@pytest.mark.parametrize(
    ("ending", "column", "cause"),
    [
        ("cost -1", 13, "the cost -1 is negative"),
        (": 1 cost a = 1, b = 1 - 2", 28, "the cost -1 is negative"),
        ("cost a = 1, a = 2", 20, "two amounts of cost.a"),
        ("cost 1,5", 15, "a decimal point"),
        ("cost", 12, "a number is missing"),
        ("cost 1 : 1", 15, "expected an operator"),
        ("cost energy 2", 13, "unknown parameter energy"),
    ],
)
def test_a_bad_cost_is_refused_with_its_place(ending, column, cause):
    with pytest.raises(InputError, match=cause) as caught:
        exactpsjs.loads(f"states q\nX -> q {ending}")
    assert (caught.value.line, caught.value.column) == (2, column)


def test_a_forgotten_states_line_is_shown():
    with pytest.raises(InputError, match="add the line `states x r`"):
        exactpsjs.loads("X -> <X X> : 1/2\nX -> x : 1/2\n<x r> -> r")


def test_names_that_differ_only_in_how_an_accent_is_written_stay_apart():
    model = (
        ModelBuilder(["q"]).rule("\u212b", "\u00c5").rule("\u00c5", "\n\u0303").rule("\n\u0303", "q").build()
    )
    assert exactpsjs.loads(write(model)) == model
