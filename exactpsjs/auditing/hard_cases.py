"""Seeded models on which floating point goes wrong."""

from collections.abc import Iterator
from fractions import Fraction
from random import Random
from typing import NamedTuple

from ..formats.source import loads
from ..model.builder import ModelBuilder
from ..model.core import Model
from . import families

# More halvings than a double survives, even as a subnormal number.
_PAST_A_DOUBLE = 1080
COSTS = "costs"
_WAGER = """from exactpsjs.lang import flip


def main():
    return {stake} if flip(0.5 - {edge}e-20) else -{stake}
"""


class Case(NamedTuple):
    family: str
    name: str
    description: str
    model: Model
    quantities: tuple[str, ...] = ("term", "work")


def hard_cases(seed: int) -> Iterator[Case]:
    random = Random(seed)
    # A new family goes last, so that a seed keeps giving the models that it gave.
    for family in (_critical, _nearly_critical, _nested, _ladders, _tiny, _chains, _costs):
        yield from family(random)


def _lazy_binary(split: Fraction, offset: Fraction) -> Model:
    builder = ModelBuilder(["done"]).rule("X", ("X", "X"), split + offset).rule("X", "done", split - offset)
    return builder.rule("X", "X", 1 - 2 * split).build()


def _share(random: Random) -> Fraction:
    return Fraction(random.randint(11, 49), 100)


def _critical(random: Random) -> Iterator[Case]:
    for name, description, model in (
        ("binary", "A process splits as often as it ends.", _lazy_binary(_share(random), Fraction(0))),
        (
            "branching",
            "A critical process of 5 types.",
            families.branching_process(5, random.getrandbits(32)),
        ),
        ("queue", "A counter with 2 phases and no drift.", families.queue(2, random.getrandbits(32))),
        ("tree", "A critical tree that returns values.", families.valued_tree(2, 2, random.getrandbits(32))),
    ):
        yield Case("critical", f"critical-{name}", description, model)


def _nearly_critical(random: Random) -> Iterator[Case]:
    for side, sign in (("above", 1), ("below", -1)):
        for name, exponent in (
            ("binary", 7),
            ("binary", 12),
            ("binary", 30),
            ("branching", 10),
            ("queue", 9),
        ):
            offset = Fraction(sign * random.randint(1, 9), 10**exponent)
            if name == "binary":
                model = _lazy_binary(_share(random), offset)
            elif name == "branching":
                model = families.branching_process(4, random.getrandbits(32), offset)
            else:
                model = families.queue(2, random.getrandbits(32), offset)
            description = f"A model that is {side} criticality by about 1e-{exponent}."
            yield Case("nearly critical", f"{side}-{name}-{exponent}", description, model)


def _nested(random: Random) -> Iterator[Case]:
    """Each level takes the square root of the error of the level below, and of its true loss."""
    for levels, exponent in ((2, 0), (4, 0), (7, 0), (2, 24), (5, 40)):
        builder, leak = ModelBuilder(["done"]), Fraction(random.randint(1, 9), 10**exponent) * bool(exponent)
        for level in range(levels, 0, -1):
            own, split = f"X{level}", _share(random)
            builder.rule(own, (own, own), split).rule(own, own, 1 - 2 * split)
            if level > 1:
                builder.rule(own, f"X{level - 1}", split)
            else:
                builder.rule(own, "done", split - leak)
                if leak:
                    builder.rule(own, "Lost", leak).rule("Lost", "Lost")
        name = f"nested-{levels}{'-leaking' * bool(leak)}"
        description = f"{levels} critical processes, each of which ends in the next."
        description += f" The last is lost with about 1e-{exponent}." * bool(leak)
        yield Case("nested critical", name, description, builder.build())


def _ladders(random: Random) -> Iterator[Case]:
    for rungs in (random.randint(4, 6), random.randint(13, 16), random.randint(28, 32)):
        description = f"A critical process, which {rungs} rungs of faint feedback make supercritical."
        yield Case("ladders", f"ladder-{rungs}", description, families.ladder(rungs))


