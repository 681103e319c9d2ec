"""One grammar in every dialect, and the corners of each."""

import gzip
import random
from fractions import Fraction

import nltk
import pytest

from exactpsjs import InputError, LimitError, load, loads

CLEAN = loads("""
    states word
    start S
    Tail -> <word Item Tail> : 1/4
    Tail -> word : 3/4
    S -> <Item Tail>
    Item -> word : 4/5
    Item -> <word S word> : 1/5
""")

SAMPLES = {
    "nltk": """# a list of items
        Tail -> ',' Item Tail [.25] | [0.75]
        %start Item
        S -> Item Tail [1.]
        Item -> 'naïve' [0.4]|"S" [0.2] | '|' [0.1] | \\
            'a [1] b' [0.1]  # words
            | '('S')'[0.2]
        %start S
    """,
    "probability-last": """S
        Tail -> , Item Tail 0.25 | ε 0.75
        S -> Item Tail 1
        Item -> naïve 0.5
        Item -> 12 0.3  # a numeral, as in 12
        Item -> ( S ) 2e-1
    """,
    "brackets": """S  # the start
        Tail --> , Item Tail [1/4]
        [0.75] Tail --> naïve
        S --> Item Tail [1.0]
        Item --> 's [0.3] | ' [0.25] | | [0.25]
        Item --> ( S ) [ 0.2 ]
    """,
    "semicolon": """# the start
        S ; 1.0
        Tail → ; Item Tail ; 0.25
        Tail → ; 0.75
        S → Item Tail;1.0
        Item → naïve ; 0.8
        Item → ( S ) ; 0.2
    """,
    "hash": """S
        Tail->, Item Tail # 0.25
        Tail-># # 0.75
        S->Item Tail # 1
        Item->12 # 0.4
        Item->naïve # 0.4 # a comment
        Item->( S ) # 0.2
    """,
    "probability-first": """Grammar:
        1.0 S -> Item Tail
        0.25 Tail -> , Item Tail
        0.75 Tail ->
        0.2 Item -> ( S )  # nested

        Lexicon
        -------
        0.5 Item -> naïve
        0.3 Item -> S
    """,
    "gr": """# weights
        1\tS\tItem Tail\tfirst
        0.5\tTail\t, Item Tail\t2
        1.5\tTail
        3\tItem\tnaïve  # S Item
        1  Item  #
        1\tItem\t( S )#nested
    """,
    "gr with arrows": """1 S -> Item Tail
        1 Tail -> , Item Tail
        3 Tail -> naïve
        8 Item -> x
        2 Item -> ( S )
    """,
    "lt": """S --> Item Tail
        2 0.1 Tail --> # Item Tail
        6 1 100 Tail --> naïve
        4 Item --> 7
        Item --> ( S )
    """,
    "fpsolve": """<S> ::= <Item><Tail>;
        <Tail> ::= 0.25 "," <Item> <Tail>
                 | 0.75 ;
        <Item> ::= 0.8 naïve | 0.2 "(" <S> ")";
    """,
}

SAVED = {
    "plain": lambda text: text.encode(),
    "windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "empty lines": lambda text: ("\n\n" + text.replace("\n", " \t\n\n")).encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


def rules(model, left):
    return dict(model.rows[left].probabilities())


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("dialect", SAMPLES)
def test_every_dialect_gives_the_clean_model(dialect, saved, tmp_path):
    (tmp_path / "grammar.txt").write_bytes(SAVED[saved](SAMPLES[dialect]))
    assert load(tmp_path / "grammar.txt") == CLEAN


@pytest.mark.parametrize("dialect", SAMPLES)
def test_tabs_may_stand_for_spaces(dialect):
    assert loads(SAMPLES[dialect].replace(" ", "\t" if dialect != "gr" else "  ")) == CLEAN


@pytest.mark.parametrize("dialect", ["nltk", "probability-last", "probability-first", "gr", "lt", "fpsolve"])
def test_each_dialect_has_a_format_name(dialect):
    assert loads(SAMPLES[dialect], format=dialect) == loads(SAMPLES[dialect], format="pcfg") == CLEAN


PAIR = loads('states word\nS -> <"#" N>\nN -> word : 1/3\nN -> <N N> : 2/3\n"#" -> word')


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("S -> # N 1.0\nN -> N N 2/3", "# the words\nN N 1/6\nN # 1/6\n# # 1.0"),
        ("S -> # N 1.0\nN -> N N 2/3", "N\tS\t1/3\n#\tpound sign\t1"),
        ("S -> # N 1.0\nN -> N N 2/3", "Lexicon\nN -> N 1/3\n# -> # 1.0"),
        ("S\t#\tN\t01\t5/5\nN\tN\tN\t01\t2.02/3.03", "#\t# 1/1.01\tN 1/3.03\nN\tN 0.01/3.03"),
        ("S\t#\tN\t01\t0x1.0p+0\nN\tN\tN\t01\t0x1.8p-1", "sharp\t#\t1\tN\t0x1.8p-2"),
        ("7 S # N\n4 N N N", "tree\tN 1\nNew York\tN 1\t# 3"),
        ("7\tS\t# N\n4\tN\tN N", "2\tN\ttree\n1\t#\t#"),
    ],
)
def test_rules_and_lexicon_in_two_files(first, second):
    assert loads(first, lexicon=second) == PAIR


