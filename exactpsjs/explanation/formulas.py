"""Spells the nodes, unknowns, terms and conditions of one proof in the model's own names."""

import re
from fractions import Fraction

from ..checker.algebraic import Algebraic, Number
from ..checker.claims import Claim
from ..checker.equations import ONE
from ..model.quantities import Quantity
from ..rationals import decimal_text
from ..rules.record import State
from ..rules.terms import Condition, Label, Named, Operation, Term, is_rational, value
from .approximation import Approximator
from .notation import Notation

_UNKNOWN = re.compile(r"(\d+):(any|miss|join|)(\d*)/?(\d*)")
_RELATIONS = {"==": "=", "!=": "≠", "<=": "≤", ">=": "≥"}
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
# A result of more bits is given as a rounded decimal.
_MOST_EXACT_BITS = 90


def bits(number: Number) -> int:
    parts = number.coefficients if isinstance(number, Algebraic) else [number.numerator]
    return sum(part.bit_length() for part in parts) + number.denominator.bit_length()


def printed_bits(term: Term) -> int:
    """Of all the numbers that a reader sees in the term."""
    if isinstance(term, Operation):
        return sum(map(printed_bits, term.operands))
    return printed_bits(term.body) if isinstance(term, Named) and term.inline else bits(value(term))


