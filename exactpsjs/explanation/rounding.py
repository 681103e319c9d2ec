"""Witnesses with fewer digits. These are guesses, which the checker has yet to accept."""

from fractions import Fraction
from functools import partial

from ..checker.numerals import read_rational
from ..prover.certificate import Certificate
from ..rationals import decimal_text, rounded
from ..rules.record import State
from ..rules.table import Step
from ..rules.terms import Condition, Named, value
from .replay import go_through, work_out

_MOST_ROUNDS = 25


def rounded_steps(certificate: Certificate, digits: int) -> list[Step]:
    """The steps, as far as the checker accepts them, with each long vector of bounds cut to `digits`."""
    return go_through(certificate, partial(_rounded, digits=digits))[2]


def _demands(state: State, step: Step) -> list[tuple[Named, Condition]]:
    """The conditions that compare something with an entry of the witness, each with that entry."""
    work_out(trial := state.trial(), step)
    entries = {entry.identifier for vector in trial.step.witnesses for entry in vector}
    return [
        (condition.right, condition)
        for condition in trial.step.conditions
        if isinstance(condition.right, Named)
        and condition.right.identifier in entries
        and not condition.routine
    ]


def _directions(step: Step, demands: list[tuple[Named, Condition]]) -> dict[str, bool]:
    """The rational vectors whose conditions all point one way, and whether that is up."""
    found = {}
    for key, vector in step.items():
        relations = {condition.relation for entry, condition in demands if entry.label.head == key}
        is_one_way = relations and (relations <= set("<≤") or relations <= set(">≥"))
        if is_one_way and isinstance(vector, dict) and all(isinstance(text, str) for text in vector.values()):
            found[key] = relations <= set("<≤")
    return found


def _rounded(state: State, step: Step, digits: int) -> Step:
    """An entry is rounded away from its image, and then moved on until it is beyond its new image too."""
    has_vectors = any(isinstance(part, dict) for part in step.values())
    upward = _directions(step, _demands(state, step) if has_vectors else [])

    def cut(number: Fraction, key: str) -> str:
        return decimal_text(rounded(number, digits, up=upward[key]))

    guess = step | {
        key: {name: min(text, cut(read_rational(text), key), key=len) for name, text in step[key].items()}
        for key in upward
    }
    for _ in range(_MOST_ROUNDS if upward else 0):
        demands = _demands(state, guess)
        failing = [(entry, condition) for entry, condition in demands if not condition.holds()]
        for entry, condition in failing or demands:
            (key, unknown, node), image = entry.label, value(condition.left)
            if key not in upward or not isinstance(image, int | Fraction):
                continue
            name = str(node) if unknown is None else state.facts.equations.names[unknown]
            margin = Fraction(condition.relation == "<", 10 ** (digits + 2))
            moved = cut(image * (1 + margin), key)
            # Once all hold, an entry may move back to its image, as from 1.01 to 1. All then still hold.
            if failing or (len(moved) < len(guess[key][name]) and read_rational(moved) == image != 0):
                guess[key][name] = moved
        if not failing:
            return guess
    return step
