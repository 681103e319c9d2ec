"""Finds weights for the drift rules: every join keeps the weight, and every step loses the same on average.

At criticality that loss is 0, and any weights that the rules accept are of this kind.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from math import gcd, lcm, prod
from typing import NamedTuple

from ..checker.algebraic import Algebraic
from ..smt.linear_program import nonnegative_combination
from .ledger import Ledger

# A linear form in the weights of nodes, and in the loss.
_Form = dict[int, int | Fraction]
_LOSS = -1
_WEIGHTS_PER_EFFORT = 250


class Drift(NamedTuple):
    weights: dict[int, int]
    loss: Fraction


def _combined(parts: Iterable[tuple[int | Fraction, Mapping[int, int | Fraction]]]) -> _Form:
    total: _Form = {}
    for factor, form in parts:
        for variable, coefficient in form.items():
            total[variable] = total.get(variable, 0) + factor * coefficient
    return total


class _Conditions:
    """The linear forms that must be 0."""

    def __init__(self, ledger: Ledger, nodes: list[int]) -> None:
        self.ledger, self.nodes = ledger, nodes
        graph = self.graph = ledger.graph
        self.symbols = graph.symbols_among(nodes)
        self.splits = nodes[len(self.symbols) :]
        self.zeros: list[_Form] = [{graph.stuck: 1}]
        self.weight = {node: self._at_exit(node) for node in sorted(graph.below(nodes))}
        self.weight.update({symbol: {symbol: 1} for symbol in self.symbols})
        for join in sorted({join for node in self.splits for join in graph.joins.get(node, ())}):
            formed = _combined((1, {state: 1}) for state in graph.join_states[join])
            if graph.component_of[join] == graph.component_of[nodes[0]]:
                self.weight[join] = formed
            else:
                self.zeros.append(_combined([(1, formed), (-1, self.weight[join])]))
        for node in self.splits:
            self.weight[node] = _combined((1, self.weight[child]) for child in graph.children[node])
            self.zeros += [{e: 1} for e in self._exits_that_get_stuck(node)]
        for symbol in self.symbols:
            rules = [(weight, self.weight[right]) for right, weight in graph.rules[symbol].items()]
            total = graph.denominators[symbol]
            self.zeros.append(_combined([*rules, (total, {_LOSS: 1}), (-total, self.weight[symbol])]))

    def _at_exit(self, node: int) -> _Form:
        first, *others = sorted(self.graph.exits[node]) or [self.graph.stuck]
        if others and self.ledger.facts.has_bounds():
            chances = {e: self._exact_chance(node, e) for e in self.graph.exits[node]}
            known: _Form = {e: chance for e, chance in chances.items() if chance is not None}
            if len(known) == len(chances):
                return known
        self.zeros += [{first: 1, other: -1} for other in others]
        return {first: 1}

    def _exact_chance(self, node: int, e: int) -> Fraction | None:
        total = Fraction(0)
        for product in self.ledger.equations.ends[node][e]:
            first, second = map(self.ledger.exact, product)
            if first is None or second is None or isinstance(term := first * second, Algebraic):
                return None
            total += term
        return total

    def _exits_that_get_stuck(self, node: int) -> Iterator[int]:
        graph = self.graph
        choices = [graph.exits[child] for child in graph.children[node]]
        tuples = prod(map(len, choices))
        for position, choice in enumerate(choices):
            joining = Counter(graph.join_states[join][position] for join in graph.joins.get(node, ()))
            yield from (e for e in sorted(choice) if joining[e] * len(choice) < tuples)

    def waiting_exits(self) -> set[int]:
        """The exits of the siblings of the children in the class."""
        graph, own = self.graph, set(self.nodes)
        found: set[int] = set()
        for node in self.splits:
            inside = sum(child in own for child in graph.children[node])
            for child in graph.children[node]:
                if inside > (child in own):
                    found |= graph.exits[child]
        return found - {graph.stuck}


def find_drift(ledger: Ledger, nodes: list[int], effort: float) -> Drift | None:
    if len(ledger.graph.symbols_among(nodes)) > _WEIGHTS_PER_EFFORT * effort ** (1 / 3):
        return None
    conditions = _Conditions(ledger, nodes)
    waiting = conditions.waiting_exits()
    variables = sorted({variable for form in conditions.zeros for variable in form} | waiting)
    basis = _null_space(conditions.zeros, variables)
    signed = [[vector[variable] for variable in variables if variable != _LOSS] for vector in basis]
    factors = nonnegative_combination(signed, [sum(vector[e] for e in waiting) for vector in basis])
    if factors is None:
        return None
    solution = _combined(zip(factors, basis))
    weights = {node: Fraction(solution[node]) for node in variables if node >= ledger.graph.symbol_count}
    for symbol in conditions.symbols:
        weights[symbol] = Fraction(sum(c * solution.get(v, 0) for v, c in conditions.weight[symbol].items()))
    scale = lcm(*(weight.denominator for weight in weights.values()))
    whole = {node: int(weight * scale) for node, weight in sorted(weights.items())}
    common = gcd(*whole.values())
    return Drift({node: weight // common for node, weight in whole.items()}, Fraction(solution[_LOSS]))


def _null_space(forms: list[_Form], variables: list[int]) -> list[dict[int, Fraction]]:
    from flint import fmpq_mat

    from ..numeric.balls import from_fmpq, to_fmpq

    distinct = dict.fromkeys(tuple(form.get(variable, 0) for variable in variables) for form in forms)
    reduced, rank = fmpq_mat([[to_fmpq(c) for c in row] for row in distinct]).rref()
    rows = reduced.tolist()[:rank]
    leading = [next(column for column, entry in enumerate(row) if entry != 0) for row in rows]
    basis = []
    for free in sorted(set(range(len(variables))).difference(leading)):
        vector = dict.fromkeys(variables, Fraction(0))
        vector[variables[free]] = Fraction(1)
        vector.update({variables[column]: -from_fmpq(row[free]) for column, row in zip(leading, rows)})
        basis.append(vector)
    return basis
