"""Verdicts on reported numbers. The truths are closed forms: see `binary` and `GOLDEN`."""

import csv
import io
import json
import math
import subprocess
import sys
from fractions import Fraction
from xml.etree import ElementTree

import pytest

import exactpsjs
from exactpsjs.auditing import oracle, references
from exactpsjs.auditing.reported import decimal_marks, read_reported
from exactpsjs.clock import checkpoint
from exactpsjs.prover import decisions
from exactpsjs.prover.timing import Timer
from tests.support.proofs import GOLDEN

HEADER = "model,quantity,value,options\n"


@pytest.fixture(autouse=True)
def models(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "b.psjs").write_text(exactpsjs.example("binary"))
    (tmp_path / "golden.psjs").write_text(GOLDEN.replace(";", "\n"))


def saved(text, encoding="utf-8"):
    with open("results.csv", "w", encoding=encoding, newline="") as file:
        file.write(text)
    return "results.csv"


def verdicts(text, *arguments, **options):
    return [row.verdict for row in exactpsjs.audit(saved(text), *arguments, **options).rows]


@pytest.mark.parametrize(
    ("row", "tolerance", "verdict"),
    [
        ("b.psjs,term,1.0,--set p=0.5000001", "1e-9", "wrong"),
        ("b.psjs,term,1.0,--set p=0.5000001", 1e-6, "right"),
        ("b.psjs,work,inf,", "1e-9", "right"),
        ("b.psjs,work,1e308,", "5", "wrong"),
        ("b.psjs,work,-inf,", "1e-9", "wrong"),
        ("b.psjs,work,inf,--set p=1/2-1e-40", "1e-9", "wrong"),
        ("b.psjs,term,nan,", "1e-9", "wrong"),
        ("b.psjs,term,0,--set p=1", "0", "right"),
        ("b.psjs,term,1e-999,--set p=1", "1e-9", "wrong"),
        ("b.psjs,term,0,--set p=1-1e-400", "1e-9", "wrong"),
        ("b.psjs,term,1.0000000005,", "1e-9", "right"),
        # The edges of the tolerance belong to it, and it is relative to the truth, which is 2.
        ("b.psjs,work,2.2,--set p=1/4", "0.1", "right"),
        ("b.psjs,work,1.8,--set p=1/4", "0.1", "right"),
        (f"b.psjs,work,2.2{'0' * 60}1,--set p=1/4", "0.1", "wrong"),
        (f"b.psjs,work,1.7{'9' * 60},--set p=1/4", "0.1", "wrong"),
        ("b.psjs,work,-2,--set p=1/4", "2", "right"),
        ("b.psjs,work,-2.1,--set p=1/4", "2", "wrong"),
        ("b.psjs,work,-1e-9,--set p=1/4", "1", "wrong"),
        ("b.psjs,work,4,--set p=1/4", "1", "right"),
        ("b.psjs,work(*),3,--set p=2/3", "0", "right"),
        ("b.psjs,term(done),1/2,", "0", "right"),
        ("b.psjs,finite_space,0.5,--set p=2/3", "0", "right"),
        # Twice (√5 - 1)/2 is 1.2360679774997896964091736687312762354406183596…
        ("golden.psjs,term,1.236067977499789696409173668731276235440618,", "1", "right"),
        ("golden.psjs,term,1.236067977499789696409173668731276235440619,", "1", "wrong"),
        ("golden.psjs,term,0.6180339887498948482045868343656381177203,", "0", "wrong"),
        ("golden.psjs,term,0.6180339887498948482045868343656381177203,", "1e-39", "right"),
        ("b.psjs,time,inf,", "1e-9", "right"),
        ("b.psjs,time,7,", "1e-9", "wrong"),
        ("b.psjs,time,inf,--set p=1/4", "1e-9", "wrong"),
        ("example:tree.py,term,1,--set p=1/3", "0", "right"),
    ],
)
def test_verdicts(row, tolerance, verdict):
    assert verdicts(HEADER + row, tolerance) == [verdict]


