"""Writes the explored program as a model, with one value standing for all that are like it."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from fractions import Fraction
from itertools import product

from ..clock import checkpoint
from ..model.core import GAIN, LOSS, Model, Price, Row, Symbol, Tree
from .graph import Continuation, Enclosed, Entry, Graph, Outcome, Process, Returned, Split, Step
from .merge import representatives
from .naming import Names

_BETWEEN_CHECKPOINTS = 256


def model_of(graph: Graph) -> Model:
    return _Emitter(graph).model(graph.entries[0])


class _Emitter:
    """Walks from the start again, since what only the merged values led to is no longer reached."""

    def __init__(self, graph: Graph) -> None:
        self._names, self._representatives = Names(graph), representatives(graph)
        self._states: dict[str, None] = {}
        self._trees: dict[Outcome | Continuation, Tree] = {}
        self._results: dict[Entry, tuple[Returned, ...]] = {}
        self._joined: set[object] = set()
        self._steps: dict[Symbol, Step] = {}
        self._queue: list[tuple[Symbol, Step]] = []

    def model(self, start: Entry) -> Model:
        for returned in start.returns:
            self._name(returned)
        start_name = self._name(start)
        rows: dict[Symbol, Row] = {}
        prices = {}
        shared: dict[Step, Row] = {}
        for symbol, step in self._queue:
            if len(rows) % _BETWEEN_CHECKPOINTS == 0:
                checkpoint()
            if (row := shared.get(step)) is None:
                row = shared[step] = self._row(step)
            rows[symbol] = row
            if step.priced:
                prices[symbol] = self._prices(step.priced)
        free = frozenset(symbol for symbol, step in self._queue if step.is_free)
        return Model(tuple(self._states), rows, start_name, kind="program", prices=prices, free=free)

    def _row(self, step: Step) -> Row:
        weights: dict[Tree, int] = {}
        for outcome, weight in step.weights.items():
            tree = self._trees.get(outcome) or self._tree(outcome)
            weights[tree] = weights.get(tree, 0) + weight
        is_reduced = len(weights) == len(step.weights)
        return Row(sum(weights.values()), weights) if is_reduced else Row.from_weights(weights)

    def _prices(self, priced: Mapping[tuple[Outcome, Price], int]) -> dict[Tree, dict[Price, Fraction]]:
        weights: dict[Tree, Counter[Price]] = defaultdict(Counter)
        for (outcome, purse), weight in priced.items():
            # The purse has only the balance of gains and losses.
            price = sorted((LOSS, -amount) if amount < 0 else (name, amount) for name, amount in purse)
            assert all(name == GAIN or amount > 0 for name, amount in purse)
            weights[self._tree(outcome)][tuple(price)] += weight
        return {
            tree: {price: Fraction(weight, each.total()) for price, weight in each.items()}
            for tree, each in weights.items()
            if any(each)
        }

    def _define(self, symbol: Symbol, step: Step) -> None:
        if symbol not in self._steps:
            self._steps[symbol] = step
            self._queue.append((symbol, step))
        assert self._steps[symbol] is step, f"two symbols are named {symbol}"

    def _name(self, part: Process | Returned | Continuation) -> str:
        if not isinstance(name := self._trees.get(part), str):
            if isinstance(part, Process):
                self._define(name := self._names.process(part), part.step)
            else:
                self._states[name := self._state_name(part)] = None
            self._trees[part] = name
        return name

    def _state_name(self, part: Returned | Continuation) -> str:
        if isinstance(part, Continuation):
            return self._names.continuation(part)
        return self._names.returned(self._representatives.get(part, part), part in self._representatives)

    def _tree(self, outcome: Outcome) -> Tree:
        if not isinstance(outcome, Split):
            return self._tree(outcome.outcome) if isinstance(outcome, Enclosed) else self._name(outcome)
        if outcome not in self._trees:
            self._trees[outcome] = (*map(self._tree, outcome.callees), self._name(outcome.continuation))
            self._define_joins(outcome.continuation, tuple(map(self._results_of, outcome.callees)))
        return self._trees[outcome]

    def _results_of(self, entry: Entry) -> tuple[Returned, ...]:
        if entry not in self._results:
            results = {self._representatives.get(returned, returned) for returned in entry.returns}
            self._results[entry] = tuple(sorted(results, key=lambda returned: returned.number))
        return self._results[entry]

    def _define_joins(self, waiting: Continuation, choices: tuple[tuple[Returned, ...], ...]) -> None:
        if (waiting, choices) not in self._joined:
            self._joined.add((waiting, choices))
            for results in product(*choices):
                self._define((*map(self._name, results), self._name(waiting)), waiting.joins[results])
