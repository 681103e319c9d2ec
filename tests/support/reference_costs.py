"""Means and variances of costs by other methods, with no code of the product's prover or checker.

Given an exit, they are difference quotients of E[exp(-h·cost)], whose equations Newton's method solves.
Over all runs, the mean counts the expected rewrites of each symbol, with every tuple written out.
"""

import math
from collections import Counter
from fractions import Fraction
from itertools import product

from flint import arb, arb_mat, ctx

from tests.support.reference import TOLERANCE, _endings, _ends, _exits, _fraction, _Solution

STEP, HUGE = Fraction(1, 10**30), 10**11


def _ball(number):
    return arb(number.numerator) / number.denominator


def _solve(matrix, column):
    return (
        arb_mat(matrix)
        .solve(arb_mat([[entry] for entry in column]), nonstop=True, algorithm="approx")
        .entries()
    )


def _closure(seeds, more):
    found = set(seeds)
    while fresh := {other for one in found for other in more(one)} - found:
        found |= fresh
    return found


class Reference:
    def __init__(self, model):
        self.model = model
        self.rules = {left: dict(row.probabilities()) for left, row in model.rows.items()}
        self.exits = _exits(self.rules)
        self.reached = _closure([model.start], lambda a: {b for r in self.rules[a] for b in self.symbols(r)})
        self.x = _Solution(self.rules, model.start, self.reached).x

    def symbols(self, tree):
        if tree in self.rules or isinstance(tree, str):
            return {tree} & self.rules.keys()
        tuples = product(*(_ends(self.rules, self.exits, child) for child in tree))
        return {b for child in tree for b in self.symbols(child)} | (set(tuples) & self.rules.keys())

    def amounts(self, left, right, signs):
        """Each amount that the rule can pay, with its chance. `signs` weighs the costs."""
        if "work" in signs:
            return [(Fraction(left not in self.model.free), 1)]
        shares = self.model.prices.get(left, {}).get(right, {(): 1})
        return [
            (sum((signs.get(c, 0) * n for c, n in price), Fraction(0)), share)
            for price, share in shares.items()
        ]

    def chance(self, tree, end):
        monomials = _endings(self.rules, self.exits, tree)[end]
        return sum((math.prod((self.x[u] for u in monomial), start=arb(1)) for monomial in monomials), arb(0))

    def offspring(self, tree):
        if tree in self.rules or isinstance(tree, str):
            return {tree: arb(1)}
        found = Counter()
        for child in tree:
            found.update(self.offspring(child))
        for ends in product(*(_ends(self.rules, self.exits, child) for child in tree)):
            found[ends] += math.prod(map(self.chance, tree, ends))
        return found

    def total(self, cost):
        means = {
            a: sum(
                p * n * share for r, p in self.rules[a].items() for n, share in self.amounts(a, r, {cost: 1})
            )
            for a in self.reached
        }

        def callers(b):
            return {a for a in self.reached if any(b in self.symbols(right) for right in self.rules[a])}

        paying = sorted(
            _closure([a for a in means if means[a]], callers), key=lambda a: a != self.model.start
        )
        if not paying:
            return Fraction(0)
        matrix = [
            [
                int(a == b) - sum(_ball(p) * self.offspring(r).get(b, 0) for r, p in self.rules[a].items())
                for b in paying
            ]
            for a in paying
        ]
        totals = [total.mid() for total in _solve(matrix, [_ball(means[a]) for a in paying])]
        return _fraction(totals[0]) if all(0 < total < HUGE for total in totals) else math.inf

    def transform(self, roots, signs, h):
        """E[exp(-h·cost)] on the event of each root."""
        terms, paid = {}, set()
        for unknown in self.x:
            terms[unknown] = []
            for right, p in self.rules[unknown[0]].items():
                amounts = self.amounts(unknown[0], right, signs)
                weight = sum(_ball(p * share) * _ball(-h * n).exp() for n, share in amounts).mid()
                for monomial in _endings(self.rules, self.exits, right).get(unknown[1], ()):
                    terms[unknown].append((weight, monomial))
                    paid |= {unknown} if any(n for n, _ in amounts) else set()
        behind = _closure(roots, lambda u: {factor for _, monomial in terms[u] for factor in monomial})
        moving = [*_closure(paid & behind, lambda v: {u for u in behind if any(v in m for _, m in terms[u])})]
        x = dict(self.x)
        if not moving:
            return x
        for _ in range(120):
            slopes = {u: Counter({u: arb(1)}) for u in moving}
            for u in moving:
                for weight, m in terms[u]:
                    for place, v in enumerate(m):
                        slopes[u][v] -= math.prod((x[f] for f in m[:place] + m[place + 1 :]), start=weight)
            residuals = [
                sum(math.prod((x[f] for f in m), start=w) for w, m in terms[u]) - x[u] for u in moving
            ]
            steps = _solve([[slopes[u][v] for v in moving] for u in moving], residuals)
            if not all(step.is_finite() for step in steps):
                return None
            x.update({u: (x[u] + step).mid() for u, step in zip(moving, steps)})
            if all(abs(step.mid()) < 1e-95 for step in steps):
                return x
        return None

    def moments(self, offsets, signs):
        """The mean and the variance of an exit's offset plus the signed costs, given one of those exits."""
        roots = [(self.model.start, end) for end in offsets]
        samples = []
        for n in (0, 1, 2):
            if (x := self.transform(roots, signs, n * STEP)) is None:
                return math.inf, math.inf  # Newton's method converges slowly only at criticality.
            samples.append(_fraction(sum(x[r] * _ball(-n * STEP * offsets[r[1]]).exp() for r in roots).log()))
        mean = (samples[0] - samples[1]) / STEP
        variance = (samples[0] - 2 * samples[1] + samples[2]) / STEP**2
        return (math.inf, math.inf) if abs(mean) > HUGE else (_snapped(mean), _snapped(variance))


def _snapped(number):
    return number if abs(number) > 1e-18 else Fraction(0)


def reference_costs(model, costs):
    """Each form of these costs that is defined, and the result of a program, by its text."""
    before, ctx.prec = ctx.prec, 500
    try:
        reference, values = Reference(model), {}
        exits = reference.exits[model.start]
        is_sure = sum(_fraction(reference.x[model.start, end]) for end in exits) > 1 - TOLERANCE
        for cost in costs:
            values[cost] = reference.total(cost)
            for given, ends in {"*": exits, **{q: [q] for q in model.states if q in exits}}.items():
                if ends:
                    found = reference.moments(dict.fromkeys(ends, Fraction(0)), {cost: 1})
                    values[f"{cost}({given})"], values[f"var({cost}({given}))"] = found
            if is_sure or values[cost] == math.inf:
                values[f"var({cost})"] = values[f"var({cost}(*))"] if is_sure else math.inf
        offsets = {q: number for q, number in model.results.items() if q in exits}
        if offsets and reference.moments(offsets, {"result-": 1})[0] != math.inf:
            is_finite = reference.moments(offsets, {"result+": 1})[0] != math.inf
            found = reference.moments(offsets, {"result+": 1, "result-": -1}) if is_finite else [math.inf] * 2
            values["result"], values["var(result)"] = found
        return values
    finally:
        ctx.prec = before
