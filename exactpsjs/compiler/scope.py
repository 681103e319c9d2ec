"""What the names at the top of a program mean, and how arguments meet parameters."""

import ast
import builtins
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from ..errors import InputError, suggestion
from .code import Constant, Function, Operand, Signature
from .samplers import SAMPLERS
from .values import Value


@dataclass(frozen=True)
class Library:
    """A module, or a function that the program does not define, by its dotted name."""

    path: str

    @property
    def name(self) -> str:
        return self.path.rpartition(".")[2]


class Table(NamedTuple):
    """A constant dictionary for `choice`: its keys and probabilities, in turn."""

    entries: tuple[Value, ...]


Meaning: TypeAlias = Constant | Function | Library | Table

LANG = "exactpsjs.lang"
LANG_NAMES = (*SAMPLERS, "parallel", "param", "tick")
MODULES = {"exactpsjs": ("lang",), LANG: LANG_NAMES, "fractions": ("Fraction",)}
PARALLEL, PARAM, RANGE = Library(f"{LANG}.parallel"), Library(f"{LANG}.param"), Library("range")
TICK = Library(f"{LANG}.tick")


class Scope:
    def __init__(self) -> None:
        self.names: dict[str, Meaning] = {name: Library(name) for name in ("abs", "max", "min", "range")}

    def meaning(self, node: ast.expr) -> Meaning | None:
        """What a name, or a dotted name, stands for."""
        if isinstance(node, ast.Attribute):
            owner = self.meaning(node.value)
            known = isinstance(owner, Library) and node.attr in MODULES.get(owner.path, ())
            return Library(f"{owner.path}.{node.attr}") if known and isinstance(owner, Library) else None
        return self.names.get(node.id) if isinstance(node, ast.Name) else None


def unbound_message(name: str, known: Sequence[str]) -> str:
    hint = f"; add `from {LANG} import {name}`" if name in LANG_NAMES else suggestion(name, known)
    return f"the name {name} is not defined{hint}"


def is_builtin(name: str) -> bool:
    return callable(vars(builtins).get(name))


def bind(signature: Signature, given: Sequence[Operand], named: Mapping[str, Operand]) -> list[Operand]:
    """One operand for each parameter, by Python's rules."""
    name, parameters = signature.name, signature.parameters
    if len(given) > signature.positional:
        raise InputError(f"{name} takes {_arguments(signature.positional)}, but is given {len(given)}")
    bound = dict(zip(parameters, given))
    for keyword, operand in named.items():
        if keyword not in parameters[signature.named_from :]:
            raise InputError(f"{name} takes no argument by the name {keyword}")
        if keyword in bound:
            raise InputError(f"{name} is given the argument {keyword} twice")
        bound[keyword] = operand
    if missing := [each for each in parameters if each not in bound and each not in signature.defaults]:
        count = f"{name} takes {_arguments(len(parameters))}, but is given {len(bound)}"
        raise InputError(f"{count}: it lacks {', '.join(missing[:10])}")
    return [bound[each] if each in bound else signature.defaults[each] for each in parameters]


def _arguments(count: int) -> str:
    return f"{count} argument{'s' * (count != 1)}"
