"""Seeded small models whose probabilities depend on the parameter p, and are valid for 0 <= p <= 1."""

import random
from dataclasses import replace
from fractions import Fraction

from exactpsjs import convert, loads
from exactpsjs.formats.source import Source
from exactpsjs.model.core import GAIN, LOSS

from .random_models import random_model

_SHARES = ("p", "p", "1 - p", "p^2", "4*p*(1 - p)", "p/(1 + p)", "(2*p - 1)^2", "p/2")
_AMOUNTS = ("1", "1", "2", "1/2", "p", "1 - p", "(2*p - 1)^2", "(3*p - 1)^2", "1/(1 + p)")


def random_family(seed):
    """`random_model(seed)`, in which a share of the first rule of X, and of some others, moves to a split."""
    draw = random.Random(seed)
    lines = ["param p = 1/3"]
    moved = set()
    for line in convert(random_model(seed), "psjs").text.splitlines():
        left, arrow, rest = line.partition(" -> ")
        if arrow and left not in moved and (left == "X" or draw.random() < 0.3):
            moved.add(left)
            right, _, chance = rest.partition(" : ")
            share, other = draw.choice(_SHARES), draw.choice(("<X X>", "<X X>", "<X q>", "<X X X>"))
            lines.append(f"{left} -> {right} : ({chance or 1}) * (1 - ({share}))")
            lines.append(f"{left} -> {other} : ({chance or 1}) * ({share})")
        else:
            lines.append(line)
    return loads("\n".join(lines))


class Returning(Source):
    """Gives a `.psjs` text what only programs have: free joins, and a result with gains and losses."""

    def load(self, params):
        model = super().load(params)
        names, p = {"cost.gain": GAIN, "cost.loss": LOSS}, model.parameters["p"]
        prices = {
            left: {
                right: {
                    tuple((names.get(c, c), n) for c, n in price): share for price, share in shares.items()
                }
                for right, shares in row.items()
            }
            for left, row in model.prices.items()
        }
        single = {left: next(iter(row.weights)) for left, row in model.rows.items() if len(row.weights) == 1}
        free = {a for a, b in single.items() if type(a) is tuple and b in model.states and a not in prices}
        results = dict(zip(model.states, (2 * p - 1, Fraction(-1), Fraction(0))))
        return replace(
            model, kind="program", prices=prices, free=frozenset(free), results=results, origin=self
        )


def priced_family(seed):
    """`random_family(seed)` with costs that may vanish, and often a recursion that pays nothing."""
    draw, lines = random.Random(f"prices {seed}"), random_family(seed).origin.text.splitlines()
    if draw.random() < 0.5:
        ending, split = (
            draw.choice(("<F X>", "<X F>", "<<F q> X>")),
            draw.choice(("1/2", "1 - p", "p^2", "2/3")),
        )
        lines = [line for line in lines if not line.startswith("start")]
        lines += ["start S", f"S -> {ending}", "states f", "<f q> -> X"]
        lines += [f"F -> <F F> : {split}", f"F -> f : 1 - ({split})", "<f f> -> f"]
    density, names = draw.choice([0.2, 0.5, 1]), draw.choice([[], ["gain"], ["loss"], ["gain", "loss"]])
    for number, line in enumerate(lines):
        if " -> " in line and not line.startswith(("F", "<f f>")):
            paid = [f"{name} = {draw.choice(_AMOUNTS)}" for name in ("a", *names) if draw.random() < density]
            lines[number] += f" cost {', '.join(paid)}" * bool(paid)
    return Returning("\n".join([*lines, "Unreached -> q cost a = 1"]), format="psjs").load({})
