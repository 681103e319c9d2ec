"""Parses the pPDA and pBPA files of PTSV, the Probabilistic Tree-Stack Verifier."""

import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from ..clock import checkpoint
from ..errors import ExactPSJSError, InputError, Place, shorten, suggestion
from ..model.expressions import Exact, Parameters, evaluate

# The one control state of a pBPA.
ONLY_STATE = "empty"

_TOKEN = re.compile(
    r"(?P<skip>\s+|//[^\n]*|\(\*(?!\)).*?\*\)|/\*.*?\*/)"
    r"|(?P<number>(?:[0-9]+(?:\.[0-9]+)?|(?<![\w'])\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<name>(?:[^\W\d]|')[\w']*)"
    r"|(?P<mark>%\w+|\(\*\)?|/\*|->|:=|(?<=[\s)])-o(?=[\s.;])|.)",
    re.DOTALL,
)
_ASSIGNS = ("->", "=", ":=", "-o", "→")
_ENDS = (".", ";")
_OTHER_MODELS = {"rptsa": "rPTSA", "pahors": "PAHORS", "dra": "DRA"}


class Token(NamedTuple):
    kind: str | None
    text: str
    place: Place


class Rule(NamedTuple):
    state: str
    top: str
    probability: Fraction
    next_state: str
    pushed: tuple[str, ...]
    place: Place


class Pushdown(NamedTuple):
    is_stateless: bool
    start: tuple[str, str]
    rules: list[Rule]
    parameters: dict[str, Fraction]


def parse(text: str, overrides: Mapping[str, Exact]) -> Pushdown:
    return _Parser(list(_tokens(text)), overrides).file()


def _tokens(text: str) -> Iterator[Token]:
    line, line_start = 1, 0
    for match in _TOKEN.finditer(text):
        if match.lastgroup != "skip":
            place = Place(None, line, match.start() - line_start + 1)
            if match[0] in ("(*", "/*"):
                raise InputError("this comment is never closed", place)
            yield Token(match.lastgroup, match[0], place)
        elif "\n" in match[0]:
            checkpoint()
            line += match[0].count("\n")
            line_start = match.start() + match[0].rindex("\n") + 1
    yield Token(None, "", Place(None, line, len(text) - line_start + 1))


def _refuse_other_models(tokens: list[Token]) -> None:
    for begin, kind in pairwise(tokens):
        if begin.text == "%BEGIN" and kind.text.lower() in _OTHER_MODELS:
            name = _OTHER_MODELS[kind.text.lower()]
            raise InputError(f"PTSV's {name} models are not read; only pPDA and pBPA are", kind.place)


