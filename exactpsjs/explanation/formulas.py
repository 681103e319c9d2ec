"""Spells the nodes, unknowns, terms and conditions of one proof in the model's own names."""

import re
from collections import Counter
from fractions import Fraction

from ..checker.algebraic import Algebraic, Number
from ..checker.claims import Claim
from ..checker.equations import ONE
from ..model.quantities import KINDS, Quantity
from ..rationals import decimal_text
from ..rules.record import State
from ..rules.terms import (
    Condition,
    Label,
    Named,
    Operation,
    Term,
    is_literal,
    is_rational,
    letter,
    power,
    value,
)
from .approximation import Approximator
from .legend import Legend
from .notation import Notation

_UNKNOWN = re.compile(r"(\d+):(any|miss|join|)(\d*)/?(\d*)")
_RELATIONS = {"==": "=", "!=": "≠", "<=": "≤", ">=": "≥"}
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
# A result of more bits, or a rational one of more characters, is given as a rounded decimal.
_MOST_EXACT_BITS, _LONGEST_EXACT = 90, 11
# The letters of bounds on μ.
_BOUNDS = ("μ", "l", "u", "x")


def bits(number: Number) -> int:
    parts = number.coefficients if isinstance(number, Algebraic) else [number.numerator]
    return sum(part.bit_length() for part in parts) + number.denominator.bit_length()


def printed_bits(term: Term) -> int:
    """Of all the numbers that a reader sees in the term."""
    if isinstance(term, Operation):
        return sum(map(printed_bits, term.operands))
    return printed_bits(term.body) if isinstance(term, Named) and term.inline else bits(value(term))


