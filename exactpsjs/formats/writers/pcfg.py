"""Writes a grammar that NLTK loads, if the model's joins make no choice."""

import re
from collections.abc import Iterator
from fractions import Fraction

from ...checker.graph import Graph
from ...clock import checkpoint
from ...errors import InputError, shorten
from ...model.core import Model
from ...model.graphs import graph_of, node_name
from ...rationals import integer_text
from .naming import Namer
from .result import Conversion, as_text

# NLTK would load a name that begins with //, but other readers take that for a comment.
_NOT_IN_NAMES = r"^[\^<>-]|^/(?=/)|[^\w/^<>-]"
_NOT_IN_WORDS = re.compile(r"""['"\\\s\[\]|]""")
# A row of endless decimals is written with a sum this many digits near 1.
_DIGITS = 17


def write(model: Model) -> Conversion:
    graph = graph_of(model)
    _refuse_choices(graph)
    symbols = graph.symbols_in(graph.reached)
    namer = Namer(_NOT_IN_NAMES)
    namer.give((symbol, graph.trees[symbol]) for symbol in symbols)
    lines = [f"%start {namer.names[graph.start]}"]
    scaled_rows = 0
    for symbol in symbols:
        checkpoint()
        rules = list(_rules(model, graph, symbol, namer))
        total = sum(weight for _, weight in rules)
        places, factor = _scale(total)
        scaled_rows += factor * total != 10**places
        for names, weight in rules:
            lines.append(
                " ".join([namer.names[symbol], "->", *names, f"[{_decimal(weight * factor, places)}]"])
            )
    notes = _changes(model, graph)
    if scaled_rows:
        notes.append(
            f"NLTK reads only decimals, so {scaled_rows:,} row(s) are scaled to a sum just below 1; "
            "exactpsjs rescales them to the exact probabilities"
        )
    if renamed := [symbol for symbol in symbols if namer.names[symbol] != graph.trees[symbol]]:
        example = f"{shorten(node_name(graph, renamed[0]), 60)} is {shorten(namer.names[renamed[0]], 60)}"
        notes.append(f"{len(renamed):,} name(s) are changed to ones that NLTK reads: {example}")
    if dropped := graph.symbols - len(symbols):
        notes.append(f"{dropped:,} symbol(s) that the start does not reach are left out")
    return Conversion(as_text(lines), tuple(notes))


def _rules(model: Model, graph: Graph, symbol: int, namer: Namer) -> Iterator[tuple[list[str], int]]:
    """The right sides with their weights. A grammar's empty alternatives stay empty, to keep its length."""
    wordless, whole = model.empty.get(str(graph.trees[symbol]), Fraction(0)).as_integer_ratio()
    for right, weight in graph.rules[symbol].items():
        names = [namer.names.get(node) or _word(graph, node) for node in _flattened(graph, right)]
        empty = weight * wordless * (bool(wordless) and graph.trees[right] in model.states)
        yield from (rule for rule in ((names, weight * whole - empty), ([], empty)) if rule[1])


def _refuse_choices(graph: Graph) -> None:
    for node in graph.reached:
        if node in graph.joins and (len(graph.joins[node]) > 1 or not graph.always_joins(node)):
            join, split = shorten(node_name(graph, graph.joins[node][0])), shorten(node_name(graph, node))
            raise InputError(
                f"a grammar has no joins, and whether {join} follows {split} depends on what the children "
                "return, so termination could change; --to ptsv keeps the joins"
            )


def _flattened(graph: Graph, node: int) -> list[int]:
    """The symbols and states of a right side, in which a join that always forms follows its children."""
    if node not in graph.children:
        return [node]
    leaves = [leaf for child in graph.children[node] for leaf in _flattened(graph, child)]
    return [*graph.symbols_in(leaves), *graph.joins[node]] if node in graph.joins else leaves


def _word(graph: Graph, state: int) -> str:
    return f"'{_NOT_IN_WORDS.sub('_', str(graph.trees[state]))}'"


def _scale(denominator: int) -> tuple[int, int]:
    """Decimal places and a factor for a row's weights: exact if they can be, and else in exact proportion."""
    places = denominator.bit_length()
    if 10**places % denominator:
        places = len(integer_text(denominator)) + _DIGITS
    return places, 10**places // denominator


def _decimal(mantissa: int, places: int) -> str:
    """Without an exponent, which NLTK does not read."""
    whole, fraction = divmod(mantissa, 10**places)
    return f"{whole}.{integer_text(fraction).zfill(places).rstrip('0') or 0}"


def _changes(model: Model, graph: Graph) -> list[str]:
    if any(node in graph.joins for node in graph.reached):
        return [
            "a join that always forms becomes a nonterminal beside its children; "
            "term and work are unchanged, but time, term(q) and finite_space may change"
        ]
    if len(model.states) > 1:
        return ["all states become words, so term(q) is lost; term, work and time are unchanged"]
    return []
