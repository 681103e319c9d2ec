"""What programs mean: their values, and what counts as a step."""

import pickle
from collections import Counter
from fractions import Fraction as F

import pytest

import exactpsjs
from tests.support.program_runs import model_runs, python_runs
from tests.support.programs import compiled, program

F_AND_MAIN = "def f(x=0):\n    return x\ndef main():\n    "


def results(model):
    chances = Counter()
    for (result, _, _), probability in model_runs(model, 200).items():
        chances[result] += probability
    return chances


@pytest.mark.parametrize(
    ("body", "work", "time", "space"),
    [
        ("pass", 1, 1, 1),
        ("f()", 3, 3, 2),
        ("return f()", 3, 3, 2),
        ("return f(f()) + f()", 7, 7, 2),
        ("return f(0) and f(1)", 3, 3, 2),
        ("return f(0) or f(1)", 5, 5, 2),
        ("return 1 < f(0) < f(2)", 3, 3, 2),
        ("return f(1) if f(0) else 2", 3, 3, 2),
        ("parallel(f(), f(), f())", 5, 3, 4),
        ("parallel(f(f()), f())", 6, 5, 3),
        ("parallel(f())", 3, 3, 2),
        ("for i in range(0): pass", 1, 1, 1),
        ("for i in range(3): pass", 4, 4, 1),
        ("for i in range(3): continue", 4, 4, 1),
        ("for i in range(3): break", 1, 1, 1),
        ("for i in range(3): f()", 10, 10, 2),
        ("for i in range(2):\n        for j in range(2): pass", 7, 7, 1),
        ("while f(0): pass", 3, 3, 2),
    ],
)
def test_steps(body, work, time, space):
    [(_, profile, _)] = model_runs(compiled(F_AND_MAIN + body), 100)
    leaves, rewrites = zip(*profile)
    assert (sum(rewrites), len(profile), max(leaves)) == (work, time, space)


@pytest.mark.parametrize(
    ("expression", "exit_name"),
    [
        ("0.1 + 0.2 == 0.3", "True"),
        ("1_0.5e-1", "21/20"),
        ("4 / 2", "2"),
        ("-7 // 2, -7 % 2, 7.5 // 2, 7.5 % 2", "(-4,1,3,3/2)"),
        ("2 ** -2, (2 / 3) ** 2, 0 ** 0, (-1) ** 10 ** 30", "(1/4,4/9,1,1)"),
        ("True + True, -True, abs(True), True & True, True ^ 1", "(2,-1,1,True,0)"),
        ("max(True, 1), min(1, True), max((1, 3, 2)), min('b', 'a')", "(True,1,3,'a')"),
        ("(1, 2) == (True, 2.0), (1, 2) < (1, 3), 1 is True, None is None", "(True,True,False,True)"),
        ("0 or '' or (), 1 and 'x', not ()", "((),'x',True)"),
        ("(1,) + (2,) * 2, 'a b' * 2, 'ab'[-1]", "((1,2,2),'a ba b','b')"),
        ("1 in (True,), 'b' not in 'abc', 1 << 4, 9 >> 1, ~5", "(True,False,16,4,-6)"),
        ("uniform(2, 2), binomial(3, 1), flip(p=0), choice({'é': 1, None: 0})", "(2,3,False,'é')"),
    ],
)
def test_values(expression, exit_name):
    assert results(compiled(f"return {expression}")) == {exit_name: 1}


def test_true_and_one_are_different_values_everywhere():
    model = compiled("""
        def same(x):
            return x
        def main():
            x = True if flip(1 / 3) else 1
            for _ in range(2):
                x = same(x)
            return same((x,))
    """)
    assert results(model) == {"(True,)": F(1, 3), "(1,)": F(2, 3)}


