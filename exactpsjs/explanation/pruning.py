"""The least of a proof that its claims need. A part goes only if the checker accepts what is left."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from ..checker.guards import Rejected
from ..checker.model import read_model
from ..checker.numerals import read_natural
from ..checker.times import products
from ..checker.verify import conclude
from ..clock import checkpoint, progress
from ..model.graphs import View
from ..prover.certificate import Certificate
from ..rules.ledger import Ledger
from ..rules.table import Step, rule_named
from .replay import ONLY, apply, with_steps
from .rounding import rounded_steps

# The bytes of steps that may be checked in all tries together, and what else counts as so many bytes.
_BUDGET, _BYTES_A_RULE, _PRODUCTS_A_BYTE, _TRIES_A_ROUNDING = 2_000_000, 30, 10, 10
_MOST_DIGITS = 6
_LISTS_OF_UNKNOWNS = ("sums",)


def pruned(certificate: Certificate, in_detail: bool) -> Certificate:
    """Without needless steps. `in_detail`, also without needless entries, and with fewer digits."""
    progress("shortening the proof")
    pruner = _Pruner(certificate)
    pruner.prune(by_block=in_detail, by_entry=False)
    if in_detail:
        pruner.round()
        pruner.prune(by_block=True, by_entry=True)
    return with_steps(certificate, pruner.steps)


def _size(steps: list[Step]) -> int:
    return len(json.dumps(steps))


def _without(step: Step, names: set[str], members: Iterable[str]) -> Step:
    def kept(part: Any) -> Any:
        left = [name for name in part if name not in names]
        return left if isinstance(part, list) else {name: part[name] for name in left}

    return step | {key: kept(step[key]) for key in members}


class _Pruner:
    def __init__(self, certificate: Certificate) -> None:
        self.certificate, self.steps = certificate, list[Step](certificate["proof"]["steps"])
        view, model = certificate["proof"]["view"], read_model(certificate["model"])
        self.ledger = Ledger(model, View(tuple(view["exits"]), view["finite_space"]), view["merge"])
        self.beginning = self.ledger.mark()
        self.budget, self.overhead = _BUDGET, _BYTES_A_RULE * sum(map(len, model.rows.values()))

    def _price(self, steps: list[Step]) -> int:
        rounds = [
            (read_natural(step["rounds"]), read_natural(step["scale"])) for step in steps if "rounds" in step
        ]
        for_time = sum(products(self.ledger.equations, *each) for each in rounds) // _PRODUCTS_A_BYTE
        return _size(steps) + self.overhead * len(steps) + for_time

    def adopt(self, steps: list[Step]) -> bool:
        """Takes these steps if they prove the claims."""
        if self.budget < 0:
            return False
        checkpoint()
        self.budget -= self._price(steps)
        self.ledger.rewind(self.beginning)
        try:
            for step in steps:
                apply(self.ledger.facts, step)
            conclude(self.ledger.facts, self.certificate["claims"])
        except Rejected:
            return False
        self.steps = steps
        return True

    def prune(self, by_block: bool, by_entry: bool) -> None:
        """From the last step back, since what a step needs depends on what is left of those after it."""
        for position in reversed(range(len(self.steps))):
            before, after = self.steps[:position], self.steps[position + 1 :]
            if self.budget < 0 or self.adopt(before + after) or not by_block:
                continue
            if self.steps[position]["rule"] == "complement" and ONLY not in self.steps[position]:
                symbols = dict.fromkeys(map(str, self.ledger.equations.unknowns), "")
                self.steps[position] = self.steps[position] | {ONLY: symbols}
            for names, members in self._parts(self.steps[position], by_entry):
                if self.budget < 0:
                    return
                if (smaller := _without(self.steps[position], names, members)) != self.steps[position]:
                    self.adopt([*before, smaller, *after])

    def _parts(self, step: Step, by_entry: bool) -> Iterator[tuple[set[str], list[str]]]:
        """Sets of entries, with the vectors to drop them from. Each comes before those that it uses."""
        vectors: dict[str, Any] = {
            key: part for key, part in step.items() if isinstance(part, dict) or key in _LISTS_OF_UNKNOWNS
        }
        given = set[str]().union(*vectors.values())
        if any(":" in name for name in given):
            names = self.ledger.equations.names
            groups = [[names[k] for k in block] for block in self.ledger.equations.behind(range(len(names)))]
        else:
            groups = [list(map(str, nodes)) for nodes in self.ledger.graph.components]
        for group in reversed(groups):
            yield set(group), list(vectors)
        if by_entry:
            yield from (({name}, [key]) for key, vector in vectors.items() for name in reversed(vector))

    def round(self) -> None:
        original = with_steps(self.certificate, self.steps)
        for digits in range(_MOST_DIGITS, 0, -1):
            if (price := _TRIES_A_ROUNDING * self._price(self.steps)) > self.budget:
                break
            self.budget -= price
            steps = rounded_steps(original, digits)
            if _size(steps) < _size(self.steps) and not self.adopt(steps):
                break
        # A step with no vector, such as the interval of a number field, has its own ways.
        for position, step in enumerate(self.steps):
            if not any(isinstance(part, dict) for part in step.values()):
                before, after = self.steps[:position], self.steps[position + 1 :]
                shorter = (
                    each for each in rule_named(step["rule"]).shorter(step) if _size([each]) < _size([step])
                )
                any(self.adopt([*before, each, *after]) for each in shorter)
