"""The rules that weigh trees.

The search asks that every join keeps the weight, and every step loses the same on average.
At criticality that loss is 0, and any weights that the rules accept are of this kind.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from math import gcd, lcm, prod
from typing import Any

from ..checker.algebraic import Algebraic
from ..checker.graph import Graph
from ..smt.linear_program import nonnegative_combination
from .classes import propose_for_side
from .ledger import Ledger, on_nodes
from .record import State
from .table import described
from .terms import Condition, Label, Term, extreme, holds, one_of, product, strict_somewhere, tighter, total

# A linear form in the weights of nodes, and in the loss.
_Form = dict[int, int | Fraction]
_LOSS = -1
_WEIGHTS_PER_EFFORT = 250
_WEIGHTS = (
    "Weights $w ≥ 0$ are given to the symbols of a class and to states, with 0 where none is listed. A "
    "split in the class weighs the sum of its children, and a tree below the class a bound on the mean "
    "weight of its exit. $w'$ is the mean weight of a symbol's right side, and $Σw$ the sum of the "
    "weights of a join's states."
)
_SHEDDING = "$m⁺$ is an upper bound on the mean weight of a symbol's exit."


def _combined(parts: Iterable[tuple[int | Fraction, Mapping[int, int | Fraction]]]) -> _Form:
    total: _Form = {}
    for factor, form in parts:
        for variable, coefficient in form.items():
            total[variable] = total.get(variable, 0) + factor * coefficient
    return total


class _Conditions:
    """The linear forms that must be 0."""

    def __init__(self, ledger: Ledger, nodes: list[int]) -> None:
        self.ledger = ledger
        graph = self.graph = ledger.graph
        self.symbols = graph.symbols_in(nodes)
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
            self.zeros += [{e: 1} for e in _exits_that_get_stuck(graph, node)]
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
        for _, *pair in self.ledger.equations.ends[node][e]:
            first, second = map(self.ledger.exact, pair)
            if first is None or second is None or isinstance(term := first * second, Algebraic):
                return None
            total += term
        return total


def _exits_that_get_stuck(graph: Graph, node: int) -> Iterator[int]:
    choices = [graph.exits[child] for child in graph.children[node]]
    tuples = prod(map(len, choices))
    for position, choice in enumerate(choices):
        joining = Counter(graph.join_states[join][position] for join in graph.joins.get(node, ()))
        yield from (e for e in sorted(choice) if joining[e] * len(choice) < tuples)


def _waiting_exits(graph: Graph, number: int) -> Iterator[int]:
    """The exits of the siblings of the children in the class."""
    for node in graph.components[number]:
        inside = [graph.component_of[child] == number for child in graph.children.get(node, ())]
        for child, is_inside in zip(graph.children.get(node, ()), inside):
            if sum(inside) > is_inside:
                yield from sorted(graph.exits[child] - {graph.stuck})


def settle_by_drift(ledger: Ledger, number: int, effort: float) -> None:
    nodes = ledger.graph.components[number]
    if len(ledger.graph.symbols_in(nodes)) > _WEIGHTS_PER_EFFORT * effort ** (1 / 3):
        return
    conditions, waiting = _Conditions(ledger, nodes), set(_waiting_exits(ledger.graph, number))
    variables = sorted({variable for form in conditions.zeros for variable in form} | waiting)
    basis = _null_space(conditions.zeros, variables)
    signed = [[vector[variable] for variable in variables if variable != _LOSS] for vector in basis]
    factors = nonnegative_combination(signed, [sum(vector[e] for e in waiting) for vector in basis])
    if factors is None:
        return
    solution = _combined(zip(factors, basis))
    weights = {node: Fraction(solution[node]) for node in variables if node >= ledger.graph.symbols}
    for symbol in conditions.symbols:
        weights[symbol] = Fraction(sum(c * solution.get(v, 0) for v, c in conditions.weight[symbol].items()))
    scale = lcm(*(weight.denominator for weight in weights.values()))
    whole = {node: int(weight * scale) for node, weight in sorted(weights.items())}
    common = gcd(*whole.values())
    side = (solution[_LOSS] < 0) - (solution[_LOSS] > 0)
    witness = on_nodes(whole, (weight // common for weight in whole.values()))
    propose_for_side(ledger, number, side, ("drift", "drift", "zero_drift", "outward_drift"), w=witness)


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


class _Weights:
    def __init__(self, state: State, entries: Any, upper: bool) -> None:
        self.state, graph = state, state.graph
        self.given = state.on_nodes("w", entries)
        self.number = graph.component_of[graph.symbols_in(self.given)[0]]
        nodes = graph.components[self.number]
        self.symbols = graph.symbols_in(nodes)
        self.splits = [node for node in nodes if node > graph.stuck]
        self.of = {node: self.at_exit(node, upper) for node in graph.below(nodes)}
        self.of.update({symbol: self.weight(symbol) for symbol in self.symbols})
        for node in self.splits:
            body = total(self.of[child] for child in graph.children[node])
            self.of[node] = state.named("split", Label("w", node=node), body, inline=True)

    def weight(self, node: int) -> Term:
        return self.given.get(node, 0)

    def at_exit(self, node: int, upper: bool) -> Term:
        state = self.state
        blind = extreme(map(self.weight, state.graph.exits[node]), upper)
        if not state.had_bounds:
            return blind
        mean = total(
            product(self.weight(e), state.bound(i, upper), state.bound(j, upper))
            for e, products in state.facts.equations.ends[node].items()
            for _, i, j in products
        )
        return tighter(blind, mean, upper)

    def moves(self, falling: bool) -> list[Condition]:
        """The weight after each symbol's step, and the weight that each join replaces."""
        graph = self.state.graph
        after, before = "≤≥" if falling else "≥≤"
        steps = [
            Condition(self.state.mean(a, self.of.__getitem__), after, self.of[a], Label("w'", node=a))
            for a in self.symbols
        ]
        joins = sorted({join for node in self.splits for join in graph.joins.get(node, ())})
        return steps + [
            Condition(total(map(self.weight, graph.join_states[j])), before, self.of[j], Label("Σw", node=j))
            for j in joins
        ]