def test_a_fault_in_the_lexicon_names_that_file(tmp_path):
    (tmp_path / "g.rules").write_text("S -> N N 1.0\n")
    (tmp_path / "g.lex").write_text("N a 0.5\nN b 0.25\nN c O.25\n")
    with pytest.raises(InputError, match="expected a number") as caught:
        load(tmp_path / "g.rules", lexicon=tmp_path / "g.lex")
    assert (caught.value.file, caught.value.line, caught.value.column) == (str(tmp_path / "g.lex"), 3, 5)


@pytest.mark.parametrize("rule", ["VP_2\tV\tN\t0,1\t1/1", "VP_2\tV\tN\t010\t1/1"])
def test_a_discontinuous_rule_is_refused_by_name(rule):
    with pytest.raises(InputError, match="2:1: the rule VP_2 -> V N is discontinuous"):
        loads(f"S\tV\tN\t01\t1/1\n{rule}", lexicon="go\tV 1/1\tN 1/1")


def random_tree(chance, depth):
    tags = ["PRP$", "#", "''", "``", ",", ".", "-LRB-", "-NONE-", "NN", "$", ":", "%"]
    words = ["it's", '"', "#", "a b", "|", "\\", "'\"", "->", "[0.5]", "NN", "''"]
    if depth == 0 or chance.random() < 0.4:
        return nltk.Tree(chance.choice(tags), [chance.choice(words)])
    children = [random_tree(chance, depth - 1) for _ in range(chance.randint(1, 4))]
    return nltk.Tree(chance.choice(["NP-SBJ", "VP", "S'", "ADVP|PRT"]), children)


@pytest.mark.parametrize("seed", range(10))
def test_what_nltk_prints_is_read(seed):
    chance = random.Random(seed)
    trees = [nltk.Tree("Top", [random_tree(chance, 3)]) for _ in range(30)]
    for tree in trees:
        tree.chomsky_normal_form(horzMarkov=2, vertMarkov=seed % 2)
    productions = [production for tree in trees for production in tree.productions()]
    chance.shuffle(productions)
    induced = nltk.induce_pcfg(nltk.Nonterminal("Top"), productions)
    expected = {}
    for production in induced.productions():
        names = [str(part) if isinstance(part, nltk.Nonterminal) else "word" for part in production.rhs()]
        key = str(production.lhs()), names[0] if len(names) == 1 else tuple(names)
        expected[key] = expected.get(key, 0) + production.prob()
    model = loads(str(induced))
    found = {(left, right): float(p) for left in model.rows for right, p in rules(model, left).items()}
    assert model.start == "Top"
    assert found == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("text", "start", "note"),
    [
        ("A -> a 1\nTOP -> A 1\nROOT -> TOP 1", "ROOT", "taking ROOT"),
        ("A -> a 1\nTOP -> A 1", "TOP", "taking TOP"),
        ("#B -> A 1\nA -> a 0.5 | B 0.5\nB -> A 1", "A", "taking A, the first rule's left side"),
        ("Grammar\nA -> a 1\nGrammar -> A 1", "Grammar", None),
        ("ROOT -> a 1\nB -> ROOT 1\n% start B", "B", None),
        ("ROOT -> a ; 1\nB ; 1.0\nB -> ROOT ; 1 ", "B", None),
    ],
)
def test_the_start(text, start, note):
    model = loads(text)
    assert model.start == start
    assert [note in text for text in model.notes if "no start" in text] == [True] * bool(note)


