"""The rules that give μ exactly, in the rationals or in a number field."""

from typing import Any

from .algebraic import Field
from .bounds import block_slacks
from .equations import ONE
from .facts import Facts
from .guards import ensure
from .numerals import read_polynomial, read_rational
from .steps import rule


@rule
def number_field(facts: Facts, polynomial: Any, low: Any, high: Any) -> None:
    ensure(facts.field is None, "a proof has one number field")
    facts.field = Field(read_polynomial(polynomial)[0], read_rational(low), read_rational(high))


@rule
def exact_point(facts: Facts, x: Any, v: Any) -> None:
    equations, point, direction = facts.equations, facts.on_unknowns(x), facts.on_unknowns(v)
    point.scaled[ONE] = point.scale
    new = {
        k: value
        for k, value in point.values.items()
        if not facts.bound(k, False) == value == facts.bound(k, True)
    }
    for k in new:
        name = equations.names[k]
        ensure(equations.factors[k] <= point.values.keys(), f"x lacks an unknown that {name} depends on")
        holds = equations.value(k, point.scaled) == equations.denominators[k] * point.scale * point.scaled[k]
        ensure(holds, f"x = f(x) fails at {name}")
    for block in equations.blocks(new):
        if equations.is_nonlinear(block):
            for name, slack in block_slacks(facts, block, point, direction):
                ensure(slack >= 0, f"J(x) v <= v fails at {name}")
    facts.lower.update(new)
    facts.upper.update(new)
