"""Evaluates the expressions outside functions: constants, defaults, the start's arguments and exits."""

import ast

from ..errors import InputError, LimitError
from . import code
from .actions import action, new_slots, read_all
from .code import Constant
from .expressions import ExpressionLowering
from .limits import Budget
from .scope import COMPREHENSIONS, Scope
from .syntax import Problems, outside, place


def constant(node: ast.expr, scope: Scope, problems: Problems, budget: Budget) -> Constant:
    """Its value. If the program already has `problems`, that is any value."""
    out = ExpressionLowering(scope, problems, {}, 0)
    result = out.expression(node)
    for each in out.code:
        if isinstance(each, code.Call | code.Draw | code.Tick | code.Return):
            raise outside("a call or a draw in a constant", each.node, "move it into a function")
        changes = isinstance(each, code.Compute) and each.operation.changes is not None
        if changes and not isinstance(each.node, COMPREHENSIONS):
            raise outside("changing a list in a constant", each.node, "move it into a function")
    if problems:
        return result if isinstance(result, Constant) else Constant(None)
    actions = [
        action(each, following, by_kind=False, tells=True, budget=budget)
        for following, each in enumerate(out.code, 1)
    ]
    slots, position = new_slots([], out.slots), 0
    while position < len(actions):
        instruction, act = out.code[position], actions[position]
        try:
            budget.spend(1)
            position = act(slots) if act else code.successors(instruction, position)[0]
        except (InputError, LimitError) as error:
            raise error.at(place(instruction.node)) from None
    return Constant(read_all([result], slots)[0])
