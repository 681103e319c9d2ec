"""What happens to a row of a grammar that lacks numbers, or does not sum to 1."""

from fractions import Fraction
from math import lcm

from ...errors import InputError, listed, shorten
from ...model.core import Row, Tree
from ...rationals import MAX_NUMBER_BITS, decimal_text, too_long
from .rules import Grammar
from .weights import NO_NUMBER, Varying


def is_near_one(total: int, unit: int) -> bool:
    """Whether rounding can explain the sum `total / unit`. NLTK has the same bound, 0.01."""
    return 100 * abs(total - unit) <= unit


def common_unit(grammar: Grammar, left: str) -> int:
    unit = 1
    for denominator in {weight[1] for _, weight in grammar.rules[left]}:
        unit = lcm(unit, denominator)
        if unit.bit_length() > MAX_NUMBER_BITS:
            raise too_long().at(grammar.place(left))
    return unit


def settle_unnumbered(grammar: Grammar) -> None:
    """Gives the alternatives that have no number their probability. Only wholly bare rows stay listed."""
    partly_numbered = []
    for left, (sheet, number) in list(grammar.unnumbered.items()):
        rules = grammar.rules[left]
        numbered = [rule for rule in rules if rule[1] is not NO_NUMBER]
        if not numbered:
            rules[:] = [(symbols, (1, len(rules))) for symbols, _ in rules]
            continue
        del grammar.unnumbered[left]
        if not grammar.weighted and grammar.dialect != "fpsolve":
            rules[:] = numbered
            total = sum(Fraction(*weight) for _, weight in rules)
            if grammar.dialect != "nltk" or not is_near_one(total.numerator, total.denominator):
                raise sheet.error(
                    f"an alternative of {shorten(left)} has no [probability], and others have", number
                )
            partly_numbered.append(left)
    if partly_numbered:
        lefts = listed(partly_numbered)
        grammar.notes.append(
            f"an alternative with no probability has 0, as in NLTK, in the rules of: {lefts}"
        )
    if choices := [left for left in grammar.unnumbered if len(grammar.rules[left]) > 1]:
        where = (
            "" if len(grammar.unnumbered) == len(grammar.rules) else f", in the rules of: {listed(choices)}"
        )
        grammar.notes.append(
            f"alternatives with no numbers are equally likely, and a repeated one counts twice{where}"
        )


class Sums:
    """Makes the rows as `--sums` says, and keeps count for the notes."""

    def __init__(self, grammar: Grammar, loop: str) -> None:
        self.grammar, self.sums, self.loop = grammar, grammar.sums, loop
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
        rounded = is_near_one(total, unit) and self.sums != "exact" and not self._varies(left)
        if not (self.grammar.weighted or rounded or (self.sums == "rescale" and total > 0)):
            raise self._refusal(left, Fraction(total, unit))
        self.rescaled += 1
        if abs(total - unit) * self.worst_unit > abs(self.worst_total - self.worst_unit) * unit:
            self.worst_left, self.worst_total, self.worst_unit = left, total, unit
        return Row.from_weights(weights)

    def _varies(self, left: str) -> bool:
        """Rounding does not explain why expressions such as `p` and `1 - q` fail to sum to 1."""
        has_parameters = self.grammar.weights.parameters.overrides
        return bool(has_parameters) and any(
            isinstance(weight, Varying) for _, weight in self.grammar.rules[left]
        )

    def _refusal(self, left: str, total: Fraction) -> InputError:
        allowed = "not 1 as --sums exact demands" if self.sums == "exact" else "more than 0.01 from 1"
        allowed = "not 1" if self._varies(left) else allowed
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
