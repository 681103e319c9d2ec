"""Terms as SMT-LIB without a free constant, so that a solver only has to evaluate.

An algebraic number is the list of its coefficients in α, and a rational one a list of length 1. With α as a
constant of its own, z3 and cvc5 both fail on a field of degree 6 with large coefficients.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from itertools import zip_longest

from ..checker.algebraic import Algebraic
from ..rules.terms import Label, Named, Operation, Term
from ..smt.formulas import numeral, product, total

Coefficients = list[str]

PRELUDE = (
    "(define-fun larger ((a Real) (b Real)) Real (ite (< a b) b a))",
    "(define-fun smaller ((a Real) (b Real)) Real (ite (< a b) a b))",
)
_RELATIONS = {"≤": "<=", "≥": ">="}


class Encoder:
    """Appends to `lines` the definitions that its results use."""

    def __init__(self, lines: list[str], legend: Callable[[Label], str]) -> None:
        self.lines, self.legend = lines, legend
        self._defined: dict[str, Coefficients] = {}
        self._degree = 1
        self._high_powers: list[Coefficients] = []  # α^d, α^(d+1), …, in the powers below the degree d.

    def define(self, name: str, body: str, legend: str = "") -> str:
        self.lines.append(f"(define-fun {name} () Real {body}){legend}")
        return name

    def _shared(self, parts: Sequence[str]) -> Coefficients:
        """Names for what is about to be used more than once."""
        return [self.define(f"t{len(self.lines)}", part) if part.startswith("(") else part for part in parts]

    def open_field(self, polynomial: list[int], low: Named, high: Named) -> None:
        degree = self._degree = len(polynomial) - 1
        lowest = [self.define(f"alpha{degree}_{n}", numeral(-c)) for n, c in enumerate(polynomial[:-1])]
        self._high_powers = [lowest]
        for exponent in range(degree + 1, 2 * degree - 1):
            *kept, top = self._high_powers[-1]
            parts = (total([old, product(top, c)]) for old, c in zip(["0", *kept], lowest))
            self._high_powers.append([self.define(f"alpha{exponent}_{n}", p) for n, p in enumerate(parts)])
        ends = [[*self.term(end)] for end in (low, high)]
        for powers, name in zip(ends, ("low", "high")):
            for exponent in range(2, degree):
                powers.append(self.define(f"{name}{exponent}", product(powers[-1], powers[0])))
        parameters = " ".join(f"(c{n} Real)" for n in range(degree))
        for name, pick in (("at_least", "smaller"), ("at_most", "larger")):
            bounds = (f"({pick} (* c{n} {a}) (* c{n} {b}))" for n, a, b in zip(range(1, degree), *ends))
            self.lines.append(f"(define-fun {name} ({parameters}) Real {total(['c0', *bounds])})")

    def comparison(self, left: Term, relation: str, right: Term) -> str:
        first, second, operator = self.term(left), self.term(right), _RELATIONS.get(relation, relation)
        if len(first) == len(second) == 1:
            return f"({operator} {first[0]} {second[0]})"
        if relation == "=":
            return f"(and {' '.join(f'(= {a} {b})' for a, b in zip_longest(first, second, fillvalue='0'))})"
        return f"({operator} {self._bound(first, second, upper=relation in '<≤')} 0)"

    def _bound(self, first: Coefficients, second: Coefficients, upper: bool) -> str:
        """On `first - second`, for every α in the interval."""
        parts = _difference([first, second])
        return (
            f"({'at_most' if upper else 'at_least'} {' '.join(parts + ['0'] * (self._degree - len(parts)))})"
        )

    def term(self, term: Term) -> Coefficients:
        if isinstance(term, Named):
            if term.identifier not in self._defined:
                body, name = self.term(term.body), term.identifier
                self._defined[name] = [
                    self.define(name + f".{n}" * (len(body) > 1), part, "" if n else self.legend(term.label))
                    for n, part in enumerate(body)
                ]
            return self._defined[term.identifier]
        if isinstance(term, Algebraic):
            return [numeral(Fraction(c, term.denominator)) for c in term.coefficients] or ["0"]
        if not isinstance(term, Operation):
            return [numeral(term)]
        if term.operator == "^":
            base, exponent = term.operands
            assert isinstance(exponent, int)
            return self._product([self._shared(self.term(base))] * exponent)
        operands = [self.term(operand) for operand in term.operands]
        if term.operator == "+":
            return [total(parts) for parts in zip_longest(*operands, fillvalue="0")]
        if term.operator == "-":
            return _difference(operands)
        if term.operator == "*":
            return self._product(operands)
        if all(len(operand) == 1 for operand in operands):
            return [
                _paired("larger" if term.operator == "max" else "smaller", [part for (part,) in operands])
            ]
        return reduce(lambda first, second: self._extreme(first, second, term.operator == "max"), operands)

    def _product(self, factors: list[Coefficients]) -> Coefficients:
        scalar = product(*(factor[0] for factor in factors if len(factor) == 1))
        algebraic = [factor for factor in factors if len(factor) > 1]
        return reduce(self._times, algebraic, [scalar])

    def _times(self, first: Coefficients, second: Coefficients) -> Coefficients:
        first, second = self._shared(first), self._shared(second)
        sums = [
            total(product(a, second[k - n]) for n, a in enumerate(first) if 0 <= k - n < len(second))
            for k in range(len(first) + len(second) - 1)
        ]
        tops = list(zip(self._shared(sums[self._degree :]), self._high_powers))
        return [
            total([part, *(product(top, power[n]) for top, power in tops)])
            for n, part in enumerate(sums[: self._degree])
        ]

    def _extreme(self, first: Coefficients, second: Coefficients, largest: bool) -> Coefficients:
        first, second = self._shared(first), self._shared(second)
        least, most = self._shared([self._bound(first, second, upper) for upper in (False, True)])
        self.lines.append(f"(assert (or (>= {least} 0) (<= {most} 0)))")
        pairs = zip_longest(*((first, second) if largest else (second, first)), fillvalue="0")
        return [f"(ite (>= {least} 0) {a} {b})" for a, b in pairs]


def _difference(operands: list[Coefficients]) -> Coefficients:
    return [f"(- {' '.join(parts)})" for parts in zip_longest(*operands, fillvalue="0")]


def _paired(function: str, operands: list[str]) -> str:
    if len(operands) == 1:
        return operands[0]
    half = len(operands) // 2
    return f"({function} {_paired(function, operands[:half])} {_paired(function, operands[half:])})"
