"""A model as the checker takes it, and the parts of its graph and equations that a quantity is about."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple, cast

from ..checker.equations import Equations
from ..checker.graph import Graph, viewed_graph
from ..checker.guards import PastLimit
from ..checker.model import FREE, Price, Rules, Tree
from ..errors import InputError, LimitError
from .core import Model, Symbol, leaves
from .names import tree_text
from .quantities import LENGTH, WORK, Quantity

_Shares = dict[Price, int | Fraction]
_UNPAID: _Shares = {(): 1}


@contextmanager
def checkers_limits() -> Iterator[None]:
    try:
        yield
    except PastLimit as limit:
        raise LimitError(f"the model is {limit}") from None


class View(NamedTuple):
    """What a proof has to see of a model. The less that is, the more can merge."""

    exits: tuple[str, ...] = ()
    stops_bounded_runs: bool = False
    costs: tuple[str, ...] = ()
    has_results: bool = False

    def covers(self, other: "View") -> bool:
        return (
            set(other.exits) <= set(self.exits)
            and set(other.costs) <= set(self.costs)
            and other.has_results <= self.has_results
        )


def view_for(model: Model, quantity: Quantity) -> View:
    kind = quantity.kind
    exits = tuple(model.results) if kind.is_returned else () if quantity.exit is None else (quantity.exit,)
    costs = tuple(cost for cost in quantity.costs if cost != WORK.name or model.free)
    return View(exits, kind.stops_bounded_runs, costs, kind.is_returned)


def rules_of(model: Model, view: View = View()) -> Rules:  # noqa: B008
    """With the prices that the view asks for. Its exits are states, even if they are never returned."""
    rows = {cast(Tree, left): row.weights for left, row in model.rows.items()}
    states = list(dict.fromkeys([*model.states, *view.exits]))
    rules = Rules(states, rows, model.start, {}, dict(model.results) if view.has_results else {})
    for left, by_right in _prices(model, view.costs):
        if any(price for shares in by_right.values() for price in shares):
            scale = lcm(*(share.denominator for shares in by_right.values() for share in shares.values()))
            outcomes = {
                (right, price): weight * scale * share.numerator // share.denominator
                for right, weight in rows[left].items()
                for price, share in by_right.get(right, _UNPAID).items()
                if share
            }
            common = gcd(*outcomes.values())
            rules.put(left, {outcome: weight // common for outcome, weight in outcomes.items()})
    return rules


def _prices(model: Model, costs: tuple[str, ...]) -> Iterator[tuple[Tree, dict[Tree, _Shares]]]:
    """For left and right sides, the chance of each price, as far as it names these costs."""
    if LENGTH.name in costs:
        yield from ((left, _lengths(model, left)) for left in model.rows)
    elif WORK.name in costs:
        for join in model.free:
            yield join, {state: {FREE: 1} for state in model.rows[join].weights}
    elif costs:
        for left, by_right in model.prices.items():
            kept: dict[Tree, _Shares] = {right: {} for right in by_right}
            for right, shares in by_right.items():
                for price, share in shares.items():
                    part = tuple(pair for pair in price if pair[0] in costs)
                    kept[right][part] = kept[right].get(part, 0) + share
            yield left, kept


def _lengths(model: Model, left: Symbol) -> dict[Tree, _Shares]:
    """A grammar has one state, for all words. A rule pays for those in its right side."""
    (word,), found = model.states, dict[Tree, _Shares]()
    for right in model.rows[left].weights:
        if words := sum([leaf == word for leaf in leaves(right)]):
            empty = model.empty.get(left, 0) if right == word else 0
            found[right] = {((LENGTH.name, Fraction(words)),): 1 - empty, (): empty}
    return found


@checkers_limits()
def graph_of(model: Model, told_apart: Iterable[str] = ()) -> Graph:
    return Graph(rules_of(model), list(told_apart))


@checkers_limits()
def graph_for(model: Model, quantity: Quantity) -> Graph:
    view = view_for(model, quantity)
    return viewed_graph(rules_of(model, view), list(view.exits), view.stops_bounded_runs)


@checkers_limits()
def equations_of(graph: Graph) -> Equations:
    return Equations(graph)


def node_name(graph: Graph, node: int) -> str:
    return "stuck" if node == graph.stuck else tree_text(graph.trees[node])


def start_exits(graph: Graph, quantity: Quantity) -> list[int]:
    """The exits of the start that count towards the quantity, or that it is conditioned on."""
    exits = graph.exits[graph.start]
    if quantity.exit is not None:
        exits = exits & {graph.numbers[quantity.exit]}
    elif quantity.kind.is_returned:
        exits = exits & {graph.numbers[state] for state in graph.results}
        if not exits:
            raise InputError(f"{quantity} is not defined, since no run returns a number")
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
    chances = [chance for chances in equations.forms.values() for chance in chances]
    return chances + start_unknowns(equations, quantity) if quantity.is_variance else chances
