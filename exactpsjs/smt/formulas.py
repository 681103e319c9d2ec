"""Sentences of the existential theory of the reals, in SMT-LIB 2.6. docs/formulas.md proves them right."""

import json
import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

from ..clock import checkpoint
from ..model.queries import Quantity, Query
from ..rationals import integer_text
from ..system.equations import ONE, Equations
from ..system.targets import start_unknowns, unknowns_behind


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
    def __init__(self, equations: Equations, quantity: Quantity) -> None:
        self.equations, self.graph, self.quantity = equations, equations.graph, quantity
        self.lines: list[str] = []
        self.roots = start_unknowns(equations, quantity)
        self.blocks = equations.blocks(unknowns_behind(equations, quantity))
        self.unknowns = sorted(k for block in self.blocks for k in block)

    def declare(self, names: Iterable[str]) -> None:
        self.lines += [f"(declare-const {name} Real)" for name in names]

    def require(self, conditions: Iterable[str]) -> None:
        self.lines += [f"(assert {condition})" for condition in conditions]

    def slope(self, k: int, letter: str, varied: set[int]) -> str:
        """Row k of J(x) times the vector called `letter`, times the row's denominator."""
        return total(
            product(weight, f"{letter}{one}", unknown_name(other))
            for weight, i, j in self.equations.terms[k]
            for one, other in ((i, j), (j, i))
            if one in varied
        )

    def pin_least_solution(self) -> None:
        equations, graph = self.equations, self.graph
        meanings = {
            k: f"{graph.name(symbol)} ends in {graph.name(e)}"
            for symbol, by_exit in equations.unknowns.items()
            for e, k in by_exit.items()
        }
        for k in self.unknowns:
            self.lines.append(f"(declare-const x{k} Real) {comment(meanings.get(k, 'a helper'))}")
        self.lines.append("; x = f(x), and x is positive")
        for k in self.unknowns:
            checkpoint()
            image = total(product(w, unknown_name(i), unknown_name(j)) for w, i, j in equations.terms[k])
            self.require([f"(and (= {product(equations.denominators[k], f'x{k}')} {image}) (< 0 x{k}))"])
        for block in filter(equations.is_nonlinear, self.blocks):
            self.lines.append("; x is least on this block: J(x) v <= v for a positive v")
            self.declare(f"v{k}" for k in block)
            self.require([f"(= v{block[0]} 1)"])
            own = set(block)
            for k in block:
                scaled = product(equations.denominators[k], f"v{k}")
                self.require([f"(and (<= {self.slope(k, 'v', own)} {scaled}) (< 0 v{k}))"])

    def mean_conditions(self, letter: str, relation: str, cost: int) -> list[str]:
        """`v relation cost + M(x) v` for a vector v >= 0, with one more constant for each inner node."""
        graph = self.graph
        nodes = [node for node in graph.reached if graph.is_symbol(node) or graph.is_inner(node)]
        name = dict.fromkeys(graph.reached, "0") | {node: f"{letter}{node}" for node in nodes}
        self.declare(name[node] for node in nodes)
        conditions = []
        for node in nodes:
            if graph.is_symbol(node):
                scale = graph.denominators[node]
                mean = total(
                    [numeral(cost * scale), *(product(w, name[r]) for r, w in graph.rules[node].items())]
                )
                conditions += [f"(<= 0 {name[node]})", f"({relation} {product(scale, name[node])} {mean})"]
            else:
                joins = zip(self.equations.forms.get(node, ()), graph.joins.get(node, ()))
                parts = [name[child] for child in graph.children[node]]
                parts += [product(unknown_name(chance), name[join]) for chance, join in joins]
                conditions.append(f"(= {name[node]} {total(parts)})")
        return conditions

    def jacobian_conditions(self, letter: str, relation: str, cost: int) -> list[str]:
        """`v relation cost * c(x) + J(x) v` for a vector v >= 0."""
        self.declare(f"{letter}{k}" for k in self.unknowns)
        conditions, own = [], set(self.unknowns)
        for k in self.unknowns:
            scale = self.equations.denominators[k]
            spent = product(cost * scale * (k < self.equations.first_helper), f"x{k}")
            mean = total([spent, self.slope(k, letter, own)])
            conditions += [f"(<= 0 {letter}{k})", f"({relation} {product(scale, f'{letter}{k}')} {mean})"]
        return conditions

    def finite(self) -> list[str]:
        """Conditions that hold just when the quantity is finite and `value` is equal to it."""
        self.declare(["value"])
        chance = total(map(unknown_name, self.roots))
        if self.quantity.is_probability:
            return [f"(= value {chance})"]
        if self.quantity.is_conditional:
            ratio = f"(= {product('value', chance)} {total(f'z{k}' for k in self.roots)})"
            return [*self.jacobian_conditions("z", "=", 1), ratio]
        return [*self.mean_conditions("r", "=", 1), f"(= value r{self.graph.start})"]

    def infinite(self) -> list[str]:
        if self.quantity.is_conditional:
            conditions, indices = self.jacobian_conditions("y", "<=", 0), self.unknowns
        else:
            conditions, indices = (
                self.mean_conditions("y", "<=", 0),
                self.graph.symbols_among(self.graph.reached),
            )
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
    script = _Script(equations, quantity)
    script.pin_least_solution()
    return script.text(f"In every model, x is the part of the least solution that {quantity} depends on.")


def quantity_formula(equations: Equations, quantity: Quantity) -> str:
    script = _Script(equations, quantity)
    script.pin_least_solution()
    script.lines.append(comment(f"value is {quantity}"))
    script.require(script.finite())
    return script.text(
        f"In every model, the constant `value` is {quantity}. There is none if that is infinite."
    )


def query_formula(equations: Equations, query: Query) -> str:
    script = _Script(equations, query.quantity)
    script.pin_least_solution()
    script.lines.append(comment(str(query)))
    cases = []
    if isinstance(query.number, Fraction):
        relation = "distinct" if query.comparison == "!=" else query.comparison
        cases.append([*script.finite(), f"({relation} value {numeral(query.number)})"])
    elif query.holds_for(Fraction(0)):
        cases.append(script.finite())
    if query.holds_for(math.inf) and not query.quantity.is_probability:
        cases.append(script.infinite())
    script.require_one_of(cases)
    return script.text(f"Satisfiable exactly when {query}.")
