"""`length` is refused where marks of the notation may have been read as words, and only there."""

from fractions import Fraction

import pytest

from exactpsjs import InputError, loads, value


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("S -> N + V 1\nN -> the + dog 1\nV -> runs 1", 1, r"\+ stands between all symbols"),
        ("<s> ::= <n>\n<n> ::= a,<n> | a,b", 2, ", stands between all symbols"),
        ('<s> ::= 0.5 "a"-<s> | 0.5 "b";', 1, "- stands between all symbols"),
        ("S -> ( a S ) 0.5 | ( b ) 0.5", 1, r"\( stands before every right side"),
        ("1 S => a S\n1 S => b", 1, "=> stands before every right side"),
        ("<s> ::= 0.5 1 a <s> | 0.5 7 b", 1, "1 stands before every right side"),
        ("1 S a ;\n1 S S a ;", 1, "; stands after every right side"),
        ("S -> A r1 0.5 | a r2 0.5\nA -> S r3 0.5 | b r4 0.5", 1, "r1 stands after every right side"),
        ("<s> ::= { 0.5 } a <s> | { 0.5 }", 1, "{ stands before every number"),
        (
            "<s> ::= <a> <b> ;\n<a> ::= x ;\n<b> ::= <c>\n<c> ::= y | z ;",
            1,
            "; stands at the end of the rules",
        ),
        ("S -> $ A b 1\nA -> a $ S 0.5 | c 0.5", 1, r"\$ stands before every nonterminal"),
        ('<s> ::= "x" | ( "a" <s> ) "b"', 1, r"\( stands without quotes"),
        ("S -> 'a''b' S 0.5 | c 0.5", 1, "'a''b' is read as one word"),
        ('S -> "a b" 1.0', 1, 'the phrase "a b" is read as several words'),
        ("S -> A 1\nA -> a A 0.5 | null 0.5", 2, "null may be a word or none"),
        ("1\tS\tA\n1\tA\tthe\tdog", 2, "dog is read as a tag"),
    ],
)
def test_a_doubt_refuses_only_length_unless_the_dialect_is_named(text, line, cause):
    model = loads(text)
    assert value(model, "term").rational == 1
    with pytest.raises(InputError, match=f"length cannot be given: on line {line}, {cause}") as caught:
        value(model, "length")
    named = loads(text, format=caught.value.message.partition("--format ")[2].split()[0])
    assert (named, named.refusals) == (model, {})
    assert any(note.startswith("length counts the words as they stand") for note in named.notes)


def test_an_empty_word_beside_others_refuses_length_in_any_case():
    assert "on line 1, a rule of S" in loads("S -> 'a' '' [1.0]", format="nltk").refusals["length"]


@pytest.mark.parametrize(
    ("text", "length"),
    [
        ("E -> E + E 0.25 | x 0.75", 2),
        ("<e> ::= <e>+<e> | x | y | z", 2),
        ("E -> E + T 0.5 | T 0.5\nT -> T * x 0.5 | x 0.5", 7),
        ("<list> ::= <item> , <list> | <item>\n<item> ::= a | b", 3),
        ("S -> ( S ) 0.5 | ( ) 0.5", 4),
        ("S -> 0 S 1 | 0 1", 4),
        ("1 ROOT S .\n1 ROOT S , S .\n1 S he runs", Fraction(9, 2)),
        ("S -> S ! 0.5 | go ! 0.5", 3),
        ("<v> ::= true | null | - <v>", Fraction(3, 2)),
        ("<s> ::= i++; | x<y | 2.5", 1),
        ("<s> ::= he said “ <w> ”\n<w> ::= no", 5),
    ],
)
def test_punctuation_that_is_a_word_counts(text, length):
    assert value(loads(text), "length").rational == length
