"""The graph that Graph.v works on: the checker's, with each inner node spelled out as a chain of binds."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, TypeVar

from ...checker.components import components
from ...checker.equations import Equations
from ...checker.graph import Graph
from ...checker.prices import Amount, Cost
from .syntax import LINES, listing, number

STUCK, NO_CHILD_YET = 1, 2  # Two exits. The node that has ended in an exit has the number of that exit.
Key = tuple[int, int]  # An unknown: a node and one of its exits.
_Item = TypeVar("_Item")


class Bind(NamedTuple):
    child: int
    next: dict[int, int]  # By the exit of the child.


class Chains:
    """The exits are numbered first, then the symbols, then the binds and tolls, each after those it uses.

    Every unknown of the checker is one of these too, with the same equation once the others are substituted.
    """

    def __init__(self, graph: Graph, cost: Cost) -> None:
        self.graph, self.cost = graph, cost
        reached = sorted(graph.component_of)
        self.symbols = graph.symbols_in(reached)
        joins = {join for node in reached for join in graph.joins.get(node, ())}
        beginnings = {
            states[:k]
            for states in map(graph.join_states.get, joins)
            if states
            for k in range(len(states) + 1)
        }
        beginnings |= {(state,) for state in range(graph.symbols, graph.stuck)}
        # An exit stands for a state, or for the exits of the first few children of a tuple.
        self.labels = {(graph.stuck,): STUCK, (): NO_CHILD_YET}
        for beginning in sorted(beginnings - {()}):
            self.labels[beginning] = len(self.labels) + 1
        self.exits = {e: [e] for e in self.labels.values()}
        self.binds: dict[int, Bind] = {}
        self.names: dict[Key, str] = {}  # What the checker calls an unknown, if it has it.
        self.as_right_side = {state: self._exits_of(state)[0] for state in range(graph.symbols, graph.stuck)}
        for symbol in self.symbols:
            self.as_right_side[symbol] = self._named(self._new(self._exits_of(symbol)), symbol)
        self.as_child, self.last_symbol = dict(self.as_right_side), len(self.exits)
        for node in reached:
            if node > graph.stuck:
                self._chain(node)
        self.rules: dict[int, list[tuple[Fraction, int]]] = {}
        self.fees = {self.as_child[symbol]: cost.least(symbol) for symbol in self.symbols}
        self.tolls: dict[tuple[int, Amount], int] = {}
        for symbol in self.symbols:
            amounts = cost.amounts.get(symbol) or {
                r: [(w, cost.usual)] for r, w in graph.rules[symbol].items()
            }
            self.rules[self.as_child[symbol]] = [
                (Fraction(weight, graph.denominators[symbol]), self.target(symbol, right, amount))
                for right, shares in amounts.items()
                for weight, amount in shares
            ]
        self.root = self.as_child[graph.start]
        self.classes = components([self.root], self.successors)
        self.class_of = {node: n for n, nodes in enumerate(self.classes) for node in nodes}

    def target(self, symbol: int, right: int, amount: Amount) -> int:
        """Where a rule leads. A symbol's fee is its least amount, and a toll charges the rest."""
        node, rest = self.as_right_side[right], amount - self.fees[self.as_child[symbol]]
        if rest and (node, rest) not in self.tolls:
            toll = self.tolls[node, rest] = self._new(self.exits[node])
            self.rules[toll], self.fees[toll] = [(Fraction(1), node)], rest
        return self.tolls[node, rest] if rest else node

    def _exits_of(self, node: int) -> list[int]:
        return sorted(self.labels[e,] for e in self.graph.exits[node])

    def _new(self, exits: Iterable[int]) -> int:
        self.exits[len(self.exits) + 1] = sorted(set(exits))
        return len(self.exits)

    def _bind(self, child: int, following: dict[int, int]) -> int:
        node = self._new(e for other in following.values() for e in self.exits[other])
        self.binds[node] = Bind(child, following)
        return node

    def _named(self, node: int, original: int) -> int:
        self.names.update({(node, self.labels[e,]): f"{original}:{e}" for e in self.graph.exits[original]})
        return node

    def _chain(self, node: int) -> None:
        graph, labels = self.graph, self.labels
        joins = graph.joins.get(node, [])
        first = {
            graph.join_states[j][:k]: j for j in reversed(joins) for k in range(len(graph.join_states[j]) + 1)
        }
        begun: dict[int, tuple[int, ...]] = {NO_CHILD_YET: ()} if joins else {}
        chain = NO_CHILD_YET if joins else STUCK
        for count, child in enumerate(graph.children[node], 1):
            links, longer = {}, {}
            for label in self.exits[chain]:
                moves = {labels[e,]: STUCK for e in graph.exits[child]}
                for e in graph.exits[child] if label in begun else ():
                    if (beginning := (*begun[label], e)) in first:
                        moves[labels[e,]] = labels[beginning]
                        longer[labels[beginning]] = beginning
                links[label] = self._bind(self.as_child[child], moves)
                if label not in begun:
                    self.names[links[label], STUCK] = f"{child}:any"
            chain, begun = self._bind(chain, links), longer
            self.names[chain, STUCK] = f"{node}:miss{count}"
            self.names.update({(chain, e): f"{node}:join{first[b]}/{count}" for e, b in begun.items()})
        last = {e: self.as_child[first[begun[e]]] if e in begun else STUCK for e in self.exits[chain]}
        # A right side has a node of its own, as the checker does not always go through the unknown there.
        self.as_child[node] = self._named(self._bind(chain, last), node)
        self.as_right_side[node] = self._named(self._bind(chain, last), node)

    def successors(self, node: int) -> list[int]:
        if node in self.binds:
            return [self.binds[node].child, *self.binds[node].next.values()]
        return [right for _, right in self.rules.get(node, ())]

    def is_cycle(self, nodes: list[int]) -> bool:
        return len(nodes) > 1 or nodes[0] in self.successors(nodes[0])

    @cached_property
    def terms(self) -> dict[Key, list[list[Key]]]:
        """The unknown factors of each term of each equation, by ascending node."""
        terms: dict[Key, list[list[Key]]] = {(n, e): [] for n in sorted(self.class_of) for e in self.exits[n]}
        for node in self.class_of:
            branches: list[tuple[list[Key], int]] = [([], right) for _, right in self.rules.get(node, ())]
            if node in self.binds:
                child, following = self.binds[node]
                branches = [([(child, e)], other) for e, other in following.items()]
            elif node not in self.rules:
                terms[node, node].append([])
            for chance, other in branches:
                for e in self.exits[other]:
                    terms[node, e].append([*chance, (other, e)])
        return terms

    def uses(self, key: Key) -> list[Key]:
        return [factor for term in self.terms[key] for factor in term]

    @cached_property
    def paying(self) -> list[int]:
        return leading_to([n for n in self.class_of if self.fees.get(n)], self.class_of, self.successors)

    @cached_property
    def paying_unknowns(self) -> list[Key]:
        return leading_to([key for key in self.terms if self.fees.get(key[0])], self.terms, self.uses)

    def checkers_unknowns(self, equations: Equations) -> dict[Key, str]:
        """The unknowns to which a witness can give a value."""
        inlined = {
            (node, self.labels[e,])
            for original, node in self.as_right_side.items()
            if node in self.binds
            for e, terms in equations.ends[original].items()
            if len(terms) == 1
        }
        return {
            key: name
            for key, name in self.names.items()
            if name in equations.index and key in self.terms and key not in inlined
        }

    def _entries(self) -> Iterator[str]:
        for node in self.class_of:
            if node in self.binds:
                child, following = self.binds[node]
                moves = listing(f"key {e} {other}" for e, other in following.items())
                yield f"split_at {node} {child} {moves} {listing(self.exits[node])}"
            elif node in self.rules:
                rules = listing(f"to {number(p)} {right}" for p, right in self.rules[node])
                yield f"choice {node} {rules} {listing(self.exits[node])}"
            else:
                yield f"done {node}"

    def text(self) -> str:
        usual = self.cost.usual
        fees = listing(
            f"fee_at {node} {number(Fraction(fee))}"
            for node, fee in self.fees.items()
            if fee != usual or node > self.last_symbol
        )
        return (
            f"graph_of {self.root} {self.last_symbol} ({usual} # 1) {fees} {listing(self._entries(), LINES)}"
        )


def leading_to(
    goals: list[_Item], items: Iterable[_Item], edges: Callable[[_Item], list[_Item]]
) -> list[_Item]:
    """The goals, and then each item that has an edge to an earlier one."""
    users = defaultdict(list)
    for item in items:
        for other in edges(item):
            users[other].append(item)
    order, seen = list(goals), set(goals)
    for item in order:
        fresh = [user for user in dict.fromkeys(users[item]) if user not in seen]
        seen.update(fresh)
        order.extend(fresh)
    return order


def blocks(keys: Collection[Key], uses: Callable[[Key], Iterable[Key]]) -> list[list[Key]]:
    """The strongly connected components among `keys`, bottom up, and each by ascending node."""
    order = sorted(keys)
    numbers = {key: n for n, key in enumerate(order)}
    found = components(
        range(len(order)), lambda n: [numbers[key] for key in uses(order[n]) if key in numbers]
    )
    return [[order[n] for n in block] for block in found]
