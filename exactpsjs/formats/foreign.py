"""Names the formats that are not read. It is asked only about a text that no reader has accepted."""

import re
from typing import NamedTuple

from ..errors import InputError, Place
from .detect import suffix

_AS_BNF = 'write its rules as plain BNF, `<a> ::= <b> "x" | "y"`, with a rule for each repetition or option'
_AS_RULES = (
    "write each transition as a rule of a .psjs file, `A -> B : 1/2`, and name the ends under `states`"
)
_AS_PROGRAM = "write it as a Python program with exactpsjs.lang; `exactpsjs example` lists some"
_MOST_SEARCHED = 100_000


class _Foreign(NamedTuple):
    name: str
    advice: str
    telltale: str | None
    suffixes: tuple[str, ...] = ()


_FOREIGN = (
    _Foreign("a JANI model", _AS_RULES, r'"jani-version"\s*:', ("jani",)),
    _Foreign(
        "a Jupyter notebook", "save the cell with the model as a .py file", r'"nbformat"\s*:', ("ipynb",)
    ),
    _Foreign("a certificate", "give it to `exactpsjs check` or `explain`", r'"format"\s*:\s*"exactpsjs'),
    _Foreign("a JSGF grammar", _AS_BNF, r"^#JSGF\b", ("jsgf",)),
    _Foreign("an SRGS grammar", _AS_BNF, r"^#ABNF\b|<grammar\b[^>]*\b(?:root|xmlns)=", ("grxml",)),
    _Foreign("an ANTLR grammar", _AS_BNF, r"^\s?(?:(?:lexer|parser) +)?grammar +\w+ *;", ("g4",)),
    _Foreign(
        "a PRISM model",
        _AS_RULES,
        r"^\s?(?:dtmc|mdp|ctmc|pomdp|pta) *(?://.*)?$|^ *endmodule\b",
        ("pm", "nm", "sm", "prism"),
    ),
    _Foreign(
        "a Markov chain in PRISM's or Storm's explicit format", _AS_RULES, r"^@type: *\w+", ("tra", "drn")
    ),
    _Foreign(
        "a MiniProb program, for POPACheck",
        _AS_PROGRAM,
        r"^ *probabilistic query *:|^program *: *$",
        ("pomc",),
    ),
    _Foreign("a Yacc or Bison grammar", _AS_BNF, r"^%(?:token|union|left|right|type)\b|^%%$", ("y", "yy")),
    _Foreign("a Lark grammar", _AS_BNF, r"^%(?:import|ignore) |^\??start *:", ("lark",)),
    _Foreign("a grammar in the style of Yacc or ANTLR", _AS_BNF, r"^[a-z]\w*\s*:\s[^;:]*\|[^;:]*;"),
    _Foreign("a Nearley grammar", _AS_BNF, r"\{%.*%\}", ("ne",)),
    _Foreign("a parsing expression grammar (PEG)", _AS_BNF, r"^ *\w+ *(?:<-|←) ", ("peg", "pegjs", "pest")),
    _Foreign("an ABNF grammar", _AS_BNF, r"^[\w-]+ *=/|^[\w-]+ *=.*%x[0-9A-F]{2}", ("abnf",)),
    _Foreign("an EBNF grammar", _AS_BNF, r"""^\w[\w -]* = .*["'|].*[;.] *$""", ("ebnf",)),
    _Foreign(
        "an NLTK feature grammar",
        "write one nonterminal for each value of the features",
        r"\w\[\w+=\?\w",
        ("fcfg",),
    ),
    _Foreign("a Prolog grammar (DCG)", _AS_BNF, r"^[a-z]\w*(?:\(.*\))? *-->.*[\w\])]\. *$", ("dcg",)),
    _Foreign("a ProbLog program", _AS_PROGRAM, r"^ *[\d./]+ *:: *[a-z]\w*.*\. *$"),
    _Foreign("a WebPPL program", _AS_PROGRAM, r"\bInfer *\(\s*\{", ("wppl",)),
    _Foreign("a Dice program", _AS_PROGRAM, r"^ *let +\w+ *= *flip\b", ("dice",)),
    _Foreign("a pGCL program", _AS_PROGRAM, r"\} *\[[^\]\n]+\] *\{", ("pgcl",)),
    _Foreign("a Stan model", _AS_PROGRAM, r"^model *\{", ("stan",)),
    _Foreign(
        "JavaScript",
        "save the grammar's object as a JSON file",
        r"\bcreateGrammar *\(|^(?:var|let|const) \w+ *= *\{",
        ("js",),
    ),
    _Foreign("YAML", "save the grammar as a JSON file", None, ("yaml", "yml")),
    _Foreign(
        "a treebank",
        "estimate a grammar from the trees first, as nltk.induce_pcfg does",
        r"\A\s*\(\s*\(?(?:S|ROOT|TOP)\b",
        ("mrg",),
    ),
    _Foreign("XML", _AS_BNF, r"\A\s*<\?xml\b", ("xml",)),
)


def named_refusal(text: str, name: str | None, error: InputError) -> InputError:
    """An error that names the text's format, if that is a known one, and else `error`."""
    if re.search("--sums|--set", error.message):
        return error  # The rules were understood, and only their numbers are at fault.
    head = text[:_MOST_SEARCHED]
    for foreign in _FOREIGN:
        if foreign.telltale and (match := re.search(foreign.telltale, head, re.MULTILINE)):
            line = head.count("\n", 0, match.end()) + 1
            return _refusal(foreign, Place(name, line, 1))
    by_suffix = (foreign for foreign in _FOREIGN if suffix(name) in foreign.suffixes)
    for foreign in by_suffix:
        return _refusal(foreign, Place(name, 1, 1))
    if error.message.startswith(("expected ->", "expected a name")) and not re.search("->|→", head):
        error.message += "; the file is in no known format, so it was read as .psjs (see --format)"
    return error


def _refusal(foreign: _Foreign, place: Place) -> InputError:
    return InputError(
        f"this looks like {foreign.name}, which is not read as a model; {foreign.advice}", place
    )
