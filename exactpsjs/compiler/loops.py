"""Lowers the heads of `for` loops, and comprehensions, which are loops too."""

import ast
from collections.abc import Callable, Sequence

from . import code
from .code import Constant, Operand
from .library import AT, FIRST, HAS, ITERATORS, RANGE_END, REST, changing
from .lowering import Lowering
from .operations import ADD, LIST, OPERATORS, SUBTRACT, TUPLE
from .scope import RANGE, Library, assigned
from .syntax import Node, outside
from .values import lifted

Comprehension = ast.ListComp | ast.GeneratorExp

_LONGEST_KEPT_RANGE = 2000


def begin_loop(out: Lowering, node: Node, items: ast.expr) -> tuple[int, code.Jump, Operand]:
    """The code up to the body: the position of the head, the jump that ends the loop, and the item."""
    if isinstance(items, ast.GeneratorExp):
        raise outside("a loop over a generator", items, "use [ ] to make a list first")
    if isinstance(items, ast.Call) and out.called(items) == RANGE:
        return _over_range(out, node, items)
    inner, counted = items, False
    if out.called(items) == Library("enumerate") and isinstance(items, ast.Call):
        counted = len(items.args) == 1 and not items.keywords and _stays(out, items.args[0], node)
        inner = items.args[0] if counted else items
    held: list[int] = []
    # Python goes by the index, so the loop sees the changes that its body makes to the list.
    sequence = out.variable(inner) if _stays(out, inner, node) else None
    if sequence is None:
        sequence = out.copy(node, out.items(inner, held))
    position, head = out.copy(node, Constant(0)), len(out.code)
    out.code += [code.Hold(node, slot) for slot in held]
    to_end = out.jump(node, out.compute(items, HAS, [sequence, position]))
    item = out.compute(items, AT, [sequence, position])
    item = out.compute(items, TUPLE, [position, item]) if counted else item
    out.code.append(code.Compute(node, position, ADD, [position, Constant(1)]))
    return head, to_end, item


def _stays(out: Lowering, items: ast.expr, loop: Node) -> bool:
    """Whether this is a variable that names the same object all through the loop."""
    if not isinstance(items, ast.Name) or (slot := out.variables.get(items.id)) is None:
        return False
    return slot not in out.unsteady | out.intervals and items.id not in assigned(loop)


def _over_range(out: Lowering, node: Node, call: ast.Call) -> tuple[int, code.Jump, Operand]:
    remaining = out.temporary()
    if call.keywords:
        raise outside("a named argument of range", call)
    ends = list(map(out.expression, call.args))
    if not 1 <= len(ends) <= 3:
        numbers = out.fail(call, f"range cannot take {len(ends)} arguments")
    elif out.counts_ranges and (step := _step_to_count(ends)):
        return _counting(out, node, [Constant(0), *ends] if len(ends) == 1 else ends, step)
    else:
        numbers = out.compute(call, ITERATORS["range"].operation, ends)
    out.code.append(code.Move(node, remaining, numbers))
    head, to_end = len(out.code), out.jump(node, remaining)
    item = out.compute(node, FIRST, [remaining])
    out.code.append(code.Compute(node, remaining, REST, [remaining]))
    return head, to_end, item


def _step_to_count(ends: Sequence[Operand]) -> int:
    """The range's step, if that is a constant and the range may be long, or else 0."""
    step = ends[2] if len(ends) == 3 else Constant(1)
    known = [end.value for end in ends if isinstance(end, Constant) and type(end.value) is int]
    if not isinstance(step, Constant) or type(step.value) is not int or not step.value:
        return 0
    return 0 if len(known) == len(ends) and not range(*known)[_LONGEST_KEPT_RANGE:] else step.value


def _counting(out: Lowering, node: Node, ends: list[Operand], step: int) -> tuple[int, code.Jump, Operand]:
    start, stop = (out.compute(node, RANGE_END, [end]) for end in ends[:2])
    distance = out.copy(node, out.compute(node, SUBTRACT, [stop, start] if step > 0 else [start, stop]))
    following, head = out.copy(node, start), len(out.code)
    to_end = out.jump(node, out.compute(node, OPERATORS[ast.Gt], [distance, Constant(0)]))
    item = out.copy(node, following)
    out.code.append(code.Compute(node, following, ADD, [following, Constant(step)]))
    out.code.append(code.Compute(node, distance, SUBTRACT, [distance, Constant(abs(step))]))
    return head, to_end, item


def _each(out: Lowering, node: Comprehension, use: Callable[[Operand], None]) -> None:
    """The loops of a comprehension, with the code that `use` appends for each element."""
    variables, bound = dict(out.variables), set(out.surely_bound)
    loops: list[tuple[int, code.Jump, list[code.Jump]]] = []
    try:
        for number, clause in enumerate(node.generators):
            head, to_end, item = begin_loop(out, node, clause.iter)
            if number == 0:  # Only the first iterable is outside the scope of the comprehension's variables.
                _declare(out, node)
            out.assign(clause.target, item)
            loops.append((head, to_end, [out.jump(test, out.expression(test)) for test in clause.ifs]))
        use(out.expression(node.elt))
        for head, to_end, skips in reversed(loops):
            out.land(*skips)
            out.code.append(code.BackEdge(node, head))
            out.land(to_end)
    finally:
        out.variables, out.surely_bound = variables, bound


def _declare(out: Lowering, node: Comprehension) -> None:
    names = [list(assigned(clause.target)) for clause in node.generators]
    everything = [name for some in names for name in some]
    read = {part.id for part in ast.walk(node) if isinstance(part, ast.Name) and type(part.ctx) is ast.Load}
    if any(everything.count(name) > 1 for name in read):
        raise outside("a comprehension that gives two of its variables one name", node)
    for number, clause in enumerate(node.generators):
        later = {name for some in names[number:] for name in some}
        early = [*ast.walk(clause.iter)] if number else []
        early += [part for test in clause.ifs for part in ast.walk(test) if _name(part) not in names[number]]
        if any(_name(part) in later for part in early):
            raise outside("a comprehension that uses its variable before that variable's `for`", node)
    out.variables.update({name: out.temporary() for name in dict.fromkeys(everything)})


def _name(node: ast.AST) -> str:
    return node.id if isinstance(node, ast.Name) else ""


def list_of(out: Lowering, node: Comprehension) -> Operand:
    result = out.copy(node, out.compute(node, LIST, []))
    append = changing("append", 0)
    _each(out, node, lambda item: out.code.append(code.Compute(node, result, append, [result, item])))
    return result


def sum_of(out: Lowering, node: Comprehension) -> Operand:
    total = out.copy(node, Constant(0))
    _each(out, node, lambda item: out.code.append(code.Compute(node, total, ADD, [total, item])))
    return total


def search(out: Lowering, node: ast.GeneratorExp, wanted: bool) -> Operand:
    """`any` if True is wanted, and `all` if False is. It stops at the first such element."""
    result, found = out.temporary(), list[code.Jump]()
    _each(out, node, lambda item: found.append(out.jump(node, item, wanted)))
    out.code.append(code.Move(node, result, Constant(lifted(not wanted))))
    to_end = out.jump(node)
    out.land(*found)
    out.code.append(code.Move(node, result, Constant(lifted(wanted))))
    out.land(to_end)
    return result
