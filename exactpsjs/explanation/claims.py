"""Why each claim follows from what the steps have established."""

import json
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from ..checker.claims import _CLAIM, SIGNS, Range, ending_in, quantity_range
from ..checker.numerals import read_polynomial, read_rational
from ..model.quantities import Quantity
from ..rules.record import State
from ..rules.terms import Condition, Label, Term, holds, is_literal, one_of, power, product, total


class Claim(NamedTuple):
    """`quantity relation number`, where a number of None is ∞; or the quantity is the `root`."""

    text: str
    quantity: Quantity
    relation: str
    number: Fraction | None
    root: tuple[list[int], Fraction, Fraction] | None


class Derivation(NamedTuple):
    claim: Claim
    reasons: list[str]
    conditions: list[Condition]


class _Bounds(NamedTuple):
    """The terms behind a `Range`. `heads` names `low` and `high`, and `meaning` says what they are."""

    low: Term
    high: Term
    heads: tuple[str, str]
    meaning: str
    divisor_low: Term = 1
    divisor_high: Term = 1


def read_claim(text: str) -> Claim:
    match = _CLAIM.fullmatch(text)
    assert match is not None
    written = match["exit"]
    state = None if written in (None, "*") else json.loads(written) if written.startswith('"') else written
    quantity = text, Quantity(match["name"], state, written == "*")
    if match["polynomial"]:
        polynomial = read_polynomial(match["polynomial"].split(", "))[0]
        return Claim(*quantity, "=", None, (polynomial, read_rational(match[6]), read_rational(match[7])))
    number = None if match["number"] == "inf" else read_rational(match["number"])
    return Claim(*quantity, match["operator"], number, None)


