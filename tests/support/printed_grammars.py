"""Random grammars, printed in each dialect and in notations that nearly are one."""

import json
from fractions import Fraction
from itertools import groupby, pairwise
from math import prod
from typing import NamedTuple

from exactpsjs.model.core import leaves

NAME_SETS = (
    ["S", "NP", "VP", "Det"],
    ["S", "A", "B", "K"],
    ["expr", "term", "atom", "args"],
    ["Pile", "Row"],
)
WORD_SETS = (["a", "b", "c"], ["stone", "on", "brick"], ["x", "!", "dog"])
DEPTH = 5


class Rule(NamedTuple):
    left: str
    right: list[str]
    count: int
    chance: Fraction


def random_grammar(chance, uniform, fewest=1):
    """The first nonterminal is the start, and reaches all. Every row has a rule with words only."""
    names, words = chance.choice(NAME_SETS)[: chance.randint(fewest, 4)], chance.choice(WORD_SETS)
    rules = []
    for at, left in enumerate(names):
        rights = [chance.choices(words, k=chance.randint(1, 2))]
        rights += [
            chance.choices(names + words, k=chance.randint(2, 3)) for _ in range(chance.choice([0, 2]))
        ]
        rights.append([names[(at + 1) % len(names)], *chance.choices(names + words, k=chance.randint(0, 2))])
        rights[-1] += [words[0]] * (rights[-1] == [left])
        rights = rights if uniform else list(map(list, dict.fromkeys(map(tuple, rights))))
        chance.shuffle(rights)
        cuts = [0, *sorted(chance.sample(range(1, 20), len(rights) - 1)), 20]
        counts = [1 if uniform else high - low for low, high in pairwise(cuts)]
        rules += [Rule(left, right, n, Fraction(n, sum(counts))) for right, n in zip(rights, counts)]
    return rules


class Means(NamedTuple):
    """In the top levels of a derivation: the chance that it ends there, and its rules and words."""

    term: Fraction
    work: Fraction
    length: Fraction


def true_means(rules):
    means = {rule.left: Means(0, 0, 0) for rule in rules}
    for _ in range(DEPTH):
        deeper = dict.fromkeys(means, Means(0, 0, 0))
        for left, right, _, p in rules:
            terms, works, lengths = zip(Means(1, 1, 0), *(means.get(name, Means(1, 0, 1)) for name in right))
            gains = prod(terms), sum(works), sum(lengths)
            deeper[left] = Means(*(old + p * gain for old, gain in zip(deeper[left], gains)))
        means = deeper
    return means[rules[0].left]


def model_means(model):
    rows = sorted(model.rows.items(), key=lambda item: item[0] != model.start)
    rules = []
    for left, row in rows:
        for right, p in row.probabilities():
            empty = model.empty.get(left, 0) if right == model.states[0] else 0
            rules += [Rule(left, list(leaves(right)), 0, p * (1 - empty)), Rule(left, [], 0, p * empty)]
    return true_means(rules)


class Notation(NamedTuple):
    """Templates. A rule has {left}, {right}, {p}, {count}, {percent} and {id}; with `bar`, so has `head`."""

    rule: str
    name: str = "{}"
    word: str = "{}"
    between: str = " "
    head: str = ""
    bar: str | None = None
    end: str = ""

    @property
    def is_uniform(self):
        return not any(field in self.rule for field in ("{p}", "{count}", "{percent}"))

    def __call__(self, rules):
        lefts = dict.fromkeys(rule.left for rule in rules)
        rows = {left: [] for left in lefts}
        for number, (left, right, count, p) in enumerate(rules, 1):
            symbols = [(self.name if name in lefts else self.word).format(name) for name in right]
            numbers = {"p": float(p), "count": count, "percent": int(100 * p), "id": number}
            rows[left].append(self.rule.format(left=left, right=self.between.join(symbols), **numbers))
        if self.bar is None:
            return "".join(f"{line}{self.end}\n" for row in rows.values() for line in row)
        return "".join(
            f"{self.head.format(left=left)}{self.bar.join(row)}{self.end}\n" for left, row in rows.items()
        )


class Dictionary(NamedTuple):
    key: str
    name: str
    start: str
    is_uniform: bool = True
    around: str = "{}"

    def __call__(self, rules):
        keys = {rule.left: rule.left for rule in rules} | {rules[0].left: self.start}
        rows = {self.key.format(key): [] for key in keys.values()}
        for left, right, _, p in rules:
            text = " ".join(self.name.format(keys[name]) if name in keys else name for name in right)
            row = rows[self.key.format(keys[left])]
            row.append([text, {"prob": float(p)}] if row and not self.is_uniform else text)
        return self.around.format(json.dumps(rows, indent=1))


def _bnf(rule, word='"{}"', **parts):
    return Notation(rule, **{"name": "<{}>", "word": word, "head": "<{left}> ::= ", "bar": " | "} | parts)


def _bars(rule, **parts):
    return Notation(rule, **{"head": "{left} -> ", "bar": " | "} | parts)


