"""Seeded families of models with a planted truth.

Each takes an `offset`. At 0 the model is exactly critical: `term = 1` and `work = inf`. Above 0 it has
`term < 1`, and below 0 it has finite work. The offset must be less than 1/10 in size.
"""

from fractions import Fraction
from itertools import product
from random import Random

from ..model.builder import ModelBuilder
from ..model.core import Model


def _distribution(random: Random, size: int) -> list[Fraction]:
    weights = [random.randint(1, 9) for _ in range(size)]
    return [Fraction(weight, sum(weights)) for weight in weights]


def branching_process(types: int, seed: int, offset: Fraction = Fraction(0)) -> Model:
    """An irreducible branching process. A hidden v has A v = v, but for the offset in the first row."""
    random, builder = Random(seed), ModelBuilder(["done"])
    v = [random.randint(10, 16) for _ in range(types)]
    for own in range(types):
        # The first split leads on to the next type, so every type reaches every other.
        splits = [
            ((own + 1) % types, random.randrange(types)),
            (random.randrange(types), random.randrange(types)),
        ]
        mean = v[own] * (1 + offset * (own == 0))
        chances = [share * mean / (v[a] + v[b]) for share, (a, b) in zip(_distribution(random, 2), splits)]
        for chance, (first, second) in zip(chances, splits):
            builder.rule(f"X{own}", (f"X{first}", f"X{second}"), chance)
        builder.rule(f"X{own}", "done", 1 - sum(chances))
    return builder.build()


def queue(phases: int, seed: int, offset: Fraction = Fraction(0)) -> Model:
    """A counter whose phase is a Markov chain. In the long run it goes up with 1/2 + offset."""
    from flint import fmpq_mat

    from ..numeric.balls import from_fmpq, to_fmpq

    random, builder = Random(seed), ModelBuilder([*(f"s{phase}" for phase in range(phases)), "Z"])
    moves = [_distribution(random, phases) for _ in range(phases)]
    balance = [[to_fmpq(moves[i][j]) - (i == j) for i in range(phases)] for j in range(1, phases)]
    solved = fmpq_mat([[1] * phases, *balance]).solve(fmpq_mat([[1]] + [[0]] * (phases - 1)))
    stationary = [from_fmpq(entry) for entry in solved.entries()]
    wishes = [Fraction(random.randint(35, 65), 100) for _ in range(phases)]
    shift = Fraction(1, 2) + offset - sum(share * wish for share, wish in zip(stationary, wishes))
    for phase, following in product(range(phases), repeat=2):
        up, move = wishes[phase] + shift, moves[phase][following]
        builder.rule((f"s{phase}", "Z"), ((f"s{following}", "Z"), "Z"), move * up)
        builder.rule((f"s{phase}", "Z"), f"s{following}", move * (1 - up))
    return builder.build()


def valued_tree(kinds: int, values: int, seed: int, offset: Fraction = Fraction(0)) -> Model:
    """A binary tree whose nodes split with 1/2 + offset, and combine their children's values at random."""
    random, builder = Random(seed), ModelBuilder(f"v{value}" for value in range(values))
    split = Fraction(1, 2) + offset
    for kind in range(kinds):
        builder.rule(f"T{kind}", (f"T{(kind + 1) % kinds}", f"T{random.randrange(kinds)}"), split)
        for value, share in enumerate(_distribution(random, values)):
            builder.rule(f"T{kind}", f"v{value}", (1 - split) * share)
    for first, second in product(range(values), repeat=2):
        for value, share in enumerate(_distribution(random, values)):
            builder.rule((f"v{first}", f"v{second}"), f"v{value}", share)
    return builder.build()


def ladder(rungs: int) -> Model:
    """A critical process with a faint feedback loop, which makes it supercritical by about 25^-rungs."""
    builder = ModelBuilder(["done"])
    builder.rule("X1", ("X1", "X1"), "1/2").rule("X1", (f"X{rungs}", f"X{rungs}"), "1/10").rule(
        "X1", "done", "2/5"
    )
    for rung in range(2, rungs + 1):
        own, lower = f"X{rung}", f"X{rung - 1}"
        builder.rule(own, (lower, lower), "1/100").rule(own, own, "1/2").rule(own, "done", "49/100")
    return builder.build()