@pytest.mark.parametrize(("most_rounds", "bare"), [(math.inf, []), (30, [0]), (0, [0, 1])])
def test_time_is_certified_or_else_judged_by_enclosure_and_says_so(cli, monkeypatch, most_rounds, bare):
    monkeypatch.setattr(Timer, "can_afford", lambda _, rounds, scale: rounds <= most_rounds)
    done, expected = 0.0, 0.0
    for _ in range(200):  # P(time <= k) follows the height of the tree.
        done, expected = done * done / 4 + 3 / 4, expected + 1 - done
    rows = [f"b.psjs,time,{value},--set p=1/4\n" for value in (expected, expected * 1.01)]
    outcome = cli("audit", saved(HEADER + "".join(rows)), "--json", "--certs", "proofs")
    right, wrong = outcome.json["rows"]
    assert (right["verdict"], wrong["verdict"]) == ("right", "wrong")
    assert [number for number, row in enumerate((right, wrong)) if "enclosure" in str(row["notes"])] == bare
    assert (f"{len(bare)} by enclosure" in cli("audit", "results.csv").out) == bool(bare)
    if 1 in bare:
        assert wrong["certificate"] is None
    else:
        model = exactpsjs.load("b.psjs", {"p": "1/4"})
        assert exactpsjs.check(wrong["certificate"], model, f"time < {wrong['value']} / (1 + 1e-9)")


def test_a_false_certainty_has_a_warning_and_is_wrong_if_strict():
    text = HEADER + "b.psjs,term,1,--set p=1/2+1e-50\nb.psjs,term,1.0,\nb.psjs,term,0.99999999999,"
    rows = exactpsjs.audit(saved(text)).rows
    assert [(row.verdict, bool(row.warning)) for row in rows] == [
        ("right", True),
        ("right", False),
        ("right", False),
    ]
    assert verdicts(text, strict=True) == ["wrong", "right", "right"]
    assert verdicts(HEADER + "b.psjs,term,0,", 1, strict=True) == ["wrong"]


def test_a_wrong_row_shows_the_truth_and_saves_its_certificate(cli):
    text = HEADER + "b.psjs,work,inf,\nb.psjs,term,1.0,--set p=0.5000001\n"
    outcome = cli("audit", saved(text), "--certs", "proofs/new")
    assert outcome.status == 1 and "line 3: wrong" in outcome.out and "4999999/5000001" in outcome.out
    assert "line 2" not in outcome.out
    model = exactpsjs.load("b.psjs", {"p": "0.5000001"})
    assert exactpsjs.check("proofs/new/line-3.json", model, "term < 1/(1 + 1e-9)")


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("missing.psjs,term,1,", "No such file"),
        (".,term,1,", "not a regular file"),
        ("-,term,1,", "No such file"),
        ("results.csv,term,1,", "results.csv:1"),
        ("b.psjs,trem,1,", "did you mean term"),
        ("b.psjs,work(done),1,--set p=1", "not defined"),
        ("b.psjs,work(done),nan,--set p=1", "not defined"),
        ("b.psjs,term,,", "the value is missing"),
        ("b.psjs", "the quantity is missing"),
        ("b.psjs,term,#DIV/0!,", "not a number"),
        ("b.psjs,term,1/0,", "divides by 0"),
        ("b.psjs,term,1e-99999999,", "limit"),
        ("b.psjs,term,0,5,", "in double quotes"),
        ("b.psjs,term,0,5", "unknown option 5"),
        ('b.psjs,"term,1,', "quote is not closed"),
        ("b.psjs,term,1,p=1/2", "did you mean --set p=1/2"),
        ("b.psjs,term,1,--set q=1", "q"),
        ("b.psjs,term,1,--start", "needs a value"),
        ("b.psjs,term,1,--start 'X", "not closed"),
        ("b.psjs,term,1,--cert out.json", "unknown option"),
        pytest.param("b.psjs,term," + "1" * 200_000, "limit", id="a huge cell"),
    ],
)
def test_a_bad_row_leaves_the_others_judged(row, reason):
    bad, *others = exactpsjs.audit(saved(f'{HEADER}{row}\nb.psjs,term,1,\nb.psjs,term,"2",\n')).rows
    assert bad.verdict == "bad" and reason in bad.reason
    assert [(row.line, row.verdict) for row in others] == [(3, "right"), (4, "wrong")]


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (
            "\ufeffResults of Monday;;\r\n;;\r\nMODEL;Quantity;Value;OPTIONS\r\n"
            "\r\n;;;\r\nb.psjs;TERM;0,5;--set p=2/3\r\n",
            6,
        ),
        ("sep=;\nvalue;options;note;quantity;model\n5,0E-01;–set p=2/3;a, b;Term;.\\b.psjs\n", 3),
        ('model\tquantity\tvalue\toptions\n"b.psjs"\t term \t50%\t"--set=p=2/3 --start ""X"""\n', 2),
        (
            "note,model,quantity,value,options,,\n"
            '"two\nlines",b.psjs,Finite space,"0,5",--set \'p=1 - 1/3\',,\n',
            2,
        ),
        ("# model, quantity, value, options\n# a remark\nb.psjs, term, 1/2, --set p=2/3\n" + HEADER, 3),
        (",model,quantity,value,options\r0,b.psjs,term,.5,'--set p=2/3\r", 2),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_tables_from_spreadsheets(text, line, encoding):
    assert [(row.line, row.verdict) for row in exactpsjs.audit(saved(text, encoding), 0).rows] == [
        (line, "right")
    ]


