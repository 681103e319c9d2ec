"""The theorem behind each rule, in brief. Mathematics stands between dollar signs."""

from collections.abc import Set

THEOREMS = {
    "number_field": "A polynomial that changes sign on an interval has a root there.",
    "upper_bound": (
        "If $u ≥ 0$ and $f(u) ≤ u$, then $μ ≤ u$, since $μ$ is the least solution. A missing entry of $u$ "
        "is 1, and an entry that is known to be an upper bound needs no check."
    ),
    "lower_bound": (
        "If $0 ≤ l ≤ f(l)$, and each block with a cycle has a $v > 0$ with $J(l) v < v$, then $l ≤ μ$. "
        "Here $v$ counts as 0 outside the block. A missing entry of $l$ is 0, and an entry that is known to "
        "be a lower bound counts as a constant."
    ),
    "complement": (
        "The probabilities of a symbol's exits sum to at most 1, and to exactly 1 if it terminates almost "
        "surely. So bounds on the other exits give a bound on each. Over the exits of a symbol, $Σl$ and "
        "$Σu$ are the sums of the lower and the upper bounds."
    ),
    "exact_point": (
        "If $x ≥ 0$ and $f(x) = x$, and each block that is nonlinear in its own unknowns has a $v > 0$ with "
        "$J(x) v ≤ v$, then $x$ is the least solution. Here $v$ counts as 0 outside the block, and an entry "
        "that is known to be exact counts as a constant."
    ),
    "work_upper": (
        "The expected work from each symbol is the least solution of $r = 1 + Mr$. So each $r ≥ 0$ with "
        "$1 + M⁺r ≤ r$ bounds it from above."
    ),
    "work_lower": (
        "If $r ≥ 0$ and $1 + M⁻r ≥ r$, then the expected work from each symbol is at least $r$. For if it is "
        "finite, then $Mᵏr$ tends to 0, and iterating the inequality gives the bound."
    ),
    "conditional_upper": (
        "If $z ≥ 0$ and $c(u) + J(u) z ≤ z$, for the upper bounds $u$ on $μ$ known so far, then $ζ ≤ z$."
    ),
    "conditional_lower": (
        "If $z ≥ 0$ and $c(l) + J(l) z ≥ z$, for the lower bounds $l$ on $μ$ known so far, then $ζ ≥ z$."
    ),
    "conditional_infinite": (
        "If $y ≥ 0$ and $J(l) y ≥ y$, for the lower bounds $l$ on $μ$ known so far, then $ζ$ is infinite "
        "wherever $y > 0$."
    ),
    "subcritical": (
        "Let $v ≥ 0$ satisfy $M⁺v ≤ v$ on a class, strictly for one symbol, where $v$ counts as 0 outside "
        "the class. Then $ρ < 1$. If all below the class terminates almost surely, so does the class."
    ),
    "branching": (
        "Let $v ≥ 0$, $v ≠ 0$ satisfy $M⁺v ≤ v$ on a class, where $v$ counts as 0 outside the class, and a "
        "split with a child in the class takes the largest $v$ of its joins. If each symbol of the class can "
        "terminate, and all below it does so almost surely, then the class terminates almost surely."
    ),
    "infinite_work": (
        "Let $v ≥ 0$, $v ≠ 0$ satisfy $M⁻v ≥ v$ on a class, where $v$ counts as 0 outside the class. "
        "If the class terminates almost surely, then $ρ ≥ 1$."
    ),
    "supercritical": (
        "Let $v ≥ 0$ satisfy $M⁻v ≥ v$ on a class, strictly for one symbol, where $v$ counts as 0 outside "
        "the class. If the class terminated almost surely, this would give $ρ > 1$, whereas almost sure "
        "termination implies $ρ ≤ 1$."
    ),
    "critical_blocks": (
        "Let a class with $ρ ≥ 1$ terminate almost surely. Among the blocks of its unknowns, $ζ$ is infinite "
        "on those on which no other of its unknowns depends."
    ),
    "drift": (
        "Let $w' ≤ w$ on the symbols of a class, and $Σw ≥ w$ on the joins that form in it. Let some child "
        "in the class have a sibling with an exit of positive weight, and let all below the class terminate "
        "almost surely. Then so does the class, and $ρ < 1$ if one inequality is strict."
    ),
    "zero_drift": (
        "Let $w' ≥ w$ on the symbols of a class, and $Σw ≤ w$ on the joins that form in it. Let each tuple "
        "of exits that is no join weigh 0, and let $m⁺ < w$ for one symbol. If the class terminates almost "
        "surely, then $ρ ≥ 1$."
    ),
    "outward_drift": (
        "Let $w' ≥ w$ on the symbols of a class, and $Σw ≤ w$ on the joins that form in it, with one "
        "inequality strict. Let each tuple of exits that is no join weigh 0, and let $m⁺ < w$ for one "
        "symbol. Then the class does not terminate almost surely."
    ),
}

