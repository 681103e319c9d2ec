"""The graph and the equations, built a second time from docs/certificates.md, with no code of the product."""

from collections import defaultdict, deque
from math import prod

ONE = 0


class Graph:
    def __init__(self, model, told_apart=()):
        self.trees = [*model.rows, *model.states, ()]
        self.number_of = {tree: node for node, tree in enumerate(self.trees)}
        self.symbol_count, self.stuck = (len(model.rows), len(self.trees) - 1)
        self.start = self.number_of[model.start]
        self.children = {}
        self.rules = [{self._number(t): w for t, w in row.weights.items()} for row in model.rows.values()]
        self.denominators = [row.denominator for row in model.rows.values()]
        self.join_states = {
            self.number_of[left]: tuple([self.number_of[state] for state in left])
            for left in model.rows
            if not isinstance(left, str)
        }
        self.exits = [set() for _ in self.trees]
        self.joins = {}
        _Saturation(self).run({self.number_of[name] for name in told_apart})
        self.reached, pending = ({self.start}, [self.start])
        while pending:
            pending += (fresh := (set(self.successors(pending.pop())) - self.reached))
            self.reached |= fresh

    def _number(self, tree):
        known = self.number_of.get(tree)
        if known is not None:
            return known
        children = tuple(map(self._number, tree))
        node = self.number_of[tree] = len(self.trees)
        self.trees.append(tree)
        self.children[node] = children
        return node

    def successors(self, node):
        if node < self.symbol_count:
            return self.rules[node]
        if node in self.joins:
            return [*self.children[node], *self.joins[node]]
        return self.children.get(node, ())

    def always_joins(self, node):
        """Whether no tuple of this inner node leaves it stuck."""
        tuples = prod([len(self.exits[child]) for child in self.children[node]])
        return tuples == len(self.joins.get(node, ()))


class _Saturation:
    """Passes each new pair of a node and an exit on to those that it affects, once."""

    def __init__(self, graph):
        self.graph = graph
        self.news = {}
        self.queue = deque()
        self.heirs = [[] for _ in graph.trees]
        self.parents = [[] for _ in graph.trees]
        for symbol, rules in enumerate(graph.rules):
            for right in rules:
                self.heirs[right].append(symbol)
        for node, children in graph.children.items():
            for child in children:
                self.parents[child].append(node)
        self.join_of = {states: join for join, states in graph.join_states.items()}
        self.continuations = defaultdict(set)
        for states in self.join_of:
            for length, state in enumerate(states):
                self.continuations[len(states), *states[:length]].add(state)

    def run(self, told_apart):
        graph = self.graph
        distinct = told_apart.union(*self.join_of)
        for state in range(graph.symbol_count, graph.stuck + 1):
            self.add(state, {state if state in distinct else graph.stuck})
        while self.queue:
            node = self.queue.popleft()
            news = self.news.pop(node)
            for heir in self.heirs[node]:
                self.add(heir, news)
            for parent in self.parents[node]:
                self.revisit(parent)

    def add(self, node, exits):
        if fresh := (exits - self.graph.exits[node]):
            self.graph.exits[node] |= fresh
            if node in self.news:
                self.news[node] |= fresh
            else:
                self.news[node] = fresh
                self.queue.append(node)

    def revisit(self, node):
        graph = self.graph
        choices = [graph.exits[child] for child in graph.children[node]]
        if not all(choices):
            return
        if (len(choices),) in self.continuations:
            begun = [(len(choices),)]
            for choice in choices:
                begun = [(*first, state) for first in begun for state in self.continuations[first] & choice]
            joins = {self.join_of[states[1:]] for states in begun}
            for join in joins.difference(graph.joins.get(node, ())):
                self.heirs[join].append(node)
                self.add(node, graph.exits[join])
            if joins:
                graph.joins[node] = sorted(joins)
                if graph.always_joins(node):
                    return
        self.add(node, {graph.stuck})


class Equations:
    def __init__(self, graph):
        self.graph = graph
        self.names = ["1"]
        self.denominators = [1]
        self.terms = [[(1, ONE, ONE)]]
        self._helpers = {}
        self.unknowns = {}
        self.ends = {}
        self.forms = {}
        symbols = [node for node in sorted(graph.reached) if node < graph.symbol_count]
        for symbol in symbols:
            self._declare(symbol)
        self.first_helper = len(self.names)
        for node in sorted(graph.reached)[len(symbols) :]:
            if node in graph.children:
                self.ends[node] = self._inner_ends(node)
            else:
                self.ends[node] = {e: [(ONE, ONE)] for e in graph.exits[node]}
        for symbol in symbols:
            self._add_rules(symbol)

    def _append(self, name, denominator, terms):
        self.names.append(name)
        self.denominators.append(denominator)
        self.terms.append(terms)
        return len(self.names) - 1

    def _declare(self, symbol):
        denominator = self.graph.denominators[symbol]
        exits = sorted(self.graph.exits[symbol])
        self.unknowns[symbol] = {e: self._append(f"{symbol}:{e}", denominator, []) for e in exits}
        self.ends[symbol] = {e: [(unknown, ONE)] for e, unknown in self.unknowns[symbol].items()}

    def _add_rules(self, symbol):
        for right, weight in self.graph.rules[symbol].items():
            for e, products in self.ends[right].items():
                first, second = products[0] if len(products) == 1 else (self._ending(right, e), ONE)
                self.terms[self.unknowns[symbol][e]].append((weight, first, second))

    def _single(self, name, products):
        if len(products) == 1 and min(products[0]) == ONE:
            return sum(products[0])
        if name not in self._helpers:
            self._helpers[name] = self._append(name, 1, [(1, i, j) for i, j in products])
        return self._helpers[name]

    def _ending(self, node, e):
        return self._single(f"{node}:{e}", self.ends[node][e])

    def _terminating(self, node):
        return self._single(f"{node}:any", [(self._ending(node, e), ONE) for e in self.ends[node]])

    def _inner_ends(self, node):
        graph, children = (self.graph, self.graph.children[node])
        if not all(graph.exits[child] for child in children):
            return {}
        joins = graph.joins.get(node, [])
        groups = [(ONE, joins)] if joins else []
        missed = [] if joins else [(self._terminating(children[0]), ONE)]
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
        return ends

    def _narrow(self, node, position, chance, group, missed):
        """Splits a group by the exit of one more child. An exit that no join wants goes to `missed`."""
        by_state = {}
        for join in group:
            by_state.setdefault(self.graph.join_states[join][position], []).append(join)
        child = self.graph.children[node][position]
        for e in self.ends[child]:
            product = (chance, self._ending(child, e))
            if e in by_state:
                yield (self._single(f"{node}:join{by_state[e][0]}/{position + 1}", [product]), by_state[e])
            else:
                missed.append(product)
