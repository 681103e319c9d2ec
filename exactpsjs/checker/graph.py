"""The graph facts: which exits each node can reach, which joins can form, the classes, and the set B."""

from collections import defaultdict, deque
from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import chain
from math import prod
from typing import Any

from .components import components
from .guards import MAX_TERMS, within
from .model import Rules, Tree


def united(old: set[int] | None, more: set[int]) -> set[int]:
    """Most nodes have one exit, and share its set. So only a larger set is changed in place."""
    if old and len(old) > 1:
        old |= more
        return old
    return more.union(old or ()) if old or len(more) > 1 else more


class Graph:
    """The nodes are numbered: the symbols, the states, `stuck`, then the inner nodes, children first.

    An exit is `stuck`, or the node of a state that a join or the list `told_apart` names.
    Each symbol in `stopped` goes to `stuck` instead of following its rules.
    """

    def __init__(self, model: Rules, told_apart: list[str], stopped: Collection[int] = ()) -> None:
        self.trees: list[Tree] = [*model.rows, *model.states, ()]
        self.numbers = {tree: number for number, tree in enumerate(self.trees)}
        self.symbols, self.stuck = len(model.rows), len(self.trees) - 1
        self.start = self.numbers[model.start]
        self.children: dict[int, tuple[int, ...]] = {}
        self.rules = [dict(zip(map(self._node, row), row.values())) for row in model.rows.values()]
        self.prices = {self.numbers[left]: outcomes for left, outcomes in model.prices.items()}
        self.results, self.stopped = model.results, stopped
        for symbol in stopped:
            self.rules[symbol] = {self.stuck: 1}
            self.prices.pop(symbol, None)
        self.denominators = [sum(row.values()) for row in self.rules]
        self.join_states = {
            symbol: tuple([self.numbers[state] for state in left])
            for symbol, left in enumerate(model.rows)
            if type(left) is tuple
        }
        self.joins: dict[int, list[int]] = {}  # For each inner node at which any can form.
        self.exits = [set[int]()] * len(self.trees)
        self._saturate({self.numbers[state] for state in told_apart}.union(*self.join_states.values()))
        self.components = components([self.start], self.successors)
        self.component_of = {node: n for n, nodes in enumerate(self.components) for node in nodes}
        self.reached = sorted(self.component_of)

    def _node(self, tree: Tree) -> int:
        number = self.numbers.get(tree)
        if number is None:
            children = tuple(map(self._node, tree))
            number = self.numbers[tree] = len(self.trees)
            self.children[number] = children
            self.trees.append(tree)
        return number

    def _saturate(self, kept: set[int]) -> None:
        trie: dict[int, Any] = {}  # By width, then state by state; the last state leads to the join.
        for join, states in self.join_states.items():
            branch = trie.setdefault(len(states), {})
            for state in states[:-1]:
                branch = branch.setdefault(state, {})
            branch[states[-1]] = join
        heirs = defaultdict[int, list[int]](list)  # Those that have each exit of a node too.
        parents = defaultdict[int, list[int]](list)
        for symbol, row in enumerate(self.rules):
            for node in row:
                heirs[node].append(symbol)
        for node, children in self.children.items():
            for child in children:
                parents[child].append(node)
        exits, queue, news, size = self.exits, deque[int](), dict[int, set[int]](), 0

        def grow(node: int, more: set[int], cost: int = 0) -> None:
            nonlocal size
            fresh = more - exits[node] if exits[node] else more
            within(size := size + len(fresh) + cost, MAX_TERMS, "terms")
            if fresh:
                if node not in news:
                    queue.append(node)
                exits[node], news[node] = united(exits[node], fresh), united(news.get(node), fresh)

        stuck = {self.stuck}
        for state in range(self.symbols, self.stuck + 1):
            grow(state, {state} if state in kept else stuck)
        while queue:
            gained = news.pop(grown := queue.popleft())
            for heir in heirs.get(grown, ()):
                if not gained <= exits[heir]:
                    grow(heir, gained)
            for node in dict.fromkeys(parents.get(grown, ())):
                children = self.children[node]
                if not all(map(exits.__getitem__, children)):
                    continue
                if len(children) in trie:
                    joins = [trie[len(children)]]
                    for child in children:
                        joins = [branch[state] for branch in joins for state in branch.keys() & exits[child]]
                    for join in set(joins).difference(self.joins.get(node, ())):
                        heirs[join].append(node)
                        grow(node, exits[join], cost=1)
                    if joins:
                        self.joins[node] = sorted(joins)
                if self.stuck not in exits[node] and not (node in self.joins and self.always_joins(node)):
                    grow(node, stuck)

    def always_joins(self, node: int) -> bool:
        """Whether every tuple of an inner node is a join."""
        return len(self.joins.get(node, ())) == prod(len(self.exits[c]) for c in self.children[node])

    def successors(self, node: int) -> Collection[int]:
        if node < self.symbols:
            return self.rules[node]
        children = self.children.get(node, ())
        return (*children, *self.joins[node]) if node in self.joins else children

    def on_cycle(self, node: int) -> bool:
        return len(self.components[self.component_of[node]]) > 1 or node in self.successors(node)

    @cached_property
    def recursive(self) -> list[int]:
        """The classes with a cycle, bottom up."""
        return [number for number, nodes in enumerate(self.components) if self.on_cycle(nodes[0])]

    def symbols_in(self, nodes: Collection[int]) -> list[int]:
        return [node for node in nodes if node < self.symbols]

    def below(self, nodes: Sequence[int]) -> set[int]:
        return set(chain.from_iterable(map(self.successors, nodes))).difference(nodes)

    def reaching(self, classes: Collection[int]) -> set[int]:
        """The nodes that are in one of these classes, or above one."""
        found: set[int] = set()
        for number, nodes in enumerate(self.components if classes else ()):
            if number in classes or (found and not found.isdisjoint(self.below(nodes))):
                found.update(nodes)
        return found

    @cached_property
    def bounded_for_ever(self) -> list[int]:
        """The set B: symbols that never terminate, and reach no cycle through the child of a split."""
        of = self.component_of
        deepening = {of[n] for n in self.reached for c in self.children.get(n, ()) if of[c] == of[n]}
        unbounded = self.reaching(deepening)
        return [a for a in self.symbols_in(self.reached) if not self.exits[a] and a not in unbounded]


def viewed_graph(model: Rules, told_apart: list[str], finite_space: bool) -> Graph:
    """With `finite_space`, B is stopped, so that `term` of the graph is `finite_space` of the model."""
    graph = Graph(model, told_apart)
    stopped = graph.bounded_for_ever if finite_space else []
    return Graph(model, told_apart, stopped) if stopped else graph
