"""The model: a probabilistic split-join system."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from math import gcd, lcm
from typing import Literal, NamedTuple, Protocol, TypeAlias

from ..checker.prices import GAIN as GAIN
from ..checker.prices import LOSS as LOSS

Tree: TypeAlias = "str | tuple[Tree, ...]"
# A process name, or a join of states.
Symbol: TypeAlias = str | tuple[str, ...]
# What one use of a rule pays: positive amounts, sorted by name. A name is `cost`, `cost.NAME`, GAIN or LOSS.
Price: TypeAlias = tuple[tuple[str, Fraction], ...]


class Row(NamedTuple):
    """The rules of one symbol, as positive integer weights that sum to `denominator`.

    Integers, because a Fraction for each rule of a treebank would cost more than deciding it.
    """

    denominator: int
    weights: dict[Tree, int]

    @staticmethod
    def from_weights(weights: Mapping[Tree, int]) -> "Row":
        """The row in which each right side is as likely as its weight says. Zero weights vanish."""
        divisor = gcd(*weights.values())
        reduced = {right: weight // divisor for right, weight in weights.items() if weight}
        return Row(sum(reduced.values()), reduced)

    @staticmethod
    def from_fractions(shares: Mapping[Tree, Fraction]) -> "Row":
        scale = lcm(*{share.denominator for share in shares.values()})
        return Row.from_weights(
            {right: share.numerator * (scale // share.denominator) for right, share in shares.items()}
        )

    def probabilities(self) -> Iterator[tuple[Tree, Fraction]]:
        return ((right, Fraction(weight, self.denominator)) for right, weight in self.weights.items())


class Origin(Protocol):
    """Where a model came from, so that it can be read again with other parameters."""

    def load(self, params: Mapping[str, Fraction], /) -> "Model": ...


@dataclass(frozen=True, repr=False)
class Model:
    """A probabilistic split-join system. Get one from `load`, `loads` or a `ModelBuilder`.

    Its public attributes are `states`, `start`, `parameters` and `notes`. Two models are equal when
    they have the same start and the same rules.
    """

    # Every name in a right side is in `states` or has a row, never both. The start has a row.
    states: tuple[str, ...] = field(compare=False)
    rows: Mapping[Symbol, Row]
    start: Symbol
    parameters: Mapping[str, Fraction] = field(default_factory=dict, compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)
    origin: Origin | None = field(default=None, compare=False)
    # For a program, the state that stands for a returned value as a query spells it. Any value is an exit
    # of a program, also one that it never returns and that `states` therefore lacks.
    spell_exit: Callable[[str], str] | None = field(default=None, compare=False)
    kind: Literal["psjs", "grammar", "program", "pushdown"] = field(default="psjs", compare=False)
    # For the rules that can cost something, the chance of each price, given the left and the right side.
    # The chances sum to 1. `rows` is blind to prices, so that costs change no proof about termination.
    prices: Mapping[Symbol, Mapping[Tree, Mapping[Price, Fraction]]] = field(default_factory=dict)
    # Each `cost` or `cost.NAME` that the source mentions, paid or not.
    costs: tuple[str, ...] = field(default=(), compare=False)
    # Joins whose rewrite counts for neither work nor time. Each has one rule, to a state, with no price.
    free: frozenset[Symbol] = frozenset()
    # For a grammar, the chance that a symbol which goes straight to the one state yields no word by that.
    empty: Mapping[Symbol, Fraction] = field(default_factory=dict, compare=False)
    # For a program, the number that each exit stands for. `result` is the mean, given one of these exits.
    results: Mapping[str, Fraction] = field(default_factory=dict, compare=False)
    # The quantities in which the rules would differ from their source, by name, each with the reason.
    refusals: Mapping[str, str] = field(default_factory=dict, compare=False)

    def __repr__(self) -> str:
        rules = sum(len(row.weights) for row in self.rows.values())
        return f"<Model: {len(self.rows)} symbols, {len(self.states)} states, {rules} rules>"


def leaves(tree: Tree) -> Iterator[str]:
    if isinstance(tree, str):
        yield tree
    else:
        for child in tree:
            yield from leaves(child)


def renamed(tree: Tree, names: Mapping[str, str]) -> Tree:
    if isinstance(tree, str):
        return names.get(tree, tree)
    return tuple([renamed(child, names) for child in tree])
