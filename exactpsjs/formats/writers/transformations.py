"""The paper's normalisation and its finite-space construction, with only the joins that can form."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from math import prod

from ...checker.graph import Graph
from ...clock import checkpoint
from ...errors import LimitError
from ...model.core import Model, Row, Tree
from ...model.graphs import graph_of
from ...model.names import fresh_name, name_text

MAX_TUPLES = 1_000_000
# A split that never joins is cut into groups of at most this many tuples, since its own are exponential.
_TUPLES_A_GROUP = 256

_Choices = tuple[tuple[str, ...], ...]


def normalised(model: Model) -> Model:
    """The model in which every run that terminates ends as a single state."""
    stuck = fresh_name("stuck", model.rows, set(model.states))
    result = _absorbing(model, stuck)
    added = len(result.rows) - len(model.rows)
    if not added:
        return replace(result, notes=("the model is normalised already, so nothing changes",))
    return replace(
        result,
        notes=(
            f"{added:,} new join(s) lead to the new state {name_text(stuck)}; "
            "term, term(q) and finite_space are unchanged",
            "work and time grow: a split that ended with no join now takes one more step",
        ),
    )


def finite_space(model: Model) -> Model:
    """The normalised model whose `term` is the given one's `finite_space`."""
    graph = graph_of(model)
    stuck, bounded = (fresh_name(wish, model.rows, set(model.states)) for wish in ("stuck", "bounded"))
    reached = {graph.trees[symbol] for symbol in graph.symbols_in(graph.reached)}
    stopped = {graph.trees[symbol] for symbol in graph.bounded_for_ever}
    rows = {symbol: row for symbol, row in model.rows.items() if symbol in reached}
    prices = {
        symbol: model.prices[symbol] for symbol in rows if symbol in model.prices and symbol not in stopped
    }
    result = _absorbing(replace(model, rows=rows, prices=prices, free=frozenset()), stuck)
    rows = {symbol: Row(1, {bounded: 1}) if symbol in stopped else row for symbol, row in result.rows.items()}
    result = _absorbing(replace(result, states=(*result.states, bounded), rows=rows), bounded)
    notes = [
        f"term of this model is finite_space of the original, and term({name_text(bounded)}) is the "
        "probability of running for ever in bounded space; term(q) is unchanged for the other states",
        "work and time are not those of the original",
    ]
    if model.costs:
        notes.append("costs are kept, and so is cost(q); a run pays no more once it is known to be bounded")
    if dropped := len(model.rows) - len(reached):
        notes.append(f"{dropped:,} symbol(s) that the start does not reach are left out")
    return replace(result, notes=tuple(notes))


def _absorbing(model: Model, sink: str) -> Model:
    """The model with a join to `sink` for every tuple that can form and has no rules."""
    splits = _Splits(graph_of(model, model.states), sink)
    rows = {
        symbol: Row(row.denominator, {splits.visit(right): weight for right, weight in row.weights.items()})
        for symbol, row in model.rows.items()
    }
    if sum(prod(map(len, choices)) for choices in splits.choices) > MAX_TUPLES:
        raise LimitError(f"the normalised model is past the limit of {MAX_TUPLES:,} tuples of states")
    ending = Row(1, {sink: 1})
    for choices in splits.choices:
        checkpoint()
        for join in product(*choices):
            rows.setdefault(join, ending)
    needs_sink = len(rows) > len(model.rows) and sink not in model.states
    prices = {
        symbol: {splits.visit(right): chances for right, chances in priced.items()}
        for symbol, priced in model.prices.items()
    }
    states = (*model.states, *[sink] * needs_sink)
    return Model(states, rows, model.start, model.parameters, prices=prices, costs=model.costs)


class _Splits:
    """Collects, for each split, the states in which each of its children can end."""

    def __init__(self, graph: Graph, sink: str) -> None:
        self.graph, self.sink = graph, sink
        self.choices: dict[_Choices, None] = {}

    def _ends(self, node: int) -> tuple[str, ...]:
        graph = self.graph
        names = (
            self.sink if end == graph.stuck else str(graph.trees[end]) for end in sorted(graph.exits[node])
        )
        return tuple(dict.fromkeys(names))

    def visit(self, tree: Tree) -> Tree:
        """The tree, with its widest splits cut into groups."""
        node = self.graph.numbers[tree]
        if node not in self.graph.children:
            return tree
        checkpoint()
        parts = tuple([self.visit(part) for part in tree])
        choices = tuple([self._ends(child) for child in self.graph.children[node]])
        if node in self.graph.joins or prod(map(len, choices)) <= _TUPLES_A_GROUP or len(parts) == 2:
            self.choices[choices] = None
            return parts
        # The sink in front keeps a group from matching one of the model's own joins.
        groups = list(_groups(choices))
        self.choices.update({((self.sink,), *choices[group]): None for group in groups})
        self.choices[((self.sink,),) * len(groups)] = None
        return tuple([(self.sink, *parts[group]) for group in groups])


def _groups(choices: _Choices) -> Iterator[slice]:
    """Two or more stretches of the children, each with few tuples or with one child."""
    first, tuples = 0, 1
    for position, choice in enumerate(choices):
        if tuples * len(choice) > _TUPLES_A_GROUP and position > first:
            yield slice(first, position)
            first, tuples = position, 1
        tuples *= len(choice)
    yield slice(first, None)
