"""The signs of a misreading, the files that only look like one, and the choice of the start."""

from fractions import Fraction

import pytest

from exactpsjs import InputError, load, loads, value


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("Row -> Row, Row 0.5\nRow -> x 0.5", 1, "Row,, in a rule of Row, holds the name"),
        ("S -> x 0.5\nS -> [S S] 0.5", 2, r"\[S, in a rule"),
        ("S -> A S 0.5 | x 0.5\nA -> y 0.5 | pKq 0.5\nK -> S S 1", 2, "pKq.*nonterminal K"),
        ("S -> a S 0.5\nS -> NPVP 0.5\nNP -> a 1\nVP -> b 1", 2, "NPVP"),
        ("S -> a S b | aSb | c", 1, "aSb"),
        ("S -> 'a' [0.5] | S, S [0.5]", 1, "S,, in a rule"),
        ("E -> E + E [0.5] | 'a' [0.5]", 1, r"\+ has no rules and no quotes"),
        ("N -> Alice | 'Mary Ann'", 1, "Alice has no rules and no quotes"),
        ('S -> "a S b" 0.5 | c 0.5', 1, "several symbols"),
        ("2 2\n0 1 0.5\n1 1 1", 1, "Markov chain"),
        ("3 0.28 S S S\n1 1.38 S x", 1, "left side 0.28 is a number"),
        ("3 BINARY S S S\n1 UNARY S x", 1, "tags of another format"),
        ("3 RULE S S S\n1 RULE S x", 1, "tags of another format"),
        ("S -> S S 30 0.75\nS -> x 10 0.25", 1, "ends with a word like 30"),
        ("1\tS\tS S\t0.75\n2\tS\tx\t0.25", 1, "0.75 would be a tag"),
        ("1 S -> A A\n2 S -> x\n3 A -> S\n4 A -> y", 1, "numbered the rules"),
        ("0.287682 S S S\n1.386294 S x", 1, "logarithms"),
        ("S to S S 0.75\nS to x 0.25", 1, "word like to"),
        ("A -> x 1\nB -> C 1\nC -> y 1\nD -> C 1", 1, "reaches none of the 3 other"),
        ("S -> S S {0.75} | x {0.25}", 1, "looks like a weight"),
        ("S -> 3 S S | x", 1, "looks like a weight"),
        ("S -> S S / x", 1, "may part alternatives"),
        ("S -> 'x' || S S", 1, "two bars"),
        ("1 S x\n1 S x #S#", 2, "#S# is not read as a nonterminal"),
        ('<s> ::= "x"\n | "(" <s>* ")" ;', 2, r"the \* in"),
        ("<s> ::= x | <s>+", 1, r"the \+ in"),
        ("<s> ::= x | <s>?<s>", 1, r"the \? in"),
        ("<s> ::= x | <s>{1,3}", 1, r"the \{1,3} in"),
        ("<s> ::= 0.5 x | 0.5 <s>{3} ;", 1, r"the \{3} in"),
        ("<s> ::= x [ <s> ]", 1, r"the \[ in"),
        ("<s> ::= x (<s> <s> | y z)", 1, r"the \( in"),
        ("<s> ::= 3 <s> <s> | x", 1, "a weight or a word"),
        ('<s> ::= <s> <s> 3 | "x" 1', 1, "number in each alternative"),
        ("<s> ::= <s> <t> | x", 1, "<t> has no rules"),
        ("<s> ::= x\n  <s> <s>", 2, "or be a new one"),
        ("<s> ::=\n | x\n | <s> <s>", 2, "the first bar"),
        ("<s> ::= <s> <s> | a | ... | z", 1, "one alternative"),
        ("<s> ::= <s> // <s> | x", 1, "would be a comment"),
        ('{"<start>": ["x", "<start>+"]}', 1, r"the \+ in"),
        ('{"origin": ["<a>"], "a": ["x"]}', 1, "no right side uses"),
        ('{"origin": ["#origin# #origin", "x"]}', 1, "never closed"),
        ('{"<s>": [["<s><s>"], ["<s>", "x"], []]}', 1, "its own item"),
        ("S -> SS [0.5] | 'a' [0.5]", 1, "SS, in a rule"),
        ("S -> 'A' 'A' [1.0]\nA -> 'S' [0.5] | 'a' [0.5]", 1, "no right side uses"),
        ("S -> A VP 1\nA -> a 1\nvp -> b 1", 1, "spell them alike"),
        ("S -> N V1 | N N\nN -> ants | bees | cats | dogs | elks", 1, "V1 would be a word"),
        ("Row -> row row 0.5 | x 0.5", 1, "no right side uses"),
        ('S ::= "a" | S.S."b"', 1, r"S\.S\., in a rule"),
        ("S: -> A b 1\nA: -> a 1", 1, "part of the name"),
        ("S -> S S 0.5, S -> a 1.0", 1, "its own line"),
        ("S -> S S x3 | a x1", 1, "x3 would be a word"),
        ("<s> ::= weight 3 <s> <s> | weight 1 a", 1, "weight 3 would be a word"),
        ("S -> S S 3 .\nS -> a 2 .", 1, "3 would be a word"),
        ("S --> S S 3;\nS --> a 2;", 1, "ends with a word like 3;"),
        ("sun rain 0.5\nsun sun 0.5\nrain rain 1", 1, "Markov chain"),
        ("0 -> 1 0.5\n0 -> 0 0.5\n1 -> 1 1.0", 1, "Markov chain"),
        ("1 RULE RULE S S\n2 RULE RULE a\n1 RULE RULE b\n1 RULE RULE c", 1, "word like RULE"),
        ("<s> ::= x | 1*<s>", 1, r"the 1\* in"),
        ("<s> ::= x | <s> ...", 1, r"the \.\.\. in"),
        ("<s> ::= x+ | <s> <s>", 1, r"the \+ in"),
        ("s ::= 'x' | 'y' s*", 1, r"the \* in"),
        ('<s> ::= "x" | "[" <s> * "]"', 1, r"the \* in"),
    ],
)
def test_a_sign_refuses_unless_the_dialect_is_named(text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        loads(text)
    assert caught.value.line == line
    dialect = caught.value.message.partition("--format ")[2].split()[0]
    assert any(f"line {line} is read as it stands" in note for note in loads(text, format=dialect).notes)


@pytest.mark.parametrize(
    ("text", "work"),
    [
        ("S -> N V 1\nN -> Sam 0.5 | No 0.5\nV -> Vote 0.5 | U.S. 0.5", 3),
        ("S -> N V 1\nN -> N1 0.5 | N2 0.5\nV -> <V> 1", 3),
        ("S -> N V 1\nN -> NN 0.5 | NNS 0.5\nV -> VB 0.5 | VBD 0.5", 3),
        ("S -> A T 1\nA -> An 0.5 | 's 0.5\nT -> T-shirt 0.5 | 'T' 0.5", 3),
        ("s -> n v 1\nn -> dogs 0.5 | man's 0.5\nv -> is 0.5 | invents 0.5", 3),
        ("S -> 0 S 1 [0.5] | 0 1 [0.5]", 2),
        ("S -> ( S ) 0.5 | ( ) 0.5", 2),
        ("S -> DT NN [0.5] | S CC NN [0.5]", 2),
        ("S -> A [1.0] // a comment\n//S -> 'b' [1.0]\nA -> 'a' [1.0]", 2),
        ("1 -> 2 3 1.0\n2 -> 7 1.0\n3 -> 8 1.0", 3),
        ("<s> ::= 0.5 [ <s> ] | 0.5 ;", 2),
    ],
)
def test_what_only_looks_like_a_sign_is_read(text, work):
    assert value(loads(text), "work").rational == work


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ("Unit -> x 1\nS -> Unit Unit 1\nOther -> Unit 1", "S"),
        ("S -> x 1\nSTART -> S S 1", "START"),
        ("<a> ::= x\n<start> ::= <a> <a>", "start"),
        ("Noun -> x 1\nSentence -> Noun Noun 1", "Sentence"),
        ("S -> x 1\nQuestion -> S 1", "S"),
        ("Top -> S S 1\nS -> x 1", "Top"),
        ("S -> TOP TOP 1\nTOP -> x 1", "S"),
        ("A -> S 0.5 | x 0.5\nS -> A A 1", "A"),
    ],
)
def test_the_start_is_the_plain_root(text, start):
    assert loads(text).start == start


