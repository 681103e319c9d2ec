"""Lowers the draws of `exactpsjs.lang` and of Python's `random`."""

import ast
from collections.abc import Sequence

from ..errors import InputError
from . import code, samplers
from .code import Constant, Operand, Signature
from .library import LENGTH, PICK, PICK_ALL
from .lowering import NO_VALUE, Lowering
from .operations import LIST, OPERATORS, TUPLE, Operation, refusal
from .places import ListPlace
from .samplers import SAMPLERS, Sampler
from .scope import RANDOM, RANGE
from .syntax import Node, outside, place
from .values import SEQUENCES, Dict, Value, brief

_MOST_CHOICES = 100
_ONLY_COMPARED = "it can only be compared with a number, as in random.random() < p"


def _entries(table: Value) -> Value:
    if type(table) is not Dict:
        raise InputError(f"choice takes {{value: probability, …}}, not {brief(table)}")
    return table.entries


def _population(items: Value) -> int:
    if type(items) not in SEQUENCES:
        raise refusal("a draw of items", items)
    return len(items)


_ENTRIES = Operation(_entries, strict_from=0, passes=((1, 1),))
_POPULATION = Operation(_population)


def _draw(out: Lowering, node: Node, sampler: Sampler, operands: list[Operand] | None) -> Operand:
    if operands is None:
        return NO_VALUE
    target = out.temporary()
    out.code.append(code.Draw(node, target, sampler, operands))
    return target


def _signature(name: str, parameters: Sequence[str], **defaults: Value) -> Signature:
    constants = {parameter: Constant(value) for parameter, value in defaults.items()}
    return Signature(name, tuple(parameters), constants, 0, len(parameters))


def of_lang(out: Lowering, node: ast.Call, name: str) -> Operand:
    def table(argument: ast.expr) -> Operand:
        if not isinstance(argument, ast.Dict):
            return out.compute(argument, _ENTRIES, [out.expression(argument)])
        parts = [part for entry in zip(argument.keys, argument.values) for part in entry if part]
        return out.compute(argument, TUPLE, list(map(out.expression, parts)))

    signature = _signature(name, SAMPLERS[name].parameters)
    return _draw(
        out,
        node,
        SAMPLERS[name],
        out.arguments(node, signature, table if name == "choice" else out.expression),
    )


def of_random(out: Lowering, node: ast.Call, name: str) -> Operand:
    if name == "random":
        raise InputError(f"random.random() is a continuous draw; {_ONLY_COMPARED}", place(node))
    if name in samplers.NUMBERS_OF_RANDOM:
        sampler = samplers.NUMBERS_OF_RANDOM[name]
        signature = _signature(name, sampler.parameters, stop=None, step=1)
        return _draw(out, node, sampler, out.arguments(node, signature, out.expression))
    if name == "shuffle":
        if len(node.args) != 1 or node.keywords:
            return out.fail(node, "shuffle takes one list")
        where = ListPlace(out, node.args[0], [])
        count = out.compute(node, LENGTH, [where.value])
        where.change(node, "a shuffle", [_draw(out, node, samplers.ARRANGEMENT, [count, count])])
        return Constant(None)
    signature = {
        "choice": _signature(name, ["seq"]),
        "sample": _signature(name, ["population", "k"]),
        "choices": _signature(name, ["population", "weights", "k"], weights=None, k=1)._replace(positional=2),
    }[name]

    def argument(given: ast.expr) -> Operand:
        """Python indexes the items, so only the weights after them may be an iterator."""
        is_weights = name == "choices" and node.args and given is not node.args[0]
        return out.items(given) if is_weights or out.called(given) == RANGE else out.expression(given)

    if (operands := out.arguments(node, signature, argument)) is None:
        return NO_VALUE
    items, written = operands[0], node.args[0] if node.args else None
    # The length of a display is known, so the draw does not depend on the items.
    is_display = isinstance(written, ast.List | ast.Tuple)
    count = (
        Constant(len(getattr(written, "elts", ()))) if is_display else out.compute(node, _POPULATION, [items])
    )
    if name == "sample":
        return out.compute(
            node, PICK_ALL, [items, _draw(out, node, samplers.ARRANGEMENT, [count, operands[1]])]
        )
    _, weights, times = operands if name == "choices" else (items, Constant(None), Constant(1))
    if not isinstance(times, Constant) or type(times.value) is not int or times.value > _MOST_CHOICES:
        advice = "use a comprehension with random.choice"
        raise outside(f"a k that is not a constant up to {_MOST_CHOICES}", node, advice)
    picks = [
        out.compute(node, PICK, [items, _draw(out, node, samplers.POSITION, [count, weights])])
        for _ in range(times.value)
    ]
    return out.compute(node, LIST, picks) if name == "choices" else picks[0]


# A `random.random()` is kept as the interval in which the comparisons so far have shown it to lie.
UNIT_INTERVAL = Constant((0, 1))


def is_continuous(out: Lowering, node: ast.expr) -> bool:
    return out.called(node) == RANDOM and isinstance(node, ast.Call) and not node.args and not node.keywords


def interval_names(out: Lowering, function: ast.FunctionDef) -> set[str]:
    """The names that are assigned `random.random()`, and nothing else."""
    parts = list(ast.walk(function))
    drawn = {
        part.targets[0]
        for part in parts
        if isinstance(part, ast.Assign) and len(part.targets) == 1 and is_continuous(out, part.value)
    }
    stored = [part for part in parts if isinstance(part, ast.Name) and type(part.ctx) is ast.Store]
    return {name.id for name in stored if name in drawn} - {name.id for name in stored if name not in drawn}


def interval(out: Lowering, node: ast.expr) -> int | None:
    """The slot of the interval, if this side of a comparison is a continuous draw."""
    if is_continuous(out, node):
        return out.copy(node, UNIT_INTERVAL)
    return (
        out.variable(node)
        if isinstance(node, ast.Name) and out.variables.get(node.id) in out.intervals
        else None
    )


def continuous_use(node: ast.expr) -> InputError:
    return InputError(f"this is a continuous draw; {_ONLY_COMPARED}", place(node))


def compare(
    out: Lowering, node: ast.Compare, sign: ast.cmpop, drawn: int, bound: Operand, on_left: bool
) -> Operand:
    if not isinstance(sign, ast.Lt | ast.LtE | ast.Gt | ast.GtE):
        raise continuous_use(node)
    below = out.temporary()
    out.code.append(code.Unpack(node, [below, drawn], _draw(out, node, samplers.BELOW, [drawn, bound])))
    asks_below = isinstance(sign, ast.Lt | ast.LtE) == on_left
    return below if asks_below else out.compute(node, OPERATORS[ast.Not], [below])
