"""What happens to a row of a grammar that does not sum to 1."""

from fractions import Fraction

from ...errors import InputError, shorten
from ...model.core import Row, Tree
from ...rationals import decimal_text
from .rules import Grammar


def is_near_one(total: int, unit: int) -> bool:
    """Whether rounding can explain the sum `total / unit`. NLTK has the same bound, 0.01."""
    return 100 * abs(total - unit) <= unit


class Sums:
    """Makes the rows as `--sums` says, and keeps count for the notes."""

    def __init__(self, grammar: Grammar, sums: str | None, loop: str) -> None:
        self.grammar, self.sums, self.loop = grammar, sums, loop
        self.rescaled = self.leaking = 0
        self.worst_left, self.worst_total, self.worst_unit = "", 1, 1

    def row(self, left: str, weights: dict[Tree, int], unit: int) -> Row:
        """The row of `left`, whose rules have the probabilities or weights `weights / unit`."""
        total = sum(weights.values())
        if total == unit:
            return Row.from_weights(weights)
        if self.grammar.weighted and total == 0:
            return Row(1, {left: 1})
        if self.sums == "leak" and total < unit and not self.grammar.weighted:
            self.leaking += 1
            return Row.from_weights({**weights, self.loop: unit - total})
        rounded = is_near_one(total, unit) and self.sums != "exact"
        if not (self.grammar.weighted or rounded or (self.sums == "rescale" and total > 0)):
            raise self._refusal(left, Fraction(total, unit))
        self.rescaled += 1
        if abs(total - unit) * self.worst_unit > abs(self.worst_total - self.worst_unit) * unit:
            self.worst_left, self.worst_total, self.worst_unit = left, total, unit
        return Row.from_weights(weights)

    def _refusal(self, left: str, total: Fraction) -> InputError:
        allowed = "not 1 as --sums exact demands" if self.sums == "exact" else "more than 0.01 from 1"
        ways_out = ["--sums rescale divides each row by its sum"] * (total > 0)
        ways_out += ["--sums leak lets the missing mass never finish"] * (total < 1)
        return InputError(
            f"the rules of {shorten(left)} sum to {shorten(decimal_text(total), 400)}, {allowed}; "
            + ", and ".join(ways_out),
            self.grammar.place(left),
        )

    def notes(self) -> list[str]:
        notes = []
        if self.rescaled and self.grammar.weighted:
            notes.append("the numbers are read as weights, and each row is divided by its sum")
        elif self.rescaled:
            total = shorten(decimal_text(Fraction(self.worst_total, self.worst_unit)), 60)
            notes.append(
                f"{self.rescaled:,} row(s) did not sum to 1 and were rescaled; "
                f"the worst is {shorten(self.worst_left)}, with the sum {total}"
            )
        if self.leaking:
            notes.append(
                f"the missing mass of {self.leaking:,} row(s) goes to {self.loop}, which loops for ever"
            )
        return notes