def _tiny(random: Random) -> Iterator[Case]:
    def tiny(exponent: int) -> Fraction:
        return Fraction(random.randint(1, 9), 10**exponent)

    rare = tiny(400)
    builder = ModelBuilder(["done"]).rule("X", "done", rare).rule("X", ("X", "X"), 1 - rare)
    yield Case(
        "tiny probabilities",
        "tiny-survivor",
        "Termination is less likely than the least double.",
        builder.build(),
        ("term",),
    )
    end, split = tiny(20), tiny(22)
    builder = (
        ModelBuilder(["done"])
        .rule("X", "X", 1 - end - split)
        .rule("X", "done", end)
        .rule("X", ("X", "X"), split)
    )
    yield Case("tiny probabilities", "tiny-retry", "A loop whose probability rounds to 1.", builder.build())
    good, bad = tiny(13), tiny(13)
    builder = (
        ModelBuilder(["good", "bad"])
        .rule("X", "X", 1 - good - bad)
        .rule("X", "good", good)
        .rule("X", "bad", bad)
    )
    yield Case(
        "tiny probabilities",
        "tiny-race",
        "Two rare ways out of a loop.",
        builder.build(),
        ("term(good)", "work"),
    )
    rare = tiny(25)
    builder = ModelBuilder(["done"]).rule("X", "done", 1 - rare).rule("X", "Y", rare)
    builder.rule("Y", ("Y", "Y"), "1/2").rule("Y", "done", "1/2")
    yield Case("tiny probabilities", "tiny-detour", "A rare way into a critical process.", builder.build())


def _chains(random: Random) -> Iterator[Case]:
    length, builder = _PAST_A_DOUBLE + random.randrange(40), ModelBuilder(["done"])
    for link in range(length, 0, -1):
        builder.rule(f"X{link}", f"X{link - 1}" if link > 1 else "done", "1/2").rule(
            f"X{link}", "Lost", "1/2"
        )
    builder.rule("Lost", "Lost")
    yield Case(
        "long chains", "chain-halving", "Each link halves the chance to end.", builder.build(), ("term",)
    )

    length, builder = _PAST_A_DOUBLE + random.randrange(40), ModelBuilder(["done"])
    for link in range(length, 0, -1):
        builder.rule(f"X{link}", (f"X{link - 1}",) * 2 if link > 1 else "done")
    yield Case("long chains", "chain-doubling", "Each link doubles the work.", builder.build())

    length, builder = random.randint(55, 65), ModelBuilder(["done"])
    ahead = Fraction(random.randint(30, 36), 100)
    for link in range(length):
        builder.rule(f"X{link}", f"X{link + 1}" if link + 1 < length else "done", ahead)
        builder.rule(f"X{link}", f"X{max(link - 1, 0)}", 1 - ahead)
    yield Case(
        "long chains", "chain-uphill", "A walk that has to go against its drift to end.", builder.build()
    )


def _costs(random: Random) -> Iterator[Case]:
    def case(name: str, description: str, rules: str, *quantities: str) -> Case:
        model = loads("\n".join(["states done next", *rules.split(";")]), format="psjs")
        return Case(COSTS, f"cost-{name}", description, model, quantities)

    def binary(offset: Fraction, paid: str = "") -> str:
        split = _share(random)
        return f"X -> <X X> : {split + offset} {paid}; X -> done : {split - offset}; X -> X : {1 - 2 * split}"

    def digit(exponent: int = 0) -> Fraction:
        return Fraction(random.randint(1, 9), 10**exponent)

    again = _share(random)
    yield case(
        "beside-critical",
        "A loop that pays, beside a critical process that does not.",
        f"S -> <X Y>; Y -> Y : {again} cost 1; Y -> done : {1 - again}; {binary(Fraction(0))}",
        *("cost", "var(cost)", "var(work)"),
    )
    yield case(
        "behind-join",
        "A cost that is paid only if a process just above criticality ends.",
        f"S -> <X next>; <done next> -> done cost {digit()}; <done done> -> done; {binary(digit(8))}",
        *("cost", "cost(*)", "var(cost(*))"),
    )
    yield case(
        "faint-critical",
        "A critical process whose splits cost less than the least double.",
        binary(Fraction(0), f"cost {digit(400)}"),
        *("cost", "length"),
    )
    for side, sign, form in (("below", -1, "{}"), ("above", 1, "{}(*)")):
        means = [form.format(name) for name in ("cost.splits", "length")]
        yield case(
            f"{side}-critical",
            f"A process that is {side} criticality by about 1e-12, and pays for each split.",
            binary(sign * digit(12), "cost splits = 1"),
            *means,
            *(f"var({mean})" for mean in (*means, form.format("work"))),
        )
    base, more = random.randint(1, 9) * 10**12, _share(random)
    yield case(
        "narrow",
        "A huge cost that varies by 1, so that its variance is the difference of two near squares.",
        f"X -> done : {more} cost {base + 1}; X -> done : {1 - more} cost {base}",
        *("cost", "var(cost)"),
    )
    wager = loads(_WAGER.format(stake=random.randint(1, 9) * 10**20, edge=digit()), format="program")
    description = "A huge gain and a huge loss, whose chances both round to 1/2."
    yield Case(COSTS, "result-wager", description, wager, ("result", "var(result)"))
