"""Seeded random programs that use every construct. All their variables but the counter `c` are bounded."""

import random

from tests.support.programs import HEADER


def random_program(seed, faulty=False):
    """With `faulty`, some runs may divide by zero, mix up types, or read an unbound variable."""
    return _Writer(random.Random(seed), faulty).program()


def untyped_program(seed):
    """A short program that passes values of any kind around, and whose result depends on few of them."""
    chance = random.Random(seed)
    atoms = ["0", "1", "None", "()", "(1, 2)", "(0, None)", "(1, (2, 3))", "(2,)", "True"]
    forms = [
        "$",
        "$",
        "($, $)",
        "($, $)",
        "$ + $",
        "$ * $",
        "$ < $",
        "$ == $",
        "$ in $",
        "max($)",
        "min($, $)",
    ]
    forms += [
        "-$",
        "not $",
        "$ or $",
        "$[0]",
        "1 // $",
        "same($)",
        "same(($, $))",
        "parallel(same($), first($))",
    ]
    lines = [HEADER, "def same(v):", "    flip(0.5)", "    return v"]
    lines += ["def first(v):", "    u, _ = v", "    return u", "def main():"]
    for name in "abc":
        lines.append(f"    {name} = {chance.choice(atoms)} if flip(0.5) else {chance.choice(atoms)}")
    for _ in range(chance.randint(1, 3)):
        statement = f"{chance.choice(['$', '$', '$', '$, $'])} = {chance.choice(forms)}"
        lines.append(chance.choice(["    flip(0.5)", "    for _ in range(1): pass"]))
        lines.append("    " + "".join(chance.choice("abc") if sign == "$" else sign for sign in statement))
    return "\n".join([*lines, f"    return {chance.choice(['0', '0', 'a'])}\n"])


class _Writer:
    def __init__(self, chance, faulty):
        self.chance, self.faulty = chance, faulty
        self.recursive = chance.random() < (0.2 if faulty else 0.5)
        self.callable = []

    def pick(self, *options):
        return self.chance.choice(options)

    def fill(self, template, depth):
        """The template, with a fresh part for each of $ (number), ? (test), @ (call) and § (pair)."""
        parts = {"$": self.number, "?": self.test, "@": self.call, "§": self.pair}
        return "".join(parts[sign](depth) if sign in parts else sign for sign in template)

    def call(self, depth):
        name = self.pick(*self.callable)
        return name + self.fill(self.pick("($ % 3, c)", "(x, c + 1)", "(1)", "(c=c, x=$ % 2)"), depth - 1)

    def pair(self, depth):
        forms = ["($, $)", "(y, x)", "((x,) + ($,))", "((y,) * 2)"]
        forms += ["parallel(@, @)"] * 3 * bool(self.callable)
        return self.fill(self.pick(*forms), depth - 1)

    def number(self, depth):
        if self.faulty and self.chance.random() < 0.04:
            return self.pick("(2 // x)", "(1 % y)", "z", "(None if x == 2 else 1)", "(x, y)[y]", "flip(x)")
        if depth <= 0:
            return self.pick("x", "y", "x", "y", "0", "1", "2", "K", "True")
        forms = ["$", "($ + $)", "($ - $)", "($ * $)", "($ // 2)", "(-$)", "abs($)", "min($, $)", "max(§)"]
        forms += ["($ if ? else $)", "($ and $)", "($ or $ or $)", "§[1]", "?", "($ ^ 1)", "($ ** 2)"]
        forms += ["uniform(0, 1)", "uniform(x, 2)", "binomial(y, p)", "choice({0: 0.25, x + 1: 3 / 4})"]
        forms += ["@"] * 7 * bool(self.callable)
        return self.fill(self.pick(*forms), depth - 1)

    def test(self, depth):
        forms = ["flip(p)", "flip(x / 2)", "flip(1 / (y + 2))", "(x == y)", "(x is True)", "(y > 0.5)"]
        if depth > 0:
            forms += ["($ < $)", "($ <= $ != $)", "(not $)", "(? and ?)", "(? or ?)", "($ in §)", "(§ < §)"]
        return self.fill(self.pick(*forms), depth - 1)

    def block(self, depth, in_loop):
        return [f"    {line}" for _ in range(self.pick(1, 1, 2)) for line in self.statement(depth, in_loop)]

    def statement(self, depth, in_loop):
        if depth > 0 and self.chance.random() < 0.5:
            head = self.pick("if ?:", "if ?:", "if $:", "for y in range($ % 3):", "while ? and flip(p):")
            head = "for x in range(2, 0, -1):" if head.startswith("while") and not self.recursive else head
            lines = [self.fill(head, 1), *self.block(depth - 1, in_loop or not head.startswith("if"))]
            if head.startswith("if") and self.chance.random() < 0.2:
                lines += [self.fill("elif ?:", 1), *self.block(depth - 1, in_loop)]
            return lines + (["else:", *self.block(depth - 1, in_loop)] if self.chance.random() < 0.3 else [])
        forms = [
            "x = $ % 3",
            "y = $ % 3",
            "y = ?",
            "c += $",
            "c = max(c, $) * 2",
            "x, y = y, x",
            "$",
            "z = y",
        ]
        forms += ["a, b = §\nx = a % 3\nc -= b", "t = §\nc, b = t\ny = b % 2"]
        forms += ["return $ % 3", "return ?"] * (depth < 2) + ["break", "continue"] * 2 * in_loop
        forms += ["@", "parallel(@, @, @)"] * bool(self.callable)
        return self.fill(self.pick(*forms), 2).split("\n")

    def program(self):
        lines = [HEADER, 'p = param("1/3")', "K = 2"]
        for name in ("f", "g", "main"):
            self.callable = ["f", "g"] if self.recursive or name == "main" else ["f"] * (name == "g")
            head = "def main(x=1, c=0):" if name == "main" else f"def {name}(x, c=0):"
            lines += [head, "    y = 0"]
            if self.recursive and name != "main":
                lines += ["    if flip(0.5):", "        return x"]
            lines += self.block(2, False)
            results = ("$", "§", "$ / 2", "'ab'[?]") if name == "main" else ("$ % 3", "?", "x")
            lines.append(self.fill(f"    return {self.pick(*results)}", 2))
        return "\n".join(lines) + "\n"
