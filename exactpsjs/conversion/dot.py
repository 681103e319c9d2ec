"""Draws what the start reaches, for Graphviz. Each recursive class is a cluster."""

from collections.abc import Iterator
from fractions import Fraction

from ..clock import checkpoint
from ..errors import shorten
from ..model.core import Model
from ..model.names import tree_text
from ..rationals import short_text
from ..system.graph import Graph
from .result import Conversion, as_text

_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})


def write(model: Model) -> Conversion:
    graph = Graph(model)
    lines = ["digraph model {"]
    for number, nodes in enumerate(graph.components):
        checkpoint()
        drawn = [f"n{node} [{_looks(graph, node)}];" for node in sorted(nodes)]
        if graph.is_recursive(nodes):
            drawn = [
                f"subgraph cluster{number} {{",
                *(f"  {line}" for line in ["style=rounded;", *drawn]),
                "}",
            ]
        lines += [f"  {line}" for line in drawn]
    lines += [f"  {edge};" for node in graph.reached for edge in _edges(graph, node)]
    return Conversion(as_text([*lines, "}"]))


def _label(text: str) -> str:
    return f'label="{shorten(text).translate(_ESCAPES)}"'


def _looks(graph: Graph, node: int) -> str:
    if graph.is_inner(node):
        return "shape=point"
    tree = graph.trees[node]
    shape = "box" if node in graph.join_states else "ellipse" if graph.is_symbol(node) else "doublecircle"
    text = tree if isinstance(tree, str) and tree.isprintable() else tree_text(tree)
    return f"{_label(text)}, shape={shape}{', penwidth=2' * (node == graph.start)}"


def _edges(graph: Graph, node: int) -> Iterator[str]:
    if graph.is_symbol(node):
        for right, weight in graph.rules[node].items():
            yield f"n{node} -> n{right} [{_label(short_text(Fraction(weight, graph.denominators[node])))}]"
    for position, child in enumerate(graph.children.get(node, ()), 1):
        yield f"n{node} -> n{child} [{_label(f'#{position}')}, color=gray40, fontcolor=gray40]"
    for join in graph.joins.get(node, ()):
        yield f"n{node} -> n{join} [style=dashed]"
