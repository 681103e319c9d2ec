"""The words and letters that a proof may use. It defines only those that it does use."""

import re
from collections.abc import Callable, Iterable

# Each pattern finds a use in our own sentences. A definition may use those before it.
_RUNS = {
    r"symbol|join|split": (
        "A symbol is the left side of a rule, and a state is a name that has no rule. A tree in angle "
        "brackets is a split, whose children run independently.«joins: If they end in states that together "
        "are a symbol, that join forms and runs next.»"
    ),
    r"exit|⊥": "An exit is a way to end: in a state that a join or the claim names, or else $⊥$.",
    r"\bleads?\b": (
        "A symbol leads to the symbols in its right sides«joins:, to the joins that can form there», and to "
        "all that these lead to."
    ),
    r"almost sure": (
        "«several:It terminates almost surely exactly when every symbol that it leads to does.»"
    ),
    r"class": (
        "A class is a largest set of symbols that all lead to each other. The other symbols that they lead "
        "to are below the class."
    ),
    r"\bpays?\b": "A symbol pays if one of its runs has a positive cost.",
    r"doubtful": (
        "It is doubtful if it is in or leads to a class with a cycle that does not pay, and that is not yet "
        "known to terminate almost surely."
    ),
    r"Let \$[lvzy] ≥ 0|Let \$r ≥ 0.* cost": "Unless said otherwise, a missing entry of a vector is 0.",
}
_UNKNOWNS = {
    r"unknown|μ|f\(": (
        "The unknowns are the positive probabilities that a tree, or its children, end in a given way. They "
        "are the least solution $μ$ of equations $x = f(x)$ with no negative coefficient."
    ),
    r"Σ[lu]|so far": "The best bounds on $μ$ so far are $l$ and $u$, at first 0 and 1.",
    r"Σ[lu]\[": "$Σl[a]$ and $Σu[a]$ are their sums over the exits of the symbol $a$.",
    r"J\(": "$J(x)$ is the Jacobian of $f$.",
    r"block": "A block is a largest set of unknowns whose equations all depend on each other.",
    r"(unknown|block)[^.]* pays?\b": "An unknown pays if some run that it counts has a positive cost.",
}
_MEANS = {
    r"M[⁺⁻ᵏvr$]|ρ": (
        "For a vector $v$ on the symbols, $Mv$ is the expected sum of $v$ over the symbols in a right "
        "side«joins:, and the joins that later form at its splits»."
    ),
    r"M⁺": (
        "$M⁺v$ bounds it from above: it takes the largest $v$ of a split's joins, or weights them with upper "
        "bounds on their probabilities."
    ),
    r"M⁻": (
        "$M⁻v$ bounds it from below if all children terminate almost surely: it takes the smallest $v$ of a "
        "split's joins, or 0 if the children can end in no join, or weights the joins with lower bounds on "
        "their probabilities."
    ),
    r"ρ": "$ρ$ is the spectral radius of the matrix $M$ on a class.",
    r"c \+ M|Mᵏc": "$c$ is the mean cost of one rewrite of a symbol.",
}
_MOMENTS = {
    r"ζ": (
        "For each unknown, the first moment $ζ$ is the expected «priced:cost|work» of a run, counted as 0 "
        "unless the run ends in that way."
    ),
    r"second moment|\$S = ": "The second moment $s$ is the same for the square of the «priced:cost|work».",
    r"b \+ J": (
        "By conditioning on the first rewrite, a moment is the least solution of linear equations "
        "$z = b + J(μ) z$ with $b ≥ 0$."
    ),
}


def definitions(texts: Iterable[str], worded: Callable[[str], str]) -> list[list[str]]:
    """By topic, those of all that the texts use, and of all that these definitions use in turn."""
    used, topics = " ".join(map(worded, texts)), list[list[str]]()
    for topic in (_MOMENTS, _MEANS, _UNKNOWNS, _RUNS):
        topics.insert(0, [])
        for pattern, definition in reversed(topic.items()):
            if re.search(pattern, used) and (text := worded(definition)):
                topics[0].insert(0, text)
                used += text
    return topics