def test_a_named_dialect_keeps_its_start_and_names_the_rival():
    model = loads("Unit -> 'x' [1.0]\nS -> Unit Unit [1.0]", format="nltk")
    assert model.start == "Unit"
    assert model.notes[0].startswith("read as nltk: 2 nonterminals, 1 word, 2 rules; no start symbol")
    assert "S may be meant" in model.notes[0]


def test_every_lexicon_is_read_and_a_file_of_phrases_keeps_its_nonterminals():
    model = loads("1 START A", lexicon=["1 B x\n1 B A", "1 A A B\n3 A B"])
    assert dict(model.rows["A"].probabilities()) == {("A", "B"): Fraction(1, 4), "B": Fraction(3, 4)}
    assert dict(model.rows["B"].probabilities()) == {"word": 1}


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "mac-roman"])
def test_a_code_page_in_words_and_comments_does_not_matter(encoding, tmp_path):
    text = "# für Bären\nS -> S 'é' S [0.25] | 'Bär' [0.75]"
    (tmp_path / "old").write_bytes(text.encode(encoding))
    model = load(tmp_path / "old")
    assert model == loads(text)
    assert "not UTF-8 (see line 1)" in model.notes[0]


@pytest.mark.parametrize(
    "data", ["Bär -> x 1".encode("cp1252"), "S -> S S | ポx".encode("shift-jis"), b"S -> a\xa0b 1.0"]
)
def test_a_code_page_that_may_matter_is_refused(data, tmp_path):
    (tmp_path / "old").write_bytes(data)
    with pytest.raises(InputError, match="save the file as UTF-8"):
        load(tmp_path / "old")


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("grammar Lists;\nlist : list ',' list | 'x' ;", "ANTLR"),
        ("mdp\nmodule m\n  s : [0..1];\n  [] s=0 -> 0.5 : (s'=0) + 0.5 : (s'=1);\nendmodule", "PRISM"),
        ('{"jani-version": 1, "name": "m"}', "JANI"),
        ("probabilistic query: approximate;\nprogram:\nmain() {\n  x = true {1:2} false;\n}", "MiniProb"),
        ("list : list item\n  | item ;", "Yacc"),
        ("%token X\n%%\ns : s X | X ;", "Yacc"),
        ("#JSGF V1.0;\ngrammar g;\npublic <a> = x | <a> <a>;", "JSGF"),
        ("s --> np, vp.\nnp --> [she].\nvp --> [runs].", "Prolog"),
        ("%start S\nS -> N[NUM=?n]\nN[NUM=sg] -> 'a'", "feature grammar"),
        ('digit = "0" | "1" ;\nnumber = digit, { digit } ;', "EBNF"),
    ],
)
def test_a_format_that_is_not_read_is_named(text, name):
    with pytest.raises(InputError, match=f"looks like .*{name}"):
        loads(text)


def test_accents_in_a_programs_strings_stay_as_they_are():
    assert loads('def main():\n    return "\u00e9" == "e\u0301"').states == ("False",)
