"""The probabilities that a series cannot work out step by step. The prover bounds them."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import cast

from flint import arb, fmpq

from ..checker.equations import ONE, Equations
from ..checker.model import Tree
from ..checker.prices import Cost
from ..checker.ranges import Range, probability_range
from ..errors import UndecidedError
from ..model.core import Model, Row, Symbol
from ..model.graphs import View, start_exits, view_for
from ..model.quantities import RESULT, TERM
from ..numeric.balls import to_fmpq
from ..prover.engine import Engine
from ..prover.readings import Enclosure, enclose
from ..series.circuit import Circuit, Kind, payments

Chance = fmpq | arb
_MARGIN_DIGITS = 7


def chance_within(bounds: Enclosure) -> Chance:
    """Exact, or a ball at the working precision."""
    lower, upper = (to_fmpq(Fraction(end)) for end in bounds)
    return lower if lower == upper else arb(lower).union(arb(upper))


def _enclosures(engine: Engine, ranges: Callable[[], Sequence[Range]], digits: int) -> list[Enclosure]:
    """Exact where fractions are found."""

    def have(wanted: int | None) -> Callable[[Range], bool]:
        return lambda _: all(
            e.has_digits(wanted) if wanted else e.lower == e.upper for e in map(enclose, ranges())
        )

    if not engine.pursue(TERM, have(digits), engine.default_stages(TERM, digits + _MARGIN_DIGITS)):
        raise UndecidedError("a probability that the distribution needs is out of reach; try fewer --digits")
    engine.pursue(TERM, have(None), engine.rational_stages(TERM, digits + _MARGIN_DIGITS, 1))
    return [enclose(known) for known in ranges()]


def chance_of_a_result(model: Model, digits: int) -> Enclosure:
    engine = Engine(model, view_for(model, RESULT)._replace(costs=()))
    exits = set(start_exits(engine.ledger.graph, RESULT))
    return _enclosures(engine, lambda: [probability_range(engine.ledger.facts, exits)], digits)[0]


class Unpaid:
    """The probability that each gate's runs cost nothing. It is that of ending, if paying never ends."""

    def __init__(self, circuit: Circuit, equations: Equations, cost: Cost, exits: tuple[str, ...]) -> None:
        self.circuit, self.engine, self.unknowns = circuit, None, dict[int, int]()
        steps = (circuit.gates[k] for k in circuit.of_kind(Kind.STEP))
        if not any(i == ONE and not a for gate in steps for (_, i, _), a in zip(gate.terms, gate.amounts)):
            return  # Every run pays at its end.
        owners = {k: equations.owners[gate.unknown] for k, gate in enumerate(circuit.gates) if gate.unknown}
        self.engine = Engine(
            _without_payments(cost, {a for a, _ in owners.values()}), View(exits), merge=False
        )
        trees, numbers = equations.graph.trees, self.engine.ledger.graph.numbers
        for k, (symbol, e) in owners.items():
            by_exit = self.engine.ledger.equations.unknowns[numbers[trees[symbol]]]
            if unknown := by_exit.get(numbers[trees[e]]):
                self.unknowns[k] = unknown

    def chances(self, digits: int) -> list[Chance]:
        x: list[Chance] = [fmpq(int(k == ONE)) for k in range(len(self.circuit))]
        if (engine := self.engine) is None:
            return x

        def ranges() -> list[Range]:
            bound = engine.ledger.facts.bound
            return [Range(bound(k, False), bound(k, True)) for k in self.unknowns.values()]

        for k, bounds in zip(self.unknowns, _enclosures(engine, ranges, digits)):
            x[k] = chance_within(bounds)
        for k, gate in enumerate(self.circuit.gates):
            if not gate.unknown:
                unpaid = (term for n, term in enumerate(gate.terms) if not (gate.amounts and gate.amounts[n]))
                x[k] = sum([x[i] * x[j] * weight for weight, i, j in unpaid], fmpq(0)) / gate.denominator
        return x


def _without_payments(cost: Cost, symbols: set[int]) -> Model:
    """A rule that pays goes to an endless loop. A new start goes to each of these symbols, or to the loop."""
    graph, trees = cost.graph, cost.graph.trees
    longest = max((tree for tree in trees if isinstance(tree, str)), key=len)
    loop, start = f"{longest}.paid", f"{longest}.any"
    rows: dict[Symbol, Row] = {
        start: Row.from_weights(dict.fromkeys([loop, *(trees[symbol] for symbol in sorted(symbols))], 1)),
        loop: Row(1, {loop: 1}),
    }
    for symbol, rules in enumerate(graph.rules):
        weights: dict[Tree, int] = {
            trees[right]: sum([weight for weight, amount in payments(cost, symbol, right) if not amount])
            for right in rules
        }
        weights[loop] = graph.denominators[symbol] - sum(weights.values())
        rows[cast(Symbol, trees[symbol])] = Row.from_weights(weights)
    return Model(tuple(map(str, trees[graph.symbols : graph.stuck])), rows, start)
