"""A grammar shaped like a treebank's: `python -m benchmarks.families.treebank [RULES] > FILE`.

It is the relative-frequency estimate from random trees, binarised, so it is consistent up to rounding.
"""

import random
import sys
from collections import Counter
from collections.abc import Callable
from itertools import accumulate

_TAGS = [f"T{number}" for number in range(45)]
_PHRASES = [f"P{number}" for number in range(300)]
_WIDTHS, _WIDTH_WEIGHTS = range(1, 9), (15, 46, 23, 9, 4, 2, 1, 0.5)
_PHRASE_SHARE = 0.355
_SIBLINGS_REMEMBERED = 3

Rule = tuple[str, str]


def treebank(rules: int = 100_000, seed: int = 1) -> str:
    """About `rules` rules in NLTK's printed form, half of them lexical, with 17-digit probabilities."""
    chance = random.Random(seed)
    counts = _phrasal_counts(rules // 2, chance) + _lexical_counts(rules // 2, chance)
    totals = Counter[str]()
    for (left, _), count in counts.items():
        totals[left] += count
    return "".join(f"{left} -> {right} [{n / totals[left]:.17g}]\n" for (left, right), n in counts.items())


def _zipf(names: list[str], exponent: float, chance: random.Random) -> Callable[[], str]:
    weights = list(accumulate(rank**-exponent for rank in range(1, len(names) + 1)))
    return lambda: chance.choices(names, cum_weights=weights)[0]


def _phrasal_counts(rules: int, chance: random.Random) -> Counter[Rule]:
    tag, phrase = _zipf(_TAGS, 1.3, chance), _zipf(_PHRASES, 1.6, chance)
    counts = Counter[Rule]()
    while len(counts) < rules:
        waiting = [phrase()]
        counts["ROOT", waiting[0]] += 1
        while waiting:
            parent = left = waiting.pop()
            width = chance.choices(_WIDTHS, _WIDTH_WEIGHTS)[0]
            children = [phrase() if chance.random() < _PHRASE_SHARE else tag() for _ in range(width)]
            waiting += [child for child in children if child.startswith("P")]
            while len(children) > 2:
                first = children.pop(0)
                rest = f"{parent}|<{'-'.join(children[:_SIBLINGS_REMEMBERED])}>"
                counts[left, f"{first} {rest}"] += 1
                left = rest
            counts[left, " ".join(children)] += 1
    return counts


def _lexical_counts(rules: int, chance: random.Random) -> Counter[Rule]:
    tag = _zipf(_TAGS, 1.0, chance)
    tags = _TAGS + [tag() for _ in range(rules - len(_TAGS))]
    return Counter({(name, f"'w{rank}'"): 1 + rules // rank for rank, name in enumerate(tags, 1)})


if __name__ == "__main__":
    sys.stdout.write(treebank(*map(int, sys.argv[1:])))