class Formulas:
    """Without a legend, all names are written out."""

    def __init__(self, state: State, notation: Notation, legend: Legend | None = None) -> None:
        self.state, self.graph, self.notation = state, state.graph, notation
        self._name, self._tree = (legend.name, legend.node) if legend else (notation.name, notation.tree)
        self.approximator = Approximator(state.facts.field)
        self.has_one_exit = all(
            self.graph.exits[node] <= {self.graph.stuck} for node in self.graph.component_of
        )
        self.numbers: dict[int, int] = {}  # The unknowns that are called x₁, x₂, …
        self.prefers_decimals = False  # So that 0.75 does not stand as 3/4 among other decimals.
        self.brackets: set[str] = set()  # The kinds of events that have been spelled.

    def node(self, node: int) -> str:
        return self.notation.symbols("⊥") if node == self.graph.stuck else self._tree(self.graph.trees[node])

    def event(self, k: int) -> str:
        """What the unknown is the probability of."""
        notation, match = self.notation, _UNKNOWN.fullmatch(self.state.facts.equations.names[k])
        assert match is not None
        node, (kind, first, second) = int(match[1]), match.groups()[1:]
        kind = kind or ("any" if self.has_one_exit else "ends")
        self.brackets.add(kind)
        if kind == "join":
            states = [self.node(state) for state in self.graph.join_states[int(first)]]
            # It is the chance of the whole join if the other children are certain to end as that needs.
            whole = dict(zip(self.graph.joins[node], self.state.facts.equations.forms[node]))
            if whole[int(first)] != k:
                states[int(second) :] = [notation.symbols("…")]
            return notation.forms(self.node(node), notation.split(states))
        if kind == "miss":
            return notation.forms(self.node(node), notation.symbols("¬") + first)
        return notation.ends(self.node(node), "" if kind == "any" else self.node(int(first)))

    def unknown(self, k: int) -> str:
        return self.notation.indexed("x", self.numbers[k]) if k in self.numbers else self.event(k)

    def place(self, label: Label) -> str:
        """The unknown or the node that the label is about."""
        if label.node is not None:
            return self.node(label.node)
        assert label.unknown is not None
        return self.unknown(label.unknown)

    def label(self, label: Label) -> str:
        head = self.notation.symbols(self.state.worded(label.head))
        if label.unknown in self.numbers:
            return self.notation.indexed(head, self.numbers[label.unknown])
        if label.unknown is not None:
            return head + self.event(label.unknown)
        return head if label.node is None else f"{head}[{self.node(label.node)}]"

    def equation(self, k: int) -> str:
        def x(i: int) -> Term:
            return 1 if i == ONE else letter("x", i)

        return f"{self.unknown(k)} = {self.event(k)} = {self._polynomial(self.state.image(k, x))}"

    def symbolic(self, label: Label, term: Term) -> str:
        return f"{self.label(label)} = {self._polynomial(term)}"

    def _polynomial(self, term: Term) -> str:
        """A sum of products of a number and letters."""
        notation, summands = self.notation, []
        for summand in _operands(term, "+"):
            factors = _operands(summand, "*")
            letters = Counter(factor.label for factor in factors if isinstance(factor, Named))
            powers = [
                self.label(label) if exponent == 1 else notation.raised(self.label(label), exponent)
                for label, exponent in letters.items()
            ]
            numbers = [notation.number(value(factor)) for factor in factors if not isinstance(factor, Named)]
            sign = "-" * (numbers == ["-1"] and bool(powers))
            summands.append(sign + (notation.beside or " ").join(numbers * (not sign) + powers))
        return _signed_sum(summands)

    def cost(self, name: str) -> str:
        kind, dot, own = name.partition(".")
        if kind not in KINDS:
            return self._name(name)
        return self.notation.keyword(kind) + (dot and dot + self._name(own))

    def quantity(self, claim: Claim) -> str:
        quantity = Quantity.of(claim.asked)
        given = "*" * quantity.given_termination if quantity.exit is None else self._name(quantity.exit)
        mean = self.cost(quantity.name) + (given and f"({given})")
        return f"{self.notation.keyword('var')}({mean})" if quantity.is_variance else mean

    def claim(self, claim: Claim) -> str:
        notation, quantity = self.notation, self.quantity(claim)
        if claim.root is not None:
            polynomial, low, high = claim.root
            parts = (
                quantity,
                f"Q(x) = {notation.polynomial(polynomial, 'x')}",
                f"[{notation.rational(low)}{notation.comma}{notation.rational(high)}]",
            )
            return notation.sentence("{} is the only root of {} in {}", *map(notation.math, parts))
        number = notation.symbols("∞") if claim.number is None else notation.rational(claim.number)
        return notation.math(self._related(quantity, _RELATIONS.get(claim.operator, claim.operator), number))

    def number(self, number: Number) -> str:
        if (
            self.prefers_decimals
            and isinstance(number, Fraction)
            and "/" not in (text := decimal_text(number))
        ):
            return self.notation.decimal(text)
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
        if is_rational(number) and len(Notation().number(number)) > _LONGEST_EXACT:
            near = self.approximator.decimal(number, apart_from)
            return self.rounded(number, apart_from) if any(_coefficients(number - near)) else exact
        return exact if is_rational(number) else f"{exact} {self.rounded(number, apart_from)}"

    def entry(self, entry: Named, exactly: bool) -> str:
        """What follows the entry's name."""
        number = value(entry)
        if not exactly:
            return self.result(number)
        return f"= {self.number(number)}" + ("" if is_rational(number) else f" {self.rounded(number)}")

    def derived(self, relation: str, bound: Named) -> str:
        worked = self._term(bound.body, _SUM)
        relation = "=" if relation == "≥" and is_literal(bound.body, 1) else relation
        result = f" = {self.number(value(bound))}" if isinstance(bound.body, Operation) else ""
        return self._related(self.label(bound.label), relation, worked + result)

    def calculation(self, condition: Condition) -> str:
        """As in `1/4·0.6·0.6 + 1/2 = 0.59 ≤ 3/5`."""
        left, relation, right = condition[:3]
        if relation == "=" and self.term(left) == self.term(right) and not isinstance(right, Named):
            return self.term(left)
        is_plain = relation == "=" and _is_worked_out(left)
        first = self.term(left) if is_plain else self._worked(left, right, relation)
        return self._related(first, relation, self._worked(right, left, relation))

    def condition(self, condition: Condition) -> str:
        """The calculation, with the names of its two sides."""
        left, label, text = condition.left, condition.label, self.calculation(condition)
        if label is None or (isinstance(left, Named) and left.label.head == label.head):
            label = _own_label(left)
        if label is not None:
            text = f"{self.label(label)} = {text}"
        if (own := _own_label(condition.right)) is not None and own.head != "μ":
            text += f" = {self.label(own)}"
        return text

    def term(self, term: Term) -> str:
        return self._term(term, _SUM)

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
            text = self.number(number) if isinstance(term, Named) else notation.number(number)
            is_atom = is_whole or _is_alpha(number) or re.fullmatch(r"[\d.]+", text)
            return text, _SUM if loose else _ATOM if is_atom else _PRODUCT
        operator, operands = term.operator, term.operands
        if operator == "^":
            assert isinstance(operands[1], int)
            return notation.raised(self._term(operands[0], _ATOM), operands[1]), _POWER
        if operator == "*":
            operands = tuple(part for part in operands if not _is_certain(part)) or (1,)
            if len(operands) > 1 and isinstance(operands[-1], Named) and operands[-1] is operands[-2]:
                operands = (*operands[:-2], power(operands[-1], 2))
            if len(operands) == 1:
                return self._bare(operands[0])
            if isinstance(operands[0], int | Fraction) and operands[0] < 0:
                rest = [-operands[0]] * (operands[0] != -1) + list(operands[1:])
                return "-" + notation.times.join(self._term(part, _PRODUCT) for part in rest), _SUM
            return notation.times.join(self._term(part, _PRODUCT) for part in operands), _PRODUCT
        if operator == "+":
            return _signed_sum([self._term(part, _SUM) for part in operands]), _SUM
        if operator == "-":
            return " - ".join(self._term(part, _PRODUCT) for part in operands), _SUM
        distinct = list({self._term(part, _SUM): part for part in operands}.items())
        if len(distinct) == 1:
            return self._bare(distinct[0][1])
        return f"{notation.keyword(operator)}({notation.comma.join(text for text, _ in distinct)})", _ATOM


def _signed_sum(summands: list[str]) -> str:
    return summands[0] + "".join(f" - {t[1:]}" if t.startswith("-") else f" + {t}" for t in summands[1:])


def _operands(term: Term, operator: str) -> tuple[Term, ...]:
    return term.operands if isinstance(term, Operation) and term.operator == operator else (term,)


def _is_certain(term: Term) -> bool:
    """Whether it is a probability of 1, which is not worth writing as a factor."""
    return isinstance(term, Named) and term.label.head in _BOUNDS and not any(_coefficients(value(term) - 1))


def _coefficients(number: Number) -> list[int]:
    return number.coefficients if isinstance(number, Algebraic) else [Fraction(number).numerator]


def _is_alpha(number: Number) -> bool:
    coefficients = _coefficients(number)
    return number.denominator == 1 and coefficients[:2] == [0, 1] and not any(coefficients[2:])


def _own_label(term: Term) -> Label | None:
    return term.label if isinstance(term, Named) and not term.inline else None


def _is_worked_out(term: Term) -> bool:
    return isinstance(term, Operation) or (isinstance(term, Named) and term.inline)
