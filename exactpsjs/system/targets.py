"""The parts of a model's graph and equations that a quantity is about."""

from ..errors import InputError
from ..model.core import Model
from ..model.queries import Quantity
from .equations import Equations
from .graph import Graph, finite_space_graph


def told_apart(quantity: Quantity) -> list[str]:
    return [] if quantity.exit is None else [quantity.exit]


def graph_for(model: Model, quantity: Quantity) -> Graph:
    return (
        finite_space_graph(model) if quantity.name == "finite_space" else Graph(model, told_apart(quantity))
    )


def start_exits(graph: Graph, quantity: Quantity) -> list[int]:
    """The exits of the start that count towards the quantity, or that it is conditioned on."""
    exits = graph.exits[graph.start]
    if quantity.exit is not None:
        exits = exits & {graph.number_of[quantity.exit]}
    if quantity.is_conditional and not exits:
        event = Quantity("term", quantity.exit)
        raise InputError(f"{quantity} is not defined, since {event} = 0")
    return sorted(exits)


def start_unknowns(equations: Equations, quantity: Quantity) -> list[int]:
    by_exit = equations.unknowns[equations.graph.start]
    return [by_exit[e] for e in start_exits(equations.graph, quantity)]


def unknowns_behind(equations: Equations, quantity: Quantity) -> list[int]:
    """The unknowns that, with those that they depend on, determine the quantity."""
    if quantity.is_probability or quantity.is_conditional:
        return start_unknowns(equations, quantity)
    return [chance for chances in equations.forms.values() for chance in chances]
