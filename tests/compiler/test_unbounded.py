"""Integers without a bound, against closed forms. Line 1 is the import, and a bare body begins in line 3."""

import re

import pytest

import exactpsjs
from exactpsjs import InputError, LimitError
from exactpsjs.compiler import growth
from tests.compiler.differential import tally
from tests.support.programs import compiled

# From x, the walk ends after 3·x moves on average.
MOVE = "x += 1 if flip(1 / 3) else -1"
MOVE_Y = MOVE.replace("x", "y")
HEADS = "n = 0\nwhile flip(1 / 2):\n    n += 1\n"
WORDS = "words = []\nwhile flip(1 / 2):\n    words.append('a')\n"
CELLS = "c = [0, 4]\nwhile flip(1 / 2):\n    c[0] += 2\n    c[1] += 1\n"
SIZE = "def size():\n    return 1 + size() + size() if flip(1 / 3) else 1\ndef main():\n    return "
INDENTED = (
    "def lines(depth):\n    return lines(depth + 1) + lines(depth + 1) if flip(1 / 3) else '  ' * depth\n"
    "def main():\n    return "
)
RECURSION = "def walk(x):\n    if x == 0:\n        return 0\n    {}\ndef main():\n    return walk(2)"
AGAIN = "walk(x + 1 if flip(1 / 3) else x - 1)"


@pytest.mark.parametrize(
    ("text", "claim"),
    [
        (HEADS + "return n % 3", "term(0) = 4/7"),
        (HEADS + "return n >= 40", "term(True) = 2^-40"),
        (HEADS + "return 1 - 2 * n", "var(result) = 8"),
        (HEADS + "assert n % 2\nreturn n", "result = 5/3"),
        (HEADS + "return n if n > 2 else None", "result = 4"),
        (HEADS + "for _ in range(n):\n    tick(3)", "cost = 3"),
        (SIZE + "size() > 3", "term(False) = 2/3 + 4/27"),
        (SIZE + "sum(parallel(size(), size()))", "var(result) = 48"),
        ("def main():\n    return 1 + max(main(), main()) > 2 if flip(1 / 2) else 0", "term(0) = 1/2"),
        (f"x = 10 ** 9\nwhile x:\n    {MOVE}", "work = 3 * 10^9 + 1"),
        ("x = 1\nwhile x > 0:\n    x += uniform(-3, 3)", "work = inf"),
        ("x = -1\nwhile x < 0:\n    x += 0.5 if flip(1 / 3) else -0.5", "term = 1/4"),
        (f"x = 5\nwhile x > 0 and flip(1 / 2):\n    {MOVE}\n    x = max(x, 1)", "time = 2"),
        (
            f"y = 2\nwhile y:\n    x = 1\n    while x:\n        tick(1)\n        {MOVE}\n    {MOVE_Y}",
            "cost = 18",
        ),
        (
            "x, y = 1, 3\nwhile x and y:\n    d = 1 if flip(2 / 3) else -1\n    x, y = x + d, y + d",
            "term = 1/2",
        ),
        (
            "a = b = 0\nwhile a < b + 3:\n    up = flip(2 / 3)\n    a, b = a + up, b + 1 - up\nreturn a + b",
            "result = 9",
        ),
        (
            f"x = 1\ndef move():\n    global x\n    {MOVE}\ndef main():\n    while x:\n        move()",
            "work = 10",
        ),
        (RECURSION.format(f"return 1 + {AGAIN}"), "work = 2 + 7 + 6"),
        (RECURSION.format(f"return {AGAIN} - 2"), "result = -12"),
        (
            "def f():\n    return '(' + f() + ')' if flip(0.5) else ''\ndef main():\n    return len(f())",
            "result = 2",
        ),
        (
            "words = []\nwhile flip(1 / 2):\n    words.append(f'{uniform(0, 9)}')\nreturn ' '.join(words)",
            "term(string) = 1",
        ),
        (WORDS + "return ','.join(reversed(words))[1:]", "term(string) = 1"),
        (INDENTED + "lines(0)", "work = 2 + 5"),
        (HEADS + "return n * [0]", "term(list) = 1"),
        (HEADS + "tick(n)\ntick(rounds=2)", "cost.rounds = 2"),
        (WORDS + "words.reverse()\nreturn words", "term(list) = 1"),
        (CELLS + "return c[0] - 3 * c[1] + len(c)", "result = 2 - 3 * 5 + 2"),
    ],
)
def test_known_values(text, claim):
    assert exactpsjs.decide(compiled(text), claim).verdict is True


