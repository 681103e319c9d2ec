"""The probabilities of space 1, 2, …, where at most one child of each split runs.

The running child has less room than its split, and the join the same. So each k is one linear system.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from itertools import count

from ..checker.graph import Graph
from ..clock import checkpoint
from ..model.core import leaves
from ..numeric.elimination import Scalar
from .linear import LinearSystem


def running_children(graph: Graph) -> dict[int, list[int]]:
    """For each inner node in reach, the positions of the children that have a symbol in them."""
    running: dict[int, list[int]] = {}
    for node in graph.reached:
        if children := graph.children.get(node):
            running[node] = [n for n, c in enumerate(children) if c < graph.symbols or running.get(c)]
    return running


class Stack:
    """A variable is a node and an exit. The variable 0 is a split's getting stuck, which takes no space."""

    def __init__(self, graph: Graph) -> None:
        pairs = [(node, e) for node in graph.reached for e in graph.exits[node]]
        self.graph, self.variables = graph, {pair: number for number, pair in enumerate(pairs, 1)}
        widths = {node: len([*leaves(graph.trees[node])]) for node in graph.reached if node != graph.stuck}
        self.widths = {variable: widths[node] for (node, _), variable in self.variables.items()}
        self.rules: dict[int, list[tuple[int, int, int]]] = {}  # A weight, a denominator and a right side.
        # The leaves that wait, the running child, and what follows it.
        self.splits: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
        for (node, e), variable in self.variables.items():
            if node < graph.symbols:
                rules = [(right, w) for right, w in graph.rules[node].items() if e in graph.exits[right]]
                self.rules[variable] = [(w, graph.denominators[node], self.variables[r, e]) for r, w in rules]
        for node, positions in running_children(graph).items():
            for position in positions:
                self._add_split(node, position, widths[node] - widths[graph.children[node][position]])

    def _add_split(self, node: int, position: int, waiting: int) -> None:
        graph, child = self.graph, self.graph.children[node][position]
        joins = {graph.join_states[join][position]: join for join in graph.joins.get(node, ())}
        for end in graph.exits[child]:
            for e in graph.exits[joins[end]] if end in joins else [graph.stuck]:
                sequel = self.variables[joins[end], e] if end in joins else 0
                self.splits[self.variables[node, e]].append((waiting, self.variables[child, end], sequel))

    def series(self, number: Callable[[int], Scalar]) -> Iterator[list[Scalar]]:
        """For k = 1, 2, …: the probability that each variable has space k.

        Nothing is subtracted, so that even the smallest probability keeps its relative accuracy.
        """
        zeros = [number(0)] * (len(self.variables) + 1)
        depth = max((waiting for ways in self.splits.values() for waiting, _, _ in ways), default=1)
        # The chances of space exactly, and at most, k - 1, k - 2, ….
        exactly, at_most = (deque([zeros] * depth, depth) for _ in range(2))
        at_most[0] = [number(1), *zeros[1:]]
        rules = {v: {right: number(w) / d for w, d, right in each} for v, each in self.rules.items()}
        for k in count(1):
            checkpoint()
            now, rows = list(zeros), dict[int, dict[int, Scalar]]()
            for v, width in self.widths.items():
                if v in self.splits:
                    row = rows[v] = {}
                    for waiting, child, sequel in self.splits[v]:
                        now[v] += exactly[waiting - 1][child] * at_most[0][sequel]
                        if sequel:
                            row[sequel] = at_most[waiting - 1][child]
                elif v in rules and k >= width:
                    rows[v] = rules[v]
                    if k == width:  # A join is as wide as its states, even if all that follows is narrower.
                        now[v] = sum([p * at_most[0][right] for right, p in rules[v].items()], zeros[0])
                elif k == width:
                    now[v] = number(1)
            LinearSystem(rows).solve(now)
            exactly.appendleft(now)
            at_most.appendleft([before + more for before, more in zip(at_most[0], now)])
            yield now
