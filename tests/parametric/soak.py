"""Holds "complete" against verdicts at many points: `python -m tests.parametric.soak FIRST_SEED COUNT`."""

import math
import random
import sys
from collections import Counter
from fractions import Fraction

from exactpsjs import InputError, decide, threshold, value
from tests.support.random_families import priced_family

MEANS = ("cost.a", "cost.a", "cost.a", "cost.a(*)", "cost.a(q)", "result", "work", "work(*)")
LOW, HIGH = Fraction(1, 20), Fraction(19, 20)


def verdict_by(found, at):
    """What a complete answer says of one point."""
    verdict = found.boundaries[0].below if found.boundaries else found.verdict
    for each in found.boundaries:
        # Inside a bracket, the sign of the polynomial tells the side of its root.
        here, above = (sum(c * x**n for n, c in enumerate(each.minimal_polynomial)) for x in (at, each.upper))
        if at == each.rational:
            verdict = each.at
        elif at >= each.upper or (at > each.lower and here * above > 0):
            verdict = each.above
    return verdict


def random_query(seed, model, timeout):
    """Its number is mostly one that the quantity takes, or nearly."""
    draw = random.Random(f"query {seed}")
    quantity = draw.choice(("{}", "{}", "var({})")).format(draw.choice(MEANS))
    taken = value(model.origin.load({"p": Fraction(draw.randint(1, 5), 12)}), quantity, timeout=timeout).lower
    near = 7 if math.isinf(taken) else taken.limit_denominator(1000)
    number = draw.choice((near, near, near, near, f"{near} * 3 * p", 0, "inf", "inf"))
    return f"{quantity} {draw.choice(('<', '<=', '=', '>'))} {number}"


def trial(seed, parts, timeout):
    """How the answer was found. It fails if a complete one is refuted at a multiple of `1 / parts`."""
    model = priced_family(seed)
    try:
        query = random_query(seed, model, timeout)
        found = threshold(model, query, "p", LOW, HIGH, timeout=timeout)
    except InputError:
        return "not defined"
    left_out = sum(note.startswith("left out") for note in found.notes)
    for at in [
        Fraction(k, parts) for k in range(parts) if LOW <= Fraction(k, parts) <= HIGH
    ] * found.complete:
        try:
            verdict = decide(model.origin.load({"p": at}), query, timeout=timeout).verdict
            assert verdict in (None, verdict_by(found, at)), (seed, query, at)
        except InputError:
            assert (left_out := left_out - 1) >= 0, (seed, query, at)
    return f"complete by {found.method}" if found.complete else "not complete"


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    print(Counter(trial(seed, 36, 3) for seed in range(first, first + count)))
