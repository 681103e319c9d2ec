"""The grammars of generators: BNF, Tracery, the Fuzzing Book, grammars in Python files, and parameters."""

from fractions import Fraction as F

import pytest

from exactpsjs import InputError, LimitError, loads

W = "word"


def rules(text, **options):
    model = loads(text, **options)
    return dict(model.rows[model.start].probabilities())


@pytest.mark.parametrize(
    "text",
    [
        "s -> s s | x | x | y",
        "s → s s\ns → 0\ns → 1\ns → 2.5",
        "s -> s s (0.25)\ns -> x (0.75)",
        "s\ts s\t0.25\ns\tx\t0.75",
        's,s s,0.25\n"s","x","0.75"',
        '// a comment\n{"s": ["#s##s#", "a", "b", "c"]}',
        "s, s s, 0.25\ns, x, 0.75",
        "s;s s;0,25\ns;x;0,75",
        "s ::= s s | ‘|’ | “a b” | ‘(‘",
        "lhs rhs count\ns s s 2\ns x 6",
        "<s> ::= <s><s> | 0 | 1 | 2;",
        '<s> ::= <s> <s> | "0" | "|" | \'"\' ;;',
        "# a comment\n<s> ::= <s> <s> |\n   it's |\n   < | x[:,0] # more",
        "/* a\n comment */\n<s> ::= <s> <s>\n  | 3 'x'",
        "<s> ::= 2 <s> <s> | 6 x",
        's ::= s s | "a" | "b" | "c"',
        "<s>:<s> <s>|a|b|c",
        '<s> ::= "0.5" <s><s> "0.5" | "0.75"',
        '{"s": ["#s.capitalize.a# #s#", "x", "\\\\#s\\\\#", "#none#"]}',
        '{"<s>": [["<s><s>", {"prob": 0.25}], "x", "y",],}',
        '{"<s>": [["<s>", "<s>"], ["x"], ["y"], []]}',
        "G = {'<s>': [('<s><s>', opts(prob=1/4)), 'x']}",
        "S = '<s>'\nG: dict = {S: [S * 2] + crange('a', 'b') + [str(n) for n in range(1)]}",
        "import tracery\nprint(tracery.Grammar({'s': ['#s##s#', 'a', 'b', 'c']}))",
        "from nltk import PCFG\nT = '''\ns -> s s [.25] | 'x' [.75]'''\ndef f():\n  PCFG.fromstring(T)",
        "import nltk\ng = nltk.CFG.fromstring(\"s -> s s | 'a' | 'b' | 'c'\")",
    ],
)
def test_one_grammar_in_the_generators_notations(text):
    assert rules(text) == {("s", "s"): F(1, 4), W: F(3, 4)}


def test_a_row_with_no_numbers_is_uniform_beside_rows_that_have_them():
    model = loads("S -> A 0.5 | x 0.5\nA -> S S | y | y")
    assert dict(model.rows["A"].probabilities()) == {("S", "S"): F(1, 3), W: F(2, 3)}
    assert "a repeated one counts twice, in the rules of: A" in model.notes[1]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("<b> ::= 0 <b> | 1 <b> | 1", {(W, "b"): F(2, 3), W: F(1, 3)}),
        ("<e> ::= 2 * <e> | x", {(W, W, "e"): F(1, 2), W: F(1, 2)}),
        ("<e> ::= <e>+<e> | <e>*<e> | 0.5", {("e", W, "e"): F(2, 3), W: F(1, 3)}),
        ("<s> ::= <t>; | <s> <s>\n<t> ::= x", {("t", W): F(1, 2), ("s", "s"): F(1, 2)}),
        ("S -> 0 S 1 | 0 1", {(W, "S", W): F(1, 2), (W, W): F(1, 2)}),
    ],
)
def test_in_plain_bnf_numerals_and_signs_are_words(text, expected):
    assert rules(text) == expected


def test_where_fpsolve_and_bnf_differ_the_user_chooses():
    text = '<s> ::= "(" <s> <s> | 7 ;'
    with pytest.raises(InputError, match="--format fpsolve or --format bnf"):
        loads(text, sums="rescale")
    assert rules(text, sums="rescale", format="fpsolve")[W] == F(7, 8)
    assert rules(text, sums="rescale", format="bnf")[W] == rules(text)[W] == F(1, 2)