DIALECTS = [
    _bars("{right} [{p}]", word="'{}'"),
    _bars("{right} [{p}]", word='"{}"', bar=" | \\\n    "),
    _bars("{right} [{count}/20]", word="'{}'"),
    _bars("{right} {p}"),
    _bars("{right}"),
    _bars("{right}", word="'{}'"),
    _bars("{right}", head="{left} → ", bar="\n  | "),
    _bars("{right}", head="{left} --> "),
    _bars("{right}", word='"{}"', head="{left} ::= "),
    *(Notation(f"{{left}} -> {{right}} {end}") for end in ("{p}", "[{p}]", "({p})", "; {p}", "# {p}")),
    Notation("{p} {left} -> {right}"),
    Notation("{count}\t{left}\t{right}"),
    Notation("{count} {left} --> {right}"),
    Notation("{left} --> {right}"),
    Notation("{left}\t{right}\t{p}"),
    Notation("{left} {right} {count}"),
    Notation("{left}, {right}, {p}"),
    _bnf("{p} {right}", end=";"),
    _bnf("{p} {right}"),
    _bnf("{count} {right}", end=" ;"),
    _bnf("{count} {right}", word="'{}'", bar="\n    | "),
    _bnf("{right}", end=" ;"),
    _bnf("{right}", word="{}", bar=" |\n    "),
    Dictionary("{}", "#{}.a#", "origin"),
    Dictionary("<{}>", "<{}>", "start"),
    Dictionary("<{}>", "<{}>", "start", False),
    Dictionary("<{}>", "<{}>", "start", False, "import sys\nGRAMMAR = {}\nprint(GRAMMAR)"),
]

_MARKED_NAMES = [
    *("{}", "<{}>", "[{}]", "${}", "{{{}}}", "@{}", "#{}#", "_{}", "NT_{}", "{}()", "%{}%", "*{}*"),
    *("[ {} ]", "$ {}", "⟨{}⟩", "'{}'", "{}:1"),
]
_MARKED_WORDS = ["{}", "'{}'", '"{}"', "“{}”", "[{}]", "_{}", "`{}`", "t:{}"]
_NUMBERS = [
    *("{p}", "{count}", "{percent}%", "p={p}", "@{p}", "@ {p}", "*{count}", "{count}:", ": {p}", "{{{p}}}"),
    *("<{p}>", "[{p}]", "({p})", "({count})", "[{count}]", "{{ {p} }}", "{count} {p}", "{p} {count}", ""),
    *("weight {count}", "prob {p}", "= {p}", "r{id} {p}", "{p} r{id}", "||| {p}", "x{count}"),
]
_BRACKETED = ["{right}", "{right}", "[{right}]", "({right})", "( {right} )", "{{ {right} }}"]
_SEPARATORS = [",", ", ", "+", ";", "\t", ".", "", "-", " , ", " + ", " & ", "·"]


def same_text(notation, rules):
    """Another grammar for which a known dialect has this very text, or else `rules`. No reader can tell."""
    between, lefts = getattr(notation, "between", " "), {rule.left for rule in rules}
    if not between:
        return [rule._replace(right=_run_together(rule.right, lefts, notation.name)) for rule in rules]
    if between.strip() and len({rule.left for rule in rules if len(rule.right) > 1}) == 1:
        # The separator is one nonterminal's operator, as in `E -> E + T | T`.
        return [rule._replace(right=f" {between} ".join(rule.right).split()) for rule in rules]
    return rules


def _run_together(right, lefts, name):
    """`on` and `stone` make the word `onstone`, and an unmarked `S` and `tone` the word `Stone`."""
    runs = [list(run) for _, run in groupby(right, lefts.__contains__)]
    if name == "{}" and len(runs) == 2 and len(runs[0]) == len(right[0]) == 1 and right[0] in lefts:
        return ["".join(right)]
    return [symbol for run in runs for symbol in (run if run[0] in lefts else ["".join(run)])]


def near_dialect(chance):
    """A dialect with one or two of its parts changed."""
    if chance.random() < 0.1:
        return Dictionary(
            chance.choice(["{}", "<{}>", "${}"]),
            chance.choice(_MARKED_NAMES),
            chance.choice(["origin", "start"]),
        )
    notation = chance.choice([dialect for dialect in DIALECTS if isinstance(dialect, Notation)])
    for _ in range(chance.randint(1, 2)):
        number, arrow = chance.choice(_NUMBERS), chance.choice(["->", "=>", ":", "=", "::=", ":=", "-->"])
        left, right = "{left}" * (notation.bar is None), chance.choice(_BRACKETED)
        side = f"{left} {arrow} {right}" if left else right
        changes = [
            {"name": chance.choice(_MARKED_NAMES)},
            {"word": chance.choice(_MARKED_WORDS)},
            {"between": chance.choice(_SEPARATORS)},
            {"rule": f"{side} {number}"},
            {"rule": f"{number} {side}"},
            {"rule": f"{left} {arrow} {number} {right}" if left else f"{number} {right}"},
            {"rule": chance.choice(["{id} ", "r{id}\t", "RULE ", "{count} "]) + notation.rule}
            if left
            else {},
            {
                "rule": notation.rule.replace(
                    "{left}", chance.choice(["KIND {left}", "{left}:", "{left},", "<{left}>"])
                )
            },
            {"end": chance.choice([";", " ;", " .", ","])},
            {"head": f"{{left}} {arrow} ", "bar": chance.choice([" | ", " / ", " ; ", " || ", " ∣ "])}
            if not left
            else {},
        ]
        notation = notation._replace(**chance.choice(changes))
    return notation
