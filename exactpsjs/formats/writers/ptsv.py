"""Writes a pushdown system in PTSV's format."""

from collections.abc import Hashable, Mapping
from fractions import Fraction

from ...checker.graph import Graph
from ...clock import checkpoint
from ...errors import shorten
from ...model.core import Model, Tree, leaves
from ...model.graphs import graph_of
from ...model.names import name_text
from ...model.pushdown import Move
from ...rationals import integer_text
from .naming import Namer
from .result import Conversion, as_text
from .serialisation import Head, Serialisation

_NOT_IN_NAMES = r"^(?=[0-9])|[^A-Za-z0-9_']"
# The words that PTSV does not read as names, or reads as another spelling of one.
_RESERVED = (
    *("let", "Top", "constraint", "restriction", "Restriction", "RESTRICTION"),
    *("pahors", "rptsa", "ppda", "pbpa", "dra", "RPTSA", "PPDA", "PBPA"),
)
_INTEGER_LIMIT = 2**31

_Moves = Mapping[Head, list[Move[Hashable]]]


def write(model: Model) -> Conversion:
    graph = graph_of(model, model.states)
    symbols = graph.symbols_in(graph.reached)
    namer = Namer(_NOT_IN_NAMES, _RESERVED)
    if len(model.states) <= 1 and not any(symbol in graph.join_states for symbol in symbols):
        note = "as a pBPA the children run one after another: term and work are unchanged, "
        note += "time becomes work, term(q) is lost, and finite_space may change"
        return Conversion(_stateless_text(graph, symbols, namer), (note,))
    namer.give((state, state) for state in model.states)
    moves = _own_moves(graph, symbols)
    if moves is not None:
        start: Head = model.start[0], model.start[1]
        notes = []
    else:
        serialisation = Serialisation(graph)
        start, moves = serialisation.start, serialisation.moves()
        namer.give(serialisation.wishes(moves))
        notes = [
            "the children run one after another, and returns take steps: term and term(q) are unchanged, "
            "work and time grow, and finite_space may change"
        ]
    if renamed := [state for state in model.states if namer.names[state] != state]:
        example = f"{shorten(name_text(renamed[0]), 60)} is {shorten(namer.names[renamed[0]], 60)}"
        notes.append(f"{len(renamed):,} state(s) get names that PTSV reads, listed in the file: {example}")
    legend = [f"// {namer.names[state]} is {name_text(state)}" for state in renamed]
    return Conversion(as_text([*legend, *_pushdown_lines(start, moves, namer.names)]), tuple(notes))


def _stateless_text(graph: Graph, symbols: list[int], namer: Namer) -> str:
    namer.give((graph.trees[symbol], graph.trees[symbol]) for symbol in symbols)
    rules = []
    for symbol in symbols:
        checkpoint()
        for right, weight in graph.rules[symbol].items():
            pushed = [namer.names[leaf] for leaf in leaves(graph.trees[right]) if leaf in namer.names]
            probability = Fraction(weight, graph.denominators[symbol])
            rules.append(_rule([namer.names[graph.trees[symbol]]], probability, pushed))
    return as_text(_sections("pBPA", [f"gamma0 := {namer.names[graph.trees[graph.start]]}"], rules))


def _own_moves(graph: Graph, symbols: list[int]) -> _Moves | None:
    """The moves of a model that is a pushdown system already, and else None."""
    loops = {s for s in symbols if s not in graph.join_states and graph.rules[s].keys() == {s}}
    if graph.start in loops or any(graph.stuck in graph.exits[node] for node in graph.reached):
        return None
    moves: dict[Head, list[Move[Hashable]]] = {}
    for symbol in (symbol for symbol in symbols if symbol not in loops):
        if len(graph.join_states.get(symbol, ())) != 2:
            return None
        state, top = (graph.trees[part] for part in graph.join_states[symbol])
        row: list[Move[Hashable]] = []
        # What goes to a process that only loops is left out: missing mass never terminates either.
        for right in (right for right in graph.rules[symbol] if right not in loops):
            word = _configuration(graph.trees[right], graph)
            if word is None:
                return None
            row.append(
                Move(Fraction(graph.rules[symbol][right], graph.denominators[symbol]), word[0], word[1:])
            )
        moves[state, top] = row or [Move(Fraction(1), state, (top,))]
    return moves


def _configuration(tree: Tree, graph: Graph) -> tuple[Tree, ...] | None:
    """`q X Y` for the tree `<<q X> Y>`, and None for a tree of another shape."""
    below = []
    while isinstance(tree, tuple) and len(tree) == 2:
        tree, symbol = tree
        below.append(symbol)
    word = (tree, *reversed(below))
    return word if all(graph.symbols <= graph.numbers[part] < graph.stuck for part in word) else None


def _pushdown_lines(start: Head, moves: _Moves, names: Mapping[Hashable, str]) -> list[str]:
    rules = [
        _rule(
            [names[key] for key in head], move.probability, [names[key] for key in (move.state, *move.pushed)]
        )
        for head, row in moves.items()
        for move in row
    ]
    return _sections("pPDA", [f"q0 := {names[start[0]]}", f"gamma0 := {names[start[1]]}"], rules)


def _sections(kind: str, configuration: list[str], rules: list[str]) -> list[str]:
    return [
        *(f"%BEGIN {kind} config", *configuration, f"%END {kind} config"),
        *("", f"%BEGIN {kind} rules", *rules, f"%END {kind} rules"),
    ]


def _rule(left: list[str], probability: Fraction, right: list[str]) -> str:
    share = "" if probability == 1 else f"({' / '.join(map(_integer, probability.as_integer_ratio()))})"
    return f"{' '.join(left)} {share}-> {' '.join(right)}."


def _integer(number: int) -> str:
    """PTSV reads digits alone into 32 bits, and those with a point as an exact number."""
    return integer_text(number) + ".0" * (number >= _INTEGER_LIMIT)
