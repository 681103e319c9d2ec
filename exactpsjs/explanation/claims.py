"""Why each claim follows from what the steps have established."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from ..checker.claims import SIGNS, Claim, read_claim
from ..checker.ranges import (
    Form,
    Range,
    ending_in,
    is_sequential,
    moment_forms,
    probability_range,
    quantity_range,
    sum_of,
    total_range,
)
from ..model.quantities import Quantity
from ..rules.record import State
from ..rules.terms import (
    Condition,
    Label,
    Operation,
    Term,
    extreme,
    holds,
    is_literal,
    one_of,
    power,
    product,
    total,
)


class Derivation(NamedTuple):
    text: str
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


class Deriver:
    def __init__(self, state: State, text: str) -> None:
        self.state, self.facts, self.graph = state, state.facts, state.graph
        self.text, self.claim = text, read_claim(text)
        self.quantity = Quantity.of(self.claim.asked)
        self.reasons: list[str] = []
        self.conditions: list[Condition] = []
        self.exits = ending_in(self.facts, self.claim.asked.exit_text)
        if self.quantity.kind.is_returned:
            self.exits = set(sum_of(self.facts, self.claim.asked)[0])
        self.all_exits = self.exits == self.graph.exits[self.graph.start]
        self.is_conditional = (
            self.quantity.is_conditional and probability_range(self.facts, self.exits).low != 1
        )
        self.known: Range = quantity_range(self.facts, self.claim.asked)

    def derivation(self) -> Derivation:
        claim, quantity = self.claim, self.quantity
        if not quantity.kind.is_algebraic:
            self.reasons.append(self._time_and_work())
        if quantity.is_conditional and not self.is_conditional:
            is_plain = is_literal(low := self._probability().low, 1)
            since = "" if is_plain else " by its lower bound $Σl$"
            self.reasons.append(f"The condition has probability 1{since}, and so changes nothing.")
            self.conditions += [Condition(low, "=", 1, Label("Σl"))] * (not is_plain)
        if self.known.infinite:
            self.reasons.append(self._why_infinite())
        elif claim.root is not None:
            self._root(self._bounds(), *claim.root)
        elif claim.number is not None:
            self._compare(self._bounds(), claim.number)
        elif 0 not in SIGNS[claim.operator] or -1 not in SIGNS[claim.operator]:
            self.reasons.append(self._why_finite())
        return Derivation(self.text, claim, self.reasons or ["This holds of every model."], self.conditions)

    def _bounds(self) -> _Bounds:
        quantity, known = self.quantity, self.known
        if quantity.is_probability:
            return self._probability()
        if isinstance(known.floor, int | Fraction) and known[:2] == (known.floor,) * 2 and not known.excluded:
            return _Bounds(
                known.floor,
                known.floor,
                ("r", "r"),
                "By the rules, every run that the claim is about has the same value.",
            )
        if quantity.is_variance or quantity.kind.is_returned:
            return self._sum()
        bounds = self._conditional() if self.is_conditional else self._total()
        return bounds if quantity.kind.is_algebraic or is_sequential(self.graph) else self._time(bounds)

    def _time_and_work(self) -> str:
        if (self.claim.number is None and self.claim.root is None) or self.known.infinite:
            return "Expected time is finite exactly when expected work is."
        if is_sequential(self.graph):
            return "Nothing runs side by side, so time is work."
        if self.known.high is None:
            return "A lower bound on time holds whether or not it is finite."
        return "Time is at most work, whose mean the steps above show to be finite."

    def _time(self, work: _Bounds) -> _Bounds:
        """As the checker's `time_range`."""
        if not self.state.times:
            return work._replace(low=0)
        lows, highs, unknowns = (
            self.state.times.get(False, {}),
            self.state.times.get(True, {}),
            self._unknowns(),
        )
        is_bounded = self.known.high is not None and highs.keys() >= {*unknowns}
        mean = "$ΣZ/Σμ$, with both sums" if self.is_conditional else "$ΣZ$"
        return work._replace(
            low=total(lows.get(k, 0) for k in unknowns),
            high=total(highs[k] for k in unknowns) if is_bounded else work.high,
            heads=("Σz", "Σz" if is_bounded else work.heads[1]),
            meaning=f"The expected time is {mean} over the exits that the claim is about.",
        )

    def _unknowns(self) -> list[int]:
        return [self.facts.equations.unknowns[self.graph.start][e] for e in sorted(self.exits)]

    def _probability(self) -> _Bounds:
        heads = "Σl", "Σu"
        if not self.exits:
            return _Bounds(0, 0, heads, "No run ends that way, so the probability is 0.")
        if self.all_exits and self.facts.terminate([self.graph.start]):
            also = "" if self.quantity.exit is None else ", and has no other exit"
            since = "So" if self.graph.recursive else "No symbol that a run can meet leads to itself. So"
            return _Bounds(1, 1, heads, f"{since} the start terminates almost surely{also}.")
        if not self.facts.has_bounds():
            return _Bounds(0, 1, heads, "A probability lies between 0 and 1.")
        low, high = (total(self.state.bound(k, upper) for k in self._unknowns()) for upper in (False, True))
        meaning = "The probability is $Σμ$, over the exits that the claim is about, and $Σl ≤ Σμ ≤ Σu$."
        return _Bounds(low, high if holds(high, "≤", 1) else 1, heads, meaning)

    def _total(self) -> _Bounds:
        cost, start, floor = self.quantity.costs[0], self.graph.start, self.known.floor or 0
        low, high = (self.state.totals[cost, upper].get(start, floor) for upper in (False, True))
        return _Bounds(
            low if holds(low, "≥", floor) else floor, high, ("r", "r"), "The steps bound the mean."
        )

    def _form(self, form: Form, upper: bool) -> Term:
        return total(
            product(c, self.state.moment(cost, order, k, upper == (c > 0))) for c, cost, order, k in form
        )

    def _conditional(self) -> _Bounds:
        form: Form = [(1, self.quantity.costs[0], 1, k) for k in self._unknowns()]
        meaning = (
            "The mean is $Σζ/Σμ$, with both sums over the exits that the claim is about. "
            "We multiply out the divisor, and put in the bounds."
        )
        return _Bounds(
            self._form(form, False), self._form(form, True), ("Σz", "Σz"), meaning, *self._probability()[:2]
        )

    def _sum(self) -> _Bounds:
        """As the checker's `sum_range`."""
        offsets, signs = sum_of(self.facts, self.claim.asked)
        first, second = moment_forms(self.facts.equations, offsets, signs)
        (least, most), low, high = self._probability()[:2], self._form(first, False), self._form(first, True)
        meaning = _about_a_sum(any(offsets.values()), signs, self.quantity.is_variance, is_literal(least, 1))
        if not self.quantity.is_variance:
            return _Bounds(low, high, ("Z⁻", "Z⁺"), meaning, least, most)
        nearest = low if holds(low, "≥", 0) else extreme([Operation("-", 0, high), 0], True)
        farthest = high if holds(low, "≥", 0) else extreme([high, Operation("-", 0, low)], True)
        self.conditions += [Condition(low, "≥", 0, routine=True)] * holds(low, "≥", 0)
        square = self._form(second, False)
        low = Operation("-", product(square if holds(square, "≥", 0) else 0, least), power(farthest, 2))
        high = product(self._form(second, True), most)
        high = high if is_literal(nearest, 0) else Operation("-", high, power(nearest, 2))
        return _Bounds(low, high, ("V⁻", "V⁺"), meaning, product(least, least), product(most, most))

    def _why_infinite(self) -> str:
        spread = " So is the variance." * self.quantity.is_variance
        if self.is_conditional:
            return f"The equations of the start lead to an unknown at which $ζ$ is infinite.{spread}"
        if self.quantity.costs[0] in self.facts.endless:
            return f"The start reaches that class, so the mean is infinite.{spread}"
        if self.facts.losing and not self.facts.doubtful(self.quantity.costs[0]):
            return f"{self._why_leaking()} The runs that never end make the mean infinite.{spread}"
        if self.facts.infinite:
            return f"The start reaches an unknown at which $ζ$ is infinite, so the mean is infinite.{spread}"
        return (
            "The start reaches a class that«priced: pays, and that» has $ρ ≥ 1$ or may fail to terminate. "
            f"Either makes the mean infinite.{spread}"
        )

    def _why_leaking(self) -> str:
        if all(self.graph.exits[node] for node in self.graph.component_of):
            return "The start does not terminate almost surely, as shown above."
        return "The start reaches a symbol that can never terminate."

    def _why_finite(self) -> str:
        if self.quantity.is_probability:
            return "A probability is finite."
        spread = " A variance is finite if the mean is." * self.quantity.is_variance
        bounded = self.is_conditional or any(total_range(self.facts, c).high for c in self.quantity.costs)
        if bounded or self.known.high is not None:
            return f"By the above, the mean has a finite upper bound.{spread}"
        return (
            f"Each class with a cycle«priced: that pays» has $ρ < 1$, so the series $ΣMᵏ$ converges.{spread}"
        )

    def _compare(self, bounds: _Bounds, number: Fraction) -> None:
        """Rules out each sign of `quantity - number` under which the claim would be false."""
        known, unwanted = self.known, {-1, 0, 1} - SIGNS[self.claim.operator]
        if 0 in unwanted and number in known.excluded:
            self.reasons.append(self._why_excluded(number))
            self.conditions.append(Condition(number, "=", int(number), routine=True))
            unwanted.remove(0)
        floor = known.floor
        if (
            floor is not None
            and number <= floor
            and (settled := unwanted & ({-1, 0} if number < floor else {-1}))
        ):
            self.reasons += ["The first rewrite alone makes the mean at least that."] * (
                floor > 0 and bool(known.excluded)
            )
            self.conditions.append(Condition(number, "<" if 0 in settled else "≤", floor, routine=True))
            unwanted -= settled
        least, greatest = (bounds.divisor_low, bounds.divisor_high)[:: 1 if number >= 0 else -1]
        sides = {
            -1: Condition(bounds.low, "≥", product(number, greatest), Label(bounds.heads[0])),
            1: Condition(bounds.high, "≤", product(number, least), Label(bounds.heads[1])),
        }
        needed = [side for sign, side in sides.items() if sign in unwanted]
        if 0 in unwanted:
            # Only one side can be needed here, and either will do for `!=`.
            usable = needed or [side for side, end in zip(sides.values(), known) if end is not None]
            needed = [one_of(side._replace(relation={"≥": ">", "≤": "<"}[side.relation]) for side in usable)]
        needed = [side._replace(routine=isinstance(side.left, int | Fraction)) for side in needed]
        self.conditions += needed
        if not all(side.routine for side in needed) or (needed and number not in known.excluded):
            self.reasons.append(bounds.meaning)

    def _why_excluded(self, number: Fraction) -> str:
        if number == 0:
            cause = (
                "ends that way"
                if self.quantity.is_probability
                else "that the claim is about has a positive cost"
            )
            return f"Some run {cause}, so the value is positive."
        return self._why_leaking() if self.all_exits else "The start can also reach another exit."

    def _root(self, bounds: _Bounds, polynomial: list[int], low: Fraction, high: Fraction) -> None:
        self.reasons += [
            bounds.meaning,
            "Its bounds meet, at a root of the polynomial $Q$ in the interval. "
            "A bound $Q'⁻$ from below, or $Q'⁺$ from above, shows that the derivative keeps one sign there, "
            "so there is no other root.",
        ]
        self.conditions.extend(_root_conditions(bounds, polynomial, low, high))


