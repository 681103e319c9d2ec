"""The paper's second case study: three programs on random game trees, written out as `.psjs` models.

A node with parameter e has three children with probability p. Otherwise it is a leaf, whose value in
0…4 is binomial with mean e. `Max(a,b,e)` searches a max-node within the window [a, b].
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, product
from math import comb

_TOP = 4
_VALUES = range(_TOP + 1)


@dataclass(frozen=True)
class _Player:
    name: str
    opponent: str
    best: Callable[..., int]
    direction: int

    def next_child(self, mean: int) -> int:
        """The parameter of the next younger brother, which looks worse to this player."""
        return min(max(mean - self.direction, 0), _TOP)

    def narrowed(self, low: int, high: int, value: int) -> str | None:
        """The window left after a child has returned `value`, or None at a cut-off."""
        low, high = (value, high) if self.direction > 0 else (low, value)
        return f"{low},{high}" if low < high else None


_PLAYERS = (_Player("Max", "Min", max, 1), _Player("Min", "Max", min, -1))
_Search = Callable[[_Player, int, int, int], Iterator[str]]


def _leaf_rules(process: str, mean: int, low: int, high: int) -> Iterator[str]:
    chances = dict.fromkeys(range(low, high + 1), Fraction(0))
    share = Fraction(mean, _TOP)
    for value in _VALUES:
        chances[min(max(value, low), high)] += (
            comb(_TOP, value) * share**value * (1 - share) ** (_TOP - value)
        )
    return (f"{process} -> v{value} : (1 - p) * {chance}" for value, chance in chances.items() if chance)


def _model(summary: str, start: str, states: list[str], rules: list[str]) -> str:
    declared = [f"states {' '.join(states[first : first + 6])}" for first in range(0, len(states), 6)]
    head = [f"# {summary}", "param p = 0.3", "states v0 v1 v2 v3 v4", *declared, f"start {start}"]
    return "\n".join(head + rules) + "\n"


def par() -> str:
    rules: list[str] = []
    for player in _PLAYERS:
        for mean in _VALUES:
            second = player.next_child(mean)
            children = " ".join(f"{player.opponent}({e})" for e in (mean, second, player.next_child(second)))
            rules += _leaf_rules(f"{player.name}({mean})", mean, 0, _TOP)
            rules.append(f"{player.name}({mean}) -> <{children} take{player.name}> : p")
        for a, b, c in product(_VALUES, repeat=3):
            rules.append(f"<v{a} v{b} v{c} take{player.name}> -> v{player.best(a, b, c)}")
    summary = "Evaluates a random game tree, with all three children of a node in parallel."
    return _model(summary, "Max(2)", ["takeMax", "takeMin"], rules)


def _after_child(player: _Player, low: int, high: int, mean: int, waiting: str, then: str) -> Iterator[str]:
    """The joins of a child's value with the state `waiting`: a cut-off, or `then` on the narrowed window."""
    for value in range(low, high + 1):
        window = player.narrowed(low, high, value)
        right = then.format(f"({window},{mean})") if window else f"v{value}"
        yield f"<v{value} {waiting}{player.name}({low},{high},{mean})> -> {right}"


def _alpha_beta(younger_brothers: _Search, waiting: tuple[str, ...]) -> tuple[list[str], list[str]]:
    states: list[str] = []
    rules: list[str] = []
    for player, (low, high), mean in product(_PLAYERS, combinations(_VALUES, 2), _VALUES):
        process = f"{player.name}({low},{high},{mean})"
        states += [stage + process for stage in waiting]
        rules += _leaf_rules(process, mean, low, high)
        rest = f"first{player.name}({low},{high},{player.next_child(mean)})"
        rules.append(f"{process} -> <{player.opponent}({low},{high},{mean}) {rest}> : p")
        rules += younger_brothers(player, low, high, mean)
    return states, rules


def _one_by_one(player: _Player, low: int, high: int, mean: int) -> Iterator[str]:
    call, rest = f"({low},{high},{mean})", f"second{player.name}({low},{high},{player.next_child(mean)})"
    yield from _after_child(player, low, high, mean, "first", player.name + "2{}")
    yield f"{player.name}2{call} -> <{player.opponent}{call} {rest}>"
    yield from _after_child(player, low, high, mean, "second", player.name + "3{}")
    yield f"{player.name}3{call} -> {player.opponent}{call}"


def _side_by_side(player: _Player, low: int, high: int, mean: int) -> Iterator[str]:
    call, last = f"({low},{high},{mean})", f"({low},{high},{player.next_child(mean)})"
    yield from _after_child(player, low, high, mean, "first", f"<{player.name}2{{}} take{player.name}>")
    yield f"{player.name}2{call} -> <{player.opponent}{call} {player.opponent}{last}>"


def seq() -> str:
    summary = "Evaluates a random game tree by sequential alpha-beta pruning."
    return _model(summary, "Max(0,4,2)", *_alpha_beta(_one_by_one, ("first", "second")))


def ybw() -> str:
    states, rules = _alpha_beta(_side_by_side, ("first",))
    states += ["takeMax", "takeMin"]
    for a, b in product(_VALUES, repeat=2):
        states.append(f"pair({a},{b})")
        rules.append(f"<v{a} v{b}> -> pair({a},{b})")
        rules += [f"<pair({a},{b}) take{player.name}> -> v{player.best(a, b)}" for player in _PLAYERS]
    summary = "Evaluates a random game tree by parallel alpha-beta pruning: Young Brothers Wait."
    return _model(summary, "Max(0,4,2)", states, rules)
