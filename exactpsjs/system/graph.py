"""The graph of a model: its nodes, the exits that each can reach, the joins that can form, the classes.

The checker works all this out again with code of its own, so that a fault here is caught there.
The two agree on the numbering of nodes, which docs/certificates.md lays down.
"""

from collections import defaultdict, deque
from collections.abc import Collection, Iterable
from functools import cached_property
from math import prod

from ..checker.components import components
from ..clock import checkpoint
from ..model.core import Model, Tree
from ..model.names import tree_text


class Graph:
    """Nodes are numbered: the symbols, the states, `stuck`, then the inner nodes, children first.

    An exit is the node of a state that stands in a join or in `told_apart`. Every other way to terminate
    is the exit `stuck`. A right side that spells out a join is that join's symbol, not an inner node.
    The symbols in `stopped` go straight to `stuck`.
    """

    def __init__(self, model: Model, told_apart: Iterable[str] = (), stopped: Collection[int] = ()) -> None:
        self.trees: list[Tree] = [*model.rows, *model.states, ()]
        self.number_of = {tree: node for node, tree in enumerate(self.trees)}
        self.symbol_count, self.stuck = len(model.rows), len(self.trees) - 1
        self.start = self.number_of[model.start]
        self.children: dict[int, tuple[int, ...]] = {}
        # For each symbol: the weight of each right side, and their sum.
        self.rules = [{self._number(t): w for t, w in row.weights.items()} for row in model.rows.values()]
        self.denominators = [row.denominator for row in model.rows.values()]
        for symbol in stopped:
            self.rules[symbol], self.denominators[symbol] = {self.stuck: 1}, 1
        self.join_states = {
            self.number_of[left]: tuple([self.number_of[state] for state in left])
            for left in model.rows
            if not isinstance(left, str)
        }
        self.exits: list[set[int]] = [set() for _ in self.trees]
        # For each inner node at which a join can form: all such joins, in order.
        self.joins: dict[int, list[int]] = {}
        _Saturation(self).run({self.number_of[name] for name in told_apart})
        checkpoint()
        # What the start reaches, bottom up. The symbols of one component are a class.
        self.components = components([self.start], self.successors)
        self.component_of = {node: number for number, nodes in enumerate(self.components) for node in nodes}

    def _number(self, tree: Tree) -> int:
        known = self.number_of.get(tree)
        if known is not None:
            return known
        children = tuple(map(self._number, tree))
        node = self.number_of[tree] = len(self.trees)
        self.trees.append(tree)
        self.children[node] = children
        return node

    def is_symbol(self, node: int) -> bool:
        return node < self.symbol_count

    def is_inner(self, node: int) -> bool:
        return node > self.stuck

    def name(self, node: int) -> str:
        return "stuck" if node == self.stuck else tree_text(self.trees[node])

    def successors(self, node: int) -> Collection[int]:
        if node < self.symbol_count:
            return self.rules[node]
        if node in self.joins:
            return [*self.children[node], *self.joins[node]]
        return self.children.get(node, ())

    def always_joins(self, node: int) -> bool:
        """Whether no tuple of this inner node leaves it stuck."""
        tuples = prod([len(self.exits[child]) for child in self.children[node]])
        return tuples == len(self.joins.get(node, ()))

    def is_recursive(self, nodes: list[int]) -> bool:
        """Whether a component has a cycle."""
        return len(nodes) > 1 or nodes[0] in self.successors(nodes[0])

    def symbols_among(self, nodes: Iterable[int]) -> list[int]:
        return [node for node in nodes if node < self.symbol_count]

    def below(self, nodes: list[int]) -> set[int]:
        """The successors of a component that lie outside it."""
        return set().union(*map(self.successors, nodes)).difference(nodes)

    @cached_property
    def reached(self) -> list[int]:
        """The nodes that the start reaches, in order."""
        return sorted(self.component_of)

    @cached_property
    def unbounded(self) -> set[int]:
        """The reached nodes whose space has no bound. Their symbols are the paper's U."""
        found: set[int] = set()
        for number, nodes in enumerate(self.components):
            deepens = any(
                self.component_of[c] == number for node in nodes for c in self.children.get(node, ())
            )
            if deepens or any(other in found for node in nodes for other in self.successors(node)):
                found.update(nodes)
        return found

    @cached_property
    def bounded_for_ever(self) -> list[int]:
        """The paper's B, among the reached symbols: they never terminate, and their space has a bound."""
        exitless = [symbol for symbol in self.symbols_among(self.reached) if not self.exits[symbol]]
        return [symbol for symbol in exitless if symbol not in self.unbounded]


def finite_space_graph(model: Model) -> Graph:
    """The graph in which B terminates, and whose `term` is therefore the model's `finite_space`."""
    graph = Graph(model)
    return Graph(model, (), graph.bounded_for_ever) if graph.bounded_for_ever else graph


class _Saturation:
    """Passes each new pair of a node and an exit on to those that it affects, once."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.news: dict[int, set[int]] = {}
        self.queue: deque[int] = deque()
        self.heirs: list[list[int]] = [[] for _ in graph.trees]
        self.parents: list[list[int]] = [[] for _ in graph.trees]
        for symbol, rules in enumerate(graph.rules):
            for right in rules:
                self.heirs[right].append(symbol)
        for node, children in graph.children.items():
            for child in children:
                self.parents[child].append(node)
        self.join_of = {states: join for join, states in graph.join_states.items()}
        # By the width of a join and its first states: the states that can come next.
        self.continuations: defaultdict[tuple[int, ...], set[int]] = defaultdict(set)
        for states in self.join_of:
            for length, state in enumerate(states):
                self.continuations[(len(states), *states[:length])].add(state)

    def run(self, told_apart: set[int]) -> None:
        graph = self.graph
        distinct = told_apart.union(*self.join_of)
        for state in range(graph.symbol_count, graph.stuck + 1):
            self.add(state, {state if state in distinct else graph.stuck})
        while self.queue:
            node = self.queue.popleft()
            news = self.news.pop(node)
            for heir in self.heirs[node]:
                self.add(heir, news)
            for parent in self.parents[node]:
                self.revisit(parent)

    def add(self, node: int, exits: set[int]) -> None:
        if fresh := exits - self.graph.exits[node]:
            self.graph.exits[node] |= fresh
            if node in self.news:
                self.news[node] |= fresh
            else:
                self.news[node] = fresh
                self.queue.append(node)

    def revisit(self, node: int) -> None:
        graph = self.graph
        choices = [graph.exits[child] for child in graph.children[node]]
        if not all(choices):
            return
        if (len(choices),) in self.continuations:
            checkpoint()
            begun: list[tuple[int, ...]] = [(len(choices),)]
            for choice in choices:
                begun = [(*first, state) for first in begun for state in self.continuations[first] & choice]
            joins = {self.join_of[states[1:]] for states in begun}
            for join in joins.difference(graph.joins.get(node, ())):
                self.heirs[join].append(node)
                self.add(node, graph.exits[join])
            if joins:
                graph.joins[node] = sorted(joins)
                if graph.always_joins(node):
                    return
        self.add(node, {graph.stuck})
