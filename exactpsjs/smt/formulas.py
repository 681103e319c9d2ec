"""Sentences of the existential theory of the reals, in SMT-LIB 2.6. docs/formulas.md proves them right."""

import json
import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property, partial

from ..checker.equations import ONE, Equations
from ..clock import checkpoint
from ..model.graphs import node_name, start_unknowns, unknowns_behind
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


def product(*factors: str | int) -> str:
    texts = [factor if isinstance(factor, str) else numeral(factor) for factor in factors]
    return "0" if "0" in texts else applied("*", texts, "1")


def comment(text: str) -> str:
    """One line of printable ASCII, so that no name in it can end the comment."""
    return "; " + "".join(c if " " <= c <= "~" else json.dumps(c)[1:-1].replace("\x7f", "?") for c in text)


def unknown_name(unknown: int) -> str:
    return "1" if unknown == ONE else f"x{unknown}"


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
        self.unknowns = {k for block in self.blocks for k in block.unknowns}
        self.pin_least_solution()

    def declare(self, name: str, remark: str = "") -> None:
        self.lines.append(f"(declare-const {name} Real){remark}")

    def define(self, name: str, term: str, remark: str = "") -> None:
        self.lines.append(f"(define-fun {name} () Real {term}{'.0' * term.isdigit()}){remark}")

    def require(self, conditions: Iterable[str]) -> None:
        self.lines += [f"(assert {condition})" for condition in conditions]

    def image(self, k: int) -> str:
        return total(product(w, unknown_name(i), unknown_name(j)) for w, i, j in self.equations.terms[k])

    def slope(self, letter: str, varied: set[int], cost: int, k: int) -> str:
        """Row k of `cost * c(x) + J(x) v` for the vector called `letter`, times the row's denominator."""
        spent = cost * self.equations.denominators[k] * (k < self.equations.helpers)
        terms = (
            product(weight, f"{letter}{one}", unknown_name(other))
            for weight, i, j in self.equations.terms[k]
            for one, other in ((i, j), (j, i))
            if one in varied
        )
        return total([product(spent, f"x{k}"), *terms])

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
                self.require(
                    self.rows("v", block, "<", ">=", partial(self.slope, "v", set(block.unknowns), 0))
                )
                self.require([f"(= v{block.cut[0]} 1)"])

    def mean_conditions(self, letter: str, relation: str, cost: int) -> list[str]:
        """`v relation cost + M(x) v`, for a vector v >= 0."""
        graph = self.graph
        symbols, inner = (
            graph.symbols_in(graph.reached),
            [n for n in graph.reached if n > graph.stuck],
        )
        name = dict.fromkeys(graph.reached, "0") | {node: f"{letter}{node}" for node in (*symbols, *inner)}
        conditions = []
        for symbol in symbols:
            self.declare(name[symbol])
            scale, rules = graph.denominators[symbol], graph.rules[symbol].items()
            mean = total([numeral(cost * scale), *(product(w, name[right]) for right, w in rules)])
            conditions += [f"(<= 0 {name[symbol]})", f"({relation} {product(scale, name[symbol])} {mean})"]
        for node in inner:
            joins = zip(self.equations.forms.get(node, ()), graph.joins.get(node, ()))
            parts = [name[child] for child in graph.children[node]]
            parts += [product(unknown_name(chance), name[join]) for chance, join in joins]
            self.define(name[node], total(parts))
        return conditions

    def jacobian_conditions(self, letter: str, relation: str, cost: int) -> list[str]:
        """`v relation cost * c(x) + J(x) v`, for a vector v >= 0."""
        right = partial(self.slope, letter, self.unknowns, cost)
        return [row for block in self.blocks for row in self.rows(letter, block, "<=", relation, right)]

    def finite(self, relation: str) -> tuple[list[str], str, str]:
        """Conditions, a numerator and a positive denominator. Their ratio has `relation` to the quantity."""
        if self.quantity.is_probability:
            return [], self.chance, "1"
        if self.quantity.is_conditional:
            return self.jacobian_conditions("z", relation, 1), total(f"z{k}" for k in self.roots), self.chance
        return self.mean_conditions("r", relation, 1), f"r{self.graph.start}", "1"

    def infinite(self) -> list[str]:
        if self.quantity.is_conditional:
            conditions, indices = (
                self.jacobian_conditions("y", "<=", 0),
                [k for b in self.blocks for k in b.cut],
            )
        else:
            conditions = self.mean_conditions("y", "<=", 0)
            indices = self.graph.symbols_in(self.graph.reached)
        return [*conditions, f"(= 1 {total(f'y{index}' for index in indices)})"]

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
    script = _Script(equations, query.quantity)
    script.lines.append(comment(str(query)))
    cases = []
    # A bound is easier to solve for than the value, and lower bounds cover an infinite value too.
    relation = {"<": ">=", ">": "<="}.get(query.comparison[0], "=")
    if isinstance(query.number, Fraction):
        conditions, numerator, denominator = script.finite(relation)
        comparison = "distinct" if query.comparison == "!=" else query.comparison
        cases.append(
            [*conditions, f"({comparison} {numerator} {product(numeral(query.number), denominator)})"]
        )
    elif query.holds_for(Fraction(0)):
        cases.append(script.finite(">=")[0])
    covered = relation == "<=" and isinstance(query.number, Fraction)
    if query.holds_for(math.inf) and not query.quantity.is_probability and not covered:
        cases.append(script.infinite())
    script.require_one_of(cases)
    return script.text(f"Satisfiable exactly when {query}.")
