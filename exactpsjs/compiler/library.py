"""What built-in functions and methods do to values."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, reduce
from typing import Any, NamedTuple

from ..errors import InputError
from ..model.expressions import evaluate
from .limits import MAX_ITEMS
from .operations import (
    ADD,
    ITEM,
    ITEMS,
    ITSELF,
    WRAPPED,
    Operation,
    index,
    no_sequences,
    on_numbers,
    refusal,
    whole,
    whole_or_formula,
)
from .symbolic import Formula, UndeterminedError, some_extreme
from .values import (
    NUMBERS,
    ROWS,
    SEQUENCES,
    Dict,
    List,
    Value,
    brief,
    lifted,
    parts_of,
    plain,
    refuse_formulas,
    too_many_items,
    value_text,
)

_PAIRED = (1, 2)


class Builtin(NamedTuple):
    """An operation, with the fewest and the most arguments that it takes."""

    operation: Operation
    fewest: int
    most: int | None


def items_of(value: Value) -> tuple[Value, ...]:
    """What a `for` loop meets."""
    if type(value) is range and value[MAX_ITEMS:]:
        raise too_many_items()
    if type(value) not in (*SEQUENCES, Dict, range):
        raise refusal("a loop over items", value)
    return tuple(value)


def _length(value: Value) -> int:
    if type(value) not in (*SEQUENCES, Dict):
        raise refusal("len", value)
    return len(value)


def _candidates(operands: Sequence[Value]) -> Sequence[Value]:
    return operands[0] if len(operands) == 1 and type(operands[0]) in ROWS else operands


def _extreme(pick: Callable[..., Any]) -> Operation:
    def apply(*operands: Value) -> Value:
        if len(operands) == 1 and not (type(operands[0]) in ROWS and operands[0]):
            raise InputError(f"{pick.__name__} takes several values, or a tuple or list that is not empty")
        try:
            return pick(_candidates(operands), key=plain)
        except TypeError:
            raise refusal(pick.__name__, *operands) from None
        except UndeterminedError:
            numbers = [
                plain(each) for each in _candidates(operands) if type(each) in (int, Fraction, Formula)
            ]
            if len(numbers) < len(_candidates(operands)) or (some := some_extreme(pick, numbers)) is None:
                raise
            return lifted(some)

    return Operation(
        apply, None, lambda each: no_sequences(_candidates(each)), looks_inside=True, passes=(ITSELF, ITEM)
    )


def _sum(items: Value, start: Value = 0) -> Value:
    if type(items) not in ROWS or any(type(item) not in NUMBERS for item in (start, *items)):
        raise refusal("sum", items)
    return reduce(ADD.apply, items, start)


def _sorted(items: Value) -> List:
    try:
        return List(sorted(items_of(items), key=plain))
    except TypeError:
        raise refusal("sorting", items) from None


def _range(*operands: Value) -> range:
    ends = [whole(operand, "an argument of range") for operand in operands]
    if ends[2:] == [0]:
        raise InputError("the step of a range must not be 0")
    return range(*ends)


def _enumerate(items: Value, start: Value = 0) -> Value:
    return tuple(enumerate(items_of(items), whole(start, "the start of enumerate")))


def _fraction(*operands: Value) -> Value:
    refuse_formulas(operands)
    if len(operands) == 1 and type(operands[0]) is str:
        return lifted(evaluate(operands[0], {}))
    return on_numbers("Fraction", Fraction)(*operands)


def _truncate(number: Any) -> Any:
    return number // 1 if number % 1 == 0 or number > 0 else -(-number // 1)


def _int(value: Value) -> Value:
    if type(value) is not str:
        return on_numbers("int", _truncate)(value)
    try:
        return int(value)
    except ValueError:
        raise refusal("int", value) from None


def _text(value: Value, style: str = "") -> str:
    refuse_formulas(value)
    if any(type(part) is Fraction for part in parts_of(value)):
        raise InputError(f"{brief(value)} has no exact text, since Python would round it")
    try:
        return value_text(value) if type(value) is int and not style else format(plain(value), style)
    except (TypeError, ValueError, OverflowError):
        raise refusal("formatting", value) from None


def _join(separator: Value, items: Value) -> str:
    if type(separator) is not str or any(type(item) is not str for item in items_of(items)):
        raise refusal("join", separator, items)
    return separator.join(items)


def _assignable(owner: Value) -> None:
    if type(owner) is tuple:
        raise refusal("an assignment to an item", owner)


def _no_tables(operands: Sequence[Value]) -> bool:
    """The kind of a string or a dictionary does not tell whether it has items."""
    return all(type(operand) in ROWS for operand in operands)


RANGE = Operation(_range, strict_from=0)
FIRST = Operation(lambda numbers: numbers.start, strict_from=0)
REST = Operation(lambda numbers: numbers[1:], strict_from=0)
RANGE_END = Operation(lambda end: whole_or_formula(end, "an argument of range"), strict_from=0)
HAS = Operation(lambda items, position: lifted(whole(position, "") < len(items_of(items))), strict_from=0)
AT = Operation(lambda items, position: items_of(items)[whole(position, "")], strict_from=0, passes=(ITEM,))
# For a position that a draw has kept within the length.
PICK = Operation(index, strict_from=1, looks_inside=True, passes=(ITEM,))
PICK_ALL = Operation(lambda items, order: List([items[each] for each in order]), 0, passes=(ITEMS,))
LENGTH = Operation(_length)
ASSIGNABLE = Operation(_assignable)
SUM = Operation(_sum, looks_at_items=True)
TEXT = Operation(_text, strict_from=1)
AS_TUPLE = Operation(items_of, kinds_suffice=_no_tables, passes=(ITEMS,))
AS_LIST = Operation(lambda items=(): List(items_of(items)), kinds_suffice=_no_tables, passes=(ITEMS,))

FUNCTIONS = {
    "abs": Builtin(Operation(on_numbers("abs", abs)), 1, 1),
    "all": Builtin(Operation(lambda items: lifted(all(items_of(items)))), 1, 1),
    "any": Builtin(Operation(lambda items: lifted(any(items_of(items)))), 1, 1),
    "bool": Builtin(Operation(lambda value: lifted(bool(value))), 1, 1),
    "int": Builtin(Operation(_int, kinds_suffice=no_sequences), 1, 1),
    "len": Builtin(LENGTH, 1, 1),
    "list": Builtin(AS_LIST, 0, 1),
    "max": Builtin(_extreme(max), 1, None),
    "min": Builtin(_extreme(min), 1, None),
    "sorted": Builtin(Operation(_sorted, strict_from=0, passes=(ITEMS,)), 1, 1),
    "str": Builtin(TEXT, 1, 1),
    "sum": Builtin(SUM, 1, 2),
    "tuple": Builtin(AS_TUPLE, 1, 1),
    "fractions.Fraction": Builtin(Operation(_fraction, strict_from=0), 1, 2),
    "math.floor": Builtin(Operation(on_numbers("floor", lambda number: number // 1)), 1, 1),
    "math.ceil": Builtin(Operation(on_numbers("ceil", lambda number: -(-number // 1))), 1, 1),
}
# These give iterators in Python, so they may stand only where their items are taken at once.
ITERATORS = {
    "range": Builtin(RANGE, 1, 3),
    "enumerate": Builtin(Operation(_enumerate, strict_from=0, passes=(_PAIRED,)), 1, 2),
    "zip": Builtin(Operation(lambda *rows: tuple(zip(*map(items_of, rows))), 0, passes=(_PAIRED,)), 1, None),
    "reversed": Builtin(AS_TUPLE._replace(apply=lambda items: items_of(items)[::-1]), 1, 1),
}


def _method(name: str, kinds: tuple[type, ...], function: Callable[..., Value]) -> Callable[..., Value]:
    def apply(owner: Value, *arguments: Value) -> Value:
        if type(owner) not in kinds:
            raise refusal(f".{name}", owner)
        try:
            return function(owner, *arguments)
        except (TypeError, ValueError, IndexError):
            raise refusal(f".{name}", owner, *arguments) from None

    return apply


def _on_text(name: str, fewest: int, most: int, strict_from: int | None) -> Builtin:
    def apply(*texts: Value) -> Value:
        if name == "replace" and len(texts[0]) * len(texts[2]) > 100 * MAX_ITEMS:
            raise too_many_items()
        result = getattr(str, name)(*texts)
        return List(result) if type(result) is list else lifted(result)

    return Builtin(Operation(_method(name, (str,), apply), strict_from), fewest, most)


def _searching(name: str) -> Builtin:
    def apply(items: Value, item: Value) -> Value:
        return getattr(plain(items), name)(plain(item))

    return Builtin(Operation(_method(name, SEQUENCES, apply), strict_from=0), 1, 1)


def _get(table: Dict, key: Value, default: Value = None) -> Value:
    return pair[1] if (pair := table.find(key)) else default


def _view(name: str, take: Callable[[tuple[Value, Value]], Value], passes: tuple[int, int]) -> Builtin:
    apply = _method(name, (Dict,), lambda table: tuple(map(take, table.pairs())))
    return Builtin(Operation(apply, strict_from=0, passes=(passes,)), 0, 0)


# The counts of arguments leave out the owner.
METHODS = {
    "join": Builtin(
        Operation(_join, None, lambda pair: type(pair[1]) is not Dict, looks_at_items=True), 1, 1
    ),
    "copy": Builtin(Operation(_method("copy", (List,), List), passes=(ITEMS,)), 0, 0),
    "get": Builtin(Operation(_method("get", (Dict,), _get), strict_from=0, passes=(ITEM, ITSELF)), 1, 2),
    "count": _searching("count"),
    "index": _searching("index"),
    **{name: _on_text(name, 0, 0, None) for name in ("lower", "upper", "capitalize", "title")},
    **{name: _on_text(name, 0, 1, None) for name in ("strip", "lstrip", "rstrip")},
    **{name: _on_text(name, 1, 1, 0) for name in ("startswith", "endswith")},
    "replace": _on_text("replace", 2, 2, None),
    "split": _on_text("split", 0, 1, 0),
}
VIEWS = {
    "keys": _view("keys", lambda pair: pair[0], ITEMS),
    "values": _view("values", lambda pair: pair[1], ITEMS),
    "items": _view("items", lambda pair: pair, _PAIRED),
}


class Change(NamedTuple):
    """A change of a list in place, given as Python's own list. `passes` is relative to that list."""

    apply: Callable[..., object]
    fewest: int
    most: int
    passes: tuple[tuple[int, int], ...] = ()