@pytest.mark.parametrize("spelling", ["B|<A>", '"B|<A>"'])
def test_the_start_can_be_chosen(spelling):
    assert loads("A -> B|<A> [1.0]\nB|<A> -> 'b' [1.0]", start=spelling).start == "B|<A>"


def test_rounded_rows_are_rescaled_and_the_worst_is_named():
    model = loads("S -> A A 0.5001 | a 0.5\nA -> S 0.33 | A A 0.33 | a 0.33")
    assert rules(model, "A")["S"] == Fraction(1, 3)
    assert "2 row(s) did not sum to 1 and were rescaled; the worst is A, with the sum 0.99" in model.notes


def test_sums_further_off_need_an_option():
    text = "S -> S S 0.3 | a 0.6899"
    with pytest.raises(InputError, match=r"S sum to 0\.9899.*--sums rescale.*--sums leak"):
        loads(text)
    assert rules(loads(text, sums="rescale"), "S")["word"] == Fraction(6899, 9899)
    leaking = loads(text, sums="leak")
    assert (rules(leaking, "S")["Leak"], rules(leaking, "Leak")) == (Fraction(101, 10000), {"Leak": 1})


def test_exact_sums_refuse_any_difference():
    with pytest.raises(InputError, match="--sums exact"):
        loads("S -> S S 0.5 | a 0.49999999999999999999999", sums="exact")


@pytest.mark.parametrize("sums", [None, "exact", "leak", "rescale"])
def test_weights_are_always_normalised_exactly(sums):
    model = loads("0.1\tS\tS S S\n0.2\tS\ta", sums=sums)
    assert rules(model, "S") == {("S", "S", "S"): Fraction(1, 3), "word": Fraction(2, 3)}


def test_small_numbers_before_a_long_arrow_are_weights_only_in_an_lt_file(tmp_path):
    text = "0.1 S --> S S\n0.3 S --> a"
    with pytest.raises(InputError, match="--sums"):
        loads(text)
    (tmp_path / "g.lt").write_text(text)
    assert rules(load(tmp_path / "g.lt"), "S")["word"] == Fraction(3, 4)


def test_an_lt_file_needs_no_weights_and_may_have_numerals():
    assert rules(loads("S --> S S\nS --> 0\nS --> 1"), "S")["word"] == Fraction(2, 3)


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("1\tS\tA\tA\n1\tA\ta", ("A", "A")),
        ("1\tS\tA\t7\n1\tA\ta", "A"),
        ("1\tS\tA A\tA\n1\tA\ta", ("A", "A")),
        ("1\tS\tA\tA\tA\n1\tA\ta", ("A", "A", "A")),
        ("1 S A # A\n1 A a", "A"),
        ("1 S A # A\n1 A a\n1 # #", ("A", "#", "A")),
        ("1 S A # not A\n1 A a\n1 # #", "A"),
        ("1 S # A\n1 A ->", ("word", "A")),
    ],
)
def test_tags_and_comments_of_a_gr_file(text, right):
    assert rules(loads(text), "S") == {right: 1}


def test_an_alternative_without_a_probability_has_zero_as_in_nltk():
    text = "S -> S S | 'a' [1.0] |"
    assert [rule.prob() for rule in nltk.PCFG.fromstring(text).productions()] == [0, 1, 0]
    assert rules(loads(text), "S") == {"word": 1}
    assert "no probability has 0" in loads(text).notes[1]


@pytest.mark.parametrize(
    "text",
    [
        "1 -> 1 1 [0.5];\n1 -> a [0.5];",
        "1 -> 1 1 [0.5].\n1 -> u'a b' [0.5].",
        "1 -> [0.5] 1 1 | [0.5] 'a'",
        "1 1 1 1\n1 1 a",
        "1 -> 1 1 0,5\n1 -> a 5,0E-01",
        "0,5 1 -> 1 1\n0,500 1 -> a",
        "1 -> 1 1, 0.5\n1 -> a, 0.5",
        "1 -> 1 1: 0.5 | a: 0.5\n",
        "1 -> 1 1 0.5 # was: 0.9\n1 -> a 0.5 # was: 0.1",
        "1 -> a # 0.25\n1 -> 1 1 0.50\n1 -> b # 0.25",
        "0.5 1 -> 1 1 // 1 splits\n0.5 1 -> //",
        "1 1 1 1 //1 splits\n1 1 a",
    ],
)
def test_rarer_spellings(text):
    assert rules(loads(text), "1") == {("1", "1"): Fraction(1, 2), "word": Fraction(1, 2)}


