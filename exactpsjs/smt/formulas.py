"""Sentences of the existential theory of the reals, in SMT-LIB 2.6. docs/convert.md proves them right."""

import json
import math
from collections.abc import Callable, Container, Iterable, Sequence
from fractions import Fraction
from functools import cache, cached_property, partial

from ..checker.equations import ONE, Equations
from ..checker.prices import GAIN, LOSS, SWING, Amount, Cost
from ..checker.ranges import Form, moment_forms
from ..clock import checkpoint
from ..errors import InputError
from ..model.graphs import node_name, start_exits, start_unknowns, unknowns_behind
from ..model.quantities import Quantity
from ..model.queries import Query
from ..rationals import integer_text
from .feedback import Feedback


def numeral(number: int | Fraction) -> str:
    if number < 0:
        return f"(- {numeral(-number)})"
    top = integer_text(number.numerator)
    return top if number.denominator == 1 else f"(/ {top} {integer_text(number.denominator)})"


def applied(operator: str, operands: Iterable[str], neutral: str) -> str:
    """Strict parsers refuse `+`, `*`, `and` and `or` with fewer than two operands."""
    listed = [operand for operand in operands if operand != neutral]
    return f"({operator} {' '.join(listed)})" if len(listed) > 1 else listed[0] if listed else neutral


def total(terms: Iterable[str]) -> str:
    return applied("+", terms, "0")


def product(*factors: str | int | Fraction) -> str:
    texts = [factor if isinstance(factor, str) else numeral(factor) for factor in factors]
    return "0" if "0" in texts else applied("*", texts, "1")


def comment(text: str) -> str:
    """One line of printable ASCII, so that no name in it can end the comment."""
    return "; " + "".join(c if " " <= c <= "~" else json.dumps(c)[1:-1].replace("\x7f", "?") for c in text)


def unknown_name(unknown: int) -> str:
    return "1" if unknown == ONE else f"x{unknown}"


def _letter(cost: str, order: int) -> str:
    """For the vector of a moment. Only a result has several costs."""
    return "yzs"[order] + {GAIN: "gain", LOSS: "loss", SWING: "both"}.get(cost, "")


