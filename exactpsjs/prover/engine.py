"""The order in which the rules are tried. The costlier ones are imported when they are reached."""

from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import TYPE_CHECKING

from ..checker.equations import ONE
from ..checker.guards import Rejected
from ..checker.ranges import Range
from ..clock import progress, share_of_time
from ..errors import OutOfTimeError
from ..model.core import Model
from ..model.graphs import View, rules_of, start_exits, start_unknowns, unknowns_behind, view_for
from ..model.merging import find_merge
from ..model.quantities import Quantity
from ..rules.ledger import Ledger, Mark, step_of
from .certificate import Certificate, certify
from .needs import is_overall, moments_needed, needs_unknowns, refuse_undefined, unknowns_needed
from .settling import is_critical, open_classes, settle_classes

if TYPE_CHECKING:
    from flint import arb

    from ..smt.z3_process import Z3Model

Goal = Callable[[Range], bool]

_SMALL_MODEL = 60  # nodes
_MOST_DIGITS = 45_000
_FIRST_ALGEBRAIC_BITS, _MOST_ALGEBRAIC_BITS = 256, 16_384
_FEW_TERMS, _LAG_ROUNDS = 3000, 4
_Z3_ROUND, _Z3_SECONDS, _Z3_UNKNOWNS = 4, 10, 30


