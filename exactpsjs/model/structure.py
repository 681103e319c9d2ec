"""The paper's polynomial-time checks, on a networkx graph of the symbols."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, cast

from ..checker.graph import Graph
from ..display.notebook import table_html
from ..display.numbers import aligned, counted
from ..errors import listed
from .core import Symbol
from .names import name_text, tree_text

if TYPE_CHECKING:
    from networkx import DiGraph


@dataclass(frozen=True)
class Structure:
    """What the graph of a model says, about the symbols that the start reaches.

    `exits` are the states q with `term(q) > 0`, and `can_get_stuck` says whether a run can end in a tree
    that is not one state. `unbounded` is the paper's U: the symbols that can use any amount of space.
    `bounded_for_ever` is its B: the other symbols that never terminate. In a branching process no join forms.

    In `graph`, a symbol leads to those in its right sides, and to the joins that can form there. An edge's
    `deepens` says whether it can lead into a child of a split. `classes` are the graph's strongly connected
    components that have a cycle, each after those that it reaches.
    """

    symbols: tuple[Symbol, ...]
    exits: tuple[str, ...]
    can_get_stuck: bool
    term_is_zero: bool
    finite_space_is_zero: bool
    unbounded: tuple[Symbol, ...]
    bounded_for_ever: tuple[Symbol, ...]
    is_branching_process: bool
    classes: tuple[tuple[Symbol, ...], ...] = ()
    graph: "DiGraph" = field(default=None, compare=False, repr=False)

    def _rows(self) -> list[tuple[str, str]]:
        rows = {
            "symbols": listed(self.symbols, tree_text),
            "exits": listed(self.exits, name_text),
            "classes": listed(self.classes, lambda symbols: f"{{{listed(symbols, tree_text, 3)}}}"),
            "unbounded": listed(self.unbounded, tree_text),
            "bounded_for_ever": listed(self.bounded_for_ever, tree_text),
        }
        flags = "can_get_stuck", "term_is_zero", "finite_space_is_zero", "is_branching_process"
        return [
            *((name, text or "none") for name, text in rows.items()),
            *((f, str(getattr(self, f))) for f in flags),
        ]

    def __repr__(self) -> str:
        sizes = counted(len(self.symbols), "symbol"), counted(len(self.exits), "exit")
        return f"<Structure: {', '.join(sizes)}, {counted(len(self.classes), 'class', 'classes')}>"

    def __str__(self) -> str:
        return aligned(self._rows())

    def _repr_html_(self) -> str:
        return table_html((), self._rows(), tuple)


def _offspring(graph: Graph, symbol: int) -> Iterator[tuple[Symbol, bool]]:
    """The symbols that a rewrite can start, each with whether it can start inside a split."""
    found: dict[int, bool] = {}
    pending = [(right, False) for right in graph.rules[symbol]]
    while pending:
        node, is_inside = pending.pop()
        if node < graph.symbols:
            found[node] = is_inside or found.get(node, False)
        elif node > graph.stuck:
            pending += [(child, True) for child in graph.children[node]]
            pending += [(join, is_inside) for join in graph.joins.get(node, ())]
    return ((cast(Symbol, graph.trees[node]), is_inside) for node, is_inside in found.items())


def structure_of(graph: Graph, finite_space_is_zero: bool) -> Structure:
    """From a graph that tells all states apart, only the exits of each node and the joins are taken."""
    import networkx

    number = {cast(Symbol, tree): node for node, tree in enumerate(graph.trees[: graph.symbols])}
    symbols = networkx.DiGraph()
    symbols.add_nodes_from(number)
    symbols.add_edges_from(
        (a, b, {"deepens": deepens}) for a, node in number.items() for b, deepens in _offspring(graph, node)
    )
    start = graph.trees[graph.start]
    symbols.remove_nodes_from(number.keys() - networkx.descendants(symbols, start) - {start})
    classes = networkx.condensation(symbols)
    class_of = classes.graph["mapping"]
    cycles = [
        (class_of[a], deep) for a, b, deep in symbols.edges(data="deepens") if class_of[a] == class_of[b]
    ]
    recursive, deepening = {c for c, _ in cycles}, {c for c, deep in cycles if deep}
    unbounded = set().union(*networkx.bfs_layers(classes.reverse(copy=False), deepening))
    bottom_up = reversed(list(networkx.topological_sort(classes)))
    ends = graph.exits[graph.start]
    return Structure(
        symbols=tuple(symbols),
        exits=tuple(str(graph.trees[e]) for e in sorted(ends - {graph.stuck})),
        can_get_stuck=graph.stuck in ends,
        term_is_zero=not ends,
        finite_space_is_zero=finite_space_is_zero,
        unbounded=tuple(a for a in symbols if class_of[a] in unbounded),
        bounded_for_ever=tuple(
            a for a in symbols if class_of[a] not in unbounded and not graph.exits[number[a]]
        ),
        is_branching_process=all(isinstance(symbol, str) for symbol in symbols),
        classes=tuple(
            tuple(sorted(classes.nodes[c]["members"], key=number.__getitem__))
            for c in bottom_up
            if c in recursive
        ),
        graph=symbols,
    )
