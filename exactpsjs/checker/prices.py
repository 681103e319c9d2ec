"""One cost: what each rule pays, what can lead to a payment, and the equations of its moments."""

from collections import defaultdict
from collections.abc import Callable, Collection
from fractions import Fraction
from functools import cached_property

from .components import components
from .equations import ONE, Equations
from .graph import Graph

# A result is the number of its exit, plus the total GAIN, less the total LOSS. SWING is the sum of the two.
WORK, GAIN, LOSS, SWING = "work", "result+", "result-", "result+-"
Amount = int | Fraction


class Cost:
    """A rule whose price does not name the cost pays 1 if it is work, and else 0."""

    def __init__(self, graph: Graph, equations: Callable[[], Equations], name: str) -> None:
        self.graph, self._equations, self.usual = graph, equations, int(name == WORK)
        # By symbol and right side, the weight of each amount, where a row has prices.
        self.amounts: dict[int, dict[int, list[tuple[int, Amount]]]] = {}
        parts = (GAIN, LOSS) if name == SWING else (name,)
        for symbol, outcomes in graph.prices.items():
            row = self.amounts[symbol] = defaultdict(list)
            for (right, price), weight in outcomes.items():
                amount = sum([dict(price).get(part, self.usual) for part in parts])
                row[graph.numbers[right]].append((weight, int(amount) if amount.denominator == 1 else amount))
        symbols = graph.symbols_in(graph.reached)
        # The nodes from which a run can pay something.
        self.paying = graph.reaching({graph.component_of[a] for a in symbols if self.mean(a)})

    def least(self, symbol: int) -> Amount:
        rules = self.amounts.get(symbol, {}).values()
        return min((amount for each in rules for _, amount in each), default=self.usual)

    def moment(self, symbol: int, right: int, power: int) -> Amount:
        """The sum of `weight * amount^power` over the rules with these two sides."""
        if symbol not in self.amounts:
            return self.graph.rules[symbol][right] * self.usual
        return sum([weight * amount**power for weight, amount in self.amounts[symbol][right]])

    def mean(self, symbol: int) -> Amount:
        """What one rewrite pays on average, times the symbol's denominator."""
        if symbol not in self.amounts:
            return self.graph.denominators[symbol] * self.usual
        return sum([self.moment(symbol, right, 1) for right in self.amounts[symbol]])

    @cached_property
    def paying_unknowns(self) -> Collection[int]:
        """Those on whose event a run can pay something. At all others every moment is 0."""
        equations = self._equations()
        if all(self.least(symbol) for symbol in equations.unknowns):
            return range(1, len(equations.names))
        users = defaultdict(list)
        for k, factors in enumerate(equations.factors):
            for factor in factors:
                users[factor].append(k)
        payers = [k for k in equations.owners if self.source(k, 1)]
        return {k for block in components(payers, users.__getitem__) for k in block}

    def source(self, k: int, order: int) -> list[tuple[Amount, int, int]]:
        """Row k of b, where the moment of this order is the least solution of z = b + J(μ) z.

        It is given times the row's denominator. A factor i is μ[i], and ~i is the first moment at i.
        """
        equations, found = self._equations(), []
        terms = equations.terms[k]
        moments: list[tuple[Amount, Amount]] = [(0, 0)] * len(terms)
        if k < equations.helpers:
            symbol = equations.owners[k][0]
            least = self.least(symbol) if order == 1 else 0
            found.append((least * equations.denominators[k], k, ONE))
            if order == 2 or symbol in self.amounts:
                moments = [
                    (self.moment(symbol, r, 1), self.moment(symbol, r, 2)) for r in equations.rights(k)
                ]
                for (weight, i, j), moment in zip(terms, moments):
                    found.append((moment[order - 1] - weight * least, i, j))
        if order == 2:
            paying = self.paying_unknowns
            for (weight, i, j), (first, _) in zip(terms, moments):
                found += [(2 * first, ~a, b) for a, b in ((i, j), (j, i)) if first and a in paying]
                if i in paying and j in paying:
                    found.append((2 * weight, ~i, ~j))
        return [term for term in found if term[0]]
