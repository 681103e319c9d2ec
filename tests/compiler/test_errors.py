"""Bad programs and programs past a limit. Line 1 is the import, and a bare body begins in line 3."""

import re

import pytest

import exactpsjs
from exactpsjs import InputError, LimitError
from exactpsjs.clock import time_limit
from exactpsjs.compiler import explore, growth, limits
from tests.support.programs import compiled, program

MAIN = "\ndef main():\n    pass"


@pytest.mark.parametrize(
    ("text", "line", "column", "words"),
    [
        ("return flip(0.5", 3, 16, "not Python"),
        ("x = {1}", 3, 9, "a set is outside the subset"),
        ("é = 'ü'; x = lambda: 1", 3, 18, "lambda"),
        ("try:\n    pass\nfinally:\n    pass", 3, 5, "try"),
        ("return 1j", 3, 12, "complex"),
        ("d = {1: 1}\nd[1] = 2", 4, 5, "a dictionary is a constant"),
        ("return 'a'.swapcase()", 3, 12, ".swapcase"),
        ("print(1)", 3, 5, "the function print"),
        ("for x in 3:\n    pass", 3, 14, "cannot take 3"),
        ("x = range(3)", 3, 9, "for loop"),
        ("x = (1,)\nx[0] = 2", 4, 5, "assignment to an item"),
        ("x = main", 3, 9, "as a value"),
        ("x = 1\nx()", 4, 5, "a call of anything"),
        ("return 1 is 1", 3, 12, "use =="),
        ("break", 3, 5, "outside a loop"),
        ("return param(1)", 3, 12, "top of the file"),
        ("parallel(main(), flip(0.5))", 3, 22, "calls of the program's functions"),
        ("parallel(main, main)", 3, 14, "calls of the program's functions"),
        ("parallel()", 3, 5, "one or more"),
        ("return choice(3)", 3, 19, "{value: probability"),
        ("def main():\n    def f():\n        pass", 3, 5, "inside a function"),
        ("@cache\ndef main():\n    pass", 2, 2, "decorator"),
        ("def main(*rest):\n    pass", 2, 1, "parameter with *"),
        ("def main(a=1, a=2):\n    pass", 2, 1, "two parameters"),
        ("import os" + MAIN, 2, 1, "importing os"),
        ("from exactpsjs.lang import flipp" + MAIN, 2, 1, "did you mean flip"),
        ("X = flip(0.5)" + MAIN, 2, 5, "a draw in a constant"),
        ("X = 1 + 1 / 0" + MAIN, 2, 9, "division by zero"),
        ("X = Y + 1" + MAIN, 2, 5, "Y is not defined"),
        ("p = param('1/')" + MAIN, 2, 11, "a number is missing"),
        ("p = param(1)\np = param(2)" + MAIN, 3, 1, "declared twice"),
        (MAIN + "\nmain()", 4, 1, "__main__"),
        ("def f():\n    pass", 1, 1, "no function main"),
        ("def main(n):\n    pass", 2, 1, "--start"),
        ("total = 1\nreturn totl", 4, 12, "did you mean total"),
        ("if flip(0.5):\n    y = 1\ny", 5, 5, "y is unbound"),
        ("for i in range(uniform(0, 1)):\n    pass\nreturn i", 5, 12, "i is unbound"),
        ("N = 1\ndef main():\n    N += 1", 4, 5, "N is unbound"),
        ("missing(1)", 3, 5, "missing is not defined"),
        ("x = uniform(0, 3)\nflip(x / 2)", 4, 5, "3/2 is outside [0, 1], at `flip(x / 2)`, with x = 3"),
        ("x = uniform(0, 1)\ntick(fuel=x - 1)", 4, 5, "the cost -1 is negative, at `tick(fuel=x - 1)`"),
        ("tick('a')", 3, 5, "a cost must be a number"),
        ("tick(1, 2)", 3, 5, "tick takes a cost"),
        ("s = 'xy' if flip(0.5) else 'xyz'\nflip(0.5)\na, b = s", 5, 5, "cannot unpack 'xyz' into 2"),
        ("flip('a')", 3, 5, "must be a number"),
        ("flip()", 3, 5, "flip takes 1 argument, but is given 0"),
        ("uniform(2, 1)", 3, 5, "no number from 2 up to 1"),
        ("uniform(0, 0.5)", 3, 5, "whole number, not 1/2"),
        ("binomial(-1, 0.5)", 3, 5, "negative"),
        ("choice({1: 0.5, 2: 0.4})", 3, 5, "sum to 9/10"),
        ("choice({1: 1.5, 2: -0.5})", 3, 5, "3/2 is outside"),
        ("choice({1: 0.5, 1: 0.5})", 3, 5, "the key 1 is repeated"),
        ("main(1)", 3, 5, "main takes 0 arguments, but is given 1"),
        ("main(k=1)", 3, 5, "no argument by the name k"),
        ("abs(1, 2)", 3, 5, "abs cannot take 2 arguments"),
        ("max(())", 3, 5, "not empty"),
        ("2 ** 0.5", 3, 5, "whole number"),
        ("0 ** -1", 3, 5, "division by zero"),
        ("a, b = 1, 2, 3", 3, 5, "cannot unpack (1,2,3) into 2"),
        ("(1, 2)[2]", 3, 5, "index 2 is outside"),
        ("for i in range(0, 1, 0):\n    pass", 3, 14, "must not be 0"),
        # No result depends on these faults.
        ("x = uniform(0, 1)\nfor i in range(2):\n    unused = 1 // (1 - x)", 5, 18, "with x = 1"),
        ("x = None if flip(0.5) else 1\nfor i in range(2):\n    pass\nx += 1", 6, 5, "cannot take None"),
        ("n = uniform(2, 3)\nflip(0.5)\na, b = (0,) * n", 5, 5, "cannot unpack (0,0,0)"),
        ("n = uniform(0, 1)\nflip(0.5)\n(n, 'a') < (1, 0)", 5, 5, "< cannot take"),
        ("t = (1, choice({2: 0.5, None: 0.5}))\nflip(0.5)\nmax(t)", 5, 5, "max cannot take"),
        ("x = 1 / 0 + main()", 3, 9, "division by zero"),
    ],
)
def test_bad_programs(text, line, column, words):
    with pytest.raises(InputError, match=re.escape(words)) as caught:
        compiled(text)
    assert (caught.value.line, caught.value.column) == (line, column)


