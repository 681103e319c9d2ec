"""The part that a referee reads: the certificate's own model, with nothing merged, and its claims."""

import json
import re
from fractions import Fraction
from typing import Any, NamedTuple

from ...checker.claims import read_claim
from ...checker.numerals import read_natural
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


class Names:
    """Each name has a number, and an identifier that begins with it."""

    def __init__(self, model: dict[str, Any]) -> None:
        processes = [left for left, _, _ in model["rows"] if isinstance(left, str)]
        self.numbers = {name: n for n, name in enumerate([*processes, *model["states"]], 1)}

    def tree(self, tree: Any) -> str:
        if isinstance(tree, str):
            return "_".join([f"n{self.numbers[tree]}", *re.findall("[A-Za-z0-9]+", tree[:30])])
        return f"Tuple {listing(map(self.tree, tree))}"


class Claim(NamedTuple):
    """The arguments of `claim` in Semantics.v."""

    quantity: str
    comparator: str
    threshold: str


def state_claim(text: str, names: Names) -> Claim:
    (name, state, is_variance), operator, number, root = read_claim(text)
    if is_variance or name not in ("term", "work", "time"):
        raise not_covered(f"the quantity {'var' if is_variance else name}")
    if root is not None:
        raise not_covered("a claim with root(...)")
    if name == "time" and number is not None:
        raise not_covered("a bound on time")
    ending = "Anyhow"
    if state is not None and state != "*":
        state = json.loads(state) if state.startswith('"') else state
        ending = f"(Exit {names.tree(state)})"
    if name == "term":
        quantity = f"Term {ending}"
    else:
        quantity = f"Mean {name.title()}" if state is None else f"Given {name.title()} {ending}"
    threshold = "Inf" if number is None else f"(Number ({decimal(number)}))"
    return Claim(f"({quantity})", _COMPARATORS[operator], threshold)


def write(model: dict[str, Any], claims: list[Claim], names: Names) -> str:
    def row(left: Any, denominator: str, rules: list[Any]) -> str:
        whole = read_natural(denominator)
        outcomes = (
            f"({decimal(Fraction(read_natural(w), whole))}, {names.tree(right)})" for w, right in rules
        )
        return f"({names.tree(left)}, {listing(outcomes)})"

    rows = listing((row(*parts) for parts in model["rows"]), LINES)
    return "\n".join(
        [
            "(** * The model, and the claims *)",
            *(
                f"Definition {names.tree(name)} := Name {n}. {comment(name)}"
                for name, n in names.numbers.items()
            ),
            f"\nDefinition the_model := {{| start := {names.tree(model['start'])}; rows :=\n {rows} |}}.\n",
            *(
                f"Definition claim_{n} := claim the_model {' '.join(claim)}."
                for n, claim in enumerate(claims, 1)
            ),
        ]
    )
