"""What the names at the top of a program mean, and how arguments meet parameters."""

import ast
import builtins
import string
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from ..errors import InputError, suggestion
from .code import Constant, Function, Operand, Signature
from .library import FUNCTIONS, ITERATORS
from .samplers import SAMPLERS
from .syntax import place


@dataclass(frozen=True)
class Library:
    """A module, or a function that the program does not define, by its dotted name."""

    path: str

    @property
    def name(self) -> str:
        return self.path.rpartition(".")[2]


Meaning: TypeAlias = Constant | Function | Library

LANG = "exactpsjs.lang"
LANG_NAMES = (*SAMPLERS, "observe", "parallel", "param", "query", "tick")
MODULES = {
    "exactpsjs": ("lang",),
    LANG: LANG_NAMES,
    "fractions": ("Fraction",),
    "math": ("ceil", "floor"),
    "random": ("random", "choice", "choices", "randint", "randrange", "getrandbits", "sample", "shuffle"),
    "string": ("ascii_letters", "ascii_lowercase", "ascii_uppercase", "digits", "hexdigits", "punctuation"),
}
PARAM, RANGE, RANDOM = Library(f"{LANG}.param"), Library("range"), Library("random.random")
COMPREHENSIONS = (ast.ListComp, ast.GeneratorExp)


class Scope:
    def __init__(self) -> None:
        self.names: dict[str, Meaning] = {
            name: Library(name) for name in (*FUNCTIONS, *ITERATORS) if "." not in name
        }
        # The top-level names that functions may change, and those of them that a call may assign.
        self.variables: list[str] = []
        self.unsteady: set[str] = set()

    def meaning(self, node: ast.expr) -> Meaning | None:
        """What a name, or a dotted name, stands for."""
        if isinstance(node, ast.Attribute):
            owner = self.meaning(node.value)
            known = isinstance(owner, Library) and node.attr in MODULES.get(owner.path, ())
            return member(owner.path, node.attr) if known and isinstance(owner, Library) else None
        return self.names.get(node.id) if isinstance(node, ast.Name) else None


def member(module: str, name: str) -> Meaning:
    return Constant(getattr(string, name)) if module == "string" else Library(f"{module}.{name}")


def missing_member(module: str, name: str) -> str:
    """Why a program cannot use this name from a module that it can import."""
    if module == "random" and (name.endswith("variate") or name in ("uniform", "gauss", "triangular")):
        return f"random.{name} is a continuous draw, which has no exact model with finitely many rules"
    if name.lower() == "poisson":
        return "a Poisson draw has irrational probabilities, and so no exact model"
    hint = suggestion(name, MODULES[module]) or f"; it can use {', '.join(MODULES[module])}"
    return f"a program cannot use {name} from {module}{hint}"


def declared_global(function: ast.FunctionDef) -> set[str]:
    return {name for part in ast.walk(function) if isinstance(part, ast.Global) for name in part.names}


def assigned(node: ast.AST) -> Iterator[str]:
    """The names that get a value, in the order of the source. A comprehension's are its own."""
    parts = list(ast.walk(node))
    private = {
        name for part in parts if isinstance(part, ast.comprehension) for name in ast.walk(part.target)
    }
    names = [part for part in parts if isinstance(part, ast.Name) and type(part.ctx) is ast.Store]
    return (name.id for name in sorted(names, key=place) if name not in private)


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