class _Script:
    """Declares as few constants as it can, and defines the rest: each constant costs a solver dearly."""

    def __init__(self, equations: Equations, quantity: Quantity) -> None:
        self.equations, self.graph, self.quantity = equations, equations.graph, quantity
        self.lines: list[str] = []
        self.roots = start_unknowns(equations, quantity)
        self.chance = total(map(unknown_name, self.roots))
        self.blocks = [
            Feedback.of(equations, b) for b in equations.behind(unknowns_behind(equations, quantity))
        ]
        self.cost = cache(partial(Cost, self.graph, lambda: equations))
        self.behind = {k for block in equations.behind(self.roots) for k in block}
        self.pin_least_solution()

    def declare(self, name: str, remark: str = "") -> None:
        self.lines.append(f"(declare-const {name} Real){remark}")

    def define(self, name: str, term: str, remark: str = "") -> None:
        self.lines.append(f"(define-fun {name} () Real {term}{'.0' * term.isdigit()}){remark}")

    def require(self, conditions: Iterable[str]) -> None:
        self.lines += [f"(assert {condition})" for condition in conditions]

    def image(self, k: int) -> str:
        return total(product(w, unknown_name(i), unknown_name(j)) for w, i, j in self.equations.terms[k])

    def slope(self, letter: str, varied: Container[int], k: int) -> str:
        """Row k of `J(x) v` for the vector called `letter`, times the row's denominator."""
        return total(
            product(weight, f"{letter}{one}", unknown_name(other))
            for weight, i, j in self.equations.terms[k]
            for one, other in ((i, j), (j, i))
            if one in varied
        )

    def rows(
        self, letter: str, block: Feedback, sign: str, relation: str, right: Callable[[int], str]
    ) -> list[str]:
        """Introduces a vector on a block. The conditions say `0 sign vector`, and `vector relation right`."""
        checkpoint()
        scales, remarks = self.equations.denominators, self.remarks if letter == "x" else {}
        for k in block.cut:
            self.declare(f"{letter}{k}", remarks.get(k, ""))
        for k in block.rest:
            self.define(
                f"{letter}{k}", product(numeral(Fraction(1, scales[k])), right(k)), remarks.get(k, "")
            )
        signs = [f"({sign} 0 {letter}{k})" for k in block.cut]
        return signs + [f"({relation} {product(scales[k], f'{letter}{k}')} {right(k)})" for k in block.cut]

    @cached_property
    def remarks(self) -> dict[int, str]:
        name, stuck = partial(node_name, self.graph), self.graph.stuck
        return {
            k: " " + comment(f"{name(symbol)} ends {'in any other way' if e == stuck else f'in {name(e)}'}")
            if len(by_exit) > 1
            else " " + comment(f"{name(symbol)} ends")
            for symbol, by_exit in self.equations.unknowns.items()
            for e, k in by_exit.items()
        }

    def pin_least_solution(self) -> None:
        self.lines.append("; x = f(x), and x is positive")
        for block in self.blocks:
            self.require(self.rows("x", block, "<", "=", self.image))
            if self.equations.is_nonlinear(block.unknowns):
                self.lines.append("; x is least on this block: J(x) v <= v for a positive v")
                self.require(self.rows("v", block, "<", ">=", partial(self.slope, "v", set(block.unknowns))))
                self.require([f"(= v{block.cut[0]} 1)"])

    def mean_conditions(
        self, letter: str, relation: str, cost: str, is_paid: bool
    ) -> tuple[list[str], dict[int, str]]:
        """`v relation c + M(x) v`, perhaps without c, for v >= 0 on what pays; and the names of v."""
        graph, prices = self.graph, self.cost(cost)
        name = dict.fromkeys(graph.reached, "0") | {node: f"{letter}{node}" for node in prices.paying}
        conditions = []
        for node in sorted(prices.paying):
            if node < graph.symbols:
                self.declare(name[node])
                rights = (product(weight, name[right]) for right, weight in graph.rules[node].items())
                mean = total([numeral(prices.mean(node) * is_paid), *rights])
                own = product(graph.denominators[node], name[node])
                conditions += [f"(<= 0 {name[node]})", f"({relation} {own} {mean})"]
            else:
                joins = zip(self.equations.forms.get(node, ()), graph.joins.get(node, ()))
                parts = [name[child] for child in graph.children[node]]
                self.define(name[node], total(parts + [product(unknown_name(k), name[j]) for k, j in joins]))
        return conditions, name

    def paying_blocks(self, cost: str) -> list[Feedback]:
        paying = self.behind.intersection(self.cost(cost).paying_unknowns)
        return [block for block in self.blocks if block.unknowns[0] in paying]

    def moment_conditions(self, relation: str, cost: str, order: int, letter: str = "") -> list[str]:
        """`z relation b + J(x) z`, for a vector z >= 0 on what pays. Order 0 has b = 0."""
        prices, letter = self.cost(cost), letter or _letter(cost, order)

        def right(k: int) -> str:
            source = (
                product(amount, *(unknown_name(i) if i >= 0 else f"{_letter(cost, 1)}{~i}" for i in pair))
                for amount, *pair in prices.source(k, order)
                if order
            )
            return total([*source, self.slope(letter, prices.paying_unknowns, k)])

        return [
            row
            for block in self.paying_blocks(cost)
            for row in self.rows(letter, block, "<=", relation, right)
        ]

    def form(self, form: Form) -> str:
        return total(
            product(coefficient, f"{_letter(cost, order)}{k}" if order else unknown_name(k))
            for coefficient, cost, order, k in form
            if not order or k in self.cost(cost).paying_unknowns
        )

    def finite(self, relation: str) -> tuple[list[str], str, str]:
        """Conditions, a numerator and a positive denominator. Their ratio has `relation` to the quantity."""
        quantity, graph = self.quantity, self.graph
        if quantity.is_probability:
            return [], self.chance, "1"
        if not quantity.is_conditional and not quantity.is_variance:
            conditions, name = self.mean_conditions("r", relation, quantity.costs[0], is_paid=True)
            return conditions, name[graph.start], "1"
        offsets: dict[int, Amount] = {
            e: graph.results.get(str(graph.trees[e]), 0) for e in start_exits(graph, quantity)
        }
        signs = {cost: -1 if cost == LOSS else 1 for cost in quantity.costs if self.paying_blocks(cost)}
        first, second = moment_forms(self.equations, offsets, signs)
        used = first + second if quantity.is_variance else first
        # A second moment needs the first.
        moments = dict.fromkeys((cost, n) for _, cost, order, _ in used for n in range(1, order + 1))
        conditions = [row for cost, order in moments for row in self.moment_conditions(relation, cost, order)]
        mean = self.form(first)
        if not quantity.is_variance:
            return conditions, mean, self.chance
        conditions += [f"(= {self.chance} 1)"] * (not quantity.is_conditional)
        spread = f"(- {product(self.form(second), self.chance)} {product(mean, mean)})"
        return conditions, spread, product(self.chance, self.chance) if self.roots else "1"

    def infinite(self) -> list[str]:
        cost, *losses = self.quantity.costs
        if self.quantity.is_conditional:
            conditions = self.moment_conditions("<=", cost, 0)
            entries = [f"{_letter(cost, 0)}{k}" for block in self.paying_blocks(cost) for k in block.cut]
            # What is subtracted must be finite.
            conditions += [row for loss in losses for row in self.moment_conditions(">=", loss, 1, "w")]
        else:
            conditions, name = self.mean_conditions("y", "<=", cost, is_paid=False)
            entries = [name[symbol] for symbol in self.graph.symbols_in(self.graph.reached)]
        return [*conditions, f"(= 1 {total(entries)})"]

    def require_one_of(self, cases: Sequence[list[str]]) -> None:
        if len(cases) == 1:
            self.require(cases[0])
        else:
            self.require([applied("or", (applied("and", case, "true") for case in cases), "false")])

    def text(self, heading: str) -> str:
        head = [comment(heading), "(set-info :smt-lib-version 2.6)", "(set-logic QF_NRA)"]
        return "\n".join([*head, *self.lines, "(check-sat)"]) + "\n"


