"""Values of small models by another method: every tuple written out, and plain Newton at 400 bits.

It shares no code with the product's graph, equations or solvers. Its values are good to about 20 digits.
"""

import math
from collections import defaultdict
from fractions import Fraction
from itertools import product

from flint import arb, arb_mat, ctx

STUCK = None
TOLERANCE = Fraction(1, 10**15)


def _endings(rules, exits, tree):
    """For each exit of the tree, its probability as a list of monomials in the (symbol, exit) pairs."""
    if tree in rules:
        return {end: [((tree, end),)] for end in exits[tree]}
    if tree is STUCK or isinstance(tree, str):
        return {tree: [()]}
    found = defaultdict(list)
    for choice in product(*(_endings(rules, exits, child).items() for child in tree)):
        ends = tuple(end for end, _ in choice)
        after = _endings(rules, exits, ends if ends in rules else STUCK)
        for end, last in after.items():
            found[end] += [sum(parts, ()) for parts in product(*(terms for _, terms in choice), last)]
    return found


def _ends(rules, exits, tree):
    if tree in rules:
        return exits[tree]
    if tree is STUCK or isinstance(tree, str):
        return {tree}
    tuples = product(*(_ends(rules, exits, child) for child in tree))
    return {end for ends in tuples for end in (exits[ends] if ends in rules else [STUCK])}


def _exits(rules):
    exits = {left: set() for left in rules}
    while True:
        more = {left: {e for right in row for e in _ends(rules, exits, right)} for left, row in rules.items()}
        if more == exits:
            return exits
        exits = more


def _bounded_for_ever(rules, exits):
    """The paper's B. Heights are pushed up until only those of U can still grow."""

    def height(tree):
        if tree in rules:
            return heights[tree]
        if isinstance(tree, str):
            return 0
        joins = [ends for ends in product(*(_ends(rules, exits, child) for child in tree)) if ends in rules]
        return max([1 + height(child) for child in tree] + [heights[join] for join in joins])

    heights, history = dict.fromkeys(rules, 0), []
    for _ in range(3 * len(rules) + 3):
        heights = {left: max(map(height, row)) for left, row in rules.items()}
        history.append(heights)
    return [left for left in rules if not exits[left] and heights[left] == history[len(rules)][left]]


class _Solution:
    def __init__(self, rules, start, others=()):
        exits = self.exits = _exits(rules)
        self.start, self.equations = start, {}
        pending = [(left, end) for left in (start, *others) for end in exits[left]]
        while pending:
            left, end = unknown = pending.pop()
            if unknown not in self.equations:
                terms = self.equations[unknown] = defaultdict(Fraction)
                for right, chance in rules[left].items():
                    for monomial in _endings(rules, exits, right).get(end, ()):
                        terms[tuple(sorted(monomial, key=repr))] += chance
                        pending += monomial
        self.x = self._newton()

    def _linearised(self, unknowns, x):
        position = {unknown: k for k, unknown in enumerate(unknowns)}
        matrix, image = arb_mat(len(unknowns), len(unknowns)), []
        for k, unknown in enumerate(unknowns):
            row, total = defaultdict(arb, {k: arb(1)}), arb(0)
            for monomial, chance in self.equations[unknown].items():
                weight = arb(chance.numerator) / chance.denominator
                values = [x[factor] for factor in monomial]
                total += math.prod(values, start=weight)
                for place, factor in enumerate(monomial):
                    row[position[factor]] -= math.prod(values[:place] + values[place + 1 :], start=weight)
            image.append(total)
            for column, entry in row.items():
                matrix[k, column] = entry
        return matrix, image

    def _newton(self):
        unknowns = list(self.equations)
        x = dict.fromkeys(unknowns, arb(0))
        for _ in range(400 if unknowns else 0):
            matrix, image = self._linearised(unknowns, x)
            residual = arb_mat([[value - x[unknown]] for unknown, value in zip(unknowns, image)])
            step = matrix.solve(residual, algorithm="approx").entries()
            x = {unknown: (x[unknown] + change).mid() for unknown, change in zip(unknowns, step)}
            if all(abs(change.mid()) < 1e-24 for change in step):
                break
        return x

    def selected(self, end):
        return [unknown for unknown in self.x if unknown[0] == self.start and end in ("*", unknown[1])]

    def chance(self, end):
        return sum((_fraction(self.x[unknown]) for unknown in self.selected(end)), Fraction(0))

    def work(self, end):
        """The derivative at s = 1 of the solution of x = s f(x), over the chance."""
        unknowns = self.selected(end)
        count = len(unknowns)
        for unknown in unknowns:
            unknowns += {factor for monomial in self.equations[unknown] for factor in monomial} - set(
                unknowns
            )
        matrix, _ = self._linearised(unknowns, self.x)
        z = matrix.solve(arb_mat([[self.x[unknown]] for unknown in unknowns]), algorithm="approx").entries()
        work = sum(map(_fraction, z[:count])) / self.chance(end)
        return work if work < 10**12 else math.inf


def _fraction(ball):
    mantissa, exponent = map(int, ball.mid().man_exp())
    return mantissa * Fraction(2) ** exponent


def reference_values(model):
    """Every quantity but time, by its text. Those that condition on an impossible event are left out."""
    rules = {left: dict(row.probabilities()) for left, row in model.rows.items()}
    before, ctx.prec = ctx.prec, 400
    try:
        solution = _Solution(rules, model.start)
        stopped = {left: {STUCK: Fraction(1)} for left in _bounded_for_ever(rules, _exits(rules))}
        values = {
            "term": solution.chance("*"),
            "finite_space": (_Solution(rules | stopped, model.start) if stopped else solution).chance("*"),
        }
        values.update({f"term({state})": solution.chance(state) for state in model.states})
        values.update(
            {f"work({end})": solution.work(end) for end in (*model.states, "*") if solution.chance(end)}
        )
        values["work"] = values["work(*)"] if values["term"] > 1 - TOLERANCE else math.inf
        return values
    finally:
        ctx.prec = before


def agrees(value, number):
    """Whether a reference value is equal to a short number, as far as its digits tell."""
    return value == number or (
        math.inf not in (value, number) and abs(value - number) <= TOLERANCE * abs(number)
    )
