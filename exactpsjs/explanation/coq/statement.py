"""The part that a referee reads: the certificate's own model, with nothing merged, and its claims."""

import json
import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from ...checker.claims import read_claim
from ...checker.model import FREE, Price, read_price
from ...checker.numerals import read_natural
from ...checker.prices import WORK
from ...errors import InputError, shorten
from .syntax import LINES, comment, decimal, listing

_COMPARATORS = {
    "<": "Below",
    "<=": "AtMost",
    "=": "Equal",
    "==": "Equal",
    "!=": "Unequal",
    ">=": "AtLeast",
    ">": "Above",
}


def not_covered(what: str) -> InputError:
    return InputError(f"{shorten(what)} is not covered by the proofs in Coq")


def price_of(rule: list[Any]) -> Price:
    return read_price(rule[2]) if len(rule) == 3 else ()


def _identifier(prefix: str, name: str) -> str:
    return "_".join([prefix, *re.findall("[A-Za-z0-9]+", name[:30])])


class Names:
    """Each name and each cost has a number, and an identifier that begins with it. So has each price."""

    def __init__(self, model: dict[str, Any]) -> None:
        processes = [left for left, _, _ in model["rows"] if isinstance(left, str)]
        self.numbers = {name: n for n, name in enumerate([*processes, *model["states"]], 1)}
        prices = dict.fromkeys(price_of(rule) for _, _, rules in model["rows"] for rule in rules)
        self.prices = {price: f"price_{n}" for n, price in enumerate(prices, 1)}
        self.costs: dict[str, int] = {}

    def tree(self, tree: Any) -> str:
        if isinstance(tree, str):
            return _identifier(f"n{self.numbers[tree]}", tree)
        return f"Tuple {listing(map(self.tree, tree))}"

    def cost(self, name: str) -> str:
        if name == WORK:
            return "Work"
        return _identifier(f"c{self.costs.setdefault(name, len(self.costs) + 1)}", name)

    def definitions(self) -> Iterator[str]:
        prices = [
            (
                identifier,
                [(self.cost(name), amount) for name, amount in ({WORK: Fraction(1)} | dict(price)).items()],
            )
            for price, identifier in self.prices.items()
        ]
        for name, n in self.numbers.items():
            yield f"Definition {self.tree(name)} := Name {n}. {comment(name)}"
        for name, n in self.costs.items():
            yield f"Notation {self.cost(name)} := (Cost {n}). {comment(name)}"
        for identifier, amounts in prices:
            cases = "".join(f"{cost} => {decimal(amount)} | " for cost, amount in amounts)
            yield f"Definition {identifier} : price := fun c => match c with {cases}_ => 0 # 1 end."


class Claim(NamedTuple):
    """The arguments of `claim` or `root_claim` in Semantics.v, and the cost behind them, if any."""

    arguments: str
    is_root: bool
    cost: str | None
    is_conditional: bool


def state_claim(text: str, names: Names) -> Claim:
    (name, state, is_variance), operator, number, root = read_claim(text)
    if is_variance or name in ("result", "finite_space"):
        raise not_covered(f"the quantity {'var' if is_variance else name}")
    if name == "time" and (number is not None or root is not None):
        raise not_covered("a bound on time")
    if name == "time" and FREE in names.prices:
        raise not_covered("time in a model with free joins")
    if root is not None and root[1] < 0:
        raise not_covered("a root whose interval begins below 0")
    ending = "Anyhow"
    if state is not None and state != "*":
        state = json.loads(state) if state.startswith('"') else state
        ending = f"(Exit {names.tree(state)})"
    if name == "term":
        quantity = f"Term {ending}"
    else:
        measure = "Time" if name == "time" else f"(Total {names.cost(name)})"
        quantity = f"Mean {measure}" if state is None else f"Given {measure} {ending}"
    if root is None:
        value = f"{_COMPARATORS[operator]} {'Inf' if number is None else f'(Number ({decimal(number)}))'}"
    else:
        polynomial, low, high = root
        value = f"{listing(decimal(Fraction(c)) for c in polynomial)} ({decimal(low)}) ({decimal(high)})"
    cost = {"term": None, "time": WORK}.get(name, name)
    return Claim(f"({quantity}) {value}", root is not None, cost, state is not None)


def write(model: dict[str, Any], claims: list[Claim], names: Names) -> str:
    def row(left: Any, denominator: str, rules: list[Any]) -> str:
        whole = read_natural(denominator)
        outcomes = (
            f"({decimal(Fraction(read_natural(rule[0]), whole))}, "
            f"({names.tree(rule[1])}, {names.prices[price_of(rule)]}))"
            for rule in rules
        )
        return f"({names.tree(left)}, {listing(outcomes)})"

    def stated(claim: Claim) -> str:
        return f"{'root_claim' if claim.is_root else 'claim'} the_model {claim.arguments}"

    rows = listing((row(*parts) for parts in model["rows"]), LINES)
    return "\n".join(
        [
            "(** * The model, and the claims *)",
            *names.definitions(),
            f"\nDefinition the_model := {{| start := {names.tree(model['start'])}; rows :=\n {rows} |}}.\n",
            *(f"Definition claim_{n} := {stated(claim)}." for n, claim in enumerate(claims, 1)),
        ]
    )
