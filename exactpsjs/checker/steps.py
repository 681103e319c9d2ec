"""The table of proof rules. A rule takes the facts and its witnesses, and adds to the facts, or rejects.

A rule that rejects has changed nothing.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from .facts import Facts
from .guards import ensure, fields, located, typed

Rule = TypeVar("Rule", bound=Callable[..., None])
RULES: dict[str, Callable[..., None]] = {}


def rule(function: Rule) -> Rule:
    """The function's name is that of the rule, and its parameters name the members of a step.

    A step may leave out those that are keyword-only.
    """
    RULES[function.__name__] = function
    return function


def apply_step(facts: Facts, step: Any) -> None:
    name = typed(typed(step, dict, "a step").get("rule"), str, "the rule")
    ensure(name in RULES, f"unknown rule {name[:40]!r}")
    code, defaults = RULES[name].__code__, RULES[name].__kwdefaults__ or {}
    with located(name):
        witnesses = fields(
            step, "the step", "rule", *code.co_varnames[1 : code.co_argcount], optional=defaults
        )
        options = {key: typed(step.get(key, usual), type(usual), key) for key, usual in defaults.items()}
        RULES[name](facts, *witnesses[1:], **options)