class Formulas:
    def __init__(self, state: State, notation: Notation) -> None:
        self.state, self.graph, self.notation = state, state.graph, notation
        self.approximator = Approximator(state.facts.field)
        self.has_one_exit = all(
            self.graph.exits[node] <= {self.graph.stuck} for node in self.graph.component_of
        )

    def node(self, node: int) -> str:
        notation = self.notation
        return notation.symbols("⊥") if node == self.graph.stuck else notation.tree(self.graph.trees[node])

    def unknown(self, k: int) -> str:
        notation, match = self.notation, _UNKNOWN.fullmatch(self.state.facts.equations.names[k])
        assert match is not None
        node, kind, first, second = self.node(int(match[1])), *match.groups()[1:]
        if kind == "join":
            states = [self.node(state) for state in self.graph.join_states[int(first)]]
            begun = states[: int(second)] + [notation.symbols("…")] * (int(second) < len(states))
            return f"[{node}{notation.symbols(' ▷ ')}{notation.split(begun)}]"
        if kind == "miss":
            return f"[{node}{notation.symbols(' ▷ ')}{notation.keyword('none')}{notation.gap}{first}]"
        ending = "" if kind == "any" or self.has_one_exit else self.node(int(first))
        return f"[{node}{notation.symbols('↓')}{ending}]"

    def label(self, label: Label) -> str:
        head = self.notation.symbols(label.head)
        if label.unknown is not None:
            return head + self.unknown(label.unknown)
        return head if label.node is None else f"{head}[{self.node(label.node)}]"

    def equation(self, k: int) -> str:
        notation, summands = self.notation, []
        for p, i, j in self.state.terms(k):
            factors = [self.unknown(factor) for factor in (i, j) if factor != ONE]
            if i == j != ONE:
                factors = [notation.raised(factors[0], 2)]
            summands.append(notation.times.join([notation.rational(p)] * (p != 1 or not factors) + factors))
        return f"{self.unknown(k)} = {' + '.join(summands)}"

    def quantity(self, claim: Claim) -> str:
        quantity, notation = Quantity.of(claim.asked), self.notation
        kind, dot, own = quantity.name.partition(".")
        given = "*" * quantity.given_termination if quantity.exit is None else notation.name(quantity.exit)
        mean = notation.keyword(kind) + (dot and dot + notation.name(own)) + (given and f"({given})")
        return f"{notation.keyword('var')}({mean})" if quantity.is_variance else mean

    def claim(self, claim: Claim) -> str:
        notation, quantity = self.notation, self.quantity(claim)
        if claim.root is not None:
            polynomial, low, high = claim.root
            parts = (
                quantity,
                f"Q(x) = {notation.polynomial(polynomial, 'x')}",
                f"[{self.number(low)}{notation.comma}{self.number(high)}]",
            )
            return notation.sentence("{} is the only root of {} in {}", *map(notation.math, parts))
        number = notation.symbols("∞") if claim.number is None else notation.rational(claim.number)
        return notation.math(self._related(quantity, _RELATIONS.get(claim.operator, claim.operator), number))

    def number(self, number: Number) -> str:
        return self.notation.number(number)

    def rounded(self, number: Number, apart_from: Number | None = None) -> str:
        """`≈ 0.618034`, with enough digits to tell it from `apart_from`."""
        near = self.approximator.decimal(number, apart_from)
        return self.notation.symbols("≈ ") + self.notation.decimal(decimal_text(near))

    def result(self, number: Number, apart_from: Number | None = None) -> str:
        """`= 1/2`, `≈ 0.3094`, or `= α - 1 ≈ 0.618`."""
        if bits(number) > _MOST_EXACT_BITS:
            return self.rounded(number, apart_from)
        exact = f"= {self.number(number)}"
        return exact if is_rational(number) else f"{exact} {self.rounded(number, apart_from)}"

    def entry(self, entry: Named, exactly: bool) -> str:
        number = value(entry)
        if not exactly:
            return f"{self.label(entry.label)} {self.result(number)}"
        near = "" if is_rational(number) else f" {self.rounded(number)}"
        return f"{self.label(entry.label)} = {self.number(number)}{near}"

    def derived(self, relation: str, bound: Named) -> str:
        worked = self._term(bound.body, _SUM)
        result = f" = {self.number(value(bound))}" if isinstance(bound.body, Operation) else ""
        return self._related(self.label(bound.label), relation, worked + result)

    def condition(self, condition: Condition) -> str:
        """As in `f(u)[X↓] = 1/4·0.6·0.6 + 1/2 = 0.59 ≤ 3/5 = u[X↓]`."""
        left, relation, right, label, _ = condition
        if label is None or (isinstance(left, Named) and left.label.head == label.head):
            label = _own_label(left)
        first, second = self._worked(left, right, relation), self._worked(right, left, relation)
        if relation == "=" and _is_worked_out(left):
            first = self._term(left, _SUM)
        if label is not None:
            first = f"{self.label(label)} = {first}"
        if (own := _own_label(right)) is not None and own.head != "μ":
            second += f" = {self.label(own)}"
        return self._related(first, relation, second)

    def _related(self, left: str, relation: str, right: str) -> str:
        return f"{left}{self.notation.symbols(f' {relation} ')}{right}"

    def _worked(self, term: Term, other: Term, relation: str) -> str:
        """The term with the numbers put in, and then its value."""
        text, number = self._term(term, _SUM), value(term)
        if not _is_worked_out(term) or text == self.number(number):
            is_long_fraction = bits(number) > _MOST_EXACT_BITS and "/" in Notation().number(number)
            is_opaque = relation != "=" and (is_long_fraction or not is_rational(number))
            return f"{text} {self.rounded(number, value(other))}" if is_opaque else text
        if not any(_coefficients(number - value(other))):
            return f"{text} = {self.number(number)}"
        return f"{text} {self.result(number, value(other))}"

    def _term(self, term: Term, context: int) -> str:
        text, binding = self._bare(term)
        return f"({text})" if binding < context else text

    def _bare(self, term: Term) -> tuple[str, int]:
        """The spelling of a term, and how tightly it binds."""
        notation = self.notation
        if isinstance(term, Named) and term.inline:
            return self._bare(term.body)
        if not isinstance(term, Operation):
            number = value(term)
            parts = [part for part in _coefficients(number) if part]
            loose = len(parts) > 1 or any(part < 0 for part in parts)
            is_whole = number.denominator == 1 and is_rational(number) and bits(number) < 30
            return self.number(number), _SUM if loose else _ATOM if is_whole or _is_alpha(
                number
            ) else _PRODUCT
        operator, operands = term.operator, term.operands
        if operator == "^":
            assert isinstance(operands[1], int)
            return notation.raised(self._term(operands[0], _ATOM), operands[1]), _POWER
        if operator == "*":
            if isinstance(operands[0], int) and operands[0] < 0:
                rest = [-operands[0]] * (operands[0] != -1) + list(operands[1:])
                return "-" + notation.times.join(self._term(part, _PRODUCT) for part in rest), _SUM
            return notation.times.join(self._term(part, _PRODUCT) for part in operands), _PRODUCT
        if operator == "+":
            first, *others = (self._term(part, _SUM) for part in operands)
            return first + "".join(f" - {t[1:]}" if t.startswith("-") else f" + {t}" for t in others), _SUM
        if operator == "-":
            return " - ".join(self._term(part, _PRODUCT) for part in operands), _SUM
        distinct = list({self._term(part, _SUM): part for part in operands}.items())
        if len(distinct) == 1:
            return self._bare(distinct[0][1])
        return f"{notation.keyword(operator)}({notation.comma.join(text for text, _ in distinct)})", _ATOM


def _coefficients(number: Number) -> list[int]:
    return number.coefficients if isinstance(number, Algebraic) else [Fraction(number).numerator]


def _is_alpha(number: Number) -> bool:
    coefficients = _coefficients(number)
    return number.denominator == 1 and coefficients[:2] == [0, 1] and not any(coefficients[2:])


def _own_label(term: Term) -> Label | None:
    return term.label if isinstance(term, Named) and not term.inline else None


def _is_worked_out(term: Term) -> bool:
    return isinstance(term, Operation) or (isinstance(term, Named) and term.inline)
