"""Reads stochastic grammars: a nonterminal is a process, all words are one state, and there are no joins."""

from ...model.core import Model
from ...model.expressions import Parameters
from ..detect import check_lexicon
from ..source import Source
from . import discodop, fpsolve, leading, lexicon, nltk, trailing
from .dialects import detect_dialect
from .rules import Grammar
from .sheet import Sheet
from .to_model import to_model

_DIALECTS = {
    "nltk": nltk.read,
    "probability-last": trailing.read,
    "probability-first": leading.read_probabilities,
    "gr": leading.read_gr,
    "lt": leading.read_lt,
    "discodop": discodop.read,
    "fpsolve": fpsolve.read,
}


def read(source: Source) -> Model:
    Parameters(source.params).finish()
    grammar = Grammar(has_lexicon=source.lexicon is not None)
    sheet = Sheet(source.text, source.name)
    dialect = source.format if source.format in _DIALECTS else detect_dialect(sheet)
    check_lexicon(dialect, grammar.has_lexicon)
    _DIALECTS[dialect](sheet, grammar)
    if source.lexicon is not None:
        words = Sheet(source.lexicon, source.lexicon_name or "<lexicon>", is_lexicon=True)
        if lexicon.is_table(words):
            lexicon.read(words, grammar)
        else:
            _DIALECTS[dialect](words, grammar)
    return to_model(grammar, source.start, source.sums)