@pytest.mark.parametrize(
    "fault", ["1 / 0", "nowhere", "flip(2)", "main(1, 2)", "None + 1", "nowhere()", "9 ** 9 ** 9"]
)
@pytest.mark.parametrize(
    "guard",
    [
        "if flip(0):\n        {}",
        "uniform(1, 3) > 3 and {}",
        "return\n    {}",
        "forever()\n    {}",
        "forever() + ({})",
        "pass\ndef uncalled():\n    {}",
    ],
)
def test_a_fault_that_no_run_reaches_is_none(guard, fault):
    text = "def forever():\n    forever()\ndef main():\n    " + guard
    assert compiled(text.format(fault)).start == "main()"


def test_the_command_reports_place_values_and_calls(cli, tmp_path):
    path = tmp_path / "fault.py"
    path.write_text(program("def f(n):\n    return 1 / n + f(n - 1)\ndef main():\n    return f(2)"))
    outcome = cli("convert", path, "--to", "psjs", "--json")
    assert outcome.status == 2
    assert outcome.json == {
        "error": "division by zero, at `1 / n`, with n = 0, in f(0) from f(1) from f(2) from main()",
        "file": str(path),
        "line": 3,
        "column": 12,
    }


def test_a_sampler_must_be_imported():
    with pytest.raises(InputError, match=r"add `from exactpsjs\.lang import flip`"):
        exactpsjs.loads("def main():\n    return flip(0.5)\n")


@pytest.mark.parametrize("start", ["g(1)", "main(1)", "main(", "3", "main(x)", "main(flip(0.5))", ""])
def test_bad_starts(start):
    with pytest.raises(InputError, match="in the start") as caught:
        compiled("pass", start=start)
    assert caught.value.line is None


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("return 9 ** 9 ** 9", "20,000 digits"),
        ("return 1 << 10 ** 12", "20,000 digits"),
        ("return 1e999999999", "20,000 digits"),
        ("return " + "1" * 5000, "4,300 digits"),
        ("n = 2\nwhile n:\n    n *= n", "20,000 digits, at `n *= n`"),
        ("flip(1e-15000) and flip(1e-15000) and main()", "in a probability"),
        ("return binomial(10 ** 9, 0.5)", "20,000 digits"),
        ("return uniform(1, 10 ** 12)", "1,000,000 outcomes"),
        ("return 'a' * 10 ** 12", "10,000 items"),
        ("t = ()\nwhile flip(0.5):\n    t = (t, t)\nflip(t == ())", "10,000 items"),
        ("t = ()\nwhile flip(0.5):\n    t = (t,)\nflip(t == ())", "nesting limit of 100"),
        ("n = 1\nwhile n:\n    n /= 2", "50,000 values, or fewer if they are long: the variable n of main"),
        ("return " + "(" * 300 + ")" * 300, "nesting limit"),
        ("return " + "1 + " * 300 + "1", "nesting limit of 200"),
        ("return " + "-" * 100_000 + "1", "nesting limit of 200"),
        ("pass\n" * 200_000, "1,000,000 characters"),
    ],
    ids=range(16),
)
def test_limits(text, words):
    with pytest.raises(LimitError, match=re.escape(words)):
        compiled(text)


@pytest.mark.parametrize(
    ("text", "culprit", "line"),
    [
        ("n = 1\nwhile n < 9999:\n    n += flip(1 / n)", "the variable n of main", 5),
        (
            "def f(depth):\n    depth > 9999 or flip(1 / depth) or f(depth + 1)\ndef main():\n    f(2)",
            "the variable depth",
            3,
        ),
    ],
)
@pytest.mark.parametrize(
    ("module", "limit", "value"),
    [
        (growth, "MAX_VALUES", 500),
        (growth, "MAX_SYMBOLS", 2000),
        (explore, "MAX_RULES", 4000),
        (limits, "MAX_OPERATIONS", 100_000),
    ],
)
def test_every_limit_names_the_variable_that_grows(monkeypatch, module, limit, value, text, culprit, line):
    monkeypatch.setattr(module, limit, value)
    with pytest.raises(LimitError, match=f"limit of {value:,} [a-z ]+: {culprit}") as caught:
        compiled(text)
    assert caught.value.line == line


def test_compiling_obeys_the_time_limit():
    with time_limit(0), pytest.raises(exactpsjs.UndecidedError):
        compiled("pass")


def test_long_and_deep_programs_need_no_deep_stack():
    chain = "".join(f"def f{k}():\n    return f{k + 1}()\n" for k in range(1500))
    assert len(compiled(chain + "def f1500():\n    pass", start="f0").rows) == 2 * 1500 + 1
    cases = "".join(f"elif x == {k}:\n    return {k}\n" for k in range(1, 400))
    assert len(compiled("x = uniform(1, 399)\nif x == 0:\n    pass\n" + cases).states) == 399
    assert len(compiled(f"def f(x):\n    return x\ndef main():\n    {'f(' * 190}1{')' * 190}").rows) > 190
