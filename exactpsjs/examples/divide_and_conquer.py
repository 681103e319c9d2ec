"""The paper's first case study, written out as a `.psjs` model."""

from math import comb

_LARGEST = 10


def text() -> str:
    lines = [
        "# Adaptive integration by divide and conquer; Nn is an interval with oscillation n.",
        "# Each unit of oscillation goes to the left half or to the right, with p/2 each, or vanishes.",
        "param p = 0.8",
        "states q",
        f"start N{_LARGEST}",
        "N0 -> q",
        "<q q> -> q",
    ]
    for n in range(1, _LARGEST + 1):
        for left in range(n + 1):
            for right in range(n - left + 1):
                ways = comb(n, left) * comb(n - left, right)
                chance = f"{ways} * (p/2)^{left + right} * (1 - p)^{n - left - right}"
                lines.append(f"N{n} -> <N{left} N{right}> : {chance}")
    return "\n".join(lines) + "\n"
