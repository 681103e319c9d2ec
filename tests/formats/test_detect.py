import pytest

from exactpsjs import InputError, example, loads
from exactpsjs.formats.detect import detect


@pytest.mark.parametrize(
    ("text", "name", "expected"),
    [
        ("S -> a 1.0", "m.psjs", "psjs"),
        ("S -> a 1.0", "m.PSJS.gz", "psjs"),
        ("S -> a 1.0", "m.py.gz", "program"),
        ("S -> a 1.0", "py", "pcfg"),
        ("from exactpsjs.lang import flip", None, "program"),
        ("def main():\n    return 1", "<stdin>", "program"),
        (example("running"), "m.pcfg", "psjs"),
        (example("binary"), "<stdin>", "psjs"),
        ("X -> X", None, "psjs"),
        ("X -> <X X>", None, "psjs"),
        ("X -> <X X> : 0.5\nX -> X : 0.5", None, "psjs"),
        ("# from exactpsjs.lang, not %BEGIN\nstates q\nX -> q", None, "psjs"),
        ("(* a walk *) %BEGIN pBPA config", "m.txt", "ptsv"),
        ("N -> <unk> 0.5\nN -> : 0.5\nS -> N 1", None, "pcfg"),
        ("states -> 'a' [1.0]", None, "pcfg"),
        ("", None, "psjs"),
        ("hello there", None, "psjs"),
    ],
)
def test_the_format_is_found(text, name, expected):
    assert detect(text, name, False) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("X -> <X X> : 1/2\nX -> q : 1/2", "unknown name q"),
        ("X -> <X X> : p\nX -> q : 1 - p", "unknown parameter p"),
        ("state q\nX -> <X X> : 1/2\nX -> q : 1/2", "did you mean states"),
        ("X -> <X X : 1/2", "never closed"),
        ("X -> X X : 1/2\nX -> X : 1/2", "several children"),
        ("states q\nX -> q 0.5", "PROBABILITY"),
    ],
)
def test_a_broken_psjs_text_gets_the_psjs_error(text, cause):
    with pytest.raises(InputError, match=cause):
        loads(text)


@pytest.mark.parametrize("text", [example("binary"), "%BEGIN pBPA config", "<S> ::= 1;", "def main(): pass"])
def test_a_lexicon_is_refused_where_there_is_none(text):
    with pytest.raises(InputError, match="--lexicon is for a grammar in two files"):
        loads(text, lexicon="N a 1.0")
