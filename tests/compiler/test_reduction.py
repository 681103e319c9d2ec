"""Dead variables are dropped and alike values are merged, and the runs stay as they were."""

import os
import subprocess
import sys
from fractions import Fraction
from math import comb

import pytest

import exactpsjs
from exactpsjs.formats.writers.psjs import write
from tests.support.program_runs import model_runs, python_runs
from tests.support.programs import compiled, program

WIDE = "def wide():\n    return uniform(1, 40)\ndef idle():\n    pass\ndef high(x):\n    return x > 30\n"
SIZE = """
def tree():
    if flip(2 / 3):
        return True, 1, 0
    (a, m, c), (b, n, d) = parallel(tree(), tree())
    return a != b, m + n + 1, max(c, d) + 1
def main():
    value, size, depth = tree()
    return value
"""


@pytest.mark.parametrize(
    ("text", "most_symbols"),
    [
        ("n = 0\nwhile flip(0.5):\n    n = 2 * n + 1 / 3", 2),
        ("s, t = '', ()\nwhile flip(0.5):\n    s += 'a'\n    t += (s,)", 2),
        ("x = uniform(1, 40)\nfor i in range(2):\n    x = flip(0.5)\nreturn x", 5),
        ("def f(depth):\n    if flip(0.5):\n        f(depth + 1)\ndef main():\n    f(0)", 4),
        ("def f():\n    return 0 if flip(0.5) else f() + 1\ndef main():\n    f()", 6),
        (SIZE, 13),
        (WIDE + "def main():\n    parallel(wide(), wide())", 3),
        (WIDE + "def main():\n    return wide() % 2", 4),
        (WIDE + "def main():\n    return high(wide())", 8),
        (WIDE + "def main():\n    x = wide()\n    idle()\n    return x > 30", 7),
        (WIDE + "def main():\n    x = wide()\n    while flip(0.5):\n        pass\n    return x > 30", 6),
        (WIDE + "def relay():\n    return wide()\ndef main():\n    return relay() > 30", 7),
        (WIDE + "def main():\n    a, b = parallel(wide(), wide())\n    return a > 9 and b > 19", 11),
    ],
)
def test_models_are_small_and_runs_are_kept(text, most_symbols):
    model = compiled(text)
    assert len(model.rows) <= most_symbols
    assert model_runs(model, 7) == python_runs(program(text), 7).finished


def test_values_that_differ_only_in_work_are_kept_apart():
    text = "def f():\n    return uniform(0, 3)\ndef main():\n    for _ in range(f()):\n        pass"
    assert sorted(len(profile) for _, profile, _ in model_runs(compiled(text), 10)) == [3, 4, 5, 6]


def test_branches_within_a_step_are_merged():
    model = compiled("n = 0\n" + "n += flip(0.5)\n" * 100 + "return n")
    assert dict(model.rows["main()"].probabilities())["50"] == Fraction(comb(100, 50), 2**100)


def test_only_joins_that_can_form_have_rows():
    model = compiled("""
        def f(n):
            return uniform(n, n + 1)
        def main():
            return parallel(f(0), f(5)) if flip(0.5) else f(9)
    """)
    joins = {symbol[:-1] for symbol in model.rows if isinstance(symbol, tuple)}
    assert joins == {("0", "5"), ("0", "6"), ("1", "5"), ("1", "6"), ("9",), ("10",)}


NAMED = """
def f(n, unused):
    while flip(0.5):
        n = 1 - n
    return n
def main():
    k = 5
    return f(0, 7) + f(1, 8) + k
"""


def test_names_give_function_arguments_and_line():
    model = compiled(NAMED)
    assert {"f(0,_)", "f.loop3(n=1)", ("1", "main.line8(k=5)"), ("0", "main.line8.2(k=5,1)")} <= set(
        model.rows
    )


def test_long_values_keep_their_names_apart():
    text = "def f(s):\n    return s[50]\ndef main():\n    return f('a' * 50 + 'xy'[flip(0.5)] + 'a' * 50)"
    assert model_runs(compiled(text), 5) == python_runs(program(text), 5).finished


def test_a_compiled_model_survives_as_psjs():
    model = compiled(NAMED + "    \ndef g():\n    return f(0, 0) / 2, 'a \"#<b>'", start="g")
    assert exactpsjs.loads(write(model), format="psjs") == model


def test_output_does_not_depend_on_hashing(tmp_path):
    path = tmp_path / "words.py"
    path.write_text(program(SIZE.replace("True", "choice({'a': 0.5, 'b': 0.25, None: 0.25})")))
    command = [sys.executable, "-m", "exactpsjs", "convert", path, "--to", "psjs"]
    outputs = {subprocess.check_output(command, env=os.environ | {"PYTHONHASHSEED": seed}) for seed in "12"}
    assert len(outputs) == 1