def test_a_rule_that_is_commented_out_stays_out():
    model = loads("S -> 'a' [1.0]\n#S -> S S [0.5]\n# S -> S [0.5]\n# -> means 'rewrites to")
    assert list(model.rows) == ["S"]


def test_a_punctuation_tag_rewrites_to_its_word():
    model = loads("S -> . -LRB- 1.0\n.->. 0.5\n.->! 0.5\n-LRB-->-LRB- 1.0")
    assert rules(model, ".") == rules(model, "-LRB-") == {"word": 1}


@pytest.mark.parametrize("name", ["NP|<N,-RRB->", "NP|<-RRB->^<S>", "<N>"])
@pytest.mark.parametrize("arrow", ["->", "-->", "→"])
def test_a_name_may_hold_an_arrow_before_one_without_spaces(name, arrow):
    model = loads(f"S{arrow}{name} 1.0\n{name}{arrow}a S 0.5\n{name}{arrow}a 0.5")
    assert (list(model.rows), rules(model, "S")) == (["S", name], {name: 1})


def test_a_grammar_over_tags_has_them_as_its_words():
    model = loads("S -> Det Adj N # 1\nDet -> Det # 1\nAdj -> Adj # 1\nN -> N # 1")
    assert rules(model, "Det") == rules(model, "Adj") == rules(model, "N") == {"word": 1}
    assert "the right side is read as a word in: Det -> Det, Adj -> Adj, N -> N" in model.notes


def test_a_numeral_that_only_rewrites_to_itself_is_a_word():
    assert rules(loads("S -> 7 S ; 0.5\nS -> a ; 0.5\n7 -> 7 ; 1.0"), "7") == {"word": 1}
    assert rules(loads("1 -> 2 ; 0.5\n1 -> a ; 0.5\n2 -> 2 ; 1.0"), "2") == {"2": 1}


def test_a_lone_loop_stays_a_loop_and_is_pointed_out():
    model = loads("S -> S 0.5\nS -> B 0.25\nS -> a 0.25\nB -> B 1.0")
    assert (rules(model, "S")["S"], rules(model, "B")) == (Fraction(1, 2), {"B": 1})
    assert any(note.startswith("read as a loop: B -> B;") for note in model.notes)


@pytest.mark.parametrize("text", ["S -> S S 0.5 | Sam 0.5", "S -> S 0.5 | 'Sam' 0.5"])
def test_a_word_may_hold_a_nonterminals_letter(text):
    assert rules(loads(text), "S")["word"] == Fraction(1, 2)


def test_a_decimal_may_be_a_word_of_an_lt_file(tmp_path):
    (tmp_path / "g.lt").write_text("S --> S S\nS --> 2.5\nS --> a")
    assert rules(load(tmp_path / "g.lt"), "S")["word"] == Fraction(2, 3)


def test_a_fourth_field_may_have_its_rules_in_the_lexicon():
    model = loads("3\tS\tDet\tN", lexicon="a\tDet 3\nowl\tN 3")
    assert rules(model, "S") == {("Det", "N"): 1}


def test_a_nonterminal_among_many_words_is_pointed_out():
    text = "S -> Letter 1.0\n" + "".join(f"Letter -> {letter} 0.1\n" for letter in "JKLMNOPQRS")
    assert any("Letter -> S; put it in quotes" in note for note in loads(text).notes)


@pytest.mark.parametrize("text", ["S -> 'a' [0.5] | B [0.5]", "<S> ::= 0.5 | 0.5 <B>;"])
def test_where_words_are_marked_a_symbol_without_rules_never_finishes(text):
    model = loads(text)
    assert rules(model, "B") == {"B": 1}
    assert "nonterminals with no rules, which never finish: B" in model.notes


def test_useless_and_unreachable_symbols_are_noted():
    model = loads("%start S\nS -> a 0.5 | A 0.5 | D 0\nA -> A B 1\nB -> b 1\nC -> S 1\nD -> d 1")
    assert model.notes[1:] == (
        "useless nonterminals, which derive no string of words: A",
        "nonterminals that are unreachable from S: C, D",
    )


def test_a_long_shuffled_chain_has_no_useless_symbol():
    lines = [f"N{number} -> N{number + 1} x [1.0]" for number in range(5000)]
    random.Random(1).shuffle(lines)
    assert loads("\n".join(["%start N0", *lines])).notes[1:] == ()


