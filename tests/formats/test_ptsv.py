import random
from collections import Counter
from fractions import Fraction

import pytest

from exactpsjs import InputError, load, loads
from tests.support.iteration import finished_work, outcomes, term


def ppda(rules, before=""):
    config = "%BEGIN pPDA config\nq0 := q\ngamma0 := Z\n%END pPDA config"
    return f"{before}{config}\n%BEGIN pPDA rules\n{rules}\n%END pPDA rules\n"


def pbpa(rules, before=""):
    config = "%BEGIN pBPA config gamma0 = Z. %END pBPA config"
    return f"{before}{config}\n%BEGIN pBPA rules\n{rules}\n%END pBPA rules"


CLEAN = loads("""
    states q r Z
    <q Z> -> <<q Z> Z> : 1/8
    <q Z> -> <r Z> : 3/8
    <q Z> -> q : 1/2
    <r Z> -> r
""")
REWRITING = ppda(
    "q Z (half (1 - 3/4))-> q Z Z. q Z (3/4 half) := r Z;\nq Z (0.5) -o q.\nr Z = r // the café is empty",
    "(* a walk,\n with // inside *) let one' = 1.\nlet half = one' / 2 // or 0.5\n",
)
EXPLICIT = ppda(
    "(q, Z, 1/8, (q, PUSH Z)). (q, Z, (1+2)/8, r)\n(q, Z, 1/4, pop) (q, Z, .25, (q, pop))\n(r, Z, (r, pop))"
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("text", [REWRITING, EXPLICIT, EXPLICIT.replace("pPDA", "ppda").replace(" ", "\t")])
def test_both_styles_give_the_papers_encoding(text, encoding, tmp_path):
    (tmp_path / "walk.txt").write_bytes(text.replace("\n", "\r\n\r\n").encode(encoding))
    assert load(tmp_path / "walk.txt") == CLEAN


def test_a_let_is_a_parameter_that_later_ones_follow():
    text = pbpa("Z (p)-> Z Z. Z (rest)-> .", "let p = 1/4 let rest = 1 - p\n")
    assert finished_work(loads(text)) == pytest.approx(2)
    model = loads(text, params={"p": "3/4"})
    assert model.parameters == {"p": Fraction(3, 4), "rest": Fraction(1, 4)}
    assert term(model) == pytest.approx(1 / 3)
    with pytest.raises(InputError, match="unknown parameter pp"):
        loads(text, params={"pp": 1})


def test_a_parameter_without_a_let_can_be_set():
    assert term(loads(pbpa("Z (p)-> ."), params={"p": "1/4"})) == 0.25


def test_missing_mass_and_missing_rules_never_terminate():
    text = ppda("q Z (1/4)-> q. q Z (1/4)-> r Z. q Z (1/4)-> q Y Z. q Y -> s.")
    assert outcomes(loads(text)) == {"q": [0.25, 0.25]}
    assert term(loads(text, sums="rescale")) == pytest.approx(1 / 3)
    with pytest.raises(InputError, match="sum to 3/4"):
        loads(text, sums="exact")


def test_only_the_heads_that_form_get_a_loop():
    rules = "".join(f"s{n} X{n} -> s{n + 1} X{n + 1}.\n" for n in range(100))
    assert len(loads(ppda(f"q Z -> s0 X0 Z.\n{rules}")).rows) == 102


def test_a_name_may_be_both_a_state_and_a_stack_symbol():
    assert outcomes(loads(ppda("q Z -> Z q Z. Z q -> Z. Z Z -> Z."))) == {"Z": [1, 3]}


@pytest.mark.parametrize("length", [16, 17, 31, 32, 250])
def test_a_long_push_is_one_step(length):
    model = loads(ppda(f"q Z -> even {'X ' * length}. even X -> odd. odd X -> even Y. even Y -> even."))
    assert outcomes(model) == {"odd" if length % 2 else "even": [1, 1 + length + length // 2]}


@pytest.mark.parametrize("seed", range(20))
def test_random_systems_agree_with_running_the_stack(seed):
    chance = random.Random(seed)
    # A symbol pushes only later ones, so that every run is finite.
    table = {
        (state, symbol): [
            (chance.choice("qr"), tuple(chance.choices(later, k=chance.choice(lengths))) if later else ())
            for _ in range(chance.choice([2] * 8 + [1]))
        ]
        for state in "qr"
        for symbol, later, lengths in (("Z", "YX", [3, 20]), ("Y", "X", [0, 2]), ("X", "", []))
    }
    runs, ends, steps = Counter({("q", ("Z",)): 1.0}), Counter(), 0
    while runs:
        steps, earlier, runs = steps + 1, runs, Counter()
        for (state, stack), share in earlier.items():
            for following, pushed in table[state, stack[0]]:
                if pushed + stack[1:]:
                    runs[following, pushed + stack[1:]] += share / 2
                else:
                    ends.update({(following, 0): share / 2, (following, 1): steps * share / 2})
    text = "\n".join(f"{q} {x} (1/2)-> {r} {' '.join(w)}." for (q, x), row in table.items() for r, w in row)
    found = {(end, at): pair[at] for end, pair in outcomes(loads(ppda(text))).items() for at in (0, 1)}
    assert found == pytest.approx(dict(ends))


@pytest.mark.parametrize("start", ["r Z", "<r Z>"])
def test_the_start_can_be_chosen(start):
    assert loads(REWRITING, start=start).start == ("r", "Z")
    assert finished_work(loads(pbpa("Z -> Y Y. Y -> ."), start="Y")) == 1
    with pytest.raises(InputError, match="unknown stack symbol Y"):
        loads(REWRITING, start="r Y")


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("let p = 1\n%BEGIN rPTSA config\nrestriction := 2", (2, 8), "rPTSA models are not read"),
        ("%BEGIN rPTSA rules\n(q, m, g, r) (*)", (1, 8), "rPTSA models are not read"),
        ("%BEGIN PAHORS type\nS : o", (1, 8), "PAHORS models are not read"),
        (ppda("q Z -> q.", "let p = 1\nconstraint p < 2\n"), (2, 1), "constraints"),
        (ppda("q Z -> q. (* open"), (6, 11), "never closed"),
        (ppda("q Z (2/3)-> q. q Z (2/3)-> r."), (6, 1), "sum to 4/3"),
        (ppda("q Z (1 - 2)-> q."), (6, 1), "negative"),
        (ppda("q Z (p)-> q."), (6, 6), "unknown parameter p"),
        (ppda("q Z (1/0)-> q."), (6, 6), "division by zero"),
        (ppda("q Z -> q Y\nq Y -> q."), (7, 5), "the . that ends the rule of line 6"),
        (ppda("(q, Z, 1, (q, swap Y))"), (6, 15), "push or pop"),
        (ppda("q Z -> q.").removesuffix("%END pPDA rules\n"), (7, 1), "%END pPDA rules"),
    ],
)
def test_faults_have_a_place_and_a_cause(text, place, cause):
    with pytest.raises(InputError, match=cause) as caught:
        loads(text)
    assert (caught.value.line, caught.value.column) == place


@pytest.mark.parametrize("text", [REWRITING, EXPLICIT])
def test_a_file_cut_anywhere_gets_an_error_with_a_line(text):
    for end in range(len(text) - 1):
        with pytest.raises(InputError) as caught:
            loads(text[:end], format="ptsv")
        assert caught.value.line


def test_block_comments_are_skipped():
    commented = "/* two\nlines */ " + ppda("q Z (1/2)-> /* (* */ q Z Z.\nq Z (1/2)-> q.")
    assert loads(commented) == loads(ppda("q Z (1/2)-> q Z Z.\nq Z (1/2)-> q."))
