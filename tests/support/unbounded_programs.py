"""Seeded random programs with counters and sums, near misses of them, lists, globals and failures."""

import random

from tests.support.programs import HEADER

_SHARED = """
total = 0
def step(v):
    return v + 1 if flip(1 / 2) else v - 1
def far(v):
    return abs(v) > 2
def bump(d):
    global total
    total += d
def heads():
    k = 0
    while flip(1 / 2):
        k += 1
    return k
def size():
    return 1 + size() + size() if flip(1 / 3) else 1
def coin(v):
    side = flip(1 / 2)
    observe(side or v % 2)
    return side
def inner():
    z = 1
    while z > 0:
        z += 1 if flip(1 / 3) else -1
"""
_AFTER_RECURSION = [
    *(
        "return 1 + @",
        "return @ - 2",
        "return @",
        "return @ + flip(1 / 2)",
        "r = @\n    r += 2\n    return r",
    ),
    *("return 2 * @", "return 1 - @", "return @ + v", "@\n    return 1", "@\n    return 0", "return -@"),
    *("r = @\n    tick(1)\n    return r", "bump(1)\n    return @", "r = @\n    bump(1)\n    return r"),
    *("r = @\n    return r + r", "r = @\n    return r + total", "assert v != 3\n    return @ + 1"),
]
_MOVES = [
    *["x += 1 if flip(1 / 2) else -1"] * 3,
    *("x += 2 if flip(1 / 3) else -3", "x = step(x)", "x += 1 if flip(1 / 3 if x % 2 else 2 / 3) else -1"),
    *("x = uniform(x - 1, x)", "x = choice({x + 3: 0.5, x - 1: 0.5})", "x = random.choice([x + 1, x - 2])"),
    *("x = max(x + (2 if flip(1 / 2) else -1), -1)", "x += 0.5 if flip(1 / 2) else -1", "x += flip(1 / 2)"),
    *("x, y = (x + 1, y + 1) if flip(1 / 2) else (x - 1, y - 1)", "y += 1; x += 2 * flip(1 / 2)"),
    *(
        "x = x * 2 if flip(1 / 2) else x - 1",
        "x = x // 2 if flip(1 / 2) else x + 3",
        "x = -x if flip(1 / 2) else x + 1",
    ),
    *("pair[0] += 1 if flip(1 / 2) else -1; x = pair[0]", "bump(1 if flip(1 / 2) else -1); x = total"),
]
_OTHERS = [
    *["n += 1"] * 4,
    *(
        "n += x % 2",
        "n -= 2",
        "n += x",
        "n = n + heads()",
        "n *= 2",
        "n += 1 / 2",
        "n = 1 - n",
        "n += far(x)",
    ),
    *("y += 1", "y = x", "y = 1 - y", "y, x = x, y", "tick(1)", "tick(far=x > 2)", "tick(abs(x))", "bump(2)"),
    *("if ?: n = 0", "if ?: x = 1", "if ?: x = 9", "if ?: break", "if ?: continue", "if ?: return $"),
    *("if ?: n += 3", "assert ?", "observe(?)", "n += query(coin(x))", "inner()", "words.append('a')"),
    *(
        "parallel(far(x), inner())",
        "n += sum(parallel(step(0), far(x)))",
        "pair[1] += 1",
        "for _ in range(y): n += 1",
    ),
]
_TESTS = [
    *(
        "x > 0",
        "x > 0",
        "x != 0",
        "x < 3",
        "x == 2",
        "x % 3 == 1",
        "far(x)",
        "x * x < 7",
        "x > y",
        "x + y < 5",
    ),
    *(
        "flip(1 / 2)",
        "flip(1 / 2)",
        "n < 3",
        "n % 2",
        "x in (1, 4)",
        "(x, y) != (0, 0)",
        "total < 3",
        "x",
        "x & 2",
    ),
]
_RESULTS = [
    *(
        "n",
        "n",
        "n",
        "None",
        "0",
        "x",
        "n + x",
        "2 * n - 1",
        "n % 3",
        "x > 1",
        "total",
        "n + total",
        "(n, 1)",
    ),
    *("n * n", "len(words)", "' '.join(words)", "min(n, 2)", "pair[1]", "n - y", "size() + n", "walk(x) + n"),
    *("size() % 3", "walk(2) % 2", "f'{n}'", "sum(heads() for _ in range(2))", "n if ? else 0", "n / 2"),
]


def _filled(template, chance, **parts):
    signs = {"?": _TESTS, "$": _RESULTS, **parts}
    return "".join(_filled(chance.choice(signs[c]), chance, **parts) if c in signs else c for c in template)