@pytest.mark.parametrize(
    ("text", "quantity", "words"),
    [
        (HEADS + "return n if flip(1 / 2) else 0", "result", "not plainly added"),
        (HEADS + "observe(flip(1 / 2))\nreturn n", "result", "not plainly added"),
        (HEADS + "return n * n", "result", "n of main has no bound, because of `n += 1` in line 5"),
        (CELLS.replace("c[0] += 2", "c[-2] += 2") + "return c[0]", "result", "not plainly added"),
        (HEADS + "return n", "term(3)", "each number counts as the one exit"),
        (INDENTED + "len(lines(0))", "result", "result cannot be given"),
        (HEADS + "return n, 1", "term((0,1))", "each tuple counts as the one exit"),
        (HEADS + "tick(n)", "cost", "`tick(n)` in line 6 needs its value"),
        (f"x = 1\nwhile x:\n    {MOVE}", "finite_space", "keeps a counter on a stack"),
    ],
)
def test_a_quantity_is_refused_and_the_others_remain(text, quantity, words):
    model = compiled(text)
    with pytest.raises(InputError, match=re.escape(words)):
        exactpsjs.value(model, quantity)
    assert exactpsjs.decide(model, "term = 1").verdict is True


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("n = 1\nwhile flip(1 / n):\n    n += 1", 5, "`flip(1 / n)` in line 4 needs its value"),
        ("x = 1\nwhile x:\n    x = 2 * x if flip(0.5) else x - 1", 5, "no counter follows"),
        (
            f"x = y = 1\nwhile x or y:\n    {MOVE}\n    {MOVE_Y}",
            None,
            "Two independent counters",
        ),
        (RECURSION.format(f"return {AGAIN} + {AGAIN}"), 5, "no loop in disguise"),
        (RECURSION.format(f"{AGAIN}\n    tick(1)"), 5, "no loop in disguise"),
    ],
)
def test_a_program_is_refused_with_the_line_that_is_to_blame(text, line, words):
    with pytest.raises(LimitError, match=f"has no bound, because of .*{re.escape(words)}") as caught:
        compiled(text)
    assert line in (None, caught.value.line)


def test_the_distribution_of_a_refused_result_is_not_advised():
    with pytest.raises(InputError, match=r"the one exit number(?!;)"):
        exactpsjs.value(compiled(HEADS + "return n * n"), "term(4)")


def test_bounded_variables_are_told_from_unbounded_ones(monkeypatch):
    monkeypatch.setattr(growth, "MAX_SYMBOLS", 300)
    text = "a = b = 1\nwhile flip(a / 40) or flip(b / 40):\n    a, b = a % 30 + flip(0.5), b % 30 + flip(0.5)"
    with pytest.raises(LimitError, match="too many combinations: the variable"):
        compiled(text)


def test_a_large_bounded_variable_keeps_its_values():
    model = compiled("x = 0\nwhile x < 3000 and flip(0.5):\n    x += 1\nreturn x")
    assert (len(model.states), model.notes, model.refusals) == (3001, (), {})


def test_random_programs_have_their_runs_or_are_refused():
    counts = tally(range(15), most_runs=60)
    assert counts["compared"] >= 7
    assert counts["a counter"] >= 3
    assert counts["a sum"] >= 1
    assert counts["lists compared"] >= 7


def test_a_string_is_not_repeated_by_what_may_be_a_fraction():
    with pytest.raises((InputError, LimitError), match="'a'"):
        compiled(HEADS + "return 'a' * (n / 2 if n > 5000 else 1)")
