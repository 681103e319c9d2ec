"""The equations x = f(x) over the positive unknowns in reach. Every term has exactly two factors."""

from collections import defaultdict
from collections.abc import Collection, Mapping

from .algebraic import Number
from .components import components
from .graph import Graph
from .guards import MAX_TERMS, within

ONE = 0  # The unknown that stands for the constant 1.
Products = list[tuple[int, int]]


class Equations:
    """`denominators[k] * x[k]` is the sum of `weight * x[i] * x[j]` over `terms[k]`."""

    def __init__(self, graph: Graph) -> None:
        self.graph, self.size = graph, 0
        self.names, self.denominators = ["1"], [1]
        self.terms: list[list[tuple[int, int, int]]] = [[(1, ONE, ONE)]]
        self.index: dict[str, int] = {}
        self.ends: dict[int, dict[int, Products]] = {}  # The chance that a node ends in each exit.
        self.forms: dict[int, list[int]] = {}  # The chance that each join of an inner node forms.
        self.unknowns: dict[int, dict[int, int]] = {}  # Of each symbol, by exit.
        for node in sorted(graph.component_of):
            exits = sorted(graph.exits[node])
            if node < graph.symbols:
                self.unknowns[node] = {e: self._new(f"{node}:{e}", graph.denominators[node]) for e in exits}
                self.ends[node] = {e: [(unknown, ONE)] for e, unknown in self.unknowns[node].items()}
            elif node <= graph.stuck:
                self.ends[node] = {exits[0]: [(ONE, ONE)]}
            else:
                self.ends[node] = self._split(node)
        self.helpers = 1 + sum(map(len, self.unknowns.values()))  # Helpers are numbered from here on.
        for symbol, unknowns in self.unknowns.items():
            for right, weight in graph.rules[symbol].items():
                self._count(len(self.ends[right]))
                for e, products in self.ends[right].items():
                    i, j = products[0] if len(products) == 1 else (self._end(right, e), ONE)
                    self.terms[unknowns[e]].append((weight, i, j))

    def _count(self, terms: int) -> None:
        self.size += terms
        within(self.size, MAX_TERMS, "terms")

    def _new(self, name: str, denominator: int) -> int:
        self.index[name] = len(self.names)
        self.names.append(name)
        self.denominators.append(denominator)
        self.terms.append([])
        return self.index[name]

    def _factor(self, name: str, products: Products) -> int:
        """One unknown for a sum of products: the helper `name`, unless the sum is one unknown already."""
        if len(products) == 1 and ONE in products[0]:
            return max(products[0])
        if name not in self.index:
            self.terms[self._new(name, 1)].extend((1, i, j) for i, j in products)
        return self.index[name]

    def _end(self, node: int, e: int) -> int:
        return self._factor(f"{node}:{e}", self.ends[node][e])

    def _any_end(self, node: int) -> int:
        return self._factor(f"{node}:any", [(self._end(node, e), ONE) for e in self.ends[node]])

    def _split(self, node: int) -> dict[int, Products]:
        graph, joins = self.graph, self.graph.joins.get(node, [])
        if not graph.exits[node] and not joins:
            return {}
        # The chance of each beginning of a join, and of the children so far beginning none.
        begun: dict[tuple[int, ...], int] = {(): ONE}
        missed: Products = []
        for done, child in enumerate(graph.children[node]):
            wanted: defaultdict[tuple[int, ...], dict[int, int]] = defaultdict(dict)
            for join in reversed(joins):
                wanted[graph.join_states[join][:done]][graph.join_states[join][done]] = join
            if missed:
                missed = [(self._factor(f"{node}:miss{done}", missed), self._any_end(child))]
            longer = {}
            for beginning, chance in begun.items():
                if not wanted[beginning]:
                    missed.append((chance, self._any_end(child)))
                    continue
                self._count(len(self.ends[child]) + done)
                for e in self.ends[child]:
                    product = (chance, self._end(child, e))
                    if e in wanted[beginning]:
                        name = f"{node}:join{wanted[beginning][e]}/{done + 1}"
                        longer[(*beginning, e)] = self._factor(name, [product])
                    else:
                        missed.append(product)
            begun = longer
        ends = defaultdict(list, {graph.stuck: missed} if missed else {})
        self.forms[node] = [begun[graph.join_states[join]] for join in joins]
        for join, chance in zip(joins, self.forms[node]):
            self._count(len(self.unknowns[join]))
            for e, unknown in self.unknowns[join].items():
                ends[e].append((chance, unknown))
        return dict(ends)

    def factors(self, k: int) -> set[int]:
        return {factor for _, i, j in self.terms[k] for factor in (i, j) if factor != ONE}

    def value(self, k: int, x: Mapping[int, Number]) -> Number:
        """`f(x)[k]`, times its denominator."""
        return sum([weight * x[i] * x[j] for weight, i, j in self.terms[k]])

    def slope(self, k: int, x: Mapping[int, Number], v: Mapping[int, Number]) -> Number:
        """`(J(x) v)[k]`, times its denominator."""
        return sum([weight * (v[i] * x[j] + x[i] * v[j]) for weight, i, j in self.terms[k]])

    def blocks(self, unknowns: Collection[int]) -> list[list[int]]:
        """The components of the equations, when all other unknowns count as constants."""
        inside = set(unknowns)
        return components(unknowns, lambda k: self.factors(k) & inside)
