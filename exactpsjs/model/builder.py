"""Collects rules, validates them, and makes the model."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from math import lcm
from typing import Self, TypeAlias, cast

from ..errors import NOWHERE, InputError, LimitError, Place, shorten, suggestion
from ..limits import MAX_NESTING
from ..rationals import MAX_NUMBER_BITS, number_text, too_long
from .core import Model, Price, Row, Symbol, Tree, leaves
from .expressions import Exact, exact
from .names import fresh_name, name_text, tree_text, valid_name

SUMS = ("exact", "rescale", "leak")
_MOST_STATES_SHOWN = 40
COST_NAME_PATTERN = r"[^\W\d]\w*"
TreeLike: TypeAlias = "str | Sequence[TreeLike]"


class ModelBuilder:
    """Makes a model from code. A name is a string, and a split or a join is a tuple.

    >>> builder = ModelBuilder(states=["done"])
    >>> builder.rule("X", ("X", "X"), "1/3").rule("X", "done", "2/3").build()
    <Model: 1 symbols, 1 states, 2 rules>

    A probability is an `int`, a `Fraction` or a string. A `float` is refused.
    """

    def __init__(self, states: Iterable[str] = ()) -> None:
        self._rules = RuleSet()
        self.states(*([states] if isinstance(states, str) else states))

    def states(self, *names: str) -> Self:
        """Declares synchronisation states."""
        for name in names:
            if not isinstance(name, str):
                raise InputError(f"a state is a string, not {shorten(repr(name))}")
            self._rules.states[valid_name(name)] = None
        return self

    def rule(
        self,
        left: str | Sequence[str],
        right: TreeLike,
        probability: Exact = 1,
        *,
        cost: Exact | Mapping[str, Exact] | None = None,
    ) -> Self:
        """Adds a rule. Repeated rules add up, unless their costs differ.

        `cost` is a number, for the quantity `cost`, or a mapping from each NAME to a number, for `cost.NAME`.
        """
        amounts = {name: valid_cost(exact(amount)) for name, amount in _named_costs(cost)}
        sides = as_symbol(_as_tree(left, 0)), _as_tree(right, 0)
        self._rules.add(*sides, exact(probability), costs=amounts)
        return self

    def build(self, start: str | Sequence[str] | None = None, sums: str = "exact") -> Model:
        """The model, from `start` or else the first rule's left side.

        `sums` says what happens to a row that does not sum to 1: `exact`, `rescale` or `leak`.
        """
        return self._rules.model(None if start is None else as_symbol(_as_tree(start, 0)), sums)


def _as_tree(tree: object, depth: int) -> Tree:
    if isinstance(tree, str):
        return valid_name(tree)
    if depth >= MAX_NESTING:
        raise too_deep()
    if not isinstance(tree, tuple | list) or len(tree) < 2:
        raise InputError(f"a tree is a string, or a tuple of two or more trees, not {shorten(repr(tree))}")
    return tuple([_as_tree(child, depth + 1) for child in tree])


def _named_costs(cost: Exact | Mapping[str, Exact] | None) -> list[tuple[str, Exact]]:
    if not isinstance(cost, Mapping):
        return [] if cost is None else [("cost", cost)]
    for name in cost:
        if not isinstance(name, str) or not re.fullmatch(COST_NAME_PATTERN, name):
            raise InputError(f"a cost's name is a word such as 'energy', not {shorten(repr(name))}")
    return [(f"cost.{name}", amount) for name, amount in cost.items()]


def valid_cost(amount: Fraction, place: Place = NOWHERE) -> Fraction:
    if amount.numerator < 0:
        raise InputError(f"the cost {shorten(number_text(amount))} is negative; a cost is at least 0", place)
    return amount


def too_deep(place: Place = NOWHERE) -> LimitError:
    return LimitError(f"the tree is past the nesting limit of {MAX_NESTING}", place)


def as_symbol(tree: Tree, place: Place = NOWHERE) -> Symbol:
    if not isinstance(tree, str) and not all(isinstance(part, str) for part in tree):
        raise InputError(f"a join holds states only, so {shorten(tree_text(tree))} cannot be one", place)
    return cast(Symbol, tree)


class RuleSet:
    """Rules as a reader meets them, with their places for the errors."""

    def __init__(self) -> None:
        self.states: dict[str, None] = {}
        self.shares: dict[Symbol, dict[Tree, Fraction]] = {}
        self.row_places: dict[Symbol, Place] = {}
        self.name_places: dict[str, Place] = {}
        self.costs: dict[str, None] = {}
        # The part of each rule's share that pays a price. The rest pays nothing.
        self.paying: dict[tuple[Symbol, Tree], dict[Price, Fraction]] = {}

    def add(
        self,
        left: Symbol,
        right: Tree,
        probability: Fraction,
        place: Place = NOWHERE,
        costs: Mapping[str, Fraction] | None = None,
    ) -> None:
        if probability.numerator < 0:
            raise InputError(f"the probability {shorten(number_text(probability))} is negative", place)
        row = self.shares.setdefault(left, {})
        row[right] = row[right] + probability if right in row else probability
        self.row_places.setdefault(left, place)
        if costs:
            self.costs.update(dict.fromkeys(costs))
            price = tuple(sorted((name, amount) for name, amount in costs.items() if amount))
            if price and probability:
                parts = self.paying.setdefault((left, right), {})
                parts[price] = parts.get(price, 0) + probability

    def model(self, start: Symbol | None, sums: str, start_place: Place = NOWHERE) -> Model:
        if sums not in SUMS:
            raise InputError(f"sums must be one of {', '.join(SUMS)}, not {sums!r}")
        if not self.shares:
            raise InputError("the model has no rules", Place(line=1, column=1))
        self._check_names()
        loop = fresh_name("Leak", self.shares, self.states)
        rows: dict[Symbol, Row] = {}
        uneven = 0
        for left, shares in self.shares.items():
            try:
                total = _total(shares.values())
                uneven += total != 1
                rows[left] = Row.from_fractions(
                    shares if total == 1 else _mend(left, shares, total, sums, loop)
                )
            except (InputError, LimitError) as error:
                raise error.at(self.row_places[left]) from None
        notes = []
        if uneven and sums == "leak":
            rows[loop] = Row(1, {loop: 1})
            notes.append(f"the missing mass of {uneven} row(s) goes to {loop}, which loops for ever")
        elif uneven:
            notes.append(f"{uneven} row(s) did not sum to 1 and were rescaled")
        start = known_start(next(iter(rows)) if start is None else start, rows, start_place)
        return Model(
            tuple(self.states),
            rows,
            start,
            notes=tuple(notes),
            prices=self._prices(),
            costs=tuple(self.costs),
        )

    def _prices(self) -> dict[Symbol, dict[Tree, dict[Price, Fraction]]]:
        prices: dict[Symbol, dict[Tree, dict[Price, Fraction]]] = {}
        for (left, right), parts in self.paying.items():
            share = self.shares[left][right]
            parts = {**parts, (): share - sum(parts.values())}
            prices.setdefault(left, {})[right] = {
                price: part / share for price, part in parts.items() if part
            }
        return prices

    def _check_names(self) -> None:
        for left, place in self.row_places.items():
            if left in self.states:
                raise InputError(f"{tree_text(left)} is a state, and a state has no rules", place)
            for name in () if isinstance(left, str) else left:
                if name in self.shares and name not in self.states:
                    message = f"{name_text(name)} is a process, and a join holds states only"
                    raise InputError(f"{message}: {shorten(tree_text(left))}", place)
        unknown: dict[str, Symbol] = {}
        for left, shares in self.shares.items():
            for name in leaves((left, *shares)):
                if name not in self.states and name not in self.shares:
                    unknown.setdefault(name, left)
        for name, left in unknown.items():
            message = f"unknown name {shorten(name_text(name))}: it is not a state and has no rules"
            place = self.name_places.get(name, self.row_places[left])
            raise InputError(message + self._way_out(list(unknown)), place)

    def _way_out(self, unknown: list[str]) -> str:
        known = [*self.states, *(other for other in self.shares if isinstance(other, str))]
        # With no states at all, the declaration is forgotten, whatever the name resembles.
        if self.states and (hint := suggestion(unknown[0], known)):
            return hint
        names = unknown[:_MOST_STATES_SHOWN]
        more = ["…"] * (len(unknown) > len(names))
        if self.name_places:
            way = f"add the line `{' '.join(['states', *(shorten(name_text(n)) for n in names), *more])}`"
        else:
            way = f"call `.states({', '.join([*(shorten(repr(name)) for name in names), *more])})`"
        return f"; if a process can end as {'it' if len(unknown) == 1 else 'these'}, {way}"


def _total(shares: Collection[Fraction]) -> Fraction:
    scale = 1
    for denominator in {share.denominator for share in shares}:
        scale = lcm(scale, denominator)
        if scale.bit_length() > MAX_NUMBER_BITS:
            raise too_long()
    return Fraction(sum(share.numerator * (scale // share.denominator) for share in shares), scale)


def _mend(
    left: Symbol, shares: dict[Tree, Fraction], total: Fraction, sums: str, loop: str
) -> dict[Tree, Fraction]:
    if sums == "rescale" and total > 0:
        return shares
    if sums == "leak" and total < 1:
        return {**shares, loop: 1 - total}
    raise InputError(
        f"the rules of {shorten(tree_text(left))} sum to {shorten(number_text(total), 400)}, not 1; "
        "--sums rescale divides a row by its sum if that is above 0, "
        "and --sums leak lets the missing mass of a sum below 1 loop for ever"
    )


def known_start(start: Symbol, rows: Mapping[Symbol, object], place: Place = NOWHERE) -> Symbol:
    if start not in rows:
        text = tree_text(start)
        hint = suggestion(text, map(tree_text, rows))
        raise InputError(f"the start {shorten(text)} is not a process or a join with rules{hint}", place)
    return start