@pytest.mark.parametrize(
    "text",
    [
        "x = uniform(0, 2), 5\nx, y = z = x\nreturn x, y, z",
        "(a, b), c = (flip(0.5), 2), 3\na, b = b, a\nreturn a, b, c",
        "for i in range(5, 0, -2):\n    if flip(0.5):\n        break\n    i = 7\nelse:\n    return\nreturn i",
        "n = 3\nfor i in range(n):\n    n -= 1\nreturn n, i",
        "for i in range(2):\n    while flip(0.5):\n        pass\n    else:\n        continue\nreturn i",
        "return choice({1: 0.25, 2: 0.5, True: 0.5})",
        "def f(a, /, b=2, *, c=1 / 2):\n    return a, b, c\ndef main():\n    return f(1), f(1, c=0, b=5)",
        "N = 1\ndef main(n=N):\n    return n, N, A, B\nN = N + 1\nA, B = N, 'x'",
        "DIE = {1: 0.25, 2: 0.75}\ndef main():\n    return choice(DIE) + choice(DIE)",
        "def abs(x):\n    return 7\ndef main():\n    min = 2\n    return abs(min)",
        "def main():\n    return 1\ndef main() -> list[int]:\n    'Text.'\n    x: int = 2\n    return x",
    ],
)
def test_python_keeps_its_meaning(text):
    expected = python_runs(program(text), 8)
    assert expected.finished
    assert model_runs(compiled(text), 8) == expected.finished


@pytest.mark.parametrize(
    ("imports", "call"),
    [
        ("from exactpsjs.lang import *", "flip(0.25)"),
        ("from exactpsjs.lang import flip as coin", "coin(0.25)"),
        ("from exactpsjs import lang", "lang.flip(0.25)"),
        ("import exactpsjs.lang", "exactpsjs.lang.flip(0.25)"),
        ("import exactpsjs.lang as L\nfrom fractions import Fraction", "L.flip(Fraction(1, 4))"),
        ("from __future__ import annotations\nfrom exactpsjs.lang import flip", "flip(1 / 4)"),
    ],
)
def test_imports(imports, call):
    model = exactpsjs.loads(f"{imports}\ndef main():\n    return {call}\n")
    assert results(model) == {"True": F(1, 4), "False": F(3, 4)}


def test_the_file_is_never_executed(tmp_path):
    marker = tmp_path / "marker"
    write = f"open({str(marker)!r}, 'w')"
    model = compiled(f"def main(x: {write} = 1):\n    return x\nif __name__ == '__main__':\n    {write}")
    assert results(model) == {"1": 1}
    with pytest.raises(exactpsjs.InputError):
        compiled(f"{write}\ndef main():\n    pass")
    assert not marker.exists()


PARAMETERS = """
    n = param(2)
    p = param("1 / (n + 2)")
    def count(k=n):
        return binomial(k, p) == k
    def main():
        return count()
"""


def test_parameters_can_be_set_and_set_again():
    model = compiled(PARAMETERS, {"n": 3})
    assert model.parameters == {"n": 3, "p": F(1, 5)}
    assert results(model)["True"] == F(1, 125)
    assert results(pickle.loads(pickle.dumps(model)).origin.load({"p": F(1, 2)}))["True"] == F(1, 8)
    with pytest.raises(exactpsjs.InputError, match="unknown parameter q"):
        compiled(PARAMETERS, {"q": 1})


@pytest.mark.parametrize(
    ("start", "name"),
    [
        ("count(3)", "count(3)"),
        (" count(k=n + 1) ", "count(3)"),
        ("count", "count(2)"),
        ("count(1.0)", "count(1)"),
    ],
)
def test_start(start, name):
    assert compiled(PARAMETERS, start=start).start == name


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        ("0.5", "1/2"),
        ("2/4", "1/2"),
        ("-1", "-1"),
        ("2.0", "2"),
        (" (0, 1) ", "(0,1)"),
        ("0,1", "(0,1)"),
        ('"a"', "'a'"),
        ("(True,)", "(True,)"),
        ("None", "None"),
        pytest.param("1" * 5000, "1" * 5000, id="long"),
    ],
)
def test_exits_are_spelled_as_in_the_source(spelling, name):
    assert compiled("pass").spell_exit(spelling) == name


@pytest.mark.parametrize("spelling", ["", "q", "true", "1/0", "f(1)", "{1}", "(1", "x = 1", "main.line3"])
def test_an_exit_must_be_a_value(spelling):
    with pytest.raises(exactpsjs.InputError, match="is not a value") as caught:
        compiled("pass").spell_exit(spelling)
    assert caught.value.line is None
