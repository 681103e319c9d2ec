"""The equations x = f(x), whose least solution μ holds the probability of each symbol and exit.

The unknowns have the names that docs/certificates.md lays down, and that the checker derives for itself.
"""

from collections.abc import Collection, Iterable
from functools import cached_property

from ..checker.components import components
from ..checker.guards import MAX_TERMS
from ..clock import checkpoint
from ..errors import LimitError
from .graph import Graph

ONE = 0
Product = tuple[int, int]
Term = tuple[int, int, int]


class Equations:
    """`denominators[k] * x[k]` is the sum of `weight * x[i] * x[j]` over the `(weight, i, j)` in `terms[k]`.

    Unknown ONE is the constant 1. The unknowns of symbols come next, and each costs one unit of work.
    The helpers follow from `first_helper` on, cost nothing, and depend on no later helper.
    Only unknowns that the start reaches are there, and all of them are positive.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.names = ["1"]
        self.denominators = [1]
        self.terms: list[list[Term]] = [[(1, ONE, ONE)]]
        self._helpers: dict[str, int] = {}
        self._size = 0
        # For each symbol and exit, the unknown.
        self.unknowns: dict[int, dict[int, int]] = {}
        # For each node and exit, the probability as a sum of products.
        self.ends: dict[int, dict[int, list[Product]]] = {}
        # For each inner node, the probability that each of `graph.joins[node]` forms there.
        self.forms: dict[int, list[int]] = {}
        symbols = graph.symbols_among(graph.reached)
        for symbol in symbols:
            self._declare(symbol)
        self.first_helper = len(self.names)
        for node in graph.reached[len(symbols) :]:
            if graph.is_inner(node):
                self.ends[node] = self._inner_ends(node)
            else:
                self.ends[node] = {e: [(ONE, ONE)] for e in graph.exits[node]}
        for symbol in symbols:
            self._add_rules(symbol)

    def __len__(self) -> int:
        return len(self.names)

    def _append(self, name: str, denominator: int, terms: list[Term]) -> int:
        self.names.append(name)
        self.denominators.append(denominator)
        self.terms.append(terms)
        return len(self.names) - 1

    def _declare(self, symbol: int) -> None:
        denominator = self.graph.denominators[symbol]
        exits = sorted(self.graph.exits[symbol])
        self.unknowns[symbol] = {e: self._append(f"{symbol}:{e}", denominator, []) for e in exits}
        self.ends[symbol] = {e: [(unknown, ONE)] for e, unknown in self.unknowns[symbol].items()}

    def _add_rules(self, symbol: int) -> None:
        for right, weight in self.graph.rules[symbol].items():
            for e, products in self.ends[right].items():
                first, second = products[0] if len(products) == 1 else (self._ending(right, e), ONE)
                self.terms[self.unknowns[symbol][e]].append((weight, first, second))
        self._spend(sum(len(self.terms[unknown]) for unknown in self.unknowns[symbol].values()))

    def _spend(self, terms: int) -> None:
        checkpoint()
        self._size += terms
        if self._size > MAX_TERMS:
            raise LimitError(f"the equations are past the limit of {MAX_TERMS:,} terms")

    def _single(self, name: str, products: list[Product]) -> int:
        if len(products) == 1 and min(products[0]) == ONE:
            return sum(products[0])
        if name not in self._helpers:
            self._helpers[name] = self._append(name, 1, [(1, i, j) for i, j in products])
        return self._helpers[name]

    def _ending(self, node: int, e: int) -> int:
        return self._single(f"{node}:{e}", self.ends[node][e])

    def _terminating(self, node: int) -> int:
        return self._single(f"{node}:any", [(self._ending(node, e), ONE) for e in self.ends[node]])

    def _inner_ends(self, node: int) -> dict[int, list[Product]]:
        graph, children = self.graph, self.graph.children[node]
        if not all(graph.exits[child] for child in children):
            return {}
        joins = graph.joins.get(node, [])
        # Each group is the joins that the children so far leave open, with the chance of that.
        groups = [(ONE, joins)] if joins else []
        missed: list[Product] = [] if joins else [(self._terminating(children[0]), ONE)]
        for position in range(0 if joins else 1, len(children)):
            child = children[position]
            if missed:
                missed = [(self._single(f"{node}:miss{position}", missed), self._terminating(child))]
            groups = [
                narrower
                for chance, group in groups
                for narrower in self._narrow(node, position, chance, group, missed)
            ]
        ends = {graph.stuck: missed} if missed else {}
        chance_of = {join: chance for chance, (join,) in groups}
        self.forms[node] = [chance_of[join] for join in joins]
        for join in joins:
            for e, unknown in self.unknowns[join].items():
                ends.setdefault(e, []).append((chance_of[join], unknown))
        self._spend(sum(map(len, ends.values())))
        return ends

    def _narrow(
        self, node: int, position: int, chance: int, group: list[int], missed: list[Product]
    ) -> Iterable[tuple[int, list[int]]]:
        """Splits a group by the exit of one more child. An exit that no join wants goes to `missed`."""
        by_state: dict[int, list[int]] = {}
        for join in group:
            by_state.setdefault(self.graph.join_states[join][position], []).append(join)
        child = self.graph.children[node][position]
        for e in self.ends[child]:
            product = (chance, self._ending(child, e))
            if e in by_state:
                yield self._single(f"{node}:join{by_state[e][0]}/{position + 1}", [product]), by_state[e]
            else:
                missed.append(product)

    @cached_property
    def factors(self) -> list[set[int]]:
        """For each unknown, those that its equation mentions."""
        return [{factor for _, i, j in terms for factor in (i, j) if factor != ONE} for terms in self.terms]

    @cached_property
    def term_count(self) -> int:
        return sum(map(len, self.terms))

    def blocks(self, roots: Iterable[int], constants: Collection[int] = ()) -> list[list[int]]:
        """The blocks that `roots` depend on, bottom up, without passing through `constants`."""
        factors = self.factors
        return components(
            (k for k in roots if k not in constants and k != ONE),
            lambda k: sorted([other for other in factors[k] if other not in constants]),
        )

    def is_recursive(self, block: list[int]) -> bool:
        return len(block) > 1 or block[0] in self.factors[block[0]]

    def is_nonlinear(self, block: list[int]) -> bool:
        """Whether the block multiplies two of its own unknowns."""
        own = set(block)
        return any(i in own and j in own for k in block for _, i, j in self.terms[k])