@pytest.mark.parametrize(
    ("text", "share"),
    [
        ("S -> 'a' [0.25] | [0.25] | '' [0.5]", F(3, 4)),
        ("S -> a 0.25 | ε 0.75", F(3, 4)),
        ("S -> a | eps |", F(2, 3)),
        ('<S> ::= a | <empty> | ""', F(2, 3)),
        ("<S> ::= 0.25 a | 0.75;", F(3, 4)),
        ('{"S": ["a", " ", "#S# #S#"]}', F(1, 2)),
        ("S ::= “a” | “”", F(1, 2)),
        ("S -> α | ε", 0),
        ("Lexicon\n0.25 S -> S\n0.75 S -> ε", F(3, 4)),
    ],
)
def test_empty_alternatives_are_told_from_words(text, share):
    assert loads(text).empty.get("S", 0) == share


def test_a_word_is_a_quoted_phrase_or_the_text_between_spaces():
    assert (
        rules('<s> ::= "a b" "" c')
        == rules('{"origin": "a b"}')
        == rules("S -> 'a b' 'c' [1]")
        == {(W, W): 1}
    )


@pytest.mark.parametrize(
    "text",
    [
        "S -> S S [p] | 'x' [1 - p]",
        "S -> S S [p]\nS -> x [(1-p)/2] | y [(1 - p)/2]",
        "p = 0.9\nG = {'<S>': [('<S><S>', opts(prob=p)), 'x']}",
    ],
)
def test_a_probability_may_have_parameters(text):
    assert rules(text, params={"p": "1/3"}) == {("S", "S"): F(1, 3), W: F(2, 3)}
    assert loads(text, {"p": "1/3"}).parameters == {"p": F(1, 3)}


@pytest.mark.parametrize(
    ("params", "cause"),
    [({}, "--set p="), ({"p": 2, "q": 0}, "negative"), ({"p": "1/2", "q": "0.501"}, "sum to 0.999, not 1")],
)
def test_parameters_must_be_given_and_make_a_distribution(params, cause):
    with pytest.raises(InputError, match=cause):
        loads("S -> S S [1 - p] | 'x' [1 - q]", params)


TWO = "A = {'<start>': ['<a>'], '<a>': ['x']}\nB = extend_grammar(A, {'<a>': ['<a><a>', 'x']})"


def test_one_of_several_grammars_is_chosen_by_its_variable():
    assert rules(TWO, start="A") == {"a": 1}
    assert loads(TWO, start="B").notes[1].startswith("read the grammar on line 2, B;")
    assert rules(TWO, start="B:<a>") == {("a", "a"): F(1, 2), W: F(1, 2)}


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (TWO, 2, r"several grammars \(A, B\)"),
        ('{"origin": ["#a#"],\n"a": ["[hero:#a#]"]}', 2, r"the action \[hero:#a#\] changes the rules"),
        ('{"origin": ["#[x:POP]a#"], "a": []}', 1, "the action"),
        ('{"origin": [1]}', 1, "not a string"),
        ('{"origin": ["a"\n"b"', 2, "not JSON"),
        ('{"S": ["S S", "x"]}', 1, "not in a known dialect"),
        ("G = {'<start>': ['x']}\nG['<start>'].append('<start>y')", 2, "may change G"),
        (
            "G = {'<start>': ['x']}\ndef f(g):\n    for row in g.values():\n        row.pop()\nf(G)",
            4,
            "may change",
        ),
        ("G = {'<start>': [\n  open('made', 'w')]}", 2, "without running the file"),
        ("G = {'<start>': [('x', opts(pre=lambda: 1))]}", 1, "the option pre"),
        ("G = {'<start>': [('x', opts(prob=0.7)), ('y', opts(prob=0.7)), 'z']}", 1, "above 1"),
        ("G = {'<start>': [('x', opts(prob=0.7)), 'x']}", 1, "repeated with another probability"),
        ("G = {'<start>': ['<a>*<a>'], '<a>': ['x']}\nH = convert_ebnf_grammar(G)", 1, "repetition"),
        ("import nltk\nnltk.PCFG.fromstring('''\nS -> 'x' [1.0]\nS = x''')", 4, "expected a rule"),
    ],
)
def test_what_cannot_be_read_for_sure_is_refused(text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        loads(text)
    assert caught.value.line == line


def test_a_python_file_cannot_spell_a_huge_grammar():
    with pytest.raises(LimitError, match="1,000,000 items"):
        loads("G = {'<start>': ['x'] * 10**12}")


def test_nor_a_huge_string():
    doublings = "".join(f"a{n + 1} = a{n} + a{n}\n" for n in range(60))
    with pytest.raises(LimitError, match="1,000,000 items"):
        loads(f"a0 = 'x'\n{doublings}G = {{'<start>': [a60]}}")


def test_a_dictionarys_row_with_a_parameter_must_sum_to_1_exactly():
    with pytest.raises(InputError, match=r"sum to 1\.001, not 1"):
        loads("G = {'<S>': [('<S>x', opts(prob=p)), ('x', opts(prob=0.5))]}", {"p": "0.501"})
