"""Reads PTSV's pushdown systems: the configuration `q X Y` is the tree `<<q X> Y>`, as in the paper."""

import re
from dataclasses import replace
from fractions import Fraction

from ..errors import NOWHERE, InputError, Place, listed, shorten, suggestion
from ..model.builder import RuleSet
from ..model.core import Model, Tree
from ..model.names import fresh_name
from ..model.pushdown import Move, reachable_heads
from .ptsv_syntax import Pushdown, parse
from .source import Source

# A longer push is folded, so that the trees stay far within the nesting limit.
_LONGEST_PUSH = 16
_MOST_LISTED = 5


class _System:
    """The rules, over stack symbols whose names differ from the states', and with no long push."""

    def __init__(self, pushdown: Pushdown) -> None:
        rules = pushdown.rules
        start_state, start_symbol = pushdown.start
        self.states = dict.fromkeys(
            [start_state, *(q for rule in rules for q in (rule.state, rule.next_state))]
        )
        symbols = dict.fromkeys(
            [start_symbol, *(name for rule in rules for name in (rule.top, *rule.pushed))]
        )
        self.taken = {*self.states, *symbols}
        self.symbols = {name: self.fresh(name) if name in self.states else name for name in symbols}
        # A composite symbol stands for a piece of stack, and its step is that of the piece's top.
        self.composites: dict[str, tuple[str, ...]] = {}
        self.moves: dict[tuple[str, str], list[Move[str]]] = {}
        self.places: dict[tuple[str, str], Place] = {}
        for rule in rules:
            if rule.probability < 0:
                raise InputError("the probability of this rule is negative", rule.place)
            head = rule.state, self.symbols[rule.top]
            pushed = self.folded([self.symbols[name] for name in rule.pushed])
            self.moves.setdefault(head, []).append(Move(rule.probability, rule.next_state, pushed))
            self.places.setdefault(head, rule.place)

    def fresh(self, wish: str) -> str:
        name = fresh_name(wish, self.taken)
        self.taken.add(name)
        return name

    def folded(self, pushed: list[str]) -> tuple[str, ...]:
        while len(pushed) > _LONGEST_PUSH:
            name = self.fresh(f"{pushed[-_LONGEST_PUSH]}.{len(self.composites) + 1}")
            self.composites[name] = tuple(pushed[-_LONGEST_PUSH:])
            pushed[-_LONGEST_PUSH:] = [name]
        return tuple(pushed)

    def moves_of(self, state: str, symbol: str) -> list[Move[str]]:
        top, *below = self.composites.get(symbol, (symbol,))
        return [move._replace(pushed=(*move.pushed, *below)) for move in self.moves.get((state, top), [])]


def read(source: Source) -> Model:
    pushdown = parse(source.text, source.params)
    system = _System(pushdown)
    state, symbol = pushdown.start if source.start is None else _chosen_start(source.start, pushdown, system)
    start = state, system.symbols[symbol]
    rules = RuleSet()
    rules.states = dict.fromkeys([*system.states, *system.symbols.values(), *system.composites])
    blocked = []
    for head, moves in reachable_heads([*system.moves, start], system.moves_of).items():
        for move in moves:
            rules.add(head, _tree(move), move.probability, system.places.get(head, NOWHERE))
        if not moves:
            # Its tree would be terminal, but a pushdown system terminates only with an empty stack.
            rules.add(head, head, Fraction(1))
            blocked.append(head[1] if pushdown.is_stateless else " ".join(head))
    model = rules.model(start, source.sums or "leak")
    notes = (*model.notes, *_blocked_notes(blocked))
    return replace(model, kind="pushdown", parameters=pushdown.parameters, notes=notes)


def _tree(move: Move[str]) -> Tree:
    tree: Tree = move.state
    for symbol in move.pushed:
        tree = (tree, symbol)
    return tree


def _blocked_notes(heads: list[str]) -> list[str]:
    shown = listed(heads, most=_MOST_LISTED)
    return [f"configurations with no rule, which never terminate: {shown}"] if heads else []


def _chosen_start(text: str, pushdown: Pushdown, system: _System) -> tuple[str, str]:
    """`--start`, which is `q X`, `<q X>`, or only `X` in the declared state."""
    names = re.findall(r"[^\s<>,]+", text)
    if len(names) not in (1, 2):
        raise InputError(
            f"the start is a control state and a stack symbol, as in 'q X', not {shorten(text)!r}"
        )
    state = names[0] if len(names) == 2 else pushdown.start[0]
    for name, kind, known in (
        (state, "control state", system.states),
        (names[-1], "stack symbol", system.symbols),
    ):
        if name not in known:
            raise InputError(f"the start has the unknown {kind} {shorten(name)}{suggestion(name, known)}")
    return state, names[-1]
