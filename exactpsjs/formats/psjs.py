"""Reads `.psjs` models."""

import re
from dataclasses import replace
from fractions import Fraction

from ..clock import checkpoint
from ..errors import ExactPSJSError, InputError, Place, shorten, suggestion
from ..limits import MAX_NESTING
from ..model.builder import COST_NAME_PATTERN, RuleSet, as_symbol, too_deep, valid_cost
from ..model.core import Model, Symbol, Tree
from ..model.expressions import PARAMETER_PATTERN, Parameters, evaluate_until
from ..model.names import QUOTED_PATTERN, name_end, unquote
from .source import Source

_SPACE, _WORD = re.compile(r"\s*"), re.compile(r"\S+")
_QUOTED = re.compile(QUOTED_PATTERN)
_ARROW = re.compile(r"\s*(?:->|→)")
_KEYWORD = re.compile(r"\s*(param|states|start)(?![\w'.(])(?!\s*(?:->|→))")
_PARAMETER = re.compile(rf"\s*({PARAMETER_PATTERN})\s*=")
_COST = re.compile(r"\s*cost(?![\w'])")
_COST_NAME, _COMMA = re.compile(rf"\s*({COST_NAME_PATTERN})\s*="), re.compile(r"\s*,")
_OPENING, _CLOSING = "<⟨〈", ">⟩〉"


# Nearly every rule of a large file has this form, with no quotes, no nesting and no marks of other scripts.
_NAME = r"""[\w'.]++(?:\([^\s()"<>#]*+\))?"""
_FLAT = rf"({_NAME})|<\s*({_NAME}(?:\s+{_NAME})+)\s*>"
_PLAIN_RULE = re.compile(rf"\s*(?:{_FLAT})\s*->\s*(?:{_FLAT})\s*(?::([^#]*))?(?:#.*)?")


class _Line:
    """A cursor on one line, which records where each name first stands."""

    def __init__(self, text: str, number: int | None, name_places: dict[str, Place]) -> None:
        self.text, self.number, self.name_places = text, number, name_places
        self.offset = 0

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self.text, self.offset):
            self.offset = match.end()
        return match

    def peek(self) -> str:
        """The next character that is not a space, or `#` at the end of the line."""
        self.take(_SPACE)
        return self.text[self.offset : self.offset + 1] or "#"

    def place(self) -> Place:
        self.peek()
        return Place(None, self.number, self.number and self.offset + 1)

    def expected(self, what: str) -> InputError:
        found = "the end of the line" if self.peek() == "#" else repr(shorten(self.text[self.offset :], 30))
        return InputError(f"expected {what}, found {found}", self.place())

    def name(self) -> str:
        place = self.place()
        if quoted := self.take(_QUOTED):
            name = unquote(quoted[0])
        elif self.peek() == '"':
            raise InputError('this " is never closed', place)
        else:
            name = self.text[self.offset : name_end(self.text, self.offset)]
            if not name:
                raise self.expected("a name")
            self.offset += len(name)
        self.name_places.setdefault(name, place)
        return name

    def tree(self, depth: int = 0) -> Tree:
        if self.peek() not in _OPENING:
            return self.name()
        opened = self.place()
        if depth >= MAX_NESTING:
            raise too_deep(opened)
        self.offset += 1
        children = []
        while self.peek() not in _CLOSING:
            if self.peek() in "#:" or _ARROW.match(self.text, self.offset):
                raise InputError("this < is never closed", opened)
            children.append(self.tree(depth + 1))
        self.offset += 1
        if len(children) < 2:
            raise InputError("<…> needs two or more parts", opened)
        return tuple(children)

    def symbol(self) -> Symbol:
        place = self.place()
        return as_symbol(self.tree(), place)

    def rest(self) -> str:
        return self.text[self.offset :].partition("#")[0]

    def end(self, what: str = "the end of the line") -> None:
        if self.peek() != "#":
            raise self.expected(what)


def read_symbol(text: str) -> Symbol:
    """A process name or a join, as `--start` spells it."""
    line = _Line(text, None, {})
    try:
        symbol = line.symbol()
        line.end()
    except ExactPSJSError as error:
        raise type(error)(f"in the start {shorten(text)!r}: {error.message}") from None
    return symbol