@described(
    "Let $w' ≤ w$ on the symbols of a class, and $Σw ≥ w$ on the joins that form in it. Let some child in "
    "the class have a sibling with an exit of positive weight, and let all below the class terminate almost "
    "surely. Then so does the class, and $ρ < 1$ if one inequality is strict.",
    _WEIGHTS,
)
def drift(state: State, w: Any) -> None:
    weights = _Weights(state, w, upper=True)
    moves = weights.moves(falling=True)
    strict = any(not holds(move.left, "=", move.right) for move in moves)
    state.require(strict_somewhere(moves) if strict else moves)
    waiting = _waiting_exits(state.graph, weights.number)
    state.require([one_of(Condition(weights.weight(e), ">", 0) for e in waiting)])
    sentence = (
        "On {}, $ρ < 1$ and termination is almost sure." if strict else "Termination is almost sure on {}."
    )
    state.conclude(sentence, classes=[weights.number])


def _never_falling(state: State, w: Any, strict: bool) -> list[int]:
    weights = _Weights(state, w, upper=False)
    moves = weights.moves(falling=False)
    state.require(strict_somewhere(moves) if strict else moves)
    stuck = {e for node in weights.splits for e in _exits_that_get_stuck(state.graph, node)}
    state.require(Condition(weights.weight(e), "=", 0) for e in sorted(stuck & weights.given.keys()))
    sheds = (
        Condition(weights.at_exit(a, True), "<", weights.of[a], Label("m⁺", node=a)) for a in weights.symbols
    )
    state.require([one_of(sheds)])
    return [weights.number]


@described(
    "Let $w' ≥ w$ on the symbols of a class, and $Σw ≤ w$ on the joins that form in it. Let each tuple of "
    "exits that is no join weigh 0, and let $m⁺ < w$ for one symbol. If the class terminates almost surely, "
    "then $ρ ≥ 1$.",
    _WEIGHTS,
    _SHEDDING,
)
def zero_drift(state: State, w: Any) -> None:
    classes = _never_falling(state, w, strict=False)
    state.conclude("On {}, $ρ ≥ 1$ or termination is not almost sure.", classes=classes)


@described(
    "Let $w' ≥ w$ on the symbols of a class, and $Σw ≤ w$ on the joins that form in it, with one inequality "
    "strict. Let each tuple of exits that is no join weigh 0, and let $m⁺ < w$ for one symbol. Then the "
    "class does not terminate almost surely.",
    _WEIGHTS,
    _SHEDDING,
)
def outward_drift(state: State, w: Any) -> None:
    classes = _never_falling(state, w, strict=True)
    state.conclude("Termination is not almost sure on {}, and so not from the start.", classes=classes)