def _about_a_sum(has_numbers: bool, signs: dict[str, int], is_variance: bool, is_certain: bool) -> str:
    """The checker's `moment_forms` in words, and how the mean or the variance comes from them."""
    is_mixed, sign = len(signs) > 1, "-" if set(signs.values()) == {-1} else "+"
    paid, squared = ("(ζ⁺ - ζ⁻)", "2s⁺ + 2s⁻ - s") if is_mixed else ("ζ", "s")
    if has_numbers:
        first = f"Σ(n·μ {sign} {paid})" if signs else "Σn·μ"
        second = f"Σ(n²·μ {sign} 2n·{paid} + {squared})" if signs else "Σn²·μ"
    else:
        first, second = f"{sign.strip('+')}Σ{paid}", f"Σ({squared})" if is_mixed else "Σs"
    numbers = ", and $n$ is the number for which an exit stands" * has_numbers
    text = f"The sums are over the exits that the claim is about{numbers}. "
    if is_mixed:
        text += "Mark the moments of the gain with $+$, and those of the loss with $-$"
        text += "; $s$ is the second moment of their sum. " if is_variance else ". "
    if not is_variance:
        mean = f"$Z = {first}$" if is_certain else f"$Z/Σμ$, where $Z = {first}$"
        return f"{text}The mean is {mean}. Putting in the bounds gives $Z⁻ ≤ Z ≤ Z⁺$."
    variance = "$V = S - Z²$" if is_certain else "$V/(Σμ)²$, where $V = S·Σμ - Z²$"
    return (
        f"{text}With $Z = {first}$ and $S = {second}$, the variance is {variance}. "
        "Putting in the bounds gives $V⁻ ≤ V ≤ V⁺$."
    )


def _root_conditions(
    bounds: _Bounds, polynomial: list[int], low: Fraction, high: Fraction
) -> Iterator[Condition]:
    top, bottom = bounds.low, bounds.divisor_low
    yield Condition(top, "=", bounds.high, routine=True)
    yield Condition(bottom, "=", bounds.divisor_high, routine=True)
    yield Condition(0, "≤", low, routine=True) if low >= 0 else Condition(high, "≤", 0, routine=True)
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
        pick = max if upper else min
        ends = ((n, c, pick(low, high, key=lambda end: c * end ** (n - 1))) for n, c in descending if n)
        return total(product(n, c, power(end, n - 1)) for n, c, end in ends)

    yield one_of(
        [
            Condition(derivative(False), ">", 0, Label("Q'⁻")),
            Condition(derivative(True), "<", 0, Label("Q'⁺")),
        ]
    )