class _Reader:
    def __init__(self, source: Source) -> None:
        self.rules = RuleSet()
        self.parameters = Parameters(source.params)
        self.start: Symbol | None = None
        self.start_place = Place()
        self.known_values: dict[tuple[str, str | None], tuple[Fraction, int]] = {}

    def declaration(self, keyword: str, line: _Line) -> None:
        if keyword == "states":
            while line.peek() != "#":
                self.rules.states[line.name()] = None
        elif keyword == "start":
            if self.start is not None:
                raise InputError("the start is declared twice", line.place())
            self.start_place = line.place()
            self.start = line.symbol()
            line.end()
        elif match := line.take(_PARAMETER):
            offset, default = line.offset, self.number(line)
            line.offset = offset
            self.parameters.declare(match[1], default)
        else:
            raise line.expected("NAME = VALUE")

    def plain_rule(self, line: _Line, match: re.Match[str]) -> None:
        """What `rule` does, for a line that needs no cursor."""
        sides: list[Symbol] = []
        for group in (1 if match[1] else 2, 3 if match[3] else 4):
            names = match[group].split()
            if not all(map(line.name_places.__contains__, names)):
                for word in _WORD.finditer(line.text, *match.span(group)):
                    line.name_places.setdefault(word[0], Place(None, line.number, word.start() + 1))
            sides.append(tuple(names) if len(names) > 1 else names[0])
        if sides[0] not in self.rules.row_places:
            self.rules.row_places[sides[0]] = line.place()
        line.offset = match.start(5)
        if match[5] is None:
            self.rules.add(sides[0], sides[1], Fraction(1))
        else:
            self.add(line, sides[0], sides[1])

    def rule(self, line: _Line) -> None:
        place = line.place()
        left = line.symbol()
        if not line.take(_ARROW):
            error = line.expected("->")
            error.message += suggestion(left, ("param", "states", "start")) if isinstance(left, str) else ""
            raise error
        right = line.tree()
        self.rules.row_places.setdefault(left, place)
        if line.peek() == ":":
            line.offset += 1
            self.add(line, left, right)
        else:
            costs = self.costs(line)
            line.end("`: PROBABILITY` (several children go inside <…>)")
            self.rules.add(left, right, Fraction(1), place, costs)

    def add(self, line: _Line, left: Symbol, right: Tree) -> None:
        """Adds the rule whose probability comes next."""
        offset = line.offset
        probability = self.number(line, "cost")
        costs = self.costs(line)
        line.offset = offset  # An error is then placed at the probability.
        self.rules.add(left, right, probability, costs=costs)

    def costs(self, line: _Line) -> dict[str, Fraction]:
        amounts: dict[str, Fraction] = {}
        while line.take(_COMMA if amounts else _COST):
            place = line.place()
            named = line.take(_COST_NAME)
            if amounts and not named:
                raise line.expected("NAME = COST after the comma (a decimal point is written .)")
            name = f"cost.{named[1]}" if named else "cost"
            if name in amounts:
                raise InputError(f"this rule has two amounts of {name}", place)
            place = line.place()
            amounts[name] = valid_cost(self.number(line, ","), place)
        return amounts

    def number(self, line: _Line, stop: str | None = None) -> Fraction:
        """The expression up to `stop`, or else up to the end of the line."""
        text, _ = key = line.rest(), stop
        if key not in self.known_values:
            self.known_values[key] = evaluate_until(text, self.parameters.values, line.offset + 1, [stop])
        value, length = self.known_values[key]
        line.offset += length
        return value


def read(source: Source) -> Model:
    reader = _Reader(source)
    lines = []
    for number, text in enumerate(source.text.split("\n"), 1):
        line = _Line(text, number, reader.rules.name_places)
        if text.lstrip()[:1] not in "#":
            keyword = line.take(_KEYWORD)
            lines.append((keyword[1] if keyword else None, line))
    # Parameters go first, so that a rule may stand above the ones that it uses.
    for word, line in sorted(lines, key=lambda entry: entry[0] != "param"):
        checkpoint()
        try:
            if word:
                reader.declaration(word, line)
            elif plain := _PLAIN_RULE.fullmatch(line.text):
                reader.plain_rule(line, plain)
            else:
                reader.rule(line)
        except ExactPSJSError as error:
            raise error.at(line.place()) from None
    values = reader.parameters.finish()
    if source.start is not None:
        whole = source.start in reader.rules.shares
        reader.start, reader.start_place = source.start if whole else read_symbol(source.start), Place()
    model = reader.rules.model(reader.start, source.sums or "exact", reader.start_place)
    return replace(model, parameters=values)
