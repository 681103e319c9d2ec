"""Lowers expressions to instructions, in Python's order of evaluation."""

import ast
import re
from collections.abc import Iterable, Iterator
from functools import partial

from ..errors import InputError, LimitError
from . import calls, code, draws, loops
from .code import Constant, Operand
from .library import AS_TUPLE, ITERATORS, TEXT, VIEWS
from .lowering import NO_VALUE, Lowering
from .operations import ADD, DICT, INDEX, LIST, OPERATORS, SLICE, TUPLE
from .places import item_place
from .scope import RANGE, Library, unbound_message
from .syntax import Node, outside, place
from .values import checked_size, lifted

# Filling and alignment only: the other formats go through floats.
_FORMAT = re.compile(r"(.?[<>^])?[+\- ]?#?0?[0-9]{0,3},?[bdosxX]?")


class ExpressionLowering(Lowering):
    def expression(self, node: ast.expr) -> Operand:
        """What is outside the subset is noted, and the search for more of it goes on."""
        if self.problems.is_refused(node):
            return NO_VALUE
        try:
            match node:
                case ast.Constant(value=value):
                    return self._literal(node, lifted(value))
                case ast.Name() if (slot := self.variable(node)) is not None:
                    if slot in self.intervals:
                        raise draws.continuous_use(node)
                    return self.copy(node, slot) if slot in self.unsteady else slot
                case ast.Name() | ast.Attribute():
                    return self._global(node)
                case ast.BinOp(left=left, op=sign, right=right):
                    operands = [self.expression(left), self.expression(right)]
                    return self.compute(node, OPERATORS[type(sign)], operands)
                case ast.UnaryOp(op=prefix, operand=operand):
                    return self.compute(node, OPERATORS[type(prefix)], [self.expression(operand)])
                case ast.Tuple(elts=items) | ast.List(elts=items):
                    operation = TUPLE if isinstance(node, ast.Tuple) else LIST
                    return self.compute(node, operation, list(map(self.expression, items)))
                case ast.Dict(keys=keys, values=values):
                    entries = [part for entry in zip(keys, values) for part in entry if part]
                    return self.compute(node, DICT, list(map(self.expression, entries)))
                case ast.Subscript(value=sequence, slice=ast.Slice(lower=lower, upper=upper, step=step)):
                    parts = (sequence, lower, upper, step)
                    return self.compute(
                        node, SLICE, [self.expression(p) if p else Constant(None) for p in parts]
                    )
                case ast.Subscript(value=sequence, slice=position):
                    return self.compute(node, INDEX, [self.expression(sequence), self.expression(position)])
                case ast.BoolOp(op=word, values=values):
                    parts_in_turn = map(self.expression, values)
                    return self._short_circuit(node, parts_in_turn, len(values), isinstance(word, ast.Or))
                case ast.Compare():
                    return self._short_circuit(node, self._comparisons(node), len(node.ops), False)
                case ast.IfExp():
                    return self._conditional(node)
                case ast.JoinedStr(values=values):
                    text: Operand = Constant("")
                    for piece in values:
                        text = self.compute(node, ADD, [text, self._formatted(node, piece)])
                    return text
                case ast.ListComp():
                    return loops.list_of(self, node)
                case ast.Call():
                    return calls.lower_call(self, node)
                case ast.GeneratorExp():
                    raise outside("a generator that is not used up at once", node, "use [ ] to make a list")
            raise outside("a slice in this place", node)
        except InputError as error:
            if self.problems.add(error) and isinstance(node, ast.Call):
                for argument in node.args:
                    if isinstance(argument, ast.Call) and self.called(argument) is None:
                        self.expression(argument)
            return NO_VALUE

    def items(self, node: ast.expr, holding: list[int] | None = None) -> Operand:
        meaning = self.called(node)
        if isinstance(node, ast.GeneratorExp):
            return loops.list_of(self, node)
        if not isinstance(node, ast.Call):
            return self.expression(node)
        if isinstance(node.func, ast.Attribute) and (name := node.func.attr) in VIEWS:
            return calls.apply(self, node, name, VIEWS[name], [], self.expression(node.func.value))
        if not isinstance(meaning, Library) or meaning.path not in ITERATORS:
            return self.expression(node)
        if any(isinstance(argument, ast.GeneratorExp) for argument in node.args):
            raise outside(f"a generator inside {meaning.path}(…)", node, "use [ ] to make a list")
        # An inner iterator is read only once the later arguments have been evaluated.
        inner: list[int] = []
        lower = self.sized if meaning.path == "reversed" else partial(self.items, holding=inner)
        given = list(map(lower, node.args))
        self.code += [code.Hold(node, slot) for slot in inner]
        if holding is not None:  # The copies are second names, which guard the lists against changes.
            holding += [*inner, *(self.copy(node, each) for each in given if isinstance(each, int))]
        result = calls.apply(self, node, meaning.path, ITERATORS[meaning.path], given)
        return self.compute(node, AS_TUPLE, [result]) if meaning.path == "range" else result

    def sized(self, node: ast.expr) -> Operand:
        is_view = isinstance(node, ast.Call) and getattr(node.func, "attr", "") in VIEWS
        return self.items(node) if is_view or self.called(node) == RANGE else self.expression(node)

    def assign(self, target: ast.expr, source: Operand) -> None:
        if isinstance(target, ast.Name):
            self.code.append(code.Move(target, self.variables[target.id], source))
            self.surely_bound.add(self.variables[target.id])
        elif isinstance(target, ast.Tuple | ast.List):
            parts = [self.temporary() for _ in target.elts]
            self.code.append(code.Unpack(target, parts, source))
            for element, part in zip(target.elts, parts):
                self.assign(element, part)
        elif isinstance(target, ast.Subscript):
            where, position = item_place(self, target)
            where.change(target, "an assignment to an item", [position, source])
        elif not self.problems.is_refused(target):
            raise outside("assignment to an attribute", target)

    def _literal(self, node: ast.expr, value: object) -> Constant:
        try:
            checked_size(value)
        except LimitError as error:
            raise error.at(place(node)) from None
        return Constant(value)

    def _global(self, node: ast.Name | ast.Attribute) -> Operand:
        meaning = self.meaning(node)
        if isinstance(meaning, Constant):
            return meaning
        if meaning is not None:
            raise outside("a function or a module as a value", node, "a call needs its parentheses")
        if isinstance(node, ast.Attribute):
            raise calls.unknown_attribute(self, node)
        return self.fail(node, unbound_message(node.id, [*self.variables, *self.scope.names]))

    def _formatted(self, node: ast.JoinedStr, part: ast.expr) -> Operand:
        if not isinstance(part, ast.FormattedValue):
            return self.expression(part)
        pieces = part.format_spec.values if isinstance(part.format_spec, ast.JoinedStr) else []
        style = "".join(str(piece.value) if isinstance(piece, ast.Constant) else "{}" for piece in pieces)
        if part.conversion != -1 or not _FORMAT.fullmatch(style):
            raise outside("this format in an f-string", node)
        return self.compute(node, TEXT, [self.expression(part.value), Constant(style)])

    def _comparisons(self, node: ast.Compare) -> Iterator[Operand]:
        left_drawn = draws.interval(self, node.left)
        left = self.expression(node.left) if left_drawn is None else left_drawn
        for sign, comparator in zip(node.ops, node.comparators):
            right_drawn = draws.interval(self, comparator)
            takes_items = isinstance(sign, ast.In | ast.NotIn) and not isinstance(
                comparator, ast.GeneratorExp
            )
            lower = self.items if takes_items and comparator is node.comparators[-1] else self.expression
            right = lower(comparator) if right_drawn is None else right_drawn
            if left_drawn is not None and right_drawn is not None:
                raise draws.continuous_use(node)
            if left_drawn is not None:
                yield draws.compare(self, node, sign, left_drawn, right, on_left=True)
            elif right_drawn is not None:
                yield draws.compare(self, node, sign, right_drawn, left, on_left=False)
            else:
                yield self.compute(node, OPERATORS[type(sign)], [left, right])
            left, left_drawn = right, right_drawn

    def _short_circuit(self, node: Node, parts: Iterable[Operand], count: int, decisive: bool) -> Operand:
        """The first part whose truth is `decisive`, or else the last. Taking a part emits its code."""
        target, jumps = None, []
        for number, part in enumerate(parts, 1):
            if number == count or (isinstance(part, Constant) and bool(part.value) == decisive):
                break
            if not isinstance(part, Constant):
                target = self.temporary() if target is None else target
                self.code.append(code.Move(node, target, part))
                jumps.append(self.jump(node, target, decisive))
        if target is None:
            return part
        self.code.append(code.Move(node, target, part))
        self.land(*jumps)
        return target

    def _conditional(self, node: ast.IfExp) -> Operand:
        test = self.expression(node.test)
        if isinstance(test, Constant):
            return self.expression(node.body if test.value else node.orelse)
        target, to_else = self.temporary(), self.jump(node, test)
        self.code.append(code.Move(node, target, self.expression(node.body)))
        to_end = self.jump(node)
        self.land(to_else)
        self.code.append(code.Move(node, target, self.expression(node.orelse)))
        self.land(to_end)
        return target