def test_options_under_another_heading_are_not_ignored():
    assert verdicts("model,quantity,value,flags\nb.psjs,term,1,--set p=2/3\nb.psjs,term,1,fast") == [
        "bad",
        "right",
    ]


def test_paths_are_relative_to_the_table(tmp_path, monkeypatch):
    saved(HEADER + "b.psjs,term,1,\n")
    monkeypatch.chdir(tmp_path.parent)
    assert exactpsjs.audit(tmp_path / "results.csv")


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (
            "1E-5|1.0e-05|1,0E-05|1.0D-05|1.*^-5|1×10^-5|0.001 %|1/100000|1//100000|np.float64(1e-05)",
            Fraction(1, 10**5),
        ),
        ('1,5|+1.5|3/2|3 / 2|0x1.8p+0|="1.5"|\'1.5|１.５|1,5000', Fraction(3, 2)),
        ("1,234,567.5|1.234.567,5|1 234 567,5|1'234'567.5|1\u202f234\u202f567,5", Fraction(2469135, 2)),
        ("1,234,567|1.234.567|1 234 567", 1234567),
        ("0,125|0.125", Fraction(1, 8)),
        ("-2|−2|-2.", -2),
        ("inf|Inf|+Infinity|INFINITY|∞|oo|1.#INF", math.inf),
        ("-inf|−∞", -math.inf),
    ],
)
def test_spellings_of_numbers(texts, expected):
    assert {read_reported(text) for text in texts.split("|")} == {expected}


def test_spellings_of_nan():
    assert all(math.isnan(read_reported(text)) for text in ("nan", "NaN", "-nan", "-nan(ind)", "-1.#IND"))


@pytest.mark.parametrize(
    "text", ["1,2,3", "1.2.3", "1 2", "1 1/2", "10²", "1e", ".", "0.5…", "1/2/3", "NA", "2+3"]
)
def test_what_is_no_number_is_not_guessed(text):
    with pytest.raises(exactpsjs.InputError):
        read_reported(text)


