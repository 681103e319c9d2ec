"""Each step of a certificate as steps of Checker.v, in the short forms of Witnesses.v.

The order of the certificate is kept, so that Coq knows at each step at least what the checker knew.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any

from ...checker.algebraic import Number
from ...checker.facts import Facts
from ...checker.numerals import read_number
from ...checker.prices import WORK
from .chains import Chains, Key, blocks, leading_to
from .syntax import coefficients, listing, scalar

Witness = Mapping[str, Any]


def keys_text(keys: Iterable[Key]) -> str:
    return listing(f"key {node} {e}" for node, e in keys)


def _vector_text(vector: Mapping[Key, Number]) -> str:
    return listing(f"on_key {node} {e} {scalar(value)}" for (node, e), value in vector.items())


def _weights_text(weights: Mapping[int, Number], sign: int = 1) -> str:
    return listing(f"on {node} {scalar(sign * w)}" for node, w in weights.items() if any(coefficients(w)))


class Steps:
    """`facts` must be those from just before the step that is being added.

    Coq follows one `cost`, or none. Of the steps on other costs, only what they say of termination is kept.
    """

    def __init__(self, chains: Chains, facts: Facts, cost: str | None) -> None:
        self.chains, self.facts, self.cost = chains, facts, cost
        self.definitions: list[str] = []
        self.order: list[str] = []
        self.tight = True  # Whether the bounds on inner nodes are as good as those on symbols allow.
        self.ascended: set[int] = set()
        self.contractions: defaultdict[int, list[str]] = defaultdict(list)  # The steps that may show ρ < 1.
        self.rises: dict[int, str] = {}  # The witness that a class is critical.
        if cost is not None:
            self._each("CanPay", chains.paying)
            self._add(f"each CanPayOn {keys_text(chains.paying_unknowns)}")

    def _define(self, text: str, kind: str = "proof") -> str:
        name = f"{'step' if kind == 'proof' else 'vector'}_{len(self.definitions)}"
        self.definitions.append(f"Definition {name} : {kind} := {text}.")
        return name

    def _add(self, text: str) -> str:
        self.order.append(self._define(text))
        return self.order[-1]

    def _each(self, rule: str, nodes: Iterable[int]) -> None:
        self._add(f"each {rule} {listing(nodes)}")

    # Bounds on μ.

    @cached_property
    def named(self) -> dict[Key, str]:
        named = self.chains.checkers_unknowns(self.facts.equations)
        helpers = keys_text(key for key in named if key[0] in self.chains.binds)
        self.definitions.append(f"Definition derived := all_but {helpers}.")
        return named

    def _on_unknowns(self, witness: Witness) -> dict[Key, Number]:
        return {
            key: read_number(witness[name], self.facts.field)
            for key, name in self.named.items()
            if name in witness
        }

    def _known(self, key: Key, upper: bool) -> Any:
        return self.facts.bound(self.facts.equations.index[self.named[key]], upper)

    def _tighten(self) -> None:
        if not self.tight:
            self.order.append("tighten")
        self.tight = True

    def _blocks_to_raise(self, point: Mapping[Key, Number], new: Iterable[Key]) -> list[list[Key]]:
        positive = {key for key, value in point.items() if value > 0}
        live: dict[Key, list[Key]] = {}

        def visit(key: Key) -> bool:
            terms = [term for term in self.chains.terms[key] if positive.issuperset(term)]
            if terms:
                live[key] = [factor for term in terms for factor in term]
            return bool(terms)

        for key in self.chains.terms:
            if key not in self.named and visit(key):
                positive.add(key)
        for key in new:
            visit(key)
        return blocks(live, live.__getitem__)

    def _raise(self, point: str, v: Mapping[Key, Number], found: list[list[Key]]) -> None:
        recursive = {key: v[key] for block in found if len(block) > 1 for key in block if key in v}
        self._add(f"lower_bound derived {point} {_vector_text(recursive)} {listing(map(keys_text, found))}")
        self.tight = False

    def number_field(self, **_: Any) -> None:
        """The field is set up before all steps."""

    def upper_bound(self, u: Witness) -> None:
        better = {key: value for key, value in self._on_unknowns(u).items() if value < self._known(key, True)}
        self._add(f"upper_bound derived {_vector_text(better)}")
        self.tight = False

    def lower_bound(self, l: Witness, v: Witness) -> None:  # noqa: E741
        point = self._on_unknowns(l)
        found = self._blocks_to_raise(point, [key for key in point if point[key] > self._known(key, False)])
        self._raise(_vector_text(point), self._on_unknowns(v), found)

    def exact_point(self, x: Witness, v: Witness) -> None:
        point, direction = self._on_unknowns(x), self._on_unknowns(v)
        new = [key for key in point if not self._known(key, False) == point[key] == self._known(key, True)]
        found = self._blocks_to_raise(point, new)
        for block in found:
            inside = set(block)
            if not any(
                len(term) == 2 and inside.issuperset(term) for key in block for term in self.chains.terms[key]
            ):
                # A linear block is x = A x + b, so x itself has A x <= x.
                direction.update({key: point[key] for key in block if key in point})
        name = self._define(_vector_text(point), "list (positive * positive * scalar)")
        self._add(f"upper_bound derived {name}")
        self._raise(name, direction, found)

    def complement(self) -> None:
        chains = self.chains
        symbols = [node for node in chains.rules if node in chains.class_of]
        self._each("Complement", symbols)
        first = self.order[-1]
        self._add(f"each Descend {listing(map(listing, reversed(chains.classes)))}")
        self._each("Ascend", [nodes[0] for nodes in chains.classes if not chains.is_cycle(nodes)])
        self.order.append(first)
        self.tight = False

    # One class against 1.

    def _on_symbols(self, witness: Witness) -> dict[int, Number]:
        graph, chains = self.chains.graph, self.chains
        symbols = {chains.as_child[int(n)]: text for n, text in witness.items() if int(n) < graph.symbols}
        return {
            node: read_number(text, self.facts.field)
            for node, text in symbols.items()
            if node in chains.class_of
        }

    def _at_exits(self, witness: Witness) -> dict[int, Number]:
        """Each label weighs the sum of the states in it."""
        states = {int(n): read_number(text, self.facts.field) for n, text in witness.items()}
        return {
            e: sum([states[state] for state in part if state in states])
            for part, e in self.chains.labels.items()
        }

    def _classes(self, v: Mapping[int, Number]) -> list[int]:
        return sorted({self.chains.class_of[node] for node, value in v.items() if value > 0})

    def _below(self, index: int, through_links: bool) -> list[int]:
        """The successors of a class. The weight of a link is found from its own successors."""
        chains = self.chains
        whole = {*chains.as_child.values(), *chains.as_right_side.values()} if through_links else set()
        pending, below = list(chains.classes[index]), set()
        while pending:
            for node in chains.successors(pending.pop()):
                if chains.class_of[node] != index and node not in below:
                    below.add(node)
                    if through_links and node not in whole:
                        pending.append(node)
        return sorted(below)

    def _witness(self, index: int, w: Mapping[int, Number], at_exit: Mapping[int, Number], sign: int) -> str:
        nodes = self.chains.classes[index]
        weights = _weights_text({node: w[node] for node in nodes if node in w}, sign)
        below = self._below(index, through_links=bool(at_exit))
        return f"{weights} {_weights_text(at_exit, sign)} {listing(nodes)} {listing(below)}"

    def _ascend_to(self, nodes: Iterable[int]) -> None:
        """Shows the nodes on no cycle to be sure, from these down as far as the next cycles."""
        chains, pending, found = self.chains, list(nodes), []
        while pending:
            node = pending.pop()
            if node not in self.ascended and not chains.is_cycle(chains.classes[chains.class_of[node]]):
                self.ascended.add(node)
                found.append(node)
                pending.extend(chains.successors(node))
        if found:
            self._each("Ascend", sorted(found, key=chains.class_of.__getitem__))

    def _fall(self, index: int, how: str, w: Mapping[int, Number], at_exit: Mapping[int, Number]) -> str:
        self._tighten()
        self._ascend_to(self._below(index, False))
        return self._add(f"falling {how} {self._witness(index, w, at_exit, 1)}")

    def _rise(self, index: int, w: Mapping[int, Number], at_exit: Mapping[int, Number]) -> None:
        self._tighten()
        self.rises[index] = self._witness(index, w, at_exit, -1)
        self._add(f"rising {self.rises[index]}")

    def subcritical(self, v: Witness) -> None:
        weights = self._on_symbols(v)
        for index in self._classes(weights):
            self.contractions[index].append(self._fall(index, "Mean_of", weights, {}))

    def branching(self, v: Witness) -> None:
        chains, weights = self.chains, self._on_symbols(v)
        for index in self._classes(weights):
            inside = set(chains.classes[index])
            binds = [chains.binds[node] for node in inside if node in chains.binds]
            if any(
                child in inside and not inside.isdisjoint(following.values()) for child, following in binds
            ):
                self._fall(index, "Most_of", weights, {})
            else:  # A single thread runs through the class, and can leave it.
                self._fall(index, "Largest_of", {node: 1 for node in inside if node in chains.rules}, {})

    def infinite_work(self, v: Witness) -> None:
        weights = self._on_symbols(v)
        for index in self._classes(weights):
            self._rise(index, weights, {})

    def infinite_cost(self, v: Witness, cost: str = WORK) -> None:
        if cost == self.cost:
            self.infinite_work(v)

    def drift(self, w: Witness) -> None:
        weights = self._on_symbols(w)
        for index in self._classes(weights):
            self.contractions[index].append(self._fall(index, "Largest_of", weights, self._at_exits(w)))

    def zero_drift(self, w: Witness) -> None:
        weights = self._on_symbols(w)
        for index in self._classes(weights):
            self._rise(index, weights, self._at_exits(w))

    def critical_blocks(self, cost: str = WORK) -> None:
        if cost != self.cost:
            return
        chains, paying, infinite = self.chains, set(self.chains.paying_unknowns), []
        for index, witness in self.rises.items():
            found = blocks(
                [(node, e) for node in chains.classes[index] for e in chains.exits[node]], chains.uses
            )
            needed = {
                key for block in found for key in {j for k in block for j in chains.uses(k)}.difference(block)
            }
            tops = [block for block in found if needed.isdisjoint(block) and block[0] in paying]
            self._add(f"critical_blocks {listing(map(keys_text, tops))} {witness}")
            infinite += [key for block in tops for key in block]
        self._inherit(infinite)

    # Costs.

    def _inherit(self, infinite: list[Key]) -> None:
        self._add(f"each Inherit {keys_text(leading_to(infinite, self.chains.terms, self.chains.uses))}")

    def work_upper(self, r: Witness, cost: str = WORK) -> None:
        """The same vector shows each class that pays to be subcritical, and so the start to be sure."""
        chains, weights = self.chains, self._on_symbols(r)
        for index in self._classes(weights):
            if chains.is_cycle(chains.classes[index]):
                self._fall(index, "Mean_of", weights, {})
        self._ascend_to([chains.root])
        if cost == self.cost:
            self._tighten()
            self._add(f"work_upper {_weights_text(weights)}")

    def work_lower(self, r: Witness, cost: str = WORK) -> None:
        if cost == self.cost:
            self._tighten()
            self._add(f"work_lower {_weights_text(self._on_symbols(r), -1)}")

    def _conditional(self, rule: str, z: Mapping[Key, Number]) -> None:
        """The rule gets the unknowns with a value, those between them, and those that pay nothing."""
        self.tight = self.tight and "tighten" in self.order  # At first even the constants have no bounds.
        self._tighten()
        pending, between, paying = list(z), set[Key](), set(self.chains.paying_unknowns)
        while pending:
            used = (key for key in self.chains.uses(pending.pop()) if key not in z and key not in between)
            fresh = {key for key in used if key not in self.named or key not in paying}
            between |= fresh
            pending.extend(fresh)
        self._add(f"conditional {rule} {keys_text(sorted(between))} {_vector_text(z)}")

    def conditional_upper(self, z: Witness, cost: str = WORK, moment: int = 1) -> None:
        if (cost, moment) == (self.cost, 1):
            self._conditional("ConditionalUpper (1 # 1) upper", self._on_unknowns(z))

    def conditional_lower(self, z: Witness, cost: str = WORK, moment: int = 1) -> None:
        if (cost, moment) == (self.cost, 1):
            self._conditional("ConditionalLower (1 # 1) lower", self._on_unknowns(z))

    def conditional_infinite(self, y: Witness, cost: str = WORK) -> None:
        if cost == self.cost:
            direction = self._on_unknowns(y)
            self._conditional("ConditionalInfinite (0 # 1) lower", direction)
            self._inherit([key for key, value in direction.items() if value > 0])

    def finish(self) -> None:
        """What the checker reads off the graph at the end. A finite cost may pass upwards only now."""
        chains, run, paying = self.chains, list[int](), set(self.chains.paying)
        if self.cost is not None:
            self._add(f"pay_nothing {keys_text(sorted(chains.terms.keys() - chains.paying_unknowns))}")
        for index, nodes in enumerate(chains.classes):
            if not chains.is_cycle(nodes) or nodes[0] not in paying:
                run += nodes
            elif index in self.contractions:
                self._each("Ascend", run)
                self.order += self.contractions[index]
                run = []
        self._each("Ascend", run)
        self._each("Complement", [chains.root, *(node for node in chains.class_of if not chains.exits[node])])
        if self.cost is not None and not paying:
            self._add("work_upper []")

    def has_doubt(self) -> bool:
        """Whether a cycle pays nothing, and is not known to terminate."""
        chains, paying = self.chains, set(self.chains.paying)
        doubted = (chains.as_child[a] for a in chains.symbols if a not in self.facts.terminating)
        return any(
            node in chains.class_of
            and node not in paying
            and chains.is_cycle(chains.classes[chains.class_of[node]])
            for node in doubted
        )


RULES: dict[str, Callable[..., None]] = {
    "number_field": Steps.number_field,
    "upper_bound": Steps.upper_bound,
    "lower_bound": Steps.lower_bound,
    "exact_point": Steps.exact_point,
    "complement": Steps.complement,
    "subcritical": Steps.subcritical,
    "branching": Steps.branching,
    "infinite_work": Steps.infinite_work,
    "supercritical": Steps.infinite_work,
    "drift": Steps.drift,
    "zero_drift": Steps.zero_drift,
    "outward_drift": Steps.zero_drift,
    "critical_blocks": Steps.critical_blocks,
    "work_upper": Steps.work_upper,
    "work_lower": Steps.work_lower,
    "infinite_cost": Steps.infinite_cost,
    "conditional_upper": Steps.conditional_upper,
    "conditional_lower": Steps.conditional_lower,
    "conditional_infinite": Steps.conditional_infinite,
}