@pytest.mark.parametrize(("word", "ending"), [("x", "word"), ("'x'", "Undefined")])
def test_the_one_word_of_a_large_grammar_shows_whether_words_are_quoted(word, ending):
    lines = [f"N{number} -> N{number + 1} [1.0]" for number in range(2000)]
    lines[1:1] = [f"N2000 -> Undefined {word} [1.0]"]
    assert rules(loads("\n".join(lines)), "N2000") == {(ending, "word"): 1}


def test_a_nonterminal_may_have_the_name_of_the_state_or_of_a_keyword():
    model = loads("start -> word states 1.0\nword -> a 1.0\nstates -> b 1.0")
    assert (model.states, rules(model, "word")) == (("word_",), {"word_": 1})


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("1 S -> A 0.5\n2 S -> a 0.5", (1, 1), "both before and after"),
        ("S -> 'a' [0.5]\nS -> 'b' | 'c' [0.25]", (2, 1), r"no \[probability\]"),
        ("S -> 'a' [0.5] [0.25]", (1, 16), "two probabilities"),
        ("S -> 'a' [1.0] S!", (1, 10), "after a probability"),
        ("S --> a\n\x1b[32mS --> S S", (2, 1), "colour codes"),
        ("S -> 'a' [0.5] | 'b [0.5]", (1, 18), "never closed"),
        ("1,500 S S S\n2 S a", (1, 1), "may mark thousands"),
        ("S -> aSb 0.5\nS -> ab 0.5", (1, 6), "aSb, in a rule of S.*spaces between symbols"),
        ("Top -> Sub,Sub 1.0\nSub -> a 1.0", (1, 8), "spaces between symbols"),
        ("S -> a # 0.5\nS -> b # 0.25 0.25\nS -> c # 0.25", (2, 1), "has no .probability., and others have"),
        ("S S S 0.5\nS a 0.5\nS b", (3, 1), "expected a rule and then a number"),
        ("TOP ; 1.0\nS -> a ; 1.0", (1, 1), "TOP has no rules; choose another with --start"),
        ("S -> a -0.69\nS -> b -0.69", (1, 8), "logarithms"),
        ("S -> a 1/0", (1, 8), "division by zero"),
        ("S -> a 0.5\nS -> b 0.5\nS -> c d", (3, 1), "has no .probability"),
        ("S -> a | b 1.0", (1, 6), "expected a probability"),
        ("S -> a 0.5\n  S b 0.5\nS -> c 0.5", (2, 3), "expected a rule"),
        ("0.5 S -> a\nS -> b\n0.5 S -> c", (2, 1), "has no .probability"),
        ("1.0 S -> a | b", (1, 12), "one right side a line"),
        ("%strat S\nS -> 'a' [1.0]", (1, 1), "expected a rule"),
        ("Sentnce\nSentence -> a 1.0", (1, 1), "did you mean Sentence"),
        ("S ; 0.5\nA ; 0.5\nS -> A ; 1\nA -> a ; 1", (2, 1), "several start symbols"),
        ("1\tS\ta\nS\tb\n1\tS\tc", (2, 1), "expected a weight"),
        ("S\tA\tB\t01\t1/1", (1, 1), "--lexicon"),
        ("<S> ::= 0.5 <S | 0.5;", (1, 13), "never closed"),
    ],
)
def test_faults_have_a_place_and_a_cause(text, place, cause):
    with pytest.raises(InputError, match=cause) as caught:
        loads(text)
    assert (caught.value.line, caught.value.column) == place


def test_a_grammar_has_no_parameters():
    with pytest.raises(InputError, match="unknown parameter p"):
        loads("S -> a 1.0", params={"p": 1})


def test_a_huge_exponent_is_past_the_limit():
    with pytest.raises(LimitError, match="digits"):
        loads("S -> a 1e-999999999")


@pytest.mark.parametrize("dialect", SAMPLES)
def test_damaged_files_give_a_model_or_an_error_with_a_line(dialect):
    chance = random.Random(dialect)
    for _ in range(150):
        text = SAMPLES[dialect]
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(text))
            text = (
                text[:at] + chance.choice(["", *"#|;[]'\"\\<>\n\t /0%"]) + text[at + chance.randint(0, 9) :]
            )
        try:
            model = loads(text)
        except InputError as error:
            assert error.line, text
        else:
            assert all(sum(rules(model, left).values()) == 1 for left in model.rows), text
