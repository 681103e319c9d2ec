"""Seeded models on which floating point goes wrong."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import pairwise, product
from random import Random
from typing import NamedTuple

from ..formats.source import loads
from ..model.core import Model
from . import families

# More halvings than a double survives, even as a subnormal number.
_PAST_A_DOUBLE = 1080
_SIDES = ("above", 1), ("below", -1)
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


def _model(*rules: str, states: str = "done") -> Model:
    """From rules in `.psjs`, with semicolons between them."""
    return loads("\n".join([f"states {states}", *rules]).replace(";", "\n"), format="psjs")


def _binary(split: Fraction, offset: Fraction = Fraction(0), paid: str = "") -> str:
    return f"X -> <X X> : {split + offset} {paid}; X -> done : {split - offset}; X -> X : {1 - 2 * split}"


def _digit(random: Random, exponent: int) -> Fraction:
    return Fraction(random.randint(1, 9), 10**exponent)


def _share(random: Random) -> Fraction:
    return Fraction(random.randint(11, 49), 100)


def _critical(random: Random) -> Iterator[Case]:
    seed = partial(random.getrandbits, 32)
    for name, description, model in (
        ("binary", "A process splits as often as it ends.", _model(_binary(_share(random)))),
        ("branching", "A critical process of 5 types.", families.branching_process(5, seed())),
        ("queue", "A counter with 2 phases and no drift.", families.queue(2, seed())),
        ("tree", "A critical tree that returns values.", families.valued_tree(2, 2, seed())),
    ):
        yield Case("critical", f"critical-{name}", description, model)


def _nearly_critical(random: Random) -> Iterator[Case]:
    shapes = ("binary", 7), ("binary", 12), ("binary", 30), ("branching", 10), ("queue", 9)
    for (side, sign), (name, exponent) in product(_SIDES, shapes):
        offset = sign * _digit(random, exponent)
        if name == "binary":
            model = _model(_binary(_share(random), offset))
        elif name == "branching":
            model = families.branching_process(4, random.getrandbits(32), offset)
        else:
            model = families.queue(2, random.getrandbits(32), offset)
        description = f"A model that is {side} criticality by about 1e-{exponent}."
        yield Case("nearly critical", f"{side}-{name}-{exponent}", description, model)


def _nested(random: Random) -> Iterator[Case]:
    """Each level takes the square root of the error of the level below, and of its true loss."""
    for levels, exponent in ((2, 0), (4, 0), (7, 0), (2, 24), (5, 40)):
        rules, leak = [], _digit(random, exponent) * bool(exponent)
        for level in range(levels, 0, -1):
            own, split = f"X{level}", _share(random)
            ending = f"X{level - 1} : {split}" if level > 1 else f"done : {split - leak}"
            rules.append(
                f"{own} -> <{own} {own}> : {split}; {own} -> {own} : {1 - 2 * split}; {own} -> {ending}"
            )
        rules += [f"X1 -> Lost : {leak}; Lost -> Lost"] * bool(leak)
        name = f"nested-{levels}{'-leaking' * bool(leak)}"
        description = f"{levels} critical processes, each of which ends in the next."
        description += f" The last is lost with about 1e-{exponent}." * bool(leak)
        yield Case("nested critical", name, description, _model(*rules))


def _ladders(random: Random) -> Iterator[Case]:
    for rungs in (random.randint(4, 6), random.randint(13, 16), random.randint(28, 32)):
        description = f"A critical process, which {rungs} rungs of faint feedback make supercritical."
        yield Case("ladders", f"ladder-{rungs}", description, families.ladder(rungs))


def _tiny(random: Random) -> Iterator[Case]:
    case = partial(Case, "tiny probabilities")
    rare = _digit(random, 400)
    model = _model(f"X -> done : {rare}; X -> <X X> : {1 - rare}")
    yield case("tiny-survivor", "Termination is less likely than the least double.", model, ("term",))
    end, split = _digit(random, 20), _digit(random, 22)
    model = _model(f"X -> X : {1 - end - split}; X -> done : {end}; X -> <X X> : {split}")
    yield case("tiny-retry", "A loop whose probability rounds to 1.", model)
    good, bad = _digit(random, 13), _digit(random, 13)
    model = _model(f"X -> X : {1 - good - bad}; X -> good : {good}; X -> bad : {bad}", states="good bad")
    yield case("tiny-race", "Two rare ways out of a loop.", model, ("term(good)", "work"))
    rare = _digit(random, 25)
    model = _model(f"X -> done : {1 - rare}; X -> Y : {rare}; Y -> <Y Y> : 1/2; Y -> done : 1/2")
    yield case("tiny-detour", "A rare way into a critical process.", model)


def _chains(random: Random) -> Iterator[Case]:
    def links() -> Iterator[tuple[str, str]]:
        return pairwise([*(f"X{n}" for n in range(_PAST_A_DOUBLE + random.randrange(40), 0, -1)), "done"])

    case = partial(Case, "long chains")
    model = _model(*(f"{a} -> {b} : 1/2; {a} -> Lost : 1/2" for a, b in links()), "Lost -> Lost")
    yield case("chain-halving", "Each link halves the chance to end.", model, ("term",))
    model = _model(*(f"{a} -> {b}" if b == "done" else f"{a} -> <{b} {b}>" for a, b in links()))
    yield case("chain-doubling", "Each link doubles the work.", model)
    places = ["X0", *(f"X{n}" for n in range(random.randint(55, 65))), "done"]
    ahead = Fraction(random.randint(30, 36), 100)
    steps = zip(places, places[1:], places[2:])
    model = _model(*(f"{here} -> {on} : {ahead}; {here} -> {back} : {1 - ahead}" for back, here, on in steps))
    yield case("chain-uphill", "A walk that has to go against its drift to end.", model)


def _costs(random: Random) -> Iterator[Case]:
    def case(name: str, description: str, rules: str, *quantities: str) -> Case:
        return Case(COSTS, f"cost-{name}", description, _model(rules, states="done next"), quantities)

    def binary(offset: Fraction, paid: str = "") -> str:
        return _binary(_share(random), offset, paid)

    digit = partial(_digit, random)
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
        f"S -> <X next>; <done next> -> done cost {digit(0)}; <done done> -> done; {binary(digit(8))}",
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
    wager = loads(_WAGER.format(stake=random.randint(1, 9) * 10**20, edge=digit(0)), format="program")
    description = "A huge gain and a huge loss, whose chances both round to 1/2."
    yield Case(COSTS, "result-wager", description, wager, ("result", "var(result)"))
