"""Draws what the start reaches, for Graphviz. Each recursive class is a cluster."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from ...checker.graph import Graph
from ...clock import checkpoint
from ...errors import shorten
from ...model.core import Model
from ...model.graphs import graph_of
from ...model.names import tree_text
from ...rationals import short_text
from .result import Conversion, as_text

_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})


def write(model: Model) -> Conversion:
    import networkx

    drawing, lines = _drawing(graph_of(model)), ["digraph model {"]
    classes = networkx.condensation(drawing)
    for number in networkx.topological_sort(classes):
        checkpoint()
        nodes = sorted(classes.nodes[number]["members"])
        drawn = [f"n{node} [{drawing.nodes[node]['looks']}];" for node in nodes]
        if len(nodes) > 1 or drawing.has_edge(nodes[0], nodes[0]):
            drawn = [
                f"subgraph cluster{number} {{",
                *(f"  {line}" for line in ["style=rounded;", *drawn]),
                "}",
            ]
        lines += [f"  {line}" for line in drawn]
    lines += [f"  n{tail} -> n{head} [{looks}];" for tail, head, looks in drawing.edges(data="looks")]
    return Conversion(as_text([*lines, "}"]))


def _drawing(graph: Graph) -> Any:
    import networkx

    drawing = networkx.MultiDiGraph()
    drawing.add_nodes_from((node, {"looks": _looks(graph, node)}) for node in graph.reached)
    for node in graph.reached:
        drawing.add_edges_from((node, head, {"looks": looks}) for head, looks in _edges(graph, node))
    return drawing


def _label(text: str) -> str:
    return f'label="{shorten(text).translate(_ESCAPES)}"'


def _looks(graph: Graph, node: int) -> str:
    if node in graph.children:
        return "shape=point"
    tree = graph.trees[node]
    shape = "box" if node in graph.join_states else "ellipse" if node < graph.symbols else "doublecircle"
    text = tree if isinstance(tree, str) and tree.isprintable() else tree_text(tree)
    return f"{_label(text)}, shape={shape}{', penwidth=2' * (node == graph.start)}"


def _edges(graph: Graph, node: int) -> Iterator[tuple[int, str]]:
    if node < graph.symbols:
        for right, weight in graph.rules[node].items():
            yield right, _label(short_text(Fraction(weight, graph.denominators[node])))
    for position, child in enumerate(graph.children.get(node, ()), 1):
        yield child, f"{_label(f'#{position}')}, color=gray40, fontcolor=gray40"
    for join in graph.joins.get(node, ()):
        yield join, "style=dashed"