def _store(items: list[Value], position: Value, item: Value) -> None:
    index(List(items), position)
    items[plain(position)] = item


def _rearrange(items: list[Value], new: Sequence[Value]) -> None:
    items[:] = new


CHANGES = {
    "append": Change(list.append, 1, 1, (WRAPPED,)),
    "extend": Change(lambda items, more: items.extend(items_of(more)), 1, 1, (ITEMS,)),
    "insert": Change(lambda items, at, item: items.insert(whole(at, "an index"), item), 2, 2, (WRAPPED,)),
    "pop": Change(lambda items, at=-1: items.pop(whole(at, "an index")), 0, 1),
    "remove": Change(lambda items, item: items.pop(list(map(plain, items)).index(plain(item))), 1, 1),
    "clear": Change(list.clear, 0, 0),
    "reverse": Change(list.reverse, 0, 0),
    "sort": Change(lambda items: items.sort(key=plain), 0, 0),
    # No method has these names.
    "an assignment to an item": Change(_store, 2, 2, (WRAPPED,)),
    "a shuffle": Change(lambda items, order: _rearrange(items, [items[each] for each in order]), 1, 1),
}


@cache
def changing(name: str, depth: int) -> Operation:
    """From a variable's value, `depth` indices and the arguments, to its value after the change."""
    change = CHANGES[name]

    def changed(owner: Value, path: Sequence[Value], arguments: Sequence[Value]) -> Value:
        if type(owner) is Dict:
            raise InputError("a dictionary is a constant, and nothing in it can change; use a list")
        if type(owner) not in (ROWS if path else (List,)):
            raise refusal(name, owner)
        items = list(owner)
        if path:
            items[plain(path[0])] = changed(index(owner, path[0]), path[1:], arguments)
            return type(owner)(items)
        try:
            change.apply(items, *arguments)
        except InputError:
            raise
        except (TypeError, ValueError, IndexError, OverflowError):
            raise refusal(name, owner, *arguments) from None
        return List(items)

    goes_by_kinds = depth == 0 and name in ("append", "extend", "reverse")
    return Operation(
        lambda owner, *rest: changed(owner, rest[:depth], rest[depth:]),
        strict_from=None if goes_by_kinds else 0,
        kinds_suffice=_no_tables if name == "extend" else None,
        passes=tuple((source, target + depth) for source, target in change.passes),
        changes=depth,
    )
