"""Finds the grammar in a Python file: a dictionary, or a string such as NLTK is given."""

import ast
import re
from contextlib import suppress
from typing import NamedTuple

from ...errors import InputError, Place, listed, shorten
from .literals import dialect_of
from .python_names import called_name, written
from .python_values import Module
from .rules import Grammar
from .sheet import Sheet

_MAY_HOLD = re.compile(r"""fromstring|parse_p?cfg|["'\w]\s*:\s*\[|["']\s*:\s*\S|::=|->|extend_grammar""")
_RULE = re.compile(r"\s*\S+(?:\s+->\s|\s*::=)|\s*\|")


class _Found(NamedTuple):
    variable: str | None
    node: ast.expr
    is_for_nltk: bool = False

    def label(self) -> str:
        return written(self.variable or "") or f"line{self.node.lineno}"


def holds_grammar(text: str) -> bool:
    with suppress(InputError):
        return bool(_MAY_HOLD.search(text) and _grammars(Module(text, None)))
    return False


def extract(sheet: Sheet, start: str | None, grammar: Grammar) -> tuple[Sheet, str | None]:
    """The grammar's own sheet, and what is left of `--start VARIABLE` or `--start VARIABLE:SYMBOL`."""
    try:
        module = Module(sheet.text, grammar.weights)
    except InputError:
        return sheet, start
    found = _grammars(module)
    if not found:
        return sheet, start
    labels = [each.label() for each in found]
    by_label = {
        label if labels.count(label) == 1 else f"line{each.node.lineno}": each
        for label, each in zip(labels, found)
    }
    label, _, symbol = (start or "").partition(":")
    if label in by_label and (len(found) > 1 or symbol):
        chosen, start = by_label[label], symbol or None
    elif len(found) > 1:
        first = next(iter(by_label))
        message = f"the file has several grammars ({listed(by_label)}); choose one, as in --start {first}"
        raise InputError(f"{message} or --start {first}:SYMBOL", Place(None, found[1].node.lineno, 1))
    else:
        chosen = found[0]
    name = f", {written(chosen.variable)}" if chosen.variable else ""
    grammar.notes.append(
        f"read the grammar on line {chosen.node.lineno}{name}; the rest of the file is not run"
    )
    return _sheet_of(chosen, module, sheet), start


def _sheet_of(grammar: _Found, module: Module, whole: Sheet) -> Sheet:
    node = grammar.node
    module.refuse_changed(grammar.variable or "\n")
    value = module.value(node)
    if isinstance(value, dict):
        sheet = Sheet(whole.text, whole.name)
        sheet.data, sheet.first_line = value, node.lineno
        calls = (call for call in module.nodes if isinstance(call, ast.Call))
        converted = [given for call in calls if "ebnf" in called_name(call).lower() for given in call.args]
        sheet.is_ebnf = "ebnf" in grammar.label().lower() or any(
            given is node or getattr(given, "id", "") == grammar.variable for given in converted
        )
        return sheet
    if isinstance(value, list) and all(isinstance(line, str) for line in value):
        value = "\n".join(value)
    if not isinstance(value, str):
        raise InputError(f"{shorten(module.spelling(node), 40)} is not a string", Place(None, node.lineno, 1))
    if isinstance(node, ast.Name):
        node = dict(module.assignments)[node.id]
    # Empty lines before it, so that an error has the line in the Python file.
    sheet = Sheet("\n" * (node.lineno - 1) + value, whole.name)
    sheet.is_for_nltk = grammar.is_for_nltk
    return sheet


def _grammars(module: Module) -> list[_Found]:
    names = {id(value): name for name, value in module.assignments}
    found: dict[object, _Found] = {}
    inner: set[int] = set()
    for node in module.nodes:
        if id(node) in inner:
            inner.update(map(id, ast.iter_child_nodes(node)))
        elif isinstance(node, ast.Call) and _loads_for_nltk(node):
            text = node.args[0]
            key = getattr(text, "id", id(text))
            found.setdefault(key, _Found(names.get(id(node)) or getattr(text, "id", None), text, True))
        elif isinstance(node, ast.Dict | ast.Call) and _is_dictionary(node, module):
            found[id(node)] = _Found(names.get(id(node)), node)
            inner.update(map(id, ast.iter_child_nodes(node)))
    if not found:
        strings = [(name, value) for name, value in module.assignments if _is_text_of_rules(value)]
        return [_Found(name, value) for name, value in strings]
    return sorted(found.values(), key=lambda grammar: grammar.node.lineno)


def _loads_for_nltk(call: ast.Call) -> bool:
    owner = getattr(call.func, "value", None)
    is_method = called_name(call) == "fromstring" and getattr(owner, "attr", getattr(owner, "id", "")) in (
        "PCFG",
        "CFG",
    )
    return bool(call.args) and (is_method or called_name(call) in ("parse_pcfg", "parse_cfg"))


def _is_dictionary(node: ast.Dict | ast.Call, module: Module) -> bool:
    """Whether it looks like a grammar, as far as it is spelled out."""
    if isinstance(node, ast.Call):
        return called_name(node) == "extend_grammar"
    sketch = {}
    for key, row in zip(node.keys, node.values):
        with suppress(InputError, TypeError):
            if isinstance(key, ast.Constant | ast.Name):
                sketch[module.value(key)] = _sketch(row)
    return dialect_of(sketch) is not None


def _sketch(node: ast.expr) -> object:
    if isinstance(node, ast.List | ast.Tuple):
        parts = [_sketch(part) for part in node.elts]
        return [part for part in parts if part != []]
    if isinstance(node, ast.Constant):
        return node.value
    return {} if isinstance(node, ast.Dict) else []


def _is_text_of_rules(node: ast.expr) -> bool:
    text = node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""
    lines = [line for line in text.split("\n") if line.strip()[:1] not in "#"]
    return len(lines) > 1 and 2 * sum(bool(_RULE.match(line)) for line in lines) > len(lines)
