"""A grammar in any notation gives its true values or an error, and never other values."""

import random
from collections import Counter

import nltk
import pytest

from benchmarks.families.treebank import treebank
from exactpsjs import InputError, loads
from exactpsjs.formats.grammar import nltk_printout
from exactpsjs.formats.grammar.rules import Grammar
from exactpsjs.formats.grammar.sheet import Sheet
from exactpsjs.formats.grammar.weights import Weights
from exactpsjs.model.core import leaves
from tests.support.printed_grammars import (
    DIALECTS,
    model_means,
    near_dialect,
    random_grammar,
    same_text,
    true_means,
)


@pytest.mark.parametrize("dialect", DIALECTS, ids=range(len(DIALECTS)))
def test_each_dialect_is_read(dialect):
    chance = random.Random(str(dialect))
    for _ in range(8):
        rules = random_grammar(chance, dialect.is_uniform)
        model = loads(dialect(rules))
        assert (model_means(model), model.refusals) == (true_means(rules), {}), dialect(rules)


@pytest.mark.parametrize("seed", range(4))
def test_a_near_dialect_is_read_rightly_or_refused(seed):
    chance, outcomes = random.Random(seed), Counter()
    for _ in range(400):
        notation = near_dialect(chance)
        rules = random_grammar(chance, notation.is_uniform, fewest=2)
        text = notation(rules)
        try:
            model = loads(text)
        except InputError as error:
            assert error.line, text
            continue
        found, truth = model_means(model), true_means(rules)
        if "length" in model.refusals:
            assert model.refusals["length"].startswith("on line ")
            found = found._replace(length=truth.length)
        assert found == truth or found == true_means(same_text(notation, rules)), text
        outcomes["ambiguous" if found != truth else "no length" if model.refusals else "right"] += 1
    assert outcomes["right"] > 50
    assert outcomes["ambiguous"] <= 2


def test_what_nltk_loads_is_read_as_nltk_reads_it():
    chance = random.Random(1)
    words = ["'a'", '"b c"', "'|'", "'#'", '"it\'s"', "'[1]'", "'\\'", "'->'", "'//'", "Undefined"]
    for _ in range(200):
        names = chance.sample(["S", "VP/NP", "//", "A-B", "X^<Y>", "1", "_x", "TOP", "é", "states"], 3)
        lines = []
        for name in names:
            rights = [" ".join(chance.choices(names + words, k=chance.randint(0, 3))) for _ in range(2)]
            bar = chance.choice([" | ", " | \\\n  ", "|", " \\\n | ", f"\n{name} -> "])
            lines.append(f"{name} -> {rights[0]} [0.25]{bar}{rights[1]}[.5]{bar}'z' [0.25]")
        text = chance.choice(["\n", "\n# a -> b\n"]).join(lines)
        grammar, expected = nltk.PCFG.fromstring(text), Counter()
        for rule in grammar.productions():
            right = [str(part) if isinstance(part, nltk.Nonterminal) else "word" for part in rule.rhs()]
            expected[str(rule.lhs()), tuple(right or ["word"])] += rule.prob()
        assert loads(text, format="nltk").start == str(grammar.start())
        rows = loads(text, start=names[0]).rows
        found = {(left, tuple(leaves(right))): p for left in names for right, p in rows[left].probabilities()}
        assert found == expected, text


def test_the_short_cut_for_a_long_printout_changes_nothing():
    text = "Grammar with 1 productions (start state = P1)\n" + treebank(1500).replace("T0", "''").replace(
        "T1 ", "# "
    )
    fast, slow = loads(text), loads(text + "\nROOT -> P0 [0] | P1 [0]")
    assert (fast, list(fast.rows)) == (slow, list(slow.rows))
    assert nltk_printout.read(Sheet(text, None), Grammar(Weights({})))