def counter_program(seed):
    chance = random.Random(seed)
    lines = [HEADER + _SHARED, "def walk(v):", "    if v <= 0:", "        return 0"]
    lines.append(
        "    " + chance.choice(_AFTER_RECURSION).replace("@", "walk(v + 1 if flip(1 / 3) else v - 1)")
    )
    start = chance.choice(["1", "1", "2", "3", "6", "-2", "heads()"])
    lines += ["def main():", f"    x, y, n, pair, words = {start}, {chance.randint(0, 2)}, 0, [1, 0], []"]
    for _ in range(chance.choice([0, 1, 1, 1, 1, 2])):
        body = [chance.choice(_MOVES), *chance.choices(_OTHERS, k=chance.randint(0, 2))]
        chance.shuffle(body)
        lines += [
            f"    while {chance.choice(['x > 0', 'x > 0', '?', '? and ?'])}:",
            *(" " * 8 + each for each in body),
        ]
    lines.append(chance.choice(["    return $"] * 5 + ["    return walk(1)", "    return walk(x)"]))
    return _filled("\n".join(lines), chance) + "\n"


_LIST_HELPERS = """
TABLE = {0: [1, 2], 1: [3]}
shared = [0, 1]
rows = [[0], [1]]
count = 0
def grow(items, v=1):
    items.append(v)
def same(items):
    return items
def fresh(items):
    items = items[:]
    items.reverse()
    return items
def both(first, second):
    first[0] += 1
    return second[0]
def store(outer, items):
    outer[0] = items
def touch():
    global count
    count += 1
    shared[0] += 1
    return count
def swap():
    global shared
    shared = [7, 8]
    return 0
def plus(items, more):
    items += more
def sticky(items=[0]):
    items[0] += 1
    return items[0]
def picky(items):
    items[0] += touch()
    observe(flip(1 / 2))
    assert items[0] < 4
"""
_FLAT = ["a", "a", "b", "b", "shared", "g[0]", "g[-1]", "rows[1]"]
_LISTS = [
    *(
        "&",
        "&",
        "&",
        "&[:]",
        "list(&)",
        "& + &",
        "[#, #]",
        "same(&)",
        "fresh(&)",
        "sorted(&)",
        "TABLE[0]",
        "& * 2",
    ),
    *(
        "[v + 1 for v in &]",
        "(& if flip(1 / 2) else &)",
        "random.choice(g)",
        "max(&, &)",
        "&.copy()",
        "&[::-1]",
    ),
    *("random.choices(&[:2], weights=[1, 3][: len(&)], k=2)", "random.sample(range(2), 2)", "(&, 1)[0]"),
]
_NUMBERS = [
    *("0", "2", "k", "count", "&[0]", "len(&)", "sum(&)", "touch()", "swap()", "both(&, &)", "sticky()", "#"),
    *(
        "# + #",
        "any(v > 1 for v in &)",
        "all([v for v in &])",
        "random.randrange(0, 4, 2)",
        "random.getrandbits(1)",
    ),
    *("(random.random() < 0.25)", "(0.2 < random.random() <= 0.7)", "&.count(1)", "int(# / 2)", "(# in &)"),
    *(
        "sum(u * v for u, v in zip(&, &) if u)",
        "len(f'{k:02d}' + str(&))",
        "TABLE.get(#, [0])[0]",
        "(r < #/ 3)",
    ),
]
_STATEMENTS = [
    *("a = §", "b = §", "a = b = §", "a, b = §, §", "g = [§, §]", "g = [§] * 2", "g = [§ for _ in range(2)]"),
    *(
        "&[0] = #",
        "&[-1] += #",
        "&.append(#)",
        "&.extend(§)",
        "a += [#]",
        "b += §",
        "g[0] = §",
        "g.append(§)",
    ),
    *(
        "grow(&)",
        "store(g, §)",
        "plus(&, §)",
        "k = #",
        "&.insert(0, #)",
        "&.sort()",
        "&.append(1); k = &.pop(0)",
    ),
    *(
        "for v in &: &[0] = v + 1",
        "for i, v in enumerate(&): &[i - i] += v",
        "for b in g: k += b[0]",
        "g = rows",
    ),
    *("for v in reversed(&): &[0] += v", "random.shuffle(rows)", "query(picky(&))", "picky(&)", "tick(#)"),
    *("parallel(grow(a), grow(§))", "g = g[:]", "a, b = g[0], g[1]", "&[0], &[-1] = &[-1], #", "k = # + #"),
    *("for key, b in TABLE.items(): k += key", "a *= 2", "if r > 0.5: k += 1", "rows[0] = §", "g[0] += [#]"),
]


def list_program(seed):
    """Most of these have aliases, which must be followed or refused."""
    chance = random.Random(seed)
    body = chance.choices(_STATEMENTS, k=chance.randint(2, 4))
    shown = chance.sample(["a", "b", "g", "k", "shared", "rows", "count", "TABLE[0]"], chance.randint(2, 5))
    lines = [
        "a, b, g, k = [1, 2], [3], [[4], [5, 6]], 0",
        "r = random.random()",
        *body,
        f"return {', '.join(shown)}",
    ]
    main = "def main():\n" + "".join(f"    {line}\n" for line in lines)
    return HEADER + _LIST_HELPERS + _filled(main, chance, **{"&": _FLAT, "§": _LISTS, "#": _NUMBERS})
