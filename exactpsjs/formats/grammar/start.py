"""Picks a grammar's start symbol."""

import re

from ...errors import NOWHERE, InputError, Place, listed, shorten, suggestion
from ...model.names import QUOTED_PATTERN, unquote
from .rules import Grammar

_TREEBANK_ROOTS = ("ROOT", "TOP")
_USUAL_ROOTS = ("S", "START", "start", "<start>", "origin", "Start", "<S>")
# In these, naming the dialect fixes the start too, as the certificates of the first release assume.
_FIRST_DIALECTS = ("nltk", "probability-last", "probability-first", "gr", "lt", "discodop", "fpsolve")


def given_start(grammar: Grammar, chosen: str | None) -> str | None:
    """The start that `--start` or the file names."""
    if chosen is not None:
        quoted = re.fullmatch(QUOTED_PATTERN, chosen)
        spellings = (chosen, unquote(chosen) if quoted else _unmarked(chosen))
        return _known(next((name for name in spellings if name in grammar.rules), chosen), grammar, NOWHERE)
    if len(grammar.starts) > 1:
        message = f"several start symbols are declared ({listed(grammar.starts)}); choose one with --start"
        raise InputError(message, list(grammar.starts.values())[1])
    for name, place in grammar.starts.items():
        return _known(name if name in grammar.rules else _unmarked(name), grammar, place)
    return None


def _unmarked(name: str) -> str:
    return name[1:-1] if name[:1] == name[-1:] == "#" else name.removeprefix("<").removesuffix(">")


def _known(start: str, grammar: Grammar, place: Place) -> str:
    if start not in grammar.rules:
        hint = suggestion(start, grammar.rules) or "; choose another with --start"
        raise InputError(f"the start symbol {shorten(start)} has no rules{hint}", place)
    return start


def guessed_start(grammar: Grammar) -> tuple[str, str]:
    """The start of a grammar that declares none, and the reason."""
    if grammar.usual_start in grammar.rules:
        return str(grammar.usual_start), "by its name"
    first = next(iter(grammar.rules)), "the first rule's left side"
    root = next(((name, "by its name") for name in _TREEBANK_ROOTS if name in grammar.rules), None)
    if root and not (root[0] != first[0] and grammar.uses(root[0]) and _is_above(first[0], root[0], grammar)):
        best = root
    else:
        best = _root_above(first[0], grammar) or first
    taken = best
    if grammar.starts_first:
        taken = first
    elif grammar.is_named and grammar.dialect in _FIRST_DIALECTS:
        taken = root or first
    rival = best[0]
    if best == first and first[0] not in _USUAL_ROOTS and grammar.uses(first[0]):
        rival = next((name for name in _USUAL_ROOTS if name in grammar.rules), rival)
    return taken if taken[0] == rival else (taken[0], f"{taken[1]}, although {shorten(rival)} may be meant")


def _is_above(upper: str, lower: str, grammar: Grammar) -> bool:
    return upper not in grammar.reached(lower) and lower in grammar.reached(upper)


def _root_above(first: str, grammar: Grammar) -> tuple[str, str] | None:
    """A better start, if `first` is plainly not the root."""
    below = grammar.reached(first)
    if len(below) == len(grammar.rules):
        return None
    reach = {name: grammar.reached(name) for name in _USUAL_ROOTS if name in grammar.rules.keys() - below}
    for name in sorted(reach, key=lambda name: -len(reach[name])):
        if first in reach[name] or (first not in _USUAL_ROOTS and len(reach[name]) > len(below)):
            return name, "by its name"
    if first in _USUAL_ROOTS:
        return None
    used = {name for left, row in grammar.rules.items() for right, _ in row for name in right if name != left}
    unused = grammar.rules.keys() - used
    if len(unused) == 1 and first not in unused and first in grammar.reached(*unused):
        return unused.pop(), "which no other nonterminal uses"
    return None
