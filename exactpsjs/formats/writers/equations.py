"""Writes the equations of termination, one a line, in the syntax that most algebra systems share."""

from fractions import Fraction

from ...checker.equations import ONE, Equations
from ...checker.graph import Graph
from ...clock import checkpoint
from ...errors import shorten
from ...model.core import Model
from ...model.graphs import equations_of, graph_of, node_name
from ...rationals import number_text
from .result import Conversion, as_text


def write(model: Model) -> Conversion:
    # With one state and no join, as in a grammar, one unknown for each symbol says all there is to say.
    merged = len(model.states) <= 1 and all(isinstance(symbol, str) for symbol in model.rows)
    graph = graph_of(model, () if merged else model.states)
    equations = equations_of(graph)
    meanings = {
        unknown: f"{node_name(graph, symbol)} {'terminates' if merged else _ending(graph, end)}"
        for symbol, unknowns in equations.unknowns.items()
        for end, unknown in unknowns.items()
    }
    lines = ["# The probabilities are the least non-negative solution. Unknowns that are 0 are left out."]
    for unknown in range(ONE + 1, len(equations.names)):
        checkpoint()
        meaning = meanings.get(unknown) or _helper(equations, unknown)
        lines.append(f"x{unknown} = {_polynomial(equations, unknown)}  # {meaning}")
    lines.append(f"term = {' + '.join(f'x{k}' for k in equations.unknowns[graph.start].values()) or 0}")
    return Conversion(as_text(lines))


def _ending(graph: Graph, end: int) -> str:
    return "ends in a tree that is not a state" if end == graph.stuck else f"ends in {node_name(graph, end)}"


def _helper(equations: Equations, unknown: int) -> str:
    node = int(equations.names[unknown].partition(":")[0])
    return f"a helper for {shorten(node_name(equations.graph, node), 80)}"


def _polynomial(equations: Equations, unknown: int) -> str:
    weights: dict[tuple[int, ...], int] = {}
    for weight, *factors in equations.terms[unknown]:
        monomial = tuple(sorted(factor for factor in factors if factor != ONE))
        weights[monomial] = weights.get(monomial, 0) + weight
    terms = []
    for monomial, weight in weights.items():
        coefficient = Fraction(weight, equations.denominators[unknown])
        shown = [] if coefficient == 1 and monomial else [number_text(coefficient)]
        terms.append("*".join([*shown, *(f"x{factor}" for factor in monomial)]))
    return " + ".join(terms)
