"""Lowers calls: of the program's functions, of the library, and of methods."""

import ast
from functools import partial

from ..errors import InputError
from . import code, draws, loops
from .code import Callee, Constant, Function, Operand
from .library import CHANGES, FUNCTIONS, ITERATORS, METHODS, VIEWS, Builtin
from .lowering import NO_VALUE, Lowering
from .operations import INDEX, TUPLE
from .places import ListPlace
from .samplers import SAMPLERS
from .scope import COMPREHENSIONS, LANG, MODULES, Library, is_builtin, missing_member
from .syntax import outside, place
from .values import REJECTED, Mark

_TAKE_ITEMS = ("all", "any", "list", "max", "min", "sorted", "sum", "tuple")
_QUERY = Library(f"{LANG}.query")


def lower_call(out: Lowering, node: ast.Call) -> Operand:
    meaning = out.called(node)
    if isinstance(meaning, Library) and meaning != _QUERY:
        return _library(out, node, meaning)
    if meaning is None and isinstance(node.func, ast.Attribute):
        return _method(out, node, node.func)
    callee = _callee(out, node)
    if callee is None:
        return NO_VALUE
    out.code.append(code.Call(node, [callee]))
    return callee.target


def _library(out: Lowering, node: ast.Call, meaning: Library) -> Operand:
    module, _, name = meaning.path.rpartition(".")
    if meaning.path in FUNCTIONS:
        return _function(out, node, meaning)
    if meaning.path in ITERATORS:
        raise outside(
            f"{name}(…) anywhere but in a for loop or where its items are taken", node, "wrap it in list(…)"
        )
    if module == "random":
        return draws.of_random(out, node, name)
    if module == LANG and name in SAMPLERS:
        return draws.of_lang(out, node, name)
    if module != LANG:
        raise outside("a call of anything but a function's name", node)
    if name == "param":
        raise outside("param(…) in this place", node, 'write NAME = param("…") at the top of the file')
    return {"parallel": _parallel, "tick": _tick, "observe": _observe}[name](out, node)


def _function(out: Lowering, node: ast.Call, meaning: Library) -> Operand:
    name = meaning.name
    if len(node.args) == 1 and not node.keywords and isinstance(only := node.args[0], COMPREHENSIONS):
        if name == "sum":
            return loops.sum_of(out, only)
        if name in ("any", "all") and isinstance(only, ast.GeneratorExp):
            return loops.search(out, only, name == "any")
        if name == "len" and isinstance(only, ast.GeneratorExp):
            raise outside("the length of a generator", node)
    if len(node.args) > 1 and isinstance(node.args[0], ast.GeneratorExp):
        raise outside("a generator beside other arguments", node)
    lower = out.items if name in _TAKE_ITEMS and len(node.args) == 1 else out.expression
    lower = out.sized if name == "len" else lower
    return apply(out, node, name, FUNCTIONS[meaning.path], list(map(lower, node.args)))


def apply(
    out: Lowering,
    node: ast.Call,
    name: str,
    builtin: Builtin,
    given: list[Operand],
    owner: Operand | None = None,
) -> Operand:
    if not _fits(out, node, name, builtin.fewest, builtin.most):
        return NO_VALUE
    return out.compute(node, builtin.operation, given if owner is None else [owner, *given])


def _fits(out: Lowering, node: ast.Call, name: str, fewest: int, most: int | None) -> bool:
    if node.keywords:
        raise outside(f"a named argument of {name}", node)
    fits = fewest <= len(node.args) and (most is None or len(node.args) <= most)
    if not fits:
        out.fail(node, f"{name} cannot take {len(node.args)} arguments")
    return fits


def _method(out: Lowering, node: ast.Call, method: ast.Attribute) -> Operand:
    name = method.attr
    if name in VIEWS:
        raise outside(
            f".{name}() anywhere but in a for loop or where its items are taken", node, "wrap it in list(…)"
        )
    if isinstance(out.meaning(method.value), Library) or name not in (*METHODS, *CHANGES):
        raise unknown_attribute(out, method)
    lower = out.items if name in ("join", "extend") else out.expression
    if name in METHODS:
        owner = out.expression(method.value)
        return apply(out, node, name, METHODS[name], list(map(lower, node.args)), owner)
    if name == "extend" and node.args:
        _refuse_lazy_use(node.args[0], method.value)
    where = ListPlace(out, method.value, node.args)
    given = list(map(lower, node.args))
    if not _fits(out, node, name, CHANGES[name].fewest, CHANGES[name].most):
        return NO_VALUE
    result = (
        out.compute(node, INDEX, [where.value, *(given or [Constant(-1)])])
        if name == "pop"
        else Constant(None)
    )
    where.change(node, name, given)
    return result


