"""The equations x = f(x) over the positive unknowns in reach. Every term has exactly two factors."""

from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Mapping
from functools import cached_property

from .algebraic import Number
from .components import components
from .graph import Graph
from .guards import MAX_TERMS, within

ONE = 0  # The unknown that stands for the constant 1.
Term = tuple[int, int, int]  # A weight and two unknowns, whose runs go side by side.


class InTurn(Term):
    """A term in which the run of the second unknown begins when that of the first has ended."""


class Equations:
    """`denominators[k] * x[k]` is the sum of `weight * x[i] * x[j]` over `terms[k]`.

    The unknowns of symbols come first, and their runs begin with a rewrite. A helper uses no later helper.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph, self.size = graph, 0
        self.names, self.denominators = ["1"], [1]
        self.terms: list[list[Term]] = [[(1, ONE, ONE)]]
        self.index: dict[str, int] = {}
        self.ends: dict[int, dict[int, list[Term]]] = {}  # The chance that a node ends in each exit.
        self.forms: dict[int, list[int]] = {}  # The chance that each join of an inner node forms.
        self.unknowns: dict[int, dict[int, int]] = {}  # Of each symbol, by exit.
        for node in graph.reached:
            exits = sorted(graph.exits[node])
            if node < graph.symbols:
                self.unknowns[node] = {e: self._new(f"{node}:{e}", graph.denominators[node]) for e in exits}
                self.ends[node] = {e: [(1, unknown, ONE)] for e, unknown in self.unknowns[node].items()}
            elif node <= graph.stuck:
                self.ends[node] = {exits[0]: [(1, ONE, ONE)]}
            else:
                self.ends[node] = self._split(node)
        self.helpers = 1 + sum(map(len, self.unknowns.values()))  # Helpers are numbered from here on.
        for symbol, unknowns in self.unknowns.items():
            for right, weight in graph.rules[symbol].items():
                self._count(len(self.ends[right]))
                for e, terms in self.ends[right].items():
                    term = terms[0] if len(terms) == 1 else (1, self._end(right, e), ONE)
                    weighted = weight, term[1], term[2]
                    self.terms[unknowns[e]].append(InTurn(weighted) if type(term) is InTurn else weighted)

    @cached_property
    def owners(self) -> dict[int, tuple[int, int]]:
        """The symbol and the exit of each unknown that is no helper."""
        return {k: (symbol, e) for symbol, by_exit in self.unknowns.items() for e, k in by_exit.items()}

    def rights(self, k: int) -> list[int]:
        """The right side behind each term of an unknown that is no helper."""
        symbol, e = self.owners[k]
        return [right for right in self.graph.rules[symbol] if e in self.ends[right]]

    def _count(self, terms: int) -> None:
        self.size += terms
        within(self.size, MAX_TERMS, "terms")

    def _new(self, name: str, denominator: int) -> int:
        self.index[name] = len(self.names)
        self.names.append(name)
        self.denominators.append(denominator)
        self.terms.append([])
        return self.index[name]

    def _factor(self, name: str, terms: list[Term]) -> int:
        """One unknown for a sum: the helper `name`, unless the sum is one unknown already."""
        if len(terms) == 1 and ONE in terms[0][1:]:
            return max(terms[0][1:])
        if name not in self.index:
            self.terms[self._new(name, 1)].extend(terms)
        return self.index[name]

    def _end(self, node: int, e: int) -> int:
        return self._factor(f"{node}:{e}", self.ends[node][e])

    def _any_end(self, node: int) -> int:
        return self._factor(f"{node}:any", [(1, self._end(node, e), ONE) for e in self.ends[node]])

    def _split(self, node: int) -> dict[int, list[Term]]:
        graph, joins = self.graph, self.graph.joins.get(node, [])
        if not graph.exits[node] and not joins:
            return {}
        # The chance of each beginning of a join, and of the children so far beginning none.
        begun: dict[tuple[int, ...], int] = {(): ONE}
        missed: list[Term] = []
        for done, child in enumerate(graph.children[node]):
            wanted: defaultdict[tuple[int, ...], dict[int, int]] = defaultdict(dict)
            for join in reversed(joins):
                wanted[graph.join_states[join][:done]][graph.join_states[join][done]] = join
            if missed:
                missed = [(1, self._factor(f"{node}:miss{done}", missed), self._any_end(child))]
            longer = {}
            for beginning, chance in begun.items():
                if not wanted[beginning]:
                    missed.append((1, chance, self._any_end(child)))
                    continue
                self._count(len(self.ends[child]) + done)
                for e in self.ends[child]:
                    product = (1, chance, self._end(child, e))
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
                ends[e].append(InTurn((1, chance, unknown)))
        return dict(ends)

    @cached_property
    def factors(self) -> list[set[int]]:
        """For each unknown, those that its equation uses."""
        return [{factor for _, i, j in terms for factor in (i, j) if factor != ONE} for terms in self.terms]

    def value(self, k: int, x: Mapping[int, Number]) -> Number:
        """`f(x)[k]`, times its denominator."""
        return sum([weight * x[i] * x[j] for weight, i, j in self.terms[k]])

    def slope(self, k: int, x: Mapping[int, Number], v: Mapping[int, Number]) -> Number:
        """`(J(x) v)[k]`, times its denominator."""
        return sum([weight * (v[i] * x[j] + x[i] * v[j]) for weight, i, j in self.terms[k]])

    def blocks(self, unknowns: Collection[int]) -> list[list[int]]:
        """The components of the equations, bottom up, when all other unknowns count as constants."""
        inside = set(unknowns)
        return components(unknowns, lambda k: self.factors[k] & inside)

    def behind(self, roots: Iterable[int], constants: Container[int] = ()) -> list[list[int]]:
        """The blocks that `roots` depend on, bottom up, without passing through `constants`."""
        starts = (k for k in roots if k not in constants and k != ONE)
        return components(starts, lambda k: sorted([i for i in self.factors[k] if i not in constants]))

    def is_recursive(self, block: list[int]) -> bool:
        return len(block) > 1 or block[0] in self.factors[block[0]]

    def is_nonlinear(self, block: list[int]) -> bool:
        inside = set(block)
        return any(i in inside and j in inside for k in block for _, i, j in self.terms[k])