class Engine:
    """Proves more and more about one view of a model. What it has proved serves the next quantity too."""

    # On a small model, making the proof short to read takes longer than finding it.
    shortens = True

    def __init__(self, model: Model, view: View = View(), merge: bool = True) -> None:  # noqa: B008
        progress("building the graph")
        self.model, self.view, rules = model, view, rules_of(model, view)
        self.ledger = Ledger(rules, view, find_merge(rules, view.exits) if merge else {})
        self.is_small = len(self.ledger.graph.component_of) <= _SMALL_MODEL
        # The proof without the bounds that a later round supersedes, and the proof before its number field.
        self._lasting = self.ledger.mark()
        self._before_field: Mark | None = None
        self._last_lower: dict[int, arb] = {}
        self._last_digits = 0

    def certificate(self, claims: list[str]) -> Certificate:
        progress("checking the certificate")
        return certify(self.ledger, claims, self.shortens)

    def pursue(self, quantity: Quantity, goal: Goal, stages: Iterable[None]) -> bool:
        """Goes through `stages` until what is known of the quantity meets the goal."""
        assert self.view.covers(view_for(self.model, quantity)), "the proof would be about other rules"
        start_exits(self.ledger.graph, quantity)
        stages = iter(stages)
        while True:
            try:
                refuse_undefined(self.ledger, quantity)
                if goal(self.ledger.known(quantity)):
                    return True
            except Rejected:
                pass  # Too little is known, or the field's interval is too wide. A later stage has to tell.
            if next(stages, False) is False:
                return False

    def default_stages(self, quantity: Quantity, digits: int | None = None) -> Iterator[None]:
        """Rational rules first; then rounds of bounds and exact points, each with more digits and effort."""
        # The rules on classes say nothing of one exit among several.
        if quantity.exit is None:
            yield from self.exact_consequences(quantity, 1)
        if not self.is_small:
            yield from self._linear(quantity)
        if quantity.exit is not None:
            yield from self.exact_consequences(quantity, 1)
        if digits is None:
            # The fewer digits settle a query, the easier its proof is to read.
            for few in (2, 6) if self.is_small else (8,):
                yield from self._bounds(quantity, few, 1)
        # At a double root, a margin ε leaves an error of √ε.
        any_critical = any(is_critical(self.ledger, number) for number in self.ledger.facts.critical)
        digits = (digits or 18) * (2 if digits and any_critical else 1)
        for number in count():
            effort = 4**number
            if digits <= _MOST_DIGITS:
                yield from self._bounds(quantity, digits, effort)
            yield from self.rational_stages(quantity, digits, effort)
            yield from self.symmetric_stages(quantity)
            # On a large system the search for algebraic values is costly and seldom succeeds, so it lags.
            bits = _FIRST_ALGEBRAIC_BITS * 2**number >> (0 if self._has_few_terms(quantity) else _LAG_ROUNDS)
            if _FIRST_ALGEBRAIC_BITS < bits <= _MOST_ALGEBRAIC_BITS:
                yield from self._algebraic(quantity, bits, effort)
            if number == _Z3_ROUND:
                yield from self._z3_on_what_is_left(quantity)
            if digits > _MOST_DIGITS and bits > _MOST_ALGEBRAIC_BITS:
                return
            digits *= 3 if self.is_small else 2

    def _linear(self, quantity: Quantity) -> Iterator[None]:
        """Equations in which no term has two unknowns need no guess."""
        if needs_unknowns(self.ledger, quantity) and all(
            i == ONE or j == ONE for terms in self.ledger.equations.terms for _, i, j in terms
        ):
            from ..rules.exact_points import ExactPoint

            progress("solving the linear equations")
            point = ExactPoint(
                self.ledger, unknowns_behind(self.ledger.equations, quantity), bits=0, effort=1
            )
            if point.is_whole() and point.propose():
                yield
                self._draw("complement")
                self._lasting = self.ledger.mark()
                yield from self.exact_consequences(quantity, 1)

    def algebraic_stages(
        self, quantity: Quantity, least_bits: int, most_bits: int = _MOST_ALGEBRAIC_BITS
    ) -> Iterator[None]:
        bits = max(_FIRST_ALGEBRAIC_BITS, least_bits)
        while bits <= max(most_bits, least_bits):
            yield from self._algebraic(quantity, bits, (bits // _FIRST_ALGEBRAIC_BITS) ** 2)
            bits *= 2

    def rational_stages(self, quantity: Quantity, digits: int, effort: float) -> Iterator[None]:
        if needs_unknowns(self.ledger, quantity):
            from ..rules.exact_points import ExactPoint

            progress("looking for rational values")
            bits = 3 * min(digits, _MOST_DIGITS // 4) - 10
            if self.is_small:
                bits += 128 + 4 * min(max(self.ledger.graph.denominators).bit_length(), 2000)
            point = ExactPoint(self.ledger, unknowns_needed(self.ledger, quantity), max(bits, 40), effort)
            if (self.is_small or point.is_whole() or open_classes(self.ledger)) and point.propose():
                self._draw("complement")
            yield
        yield from self.exact_consequences(quantity, effort)

    def symmetric_stages(self, quantity: Quantity) -> Iterator[None]:
        if quantity.is_probability or quantity.kind.is_returned:
            from ..rules.symmetry import find_identity

            progress("looking for an identity")
            if find_identity(self.ledger, start_unknowns(self.ledger.equations, quantity)):
                yield

    def stages_from_z3(self, quantity: Quantity, model: "Z3Model | None") -> Iterator[None]:
        """z3's model becomes an exact point."""
        roots, bits = unknowns_behind(self.ledger.equations, quantity), _FIRST_ALGEBRAIC_BITS
        while model is not None and bits <= _MOST_ALGEBRAIC_BITS:
            balls = model.least_solution(self.ledger.equations, roots, 4 * bits + 128)
            self._propose_point(roots, bits, bits, balls.__getitem__)
            yield
            yield from self.exact_consequences(quantity, bits)
            bits *= 2

    def _z3_on_what_is_left(self, quantity: Quantity) -> Iterator[None]:
        if needs_unknowns(self.ledger, quantity) and len(self.ledger.equations.names) <= _Z3_UNKNOWNS:
            from ..smt.formulas import least_solution_formula
            from ..smt.z3_process import first_model

            try:
                with share_of_time(1 / 3, _Z3_SECONDS):
                    model = first_model([least_solution_formula(self.ledger.equations, quantity)])
            except OutOfTimeError:
                return
            yield from self.stages_from_z3(quantity, model)

    def _has_few_terms(self, quantity: Quantity) -> bool:
        return not needs_unknowns(self.ledger, quantity) or self.ledger.equations.size <= _FEW_TERMS

    def _settle_classes(self, quantity: Quantity, effort: float) -> Iterator[None]:
        ledger = self.ledger
        if settle_classes(ledger, effort):
            self._lasting = ledger.mark()
            yield
        if quantity.is_conditional and ledger.facts.critical and not is_overall(self.ledger, quantity):
            for cost in quantity.costs:
                self._draw("critical_blocks", cost=cost)
            yield
        if ledger.facts.losing and is_overall(self.ledger, quantity):
            from ..rules.costs import find_endless_cost

            find_endless_cost(ledger, quantity.costs[0], effort)
            yield

    def _draw(self, rule: str, **options: str) -> None:
        """Applies a rule that needs no witness, unless it was the last one."""
        if self.ledger.steps[-1:] != [step_of(rule, options)]:
            self.ledger.propose(rule, **options)

    def exact_consequences(self, quantity: Quantity, effort: float) -> Iterator[None]:
        yield from self._settle_classes(quantity, effort)
        if quantity.is_probability:
            return
        from ..rules.costs import exact_moments, exact_total

        progress(f"solving for {quantity} exactly")
        if is_overall(self.ledger, quantity):
            exact_total(self.ledger, quantity.costs[0], effort)
        elif self.ledger.facts.has_bounds():
            for moments in moments_needed(self.ledger, quantity):
                exact_moments(self.ledger, *moments, effort)
        yield

    def _bounds(self, quantity: Quantity, digits: int, effort: float) -> Iterator[None]:
        from ..rules.bounds import bound_unknowns
        from ..rules.costs import bound_moments, bound_total

        ledger = self.ledger
        ledger.rewind(self._lasting)
        progress(f"bounding {quantity} with {digits} digits")
        if needs_unknowns(self.ledger, quantity):
            if ledger.facts.terminating:
                self._draw("complement")
            start = self._last_lower if digits > self._last_digits else {}
            self._last_lower, self._last_digits = bound_unknowns(ledger, digits, start), digits
            yield
            yield from self._settle_classes(quantity, effort)
        if is_overall(self.ledger, quantity):
            bound_total(ledger, quantity.costs[0], digits)
        elif not quantity.is_probability:
            for moments in moments_needed(self.ledger, quantity):
                bound_moments(ledger, *moments, digits)
        yield

    def _algebraic(self, quantity: Quantity, bits: int, effort: float) -> Iterator[None]:
        if needs_unknowns(self.ledger, quantity):
            progress(f"looking for algebraic values with {bits} bits")
            self._propose_point(unknowns_needed(self.ledger, quantity), bits, effort)
            yield
        yield from self.exact_consequences(quantity, effort)

    def _propose_point(
        self, roots: Iterable[int], bits: int, effort: float, digits_of: "Callable[[int], arb] | None" = None
    ) -> None:
        """A proof has one number field, so a new one starts again from before the old."""
        from ..rules.exact_points import ExactPoint

        ledger = self.ledger
        if ledger.facts.field is not None and self._before_field is not None:
            ledger.rewind(self._before_field)
            self._lasting = self._before_field
        self._before_field = ledger.mark()
        if ExactPoint(ledger, roots, bits, effort, True, digits_of).propose():
            self._draw("complement")
        else:
            ledger.rewind(self._before_field)