@pytest.mark.parametrize(
    ("text", "others", "delimiter", "is_clear"),
    [
        ("1,250", [], ";", True),
        ("1.250", [], ";", True),
        ("1,250", ["0,5"], "\t", True),
        ("1.250", ["0.5", "0,5"], ";", True),
        ("1.250", ["0,5"], ";", False),
        ("1,250", ["0.5"], ";", False),
        ("1,250", [], ",", False),
    ],
)
def test_a_mark_that_may_group_thousands_is_read_only_if_the_table_tells(text, others, delimiter, is_clear):
    marks = decimal_marks([text, *others], delimiter)
    if is_clear:
        assert read_reported(text, marks) == Fraction(5, 4)
    else:
        with pytest.raises(exactpsjs.InputError, match="ambiguous"):
            read_reported(text, marks)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no header"),
        ("title\nmodel,quantity,result\nb.psjs,term,1", "2: the header lacks value"),
        ("model,value,quantity,Value\nb.psjs,1,term,1", "stands twice"),
        (HEADER + ",,,\n", "no rows"),
    ],
)
def test_a_table_that_cannot_be_read_is_bad_input(cli, text, message):
    outcome = cli("audit", saved(text))
    assert (outcome.status, outcome.out) == (2, "") and message in outcome.err


@pytest.mark.parametrize("tolerance", ["-0.1", "inf", "tight"])
def test_a_bad_tolerance_is_refused(cli, tolerance):
    assert (
        "the tolerance must be"
        in cli("audit", saved(HEADER + "b.psjs,term,1,"), f"--tolerance={tolerance}").err
    )


def test_each_model_is_read_and_solved_once(monkeypatch):
    calls = []
    for module, name in (
        (references, "load"),
        (decisions, "Engine"),
        (oracle, "proved_value"),
        (oracle, "settle"),
    ):
        real = getattr(module, name)
        monkeypatch.setattr(
            module, name, lambda *a, name=name, real=real, **k: calls.append(name) or real(*a, **k)
        )
    rows = [
        f"{path},{quantity},{n}.5,\n"
        for n in range(20)
        for path in ("golden.psjs", "./golden.psjs")
        for quantity in ("term", "work(*)")
    ]
    assert set(verdicts(HEADER + "".join(rows), timeout=None)) == {"wrong"}
    assert sorted(calls) == ["Engine", "load", "proved_value", "proved_value"]


def stall_on_golden(monkeypatch):
    """Makes one model use up whatever time it is given."""
    real = references.load

    def load(path, *arguments, **options):
        while path == "golden.psjs":
            checkpoint()
        return real(path, *arguments, **options)

    monkeypatch.setattr(references, "load", load)


def test_a_hard_row_does_not_lose_the_others_and_the_status_is_the_first_that_applies(cli, monkeypatch):
    stall_on_golden(monkeypatch)
    rows = ["golden.psjs,term,0.6,\n", "b.psjs,term,1,\n", "b.psjs,term,x,\n", "b.psjs,term,0.9,\n"]
    for count, status in ((2, 3), (3, 2), (4, 1)):
        outcome = cli("audit", saved(HEADER + "".join(rows[:count])), "--timeout", 1, "--json")
        assert outcome.status == status
        assert [row["verdict"] for row in outcome.json["rows"]] == ["undecided", "right", "bad", "wrong"][
            :count
        ]


def test_being_stopped_from_outside_keeps_the_verdicts_so_far():
    script = """
import sys, time
from exactpsjs.cli.main import run
from exactpsjs.auditing import references
real = references.load
references.load = lambda path, *a, **k: time.sleep(60) if path == "golden.psjs" else real(path, *a, **k)
run()
"""
    saved(HEADER + "b.psjs,work,5,\ngolden.psjs,term,0.6,\n")
    command = [
        sys.executable,
        "-c",
        script,
        "audit",
        "results.csv",
        "--timeout",
        "2",
        "--json",
        "--junit",
        "j.xml",
    ]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1
    assert [row["verdict"] for row in json.loads(done.stdout)["rows"]] == ["wrong", "undecided"]
    assert ElementTree.parse("j.xml").getroot().get("failures") == "1"