def least_solution_formula(equations: Equations, quantity: Quantity) -> str:
    heading = f"In every model, x is the part of the least solution that {quantity} depends on."
    return _Script(equations, quantity).text(heading)


def quantity_formula(equations: Equations, quantity: Quantity) -> str:
    script = _Script(equations, quantity)
    script.lines.append(comment(f"value is {quantity}"))
    conditions, numerator, denominator = script.finite("=")
    script.declare("value")
    # From an equation, z3 would eliminate one of the x in favour of `value`, and then fare far worse.
    sides = f"{product('value', denominator)} {numerator}"
    script.require([*conditions, f"(<= {sides})", f"(>= {sides})"])
    return script.text(
        f"In every model, the constant `value` is {quantity}. There is none if that is infinite."
    )


def query_formula(equations: Equations, query: Query) -> str:
    if not query.quantity.kind.is_algebraic and isinstance(query.number, Fraction):
        raise InputError(
            "expected time is not algebraic, so only its comparison with inf has a formula; "
            "`decide` compares it with any number"
        )
    script = _Script(equations, query.quantity)
    script.lines.append(comment(str(query)))
    cases = []
    # A bound is easier to solve for than the value, and lower bounds cover an infinite value too.
    relation = {"<": ">=", ">": "<="}.get(query.comparison[0], "=")
    if query.quantity.is_variance or query.quantity.kind.is_returned:
        relation = "="  # These are differences.
    if isinstance(query.number, Fraction):
        conditions, numerator, denominator = script.finite(relation)
        comparison = "distinct" if query.comparison == "!=" else query.comparison
        cases.append(
            [*conditions, f"({comparison} {numerator} {product(numeral(query.number), denominator)})"]
        )
    elif query.holds_for(Fraction(0)):
        cases.append(script.finite("=" if relation == "=" else ">=")[0])
    covered = relation == "<=" and isinstance(query.number, Fraction)
    if query.holds_for(math.inf) and not query.quantity.is_probability and not covered:
        cases.append(script.infinite())
    script.require_one_of(cases)
    return script.text(f"Satisfiable exactly when {query}.")
