"""Lists, globals, `random` and failures: the runs are CPython's, or the program is refused by name."""

import re

import pytest

from exactpsjs import InputError
from tests.support.program_runs import model_runs, python_runs
from tests.support.programs import compiled, program

HELPERS = """
count, log = 0, []
def bump():
    global count
    count += 1
    return count
def push(items):
    items.append(bump())
def same(items):
    return items
def first_of(changed, other):
    changed[0] = 9
    return other[0]
def picky(items):
    push(items)
    observe(flip(0.5))
    return count
def risky():
    assert flip(0.5), "unlucky"
def unlucky():
    observe(flip(0.5))
def main():
    a, grid = [1, 2], [[0] * 2 for _ in range(2)]
"""


def with_helpers(body):
    return HELPERS + "".join(f"    {line}\n" for line in body.split("\n"))


@pytest.mark.parametrize(
    "body",
    [
        "return count + bump() + count",
        "push(a)\npush(log)\nreturn a, log",
        "b = a[:]\nb[0] = 5\na = same(a)\na += [3]\nreturn a, b",
        "grid[flip(0.5)][1] += 1\nfor row in grid:\n    a.append(sum(row))\ngrid[0].pop()\nreturn a, grid",
        "for i, x in enumerate(a):\n    a[-1] = x + i\n    len(a) < 3 and a.append(0)\nreturn a",
        "x = 7\nreturn [x + y for x in a if x > 1 for y in (x, 0)], x",
        "return any(flip(0.5) for _ in a), all([flip(0.5) for _ in a]), list(zip(a, 'xy'))",
        "return query(picky(a)), a",
        "picky(log)\nreturn log",
        "parallel(risky(), unlucky(), query(unlucky()))",
        "r = random.random()\nreturn 1 if r < 0.2 else 2 if 0.7 >= r else r > 0.1",
        "random.shuffle(a)\nreturn a, random.sample('xyz', 2), random.randrange(1, 6, 3)",
        "return random.choices(a, [1, 3], k=2), random.randint(0, 1), random.getrandbits(1)",
        "table = {'k': 1, 2: a}\nreturn f\"{table['k']:02d}-{table.get(3)}\".upper(), list(table.items())[0]",
        "grid[len(grid.pop()) - 2].append(len(grid) + a.pop())\nreturn grid",
        "return [0 for _ in a for _ in a], [_ for _ in a]",
        "grid[0] += [1]\nreturn grid, len(range(3)), list(reversed({1: 2}.values()))",
        "return random.choices(range(2), range(1, 3)), random.sample(range(2), 1)",
    ],
)
def test_runs_agree(body):
    expected = python_runs(program(with_helpers(body)), 20)
    assert expected.finished
    assert not expected.faulty_lines
    assert model_runs(compiled(with_helpers(body)), 20) == expected.finished


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("b = a\nb[0] = 5\nreturn a", "that a may hold too"),
        ("b = same(a)\npush(a)\nreturn b", "that b may hold too"),
        ("b = a\nb += log\nreturn a", "an alias"),
        ("grid = [a] * 2\ngrid[0][0] = 5\nreturn grid", "an alias"),
        ("for row in grid:\n    row[0] = 5\nreturn grid", "that grid may hold too"),
        ("a.append(a)\nreturn len(a[-1])", "an alias"),
        ("b = [a]\na += b\nreturn len(a[-1])", "an alias"),
        ("grid[0].extend(grid)\nreturn len(grid[0][2])", "an alias"),
        ("return first_of(a, a)", "an alias"),
        ("for x in reversed(a):\n    a[0] = 5", "an alias"),
        ("return list(zip(reversed(a), [a.pop()]))", "an alias"),
        ("for pair in zip(enumerate(a), [push(a)]):\n    tick(1)", "an alias"),
        ("return [_ for _ in ('ab', 'cd') for _ in _]", "two of its variables one name"),
        ("grid[-1].append(len(grid.pop()))\nreturn grid", "an alias"),
        ("grid[0][1] += first_of(grid, a)\nreturn grid", "an alias"),
        ("cube = [grid]\ncube[0][-1].append(len(cube[0].pop()))\nreturn cube", "an alias"),
        ("grid[0].append(grid[0].pop())\nreturn grid", "an alias"),
        ("assert flip(0.5), tick(1)", "in the message of an assert"),
        ("assert flip(0.5), observe(False)", "in the message of an assert"),
        ("pair = (a[:], 0)\npair[0] += [1]", "an assignment to an item cannot take"),
        ("return len(zip(a, a))", "wrap it in list"),
        ("return list(reversed(enumerate(a)))", "wrap it in list"),
        ("return random.choice({1: 2}.keys())", "wrap it in list"),
        ("return random.choice(x for x in a)", "use [ ] to make a list"),
        ("parallel(bump(), risky())", "changes the global count"),
        ("return random.random() + 1", "continuous draw"),
        ("r = random.random()\nreturn r", "continuous draw"),
        ("return random.gauss(0, 1)", "continuous draw"),
        ("return f'{1 / 3}'", "no exact text"),
        ("b = [1, None] if flip(0.5) else [None, 1]\nbump()\nsum(b[:1])", "sum cannot take [None]"),
        ("return {1: 2}", "cannot be an exit"),
    ],
)
def test_what_has_no_exact_model_is_refused(body, words):
    with pytest.raises(InputError, match=re.escape(words)):
        compiled(with_helpers(body))


@pytest.mark.parametrize(
    "text",
    [
        "A = [0]\nB = A\ndef main():\n    A[0] = 1\n    return B",
        "ROWS = [[0]] * 2\ndef main():\n    ROWS[0][0] = 1\n    return ROWS",
        "A = [0]\ndef main():\n    b = A\n    b[0] = 1\n    return A",
        "def f(items=[0]):\n    items[0] += 1\n    return items[0]\ndef main():\n    return f() + f()",
    ],
)
def test_aliases_at_the_top_level_are_refused(text):
    with pytest.raises(InputError, match="an alias"):
        compiled(text)


def test_one_run_lists_all_that_is_outside_the_subset():
    with pytest.raises(InputError) as caught:
        compiled("import numpy\ndef main():\n    f = lambda: 1\n    print(numpy.random.poisson(3))")
    first, *others = caught.value.message.split("\n")
    assert (caught.value.line, "importing numpy" in first) == (2, True)
    assert [re.match(r"also at (\d+:\d+): (\S+ \S+)", line).groups() for line in others] == [
        ("4:9", "lambda is"),
        ("5:5", "the function"),
        ("5:11", "a Poisson"),
    ]
