"""Reads and validates the model, and merges names that behave alike."""

from collections import Counter
from collections.abc import Mapping
from math import gcd, prod
from typing import Any, NamedTuple, TypeAlias

from .guards import MAX_DEPTH, Rejected, ensure, fields, typed, within
from .numerals import read_natural

Tree: TypeAlias = "str | tuple[Tree, ...]"


class Rules(NamedTuple):
    """A model. A rule's probability is its weight over the sum of the weights in its row."""

    states: list[str]
    rows: dict[Tree, dict[Tree, int]]
    start: Tree


def read_tree(tree: Any, names: set[str], depth: int = 0) -> Tree:
    if type(tree) is str:
        if tree not in names:
            raise Rejected(f"the name {tree[:40]!r} is not a state and has no rules")
        return tree
    ensure(type(tree) is list and len(tree) >= 2, "a tree must be a name, or a list of two or more trees")
    within(depth + 1, MAX_DEPTH, "levels of nesting")
    return tuple([read_tree(child, names, depth + 1) for child in tree])


def read_model(model: Any) -> Rules:
    states, start, listed = fields(model, "the model", "states", "start", "rows")
    state_set = {typed(state, str, "a state") for state in typed(states, list, "the states")}
    ensure(len(state_set) == len(states), "a state is listed twice")
    for row in typed(listed, list, "the rows"):
        ensure(type(row) is list and len(row) == 3, "a row must be [left side, denominator, rules]")
    names = state_set | {left for left, _, _ in listed if type(left) is str}
    rows: dict[Tree, dict[Tree, int]] = {}
    for written, denominator, rules in listed:
        left = read_tree(written, names)
        is_symbol = left not in state_set if type(left) is str else state_set.issuperset(left)
        ensure(is_symbol, "a left side must be a process, or a join of states")
        ensure(left not in rows, "a left side has two rows")
        weights = rows[left] = {}
        for rule in typed(rules, list, "the rules of a row"):
            ensure(type(rule) is list and len(rule) == 2, "a rule must be [weight, right side]")
            weights[read_tree(rule[1], names)] = read_natural(rule[0])
        ensure(len(weights) == len(rules), "a right side stands twice in a row")
        ensure(weights and all(weights.values()), "a row must have rules, of positive weight")
        ensure(sum(weights.values()) == read_natural(denominator), "a row does not sum to 1")
    start = read_tree(start, names)
    ensure(start in rows, "the start has no rules")
    return Rules(states, rows, start)


def tree_image(tree: Tree, merge: Mapping[str, str]) -> Tree:
    return merge.get(tree, tree) if isinstance(tree, str) else tuple([tree_image(t, merge) for t in tree])


def merged(model: Rules, merge: Mapping[str, str], exits: list[str]) -> Rules:
    """The image of the model, once it is shown to move exactly as the model does."""
    states = set(model.states)
    for name, image in merge.items():
        pair = {name, typed(image, str, "a merged name")}
        ensure(pair <= states or pair <= model.rows.keys(), "only two states, or two processes, can merge")
        ensure(pair.isdisjoint(exits), "an exit that is told apart cannot merge")
    rows: dict[Tree, dict[Tree, int]] = {}
    for left, weights in model.rows.items():
        added: Counter[Tree] = Counter()
        for right, weight in weights.items():
            added[tree_image(right, merge)] += weight
        common = gcd(*added.values())
        row = {right: weight // common for right, weight in added.items()}
        ensure(rows.setdefault(tree_image(left, merge), row) == row, "merged symbols have different rules")
    sizes: Counter[Tree] = Counter(merge.get(state, state) for state in model.states)
    joins = Counter(tree_image(left, merge) for left in model.rows if type(left) is tuple)
    for join, count in joins.items():
        ensure(count == prod(sizes[state] for state in join), "a join merges with a tuple that is no join")
    return Rules([str(state) for state in sizes], rows, tree_image(model.start, merge))
