"""A model as the checker takes it, and the parts of its graph and equations that a quantity is about."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import cast

from ..checker.equations import Equations
from ..checker.graph import Graph, viewed_graph
from ..checker.guards import PastLimit
from ..checker.model import Rules, Tree
from ..errors import InputError, LimitError
from .core import Model
from .names import tree_text
from .quantities import Quantity
from .queries import with_exit


@contextmanager
def checkers_limits() -> Iterator[None]:
    try:
        yield
    except PastLimit as limit:
        raise LimitError(f"the model is {limit}") from None


def rules_of(model: Model) -> Rules:
    rows = {cast(Tree, left): row.weights for left, row in model.rows.items()}
    return Rules(list(model.states), rows, model.start)


@checkers_limits()
def graph_of(model: Model, told_apart: Iterable[str] = ()) -> Graph:
    return Graph(rules_of(model), list(told_apart))


@checkers_limits()
def graph_for(model: Model, quantity: Quantity) -> Graph:
    rules = rules_of(with_exit(model, quantity))
    return viewed_graph(rules, told_apart(quantity), quantity.kind.stops_bounded_runs)


@checkers_limits()
def equations_of(graph: Graph) -> Equations:
    return Equations(graph)


def node_name(graph: Graph, node: int) -> str:
    return "stuck" if node == graph.stuck else tree_text(graph.trees[node])


def told_apart(quantity: Quantity) -> list[str]:
    return [] if quantity.exit is None else [quantity.exit]


def start_exits(graph: Graph, quantity: Quantity) -> list[int]:
    """The exits of the start that count towards the quantity, or that it is conditioned on."""
    exits = graph.exits[graph.start]
    if quantity.exit is not None:
        exits = exits & {graph.numbers[quantity.exit]}
    if quantity.is_conditional and not exits:
        raise InputError(f"{quantity} is not defined, since {quantity.event} = 0")
    return sorted(exits)


def start_unknowns(equations: Equations, quantity: Quantity) -> list[int]:
    by_exit = equations.unknowns[equations.graph.start]
    return [by_exit[e] for e in start_exits(equations.graph, quantity)]


def unknowns_behind(equations: Equations, quantity: Quantity) -> list[int]:
    """The unknowns that, with those that they depend on, determine the quantity."""
    if quantity.is_probability or quantity.is_conditional:
        return start_unknowns(equations, quantity)
    return [chance for chances in equations.forms.values() for chance in chances]
