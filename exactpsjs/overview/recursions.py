"""What the proofs so far have established about each recursion, which is a class of the model's graph."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction
from math import inf
from typing import cast

from ..clock import share_of_time
from ..errors import OutOfTimeError
from ..model.core import Symbol, renamed
from ..prover.readings import Enclosure
from ..prover.settling import is_critical
from ..rules.ledger import Ledger
from .growth import growth_rate, is_sharp

_SECONDS_FOR_RATES = 3


class Standing(Enum):
    ENDLESS = auto()  # It never terminates, although all below it can.
    SUPERCRITICAL = auto()  # It can go on for ever by itself.
    CRITICAL = auto()
    SUBCRITICAL = auto()


@dataclass
class Recursion:
    symbols: tuple[Symbol, ...]
    standing: Standing | None = None
    rate: Enclosure = Enclosure(Fraction(0), inf)  # noqa: RUF009


def learn(recursions: Sequence[Recursion], ledger: Ledger) -> None:
    """Adds what the ledger knows now, since it may drop that to prove the next quantity."""
    pairs = list(_with_classes(recursions, ledger))
    for recursion, number in pairs:
        recursion.standing = recursion.standing or _standing(ledger, number)
    with suppress(OutOfTimeError), share_of_time(1 / 10, _SECONDS_FOR_RATES):
        for recursion, number in pairs:
            if _is_worth_measuring(recursion, ledger, number):
                recursion.rate = recursion.rate.within(growth_rate(ledger, number))
                if recursion.rate.lower > 1:
                    recursion.standing = Standing.SUPERCRITICAL


def blame_for_infinite_work(recursions: Sequence[Recursion]) -> None:
    """With almost sure termination, infinite work needs a critical recursion. Perhaps only one can be it."""
    suspects = [r for r in recursions if r.standing is not Standing.SUBCRITICAL and r.rate.upper >= 1]
    if len(suspects) == 1:
        suspects[0].standing = Standing.CRITICAL


def _with_classes(recursions: Sequence[Recursion], ledger: Ledger) -> Iterator[tuple[Recursion, int]]:
    """Where the proof has merged several recursions into one class, the lowest behaves as the class does."""
    graph, merge, seen = ledger.graph, cast(dict[str, str], ledger.view["merge"]), set()
    for recursion in recursions:
        number = graph.component_of[graph.numbers[renamed(recursion.symbols[0], merge)]]
        if number not in seen:
            seen.add(number)
            yield recursion, number


def _is_worth_measuring(recursion: Recursion, ledger: Ledger, number: int) -> bool:
    graph, nodes = ledger.graph, ledger.graph.components[number]
    if not graph.exits[nodes[0]] or recursion.standing is Standing.CRITICAL or is_sharp(recursion.rate):
        return False
    if any(graph.component_of[join] == number for node in nodes for join in graph.joins.get(node, ())):
        # Its growth waits for what is below it, and the chances of its joins may be known better by now.
        return ledger.facts.terminate(graph.below(nodes))
    return recursion.rate.upper == inf


def _standing(ledger: Ledger, number: int) -> Standing | None:
    facts, nodes = ledger.facts, ledger.graph.components[number]
    if not ledger.graph.exits[nodes[0]]:
        is_at_fault = all(ledger.graph.exits[node] for node in ledger.graph.below(nodes))
        return Standing.ENDLESS if is_at_fault else None
    if number in facts.losing:
        return Standing.SUPERCRITICAL if facts.terminate(ledger.graph.below(nodes)) else None
    if is_critical(ledger, number):
        return Standing.CRITICAL
    return Standing.SUBCRITICAL if number in facts.subcritical else None