def test_junit_has_a_case_for_each_row_and_any_text_stays_text(cli):
    name = '<a & "b">\x01\x1b[31m]]>.psjs'
    text = io.StringIO()
    rows = [("b.psjs", "term", 1), ("b.psjs", "work", 3), (name, "term", 1)]
    csv.writer(text).writerows([("model", "quantity", "value"), *rows])
    outcome = cli("audit", saved(text.getvalue()), "--junit", "report.xml")
    suite = ElementTree.parse("report.xml").find("testsuite")
    assert [suite.get(key) for key in ("tests", "failures", "errors")] == ["3", "1", "1"]
    assert [[child.tag for child in case] for case in suite] == [[], ["failure"], ["error"]]
    assert "work = inf" in suite[1][0].get("message") and '<a & "b">' in suite[2].get("name")
    assert "\x1b" not in outcome.out


@pytest.mark.parametrize("target", ["results.csv", "b.psjs"])
def test_junit_never_overwrites_an_input(cli, tmp_path, target):
    saved(HEADER + "b.psjs,term,1,")
    before = (tmp_path / target).read_bytes()
    assert cli("audit", "results.csv", "--junit", target).status == 2
    assert (tmp_path / target).read_bytes() == before


@pytest.mark.parametrize(
    ("row", "tolerance", "verdict"),
    [
        # The result is 3 with the chance p, and else -5.
        ("bet.py,result,-3,", "0", "right"),
        ("bet.py,result,3,", "1e-9", "wrong"),
        ("bet.py,result,-3.3,", "0.1", "right"),
        ("bet.py,result,-2.7,", "0.1", "right"),
        ("bet.py,result,-3.3001,", "0.1", "wrong"),
        ("bet.py,result,-2.6999,", "0.1", "wrong"),
        ("bet.py,result,-6,", "1", "right"),
        ("bet.py,result,0.001,", "1", "wrong"),
        ("bet.py,result,3,", "2", "right"),
        ("bet.py,result,3.001,", "2", "wrong"),
        ("bet.py,result,-9.001,", "2", "wrong"),
        ("bet.py,result,nan,", "1e-9", "wrong"),
        ("bet.py,result,-inf,", "1e-9", "wrong"),
        ("bet.py,result,0,--set p=5/8", "0", "right"),
        ("bet.py,result,-1e-17,--set p=5/8", "0.5", "wrong"),
        ("bet.py,VAR( Result ),12,", "0", "right"),
        ("paid.psjs,Cost.Fuel,2,", "0", "right"),
        ("paid.psjs,var(cost.Fuel(*)),0,", "0", "right"),
        ("paid.psjs,cost.fuel,2,", "0", "bad"),
        ("paid.psjs,var(cost.Fuel),0,", "0", "bad"),
        ("paid.psjs,var(cost.Fuel),nan,", "0", "bad"),
        ("paid.psjs,length,1,", "0", "bad"),
        ("paid.psjs,result,1,", "0", "bad"),
        ("paid.psjs,term,0.5,--start X --start L", "0", "bad"),
        ("g.pcfg,length,2,--lexicon a.lex --lexicon b.lex", "0", "right"),
    ],
)
def test_costs_and_signed_results(tmp_path, row, tolerance, verdict):
    files = {
        "bet.py": "from exactpsjs.lang import *\np = param('1/4')\ndef main(): return 3 if flip(p) else -5",
        "paid.psjs": "states q \n X -> Y cost Fuel = 2 \n Y -> q : 1/2 \n Y -> L : 1/2 \n L -> L",
        "g.pcfg": "S -> A B [1.0]",
        "a.lex": "A -> 'a' [1.0]",
        "b.lex": "B -> 'b' [1.0]",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    (found,) = exactpsjs.audit(saved(f"{HEADER}{row}\n"), tolerance).rows
    assert found.verdict == verdict, found
    if verdict == "wrong":
        assert exactpsjs.check(found.certificate) and "negative" not in found.reason
    if verdict == "wrong" and found.error is not None:
        assert found.error == abs(Fraction(found.value) + 3) / 3