class Deriver:
    def __init__(self, state: State, text: str) -> None:
        self.state, self.facts, self.graph = state, state.facts, state.graph
        self.claim = read_claim(text)
        self.quantity = quantity = self.claim.quantity
        self.reasons: list[str] = []
        self.conditions: list[Condition] = []
        every = self.graph.exits[self.graph.start]
        self.exits = ending_in(self.facts, quantity.exit_text)
        self.all_exits = self.exits == every
        self.is_conditional = False
        self.known: Range = quantity_range(self.facts, quantity.name, quantity.exit_text)

    def derivation(self) -> Derivation:
        claim = self.claim
        if not self.quantity.kind.is_algebraic:
            self.reasons.append("Expected time is finite exactly when expected work is.")
        bounds = self._probability() if self.quantity.is_probability else self._work()
        if self.known.infinite:
            self.reasons.append(self._why_infinite())
        elif claim.root is not None:
            self._root(bounds, *claim.root)
        elif claim.number is not None:
            self._compare(bounds, claim.number)
        elif 0 not in SIGNS[claim.relation] or -1 not in SIGNS[claim.relation]:
            self.reasons.append(self._why_finite())
        return Derivation(claim, self.reasons or ["This holds of every model."], self.conditions)

    def _unknowns(self) -> list[int]:
        return [self.facts.equations.unknowns[self.graph.start][e] for e in sorted(self.exits)]

    def _probability(self) -> _Bounds:
        heads = "Σl", "Σu"
        if not self.exits:
            return _Bounds(0, 0, heads, "No run ends that way, so the probability is 0.")
        if self.all_exits and self.facts.terminate([self.graph.start]):
            also = "" if self.quantity.exit is None else ", and has no other exit"
            return _Bounds(1, 1, heads, f"The start terminates almost surely{also}.")
        if not self.facts.has_bounds():
            return _Bounds(0, 1, heads, "A probability lies between 0 and 1.")
        low, high = (total(self.state.bound(k, upper) for k in self._unknowns()) for upper in (False, True))
        meaning = "The probability is $Σμ$, over the exits of the start that count, and $Σl ≤ Σμ ≤ Σu$."
        return _Bounds(low, high if holds(high, "≤", 1) else 1, heads, meaning)

    def _work(self) -> _Bounds:
        state, start = self.state, self.graph.start
        if self.quantity.is_conditional:
            chance = self._probability()
            self.is_conditional = not holds(chance.low, "=", 1)
            if self.is_conditional:
                low, high = (
                    total(state.conditional[up].get(k, 0) for k in self._unknowns()) for up in (False, True)
                )
                meaning = (
                    "The expected work is $Σζ/Σμ$, with both sums over the exits of the start that count. "
                    "So a bound $Σz$ on the first is compared with a multiple of a bound on the second."
                )
                return _Bounds(low, high, ("Σz", "Σz"), meaning, chance.low, chance.high)
            self.reasons.append("The condition has probability 1, and so changes nothing.")
            if not is_literal(chance.low, 1):
                self.conditions.append(Condition(chance.low, "=", 1, Label("Σl")))
        low, high = state.work[False].get(start, 1), state.work[True].get(start, 0)
        meaning = "The steps bound the expected work."
        return _Bounds(low if holds(low, "≥", 1) else 1, high, ("r", "r"), meaning)

    def _why_infinite(self) -> str:
        if self.is_conditional:
            return "The equations of the start lead to an unknown at which $ζ$ is infinite."
        if self.facts.losing:
            return f"{self._why_leaking()} A run that never ends has infinite work."
        if self.facts.critical:
            return (
                "The start reaches a class with $ρ ≥ 1$, or one that may fail to terminate. "
                "Either makes the expected work infinite."
            )
        return "The start reaches an unknown at which $ζ$ is infinite, so the expected work is infinite."

    def _why_leaking(self) -> str:
        if all(self.graph.exits[node] for node in self.graph.component_of):
            return "The start does not terminate almost surely, as shown above."
        return "The start reaches a symbol that can never terminate."

    def _why_finite(self) -> str:
        if self.quantity.is_probability:
            return "A probability is finite."
        if self.known.high is not None:
            return f"The steps give a finite upper bound on {'$ζ$' if self.is_conditional else 'the work'}."
        return "Each class with a cycle has $ρ < 1$, so the series $ΣMᵏ$ of the expected work converges."

    def _compare(self, bounds: _Bounds, number: Fraction) -> None:
        """Rules out each sign of `quantity - number` under which the claim would be false."""
        known, unwanted = self.known, {-1, 0, 1} - SIGNS[self.claim.relation]
        if 0 in unwanted and number in known.excluded:
            self.reasons.append(self._why_excluded(number))
            self.conditions.append(Condition(number, "=", int(number), routine=True))
            unwanted.remove(0)
        if settled := unwanted & (
            {-1, 0} if number < known.floor else {-1} if number == known.floor else set()
        ):
            self.reasons += ["Every run takes a step."] * known.floor
            self.conditions.append(Condition(number, "<" if 0 in settled else "≤", known.floor, routine=True))
            unwanted -= settled
        sides = {
            -1: Condition(bounds.low, "≥", product(number, bounds.divisor_high), Label(bounds.heads[0])),
            1: Condition(bounds.high, "≤", product(number, bounds.divisor_low), Label(bounds.heads[1])),
        }
        needed = [side for sign, side in sides.items() if sign in unwanted]
        if 0 in unwanted:
            # Only one side can be needed here, and either will do for `!=`.
            usable = needed or [side for sign, side in sides.items() if sign == -1 or known.high is not None]
            needed = [one_of(side._replace(relation={"≥": ">", "≤": "<"}[side.relation]) for side in usable)]
        needed = [side._replace(routine=isinstance(side.left, int)) for side in needed]
        self.conditions += needed
        if not all(side.routine for side in needed) or (needed and number not in known.excluded):
            self.reasons.append(bounds.meaning)

    def _why_excluded(self, number: Fraction) -> str:
        if number == 0:
            return "Some run ends that way, so the probability is positive."
        return self._why_leaking() if self.all_exits else "The start can also reach another exit."

    def _root(self, bounds: _Bounds, polynomial: list[int], low: Fraction, high: Fraction) -> None:
        self.reasons += [
            bounds.meaning,
            "Its bounds meet, at a root of the polynomial $Q$ in the interval. "
            "A bound $Q'⁻$ from below, or $Q'⁺$ from above, shows that the derivative keeps one sign there, "
            "so there is no other root.",
        ]
        self.conditions.extend(_root_conditions(bounds, polynomial, low, high))


def _root_conditions(
    bounds: _Bounds, polynomial: list[int], low: Fraction, high: Fraction
) -> Iterator[Condition]:
    top, bottom = bounds.low, bounds.divisor_low
    yield Condition(top, "=", bounds.high, routine=True)
    yield Condition(bottom, "=", bounds.divisor_high, routine=True)
    yield Condition(0, "≤", low, routine=True)
    yield Condition(top, "≥", product(low, bottom), Label(bounds.heads[0]))
    yield Condition(top, "≤", product(high, bottom), Label(bounds.heads[1]))
    degree = len(polynomial) - 1
    descending = list(enumerate(polynomial))[::-1]
    cleared = total(
        product(c, power(top, n), 1 if is_literal(bottom, 1) else power(bottom, degree - n))
        for n, c in descending
    )
    yield Condition(cleared, "=", 0, Label("Q") if is_literal(bottom, 1) else None)

    def derivative(upper: bool) -> Term:
        return total(
            product(n, c, power(high if (c > 0) == upper else low, n - 1)) for n, c in descending if n
        )

    yield one_of(
        [
            Condition(derivative(False), ">", 0, Label("Q'⁻")),
            Condition(derivative(True), "<", 0, Label("Q'⁺")),
        ]
    )