class _Parser:
    def __init__(self, tokens: list[Token], overrides: Mapping[str, Exact]) -> None:
        _refuse_other_models(tokens)
        self.tokens, self.position = tokens, 0
        self.parameters = Parameters(overrides)
        self.known_values: dict[tuple[object, ...], Fraction] = {}

    @property
    def token(self) -> Token:
        return self.tokens[self.position]

    def accept(self, *texts: str) -> bool:
        found = self.token.text in texts
        self.position += found
        return found

    def expected(self, what: str) -> InputError:
        found = repr(shorten(self.token.text, 40)) if self.token.text else "the end of the file"
        return InputError(f"expected {what}, found {found}", self.token.place)

    def expect(self, *texts: str) -> None:
        if not self.accept(*texts):
            raise self.expected(texts[0])

    def name(self, what: str) -> str:
        if self.token.kind != "name":
            raise self.expected(what)
        self.position += 1
        return self.tokens[self.position - 1].text

    def file(self) -> Pushdown:
        while self.accept("let"):
            self.binding()
        if self.token.text == "constraint":
            raise InputError("PTSV's constraints are not read", self.token.place)
        if self.token.text != "%BEGIN":
            raise self.expected("let, %BEGIN pPDA config or %BEGIN pBPA config")
        kind = "pBPA" if self.tokens[self.position + 1].text.lower() == "pbpa" else "pPDA"
        self.marker("%BEGIN", kind, "config")
        start = self.configuration(("gamma0",) if kind == "pBPA" else ("q0", "gamma0"))
        self.marker("%END", kind, "config")
        self.marker("%BEGIN", kind, "rules")
        rules = []
        while self.token.text not in ("%END", ""):
            checkpoint()
            explicit = kind == "pPDA" and self.token.text == "("
            rules.append(self.explicit_rule() if explicit else self.rewriting_rule(kind == "pBPA"))
            while self.accept(*_ENDS):
                pass
        self.marker("%END", kind, "rules")
        if self.token.text:
            raise self.expected("the end of the file")
        return Pushdown(kind == "pBPA", start, rules, self.parameters.finish())

    def marker(self, *words: str) -> None:
        for word in words:
            if self.token.text.lower() != word.lower():
                raise self.expected(" ".join(words))
            self.position += 1

    def binding(self) -> None:
        place = self.token.place
        name = self.name("a parameter's name")
        self.expect("=", ":=")
        value = self.expression()
        # A later `let` hides an earlier one.
        self.parameters.values.pop(name, None)
        try:
            self.parameters.declare(name, value)
        except ExactPSJSError as error:
            raise error.at(place) from None
        self.accept(*_ENDS)

    def configuration(self, keys: tuple[str, ...]) -> tuple[str, str]:
        values: dict[str, str] = {}
        while missing := [key for key in keys if key not in values]:
            key = self.token.text
            self.expect(*missing)
            self.expect(":=", "=")
            values[key] = self.name("a name")
            self.accept(*_ENDS)
        return values.get("q0", ONLY_STATE), values["gamma0"]

    def rewriting_rule(self, is_stateless: bool) -> Rule:
        """`q X (p)-> r Y Z.`, or the same without the states."""
        place = self.token.place
        state = ONLY_STATE if is_stateless else self.name("a control state")
        top = self.name("a stack symbol")
        probability = Fraction(1)
        if self.accept("("):
            probability = self.expression()
            self.expect(")")
        self.expect(*_ASSIGNS)
        next_state = ONLY_STATE if is_stateless else self.name("a control state")
        pushed = []
        while self.token.kind == "name":
            pushed.append(self.name("a stack symbol"))
        if self.token.text not in (*_ENDS, "%END"):
            raise self.expected(f"the . that ends the rule of line {place.line}")
        return Rule(state, top, probability, next_state, tuple(pushed), place)

    def explicit_rule(self) -> Rule:
        """`(q, X, p, OPERATION)`, in which the probability may be left out."""
        place = self.token.place
        self.expect("(")
        state = self.name("a control state")
        self.expect(",")
        top = self.name("a stack symbol")
        self.expect(",")
        probability = Fraction(1)
        if self.comma_follows():
            probability = self.expression()
            self.expect(",")
        if self.accept("("):
            next_state = self.name("a control state")
            self.expect(",")
            pushed = self.operation(top)
            self.expect(")")
        elif self.token.text.lower() in ("push", "pop"):
            next_state, pushed = state, self.operation(top)
        else:
            next_state, pushed = self.name("a control state, push or pop"), (top,)
        self.expect(")")
        return Rule(state, top, probability, next_state, pushed, place)

    def operation(self, top: str) -> tuple[str, ...]:
        word = self.token.text.lower()
        if word not in ("push", "pop"):
            raise self.expected("push or pop")
        self.position += 1
        return (self.name("a stack symbol"), top) if word == "push" else ()

    def comma_follows(self) -> bool:
        """Whether the parenthesis that is open has another comma of its own."""
        depth, position = 0, self.position
        while (text := self.tokens[position].text) and depth >= 0:
            if text == "," and depth == 0:
                return True
            depth += (text == "(") - (text == ")")
            position += 1
        return False

    def expression(self) -> Fraction:
        """A number, with the `*` that a product may leave out put in for the evaluator."""
        place = self.token.place
        parts: list[str] = []
        values: dict[str, Fraction] = {}
        depth, after_operand = 0, False
        while (token := self.token).text not in ("let", "constraint"):
            is_operand = token.kind in ("number", "name")
            depth += (token.text == "(") - (token.text == ")")
            if depth < 0 or not (is_operand or token.text in ("(", ")", "+", "-", "*", "/", "^")):
                break
            if after_operand and (is_operand or token.text == "("):
                parts.append("*")
            parts.append(self.parameter(token, values) if token.kind == "name" else token.text)
            after_operand = is_operand or token.text == ")"
            self.position += 1
        key = (*parts, *values.values())
        if key not in self.known_values:
            try:
                self.known_values[key] = evaluate(" ".join(parts), values)
            except ExactPSJSError as error:
                raise error.at(place) from None
        return self.known_values[key]

    def parameter(self, token: Token, values: dict[str, Fraction]) -> str:
        """A stand-in for the parameter in `values`, since PTSV allows more names than the evaluator."""
        known = self.parameters.values
        if token.text not in known:
            if token.text not in self.parameters.overrides:
                hint = suggestion(token.text, known) or "; give it with let or --set"
                raise InputError(f"unknown parameter {shorten(token.text)}{hint}", token.place)
            self.parameters.declare(token.text, Fraction(0))
        stand_in = f"p{len(values)}"
        values[stand_in] = known[token.text]
        return stand_in
