"""Recursive programs with loops over bounded integers: `python -m benchmarks.families.programs NAME [SIZE]`.

At their default sizes both have about 20,000 unknowns, and terminate with a probability below 1.
"""

import sys
from itertools import product

from exactpsjs.model.core import Model


def checksum(size: int = 21) -> str:
    """Few symbols, each of which can return any of `size` values. All the values matter."""
    return f"""\
from exactpsjs.lang import flip, uniform

SIZE = {size}


def visit(total):
    for _ in range(3):
        if flip((total + SIZE) / (3 * SIZE)):
            total = (total + visit((2 * total + 1) % SIZE)) % SIZE
        else:
            total = (total + uniform(0, 2)) % SIZE
    return total


def main():
    return visit(0)
"""


def retries(size: int = 835) -> str:
    """Many symbols in one class, each of which returns a boolean."""
    return f"""\
from exactpsjs.lang import flip, uniform

SIZE = {size}


def attempt(level):
    for _ in range(4):
        if flip((level % 7 + 1) / 16):
            return flip(1 / 3)
        level = (level + uniform(1, 2)) % SIZE
        if attempt(3 * level % SIZE) and flip(1 / 2):
            return True
    return False


def main():
    return attempt(0)
"""


def walk(start: int, step: str) -> str:
    """A walk that ends at 0 or below, and has no bound above."""
    return f"""\
from exactpsjs.lang import flip, uniform


def main():
    x = {start}
    while x > 0:
        x += {step}
"""


RECURSION = """\
from exactpsjs.lang import flip


def main():
    if flip(1 / 2):
        main()
        main()
"""

# Von Neumann's trick, on a coin whose bias comes from a queue with nine phases.
FAIR_COIN = """\
from exactpsjs.lang import flip, uniform


def queue(phase):
    while flip((1 + phase) / 30):
        phase = queue((uniform(0, 2) + phase**2) % 9)
    return (uniform(0, 1) + phase) % 9


def main():
    one = other = False
    while one == other:
        one, other = queue(0) < 3, queue(0) < 3
    return one
"""

FAMILIES = {"checksum": checksum, "retries": retries}


def unknowns(model: Model) -> int:
    """The pairs of a symbol and a state that it can end in: the unknowns of the paper's equations."""
    ends: dict[object, set[str]] = {state: {state} for state in model.states}
    ends |= {symbol: set() for symbol in model.rows}
    count, before = 0, -1
    while count != before:
        for symbol, row in reversed(list(model.rows.items())):
            for right in row.weights:
                sources = [right] if isinstance(right, str) else product(*[ends[part] for part in right])
                ends[symbol] = ends[symbol].union(*[ends[source] for source in sources])
        count, before = sum(len(ends[symbol]) for symbol in model.rows), count
    return count


if __name__ == "__main__":
    sys.stdout.write(FAMILIES[sys.argv[1]](*map(int, sys.argv[2:])))