def _refuse_lazy_use(items: ast.expr, owner: ast.expr) -> None:
    """Python extends a list item by item, so an iterator that reads the list would see it grow."""
    names = {part.id for part in ast.walk(owner) if isinstance(part, ast.Name)}
    is_lazy = isinstance(items, ast.GeneratorExp) or (
        isinstance(items, ast.Call)
        and getattr(items.func, "id", "") in ITERATORS
        and any(isinstance(part, ast.Name) and part.id in names for part in ast.walk(items))
    )
    if is_lazy:
        raise outside("extending a list from a generator or an iterator over it", items, "use [ ] or list(…)")


def unknown_attribute(out: Lowering, node: ast.Attribute) -> InputError:
    owner = out.meaning(node.value)
    if isinstance(owner, Library) and owner.path in MODULES:
        return InputError(missing_member(owner.path, node.attr), place(node))
    if node.attr == "poisson":
        return InputError(missing_member("random", node.attr), place(node))
    return outside(f"the attribute .{node.attr}", node)


def _callee(out: Lowering, node: ast.Call) -> Callee | None:
    meaning, name = out.called(node), node.func
    if meaning == _QUERY:
        inner = node.args[0] if len(node.args) == 1 and not node.keywords else None
        if not isinstance(inner, ast.Call) or isinstance(out.called(inner), Library):
            raise InputError(
                "query takes one call of a function of the program, as in query(f(1))", place(node)
            )
        callee = _callee(out, inner)
        return callee and callee._replace(restarts=True)
    if isinstance(meaning, Function):
        lower = partial(_argument, out, node) if out.unsteady else out.expression
        operands = out.arguments(node, meaning.signature, lower)
        return None if operands is None else Callee(meaning, operands, out.temporary())
    if meaning is None and isinstance(name, ast.Attribute):
        raise unknown_attribute(out, name)
    if meaning is not None or not isinstance(name, ast.Name) or name.id in out.variables:
        raise outside("a call of anything but a function's name", node)
    if is_builtin(name.id):
        raise outside(f"the function {name.id}", node)
    out.expression(name)
    return None


def _argument(out: Lowering, call: ast.Call, node: ast.expr) -> Operand:
    """A global goes as itself, so that the callee can change its list, unless another call may assign it."""
    if isinstance(node, ast.Name) and (slot := out.variables.get(node.id)) in out.unsteady:
        others = (part for part in ast.walk(call) if isinstance(part, ast.Call) and part is not call)
        if slot is not None and not any(isinstance(out.called(part), Function) for part in others):
            out.variable(node)
            return slot
    return out.expression(node)


def _tick(out: Lowering, node: ast.Call) -> Operand:
    if len(node.args) > 1 or not (node.args or node.keywords):
        raise InputError("tick takes a cost, or named costs: tick(1), tick(energy=2)", place(node))
    amounts = [("cost", out.expression(amount)) for amount in node.args]
    amounts += [(f"cost.{each.arg}", out.expression(each.value)) for each in node.keywords]
    if len(dict(amounts)) < len(amounts):
        raise InputError("this is not Python: an argument is named twice", place(node))
    out.code += [code.Tick(node, account, amount) for account, amount in amounts]
    return Constant(None)


def _observe(out: Lowering, node: ast.Call) -> Operand:
    if len(node.args) != 1 or node.keywords:
        raise InputError("observe takes one test, as in observe(x > 0)", place(node))
    require(out, node, node.args[0], REJECTED)
    return Constant(None)


def require(out: Lowering, node: ast.expr | ast.stmt, test: ast.expr, failure: Mark) -> None:
    """Returns the mark of a failure unless the test holds."""
    holds = out.jump(node, out.expression(test), when=True)
    out.code.append(code.Return(node, Constant(failure)))
    out.land(holds)


def _parallel(out: Lowering, node: ast.Call) -> Operand:
    expected = "parallel takes one or more calls of the program's functions, as in parallel(f(1), g())"
    if node.keywords or not node.args:
        raise InputError(expected, place(node))
    attempts = []
    for call in node.args:
        if not isinstance(call, ast.Call) or (
            isinstance(meaning := out.called(call), Library) and meaning != _QUERY
        ):
            raise InputError(expected, place(call))
        if callee := _callee(out, call):  # A later argument may call a function that assigns a global.
            steady = [out.copy(call, each) if each in out.unsteady else each for each in callee.operands]
            callee = callee._replace(operands=steady)
        attempts.append(callee)
    callees = [callee for callee in attempts if callee is not None]
    if len(callees) < len(attempts):
        return NO_VALUE
    out.code.append(code.Call(node, callees))
    return out.compute(node, TUPLE, [callee.target for callee in callees])
