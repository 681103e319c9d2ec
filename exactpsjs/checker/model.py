"""Reads and validates the model, and merges names that behave alike."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from fractions import Fraction
from math import gcd, prod
from typing import Any, NamedTuple, TypeAlias

from .guards import MAX_DEPTH, Rejected, ensure, fields, typed, within
from .numerals import read_natural, read_rational

Tree: TypeAlias = "str | tuple[Tree, ...]"
Price = tuple[tuple[str, Fraction], ...]  # What one use of a rule adds to each cost that it names.
Outcomes = dict[tuple[Tree, Price], int]
_COST = re.compile(r"work|length|result[-+]|cost(\.\w+)?")
FREE: Price = (("work", Fraction(0)),)


class Rules(NamedTuple):
    """A model. A rule's probability is its weight over the sum of the weights in its row."""

    states: list[str]
    rows: dict[Tree, dict[Tree, int]]
    start: Tree
    prices: dict[Tree, Outcomes]  # For each row in which a rule has a price, its weights split by price.
    results: dict[str, Fraction]  # The number that a state stands for.

    def outcomes(self, left: Tree) -> Outcomes:
        return self.prices.get(left) or {(right, ()): weight for right, weight in self.rows[left].items()}

    def put(self, left: Tree, outcomes: Outcomes) -> None:
        row = self.rows[left] = {}
        for (right, price), weight in outcomes.items():
            row[right] = row.get(right, 0) + weight
            if price:
                self.prices[left] = outcomes


def read_tree(tree: Any, names: set[str], depth: int = 0) -> Tree:
    if type(tree) is str:
        if tree not in names:
            raise Rejected(f"the name {tree[:40]!r} is not a state and has no rules")
        return tree
    ensure(type(tree) is list and len(tree) >= 2, "a tree must be a name, or a list of two or more trees")
    within(depth + 1, MAX_DEPTH, "levels of nesting")
    return tuple([t if type(t) is str and t in names else read_tree(t, names, depth + 1) for t in tree])


def read_price(price: Any) -> Price:
    amounts = tuple(
        sorted((name, read_rational(text)) for name, text in typed(price, dict, "a price").items())
    )
    ensure(amounts and all(amount >= 0 for _, amount in amounts), "a price must have costs, none negative")
    ensure(all(_COST.fullmatch(name) for name, _ in amounts), "a price names something that is no cost")
    return amounts


def read_outcomes(left: Tree, rules: list[Any], names: set[str], states: set[str]) -> Outcomes:
    outcomes = {}
    for weight, written, *listed in rules:
        right, price = read_tree(written, names), read_price(*listed) if listed else ()
        is_free = type(left) is tuple and len(rules) == 1 and right in states and price == FREE
        ensure(is_free or "work" not in dict(price), "work has a price only as 0, on a join that just ends")
        outcomes[right, price] = read_natural(weight)
    return outcomes


def read_model(model: Any) -> Rules:
    numbers = typed(model, dict, "the model").get("results", {})
    states, start, listed = fields(model, "the model", "states", "start", "rows", optional=("results",))
    state_set = {typed(state, str, "a state") for state in typed(states, list, "the states")}
    ensure(len(state_set) == len(states), "a state is listed twice")
    ensure(typed(numbers, dict, "the results").keys() <= state_set, "only a state can stand for a result")
    for row in typed(listed, list, "the rows"):
        ensure(type(row) is list and len(row) == 3, "a row must be [left side, denominator, rules]")
    names = state_set | {left for left, _, _ in listed if type(left) is str}
    found = Rules(states, {}, read_tree(start, names), {}, {q: read_rational(n) for q, n in numbers.items()})
    for written, denominator, rules in listed:
        left = read_tree(written, names)
        is_symbol = left not in state_set if type(left) is str else state_set.issuperset(left)
        ensure(is_symbol, "a left side must be a process, or a join of states")
        ensure(left not in found.rows, "a left side has two rows")
        for rule in typed(rules, list, "the rules of a row"):
            if type(rule) is not list or not 2 <= len(rule) <= 3:
                raise Rejected("a rule must be [weight, right side], or those and a price")
        weights = found.rows[left] = {read_tree(rule[1], names): read_natural(rule[0]) for rule in rules}
        shares: Collection[int] = weights.values()
        if max(map(len, rules), default=0) == 3:
            found.put(left, read_outcomes(left, rules, names, state_set))
            shares = found.prices[left].values()
        ensure(len(shares) == len(rules), "a rule stands twice in a row")
        ensure(shares and all(shares), "a row must have rules, of positive weight")
        ensure(sum(shares) == read_natural(denominator), "a row does not sum to 1")
    ensure(found.start in found.rows, "the start has no rules")
    return found


def tree_image(tree: Tree, merge: Mapping[str, str]) -> Tree:
    return merge.get(tree, tree) if isinstance(tree, str) else tuple([tree_image(t, merge) for t in tree])


def row_image(outcomes: Outcomes, merge: Mapping[str, str]) -> Outcomes:
    """In lowest terms."""
    added: Counter[tuple[Tree, Price]] = Counter()
    for (right, price), weight in outcomes.items():
        added[tree_image(right, merge), price] += weight
    common = gcd(*added.values())
    return {outcome: weight // common for outcome, weight in added.items()}


def merged(model: Rules, merge: Mapping[str, str], exits: list[str]) -> Rules:
    """The image of the model, once it is shown to move and pay exactly as the model does."""
    states = set(model.states)
    for name, image in merge.items():
        pair = {name, typed(image, str, "a merged name")}
        ensure(pair <= states or pair <= model.rows.keys(), "only two states, or two processes, can merge")
        ensure(pair.isdisjoint(exits), "an exit that is told apart cannot merge")
    sizes: Counter[Tree] = Counter(merge.get(state, state) for state in model.states)
    found = Rules([str(state) for state in sizes], {}, tree_image(model.start, merge), {}, model.results)
    for left in model.rows:
        symbol, outcomes = tree_image(left, merge), row_image(model.outcomes(left), merge)
        if symbol not in found.rows:
            found.put(symbol, outcomes)
        ensure(found.outcomes(symbol) == outcomes, "merged symbols have different rules")
    joins = Counter(tree_image(left, merge) for left in model.rows if type(left) is tuple)
    for join, count in joins.items():
        ensure(count == prod(sizes[state] for state in join), "a join merges with a tuple that is no join")
    return found
