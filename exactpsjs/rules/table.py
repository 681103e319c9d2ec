"""What is known of each rule outside the checker."""

from collections.abc import Callable, Iterable, Iterator
from importlib import import_module
from typing import Any, NamedTuple, TypeVar

from ..checker import verify  # noqa: F401 (it fills the checker's table)
from ..checker.numerals import read_rational
from ..checker.steps import RULES
from ..rationals import decimal_text, rounded

Step = dict[str, Any]
_Arithmetic = TypeVar("_Arithmetic", bound=Callable[..., None])


class Rule(NamedTuple):
    """In the texts, mathematics stands between dollar signs, and `State.worded` says what «…» means.

    `definitions` are the rule's own; shared ones are in explanation/glossary.py. A rule with no short `proof`
    refers to its heading in docs/soundness.md.
    """

    arithmetic: Callable[..., None]
    theorem: str
    definitions: tuple[str, ...]
    proof: str = ""
    # Steps that may do as well as a given one, the shortest first.
    shorter: Callable[[Step], Iterable[Step]] = lambda _: ()
    # Whether steps on different classes can be one step.
    is_classwise: bool = False


_DESCRIBED: dict[str, Rule] = {}


def described(theorem: str, *definitions: str, **more: Any) -> Callable[[_Arithmetic], _Arithmetic]:
    def enter(arithmetic: _Arithmetic) -> _Arithmetic:
        _DESCRIBED[arithmetic.__name__] = Rule(arithmetic, theorem, definitions, **more)
        return arithmetic

    return enter


def rule_named(name: str) -> Rule:
    """A family is imported only when it is needed, since some load the numerical libraries."""
    import_module(f".{RULES[name].__module__.rpartition('.')[2]}", __package__)
    return _DESCRIBED[name]


def with_fewer_digits(step: Step) -> Iterator[Step]:
    def cut(part: Any, digits: int, up: bool) -> Any:
        if not isinstance(part, dict) or not all(isinstance(text, str) for text in part.values()):
            return part
        short = {name: decimal_text(rounded(read_rational(t), digits, up=up)) for name, t in part.items()}
        return {name: min(part[name], text, key=len) for name, text in short.items()}

    for digits in (1, 2, 3):
        for up in (True, False):
            yield {key: cut(part, digits, up) for key, part in step.items()}
