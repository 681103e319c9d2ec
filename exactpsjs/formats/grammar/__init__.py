"""Reads stochastic grammars: a nonterminal is a process, all words are one state, and there are no joins."""

from importlib import import_module

from ...model.core import Model
from ..detect import FORMATS, check_lexicon, suffix
from ..source import Source
from . import lexicon
from .dialects import detect_dialect
from .rules import Grammar
from .sheet import Sheet
from .to_model import to_model
from .weights import Weights


def read(source: Source) -> Model:
    named = None if source.detected or source.format == "pcfg" else source.format
    sheet, start = Sheet(source.text, source.name), source.start
    grammar = Grammar(Weights(source.params), source.sums, bool(source.lexicons), is_named=bool(named))
    dialect = None if source.format == "pcfg" else source.format
    if suffix(sheet.name) == "py" or sheet.may_be_python():
        from .embedded import extract

        sheet, start = extract(sheet, start, grammar)
    grammar.dialect = dialect or detect_dialect(sheet, grammar)
    grammar.starts_first = (named == "nltk" and sheet.nltk_loads) or sheet.is_for_nltk
    check_lexicon(grammar.dialect, grammar.has_lexicon)
    add_rules(sheet, grammar)
    sheets = [Sheet(text, name, is_lexicon=True) for name, text in source.lexicons]
    lexicon.read_all(sheets, grammar, add_rules)
    return to_model(grammar, start)


def add_rules(sheet: Sheet, grammar: Grammar) -> None:
    module, function = str(FORMATS[grammar.dialect].dialect).split(":")
    getattr(import_module(f".{module}", __package__), function)(sheet, grammar)