_EQUATIONS = (
    "$J(x)$ is the Jacobian of $f$. A block is a strongly connected set of unknowns, in the graph of which "
    "equation uses which."
)
_CLASSES = (
    "A symbol is a process or a join. It leads to the symbols in its right sides, and to the joins that can "
    "form there. A class is a strongly connected set of symbols, and what else it leads to is below it."
)
_MEANS = (
    "For a vector $v$ on the symbols, $Mv$ is the expected sum of $v$ over the offspring of a symbol: the "
    "symbols in its right side, and the joins that later form at the splits of that side. $ρ$ is the "
    "spectral radius of $M$ on a class."
)
_ABOVE = (
    "$M⁺v$ bounds $Mv$ from above. For the join at a split it takes the largest $v$ of those that can form, "
    "or weights them with upper bounds on their probabilities."
)
_BELOW = (
    "$M⁻v$ bounds $Mv$ from below, if the children terminate almost surely. For the join at a split it takes "
    "the smallest $v$ of those that can form, 0 if the split can get stuck, or weights them with lower "
    "bounds on their probabilities."
)
_CONDITIONAL = (
    "For each unknown, $ζ$ is the expected work on its event, counted as 0 on all other runs. It is the "
    "least solution of $z = c(μ) + J(μ) z$, where $c(x)$ is $x$ on the unknowns of symbols, and else 0."
)
_WEIGHTS = (
    "Weights $w ≥ 0$ are given to the symbols of a class and to states, with 0 where none is listed. A split "
    "in the class weighs the sum of its children, and a tree below the class a bound on the mean weight of "
    "its exit. $w'$ is the mean weight of a symbol's right side, $Σw$ the weight of a join's states, and "
    "$m⁺$ an upper bound on the mean weight of a symbol's exit."
)

_ON_CLASSES = ("subcritical", "branching", "infinite_work", "supercritical")
_ON_WEIGHTS = ("drift", "zero_drift", "outward_drift")
_ON_ZETA = ("conditional_upper", "conditional_lower", "conditional_infinite", "critical_blocks")

# Each definition, with the rules whose theorem needs it.
_DEFINITIONS = {
    _EQUATIONS: ("lower_bound", "exact_point", *_ON_ZETA),
    _CLASSES: (*_ON_CLASSES, *_ON_WEIGHTS, "work_upper", "work_lower"),
    _MEANS: (*_ON_CLASSES, *_ON_WEIGHTS, "work_upper", "work_lower"),
    _ABOVE: ("subcritical", "branching", "work_upper"),
    _BELOW: ("infinite_work", "supercritical", "work_lower"),
    _CONDITIONAL: _ON_ZETA,
    _WEIGHTS: _ON_WEIGHTS,
}


def definitions(rules: Set[str]) -> list[str]:
    return [text for text, needing in _DEFINITIONS.items() if not rules.isdisjoint(needing)]
