"""The model: a probabilistic split-join system."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple, Protocol, TypeAlias

Tree: TypeAlias = "str | tuple[Tree, ...]"
# A process name, or a join of states.
Symbol: TypeAlias = str | tuple[str, ...]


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
