"""The mean matrix M over symbols, and the Jacobian J over unknowns, with exact entries."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from ..checker.equations import Equations
from ..checker.graph import Graph
from .elimination import Rows, Scalar


class Matrix(NamedTuple):
    """Entry (k, j) is `rows[k][j] / denominators[k]`. Row and column k stand for `labels[k]`."""

    labels: Sequence[int]
    rows: Rows
    denominators: list[int]


def mean_matrix(graph: Graph, nodes: list[int], chances: Callable[[int], Sequence[Scalar]]) -> Matrix:
    """M among the symbols of the sorted `nodes`. `chances` says how likely each join of an inner node is."""
    symbols = graph.symbols_in(nodes)
    offspring: dict[int, list[tuple[int, Scalar]]] = {a: [(k, 1)] for k, a in enumerate(symbols)}
    for node in nodes[len(symbols) :]:
        found = [pair for child in graph.children.get(node, ()) for pair in offspring.get(child, ())]
        if node in graph.joins and any(join in offspring for join in graph.joins[node]):
            for join, chance in zip(graph.joins[node], chances(node)):
                if join in offspring:
                    found.append((offspring[join][0][0], chance))
        offspring[node] = found
    rows: Rows = []
    for symbol in symbols:
        row: dict[int, Scalar] = {}
        for right, weight in graph.rules[symbol].items():
            for column, count in offspring.get(right, ()):
                row[column] = row.get(column, 0) + weight * count
        rows.append(row)
    return Matrix(symbols, rows, [graph.denominators[symbol] for symbol in symbols])


def jacobian(equations: Equations, unknowns: Sequence[int], x: Mapping[int, Scalar]) -> Matrix:
    """J(x) among `unknowns`. An entry of `x` is needed only where it multiplies one of them."""
    column = {unknown: k for k, unknown in enumerate(unknowns)}
    rows: Rows = []
    for unknown in unknowns:
        row: dict[int, Scalar] = {}
        for weight, i, j in equations.terms[unknown]:
            for varied, fixed in ((i, j), (j, i)):
                if varied in column:
                    row[column[varied]] = row.get(column[varied], 0) + weight * x[fixed]
        rows.append(row)
    return Matrix(unknowns, rows, [equations.denominators[unknown] for unknown in unknowns])
