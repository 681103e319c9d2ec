"""`distribution`, `sweep` and `threshold` on the command line."""

import csv
import subprocess
import sys
from fractions import Fraction

import pytest

import exactpsjs

BINARY = "example:binary"


def test_distribution_as_json(cli):
    entries = cli("distribution", BINARY, "work", "--up-to", 3, "--json").json["entries"]
    assert entries[3] == {"k": 3, "lower": "1/8", "upper": "1/8", "tail_lower": "3/8", "tail_upper": "3/8"}
    assert [entry["lower"] for entry in entries] == ["0", "1/2", "0", "1/8"]


def test_the_table_cuts_long_numbers_off_and_never_rounds_up(cli, tmp_path):
    (path := tmp_path / "m.psjs").write_text("states q \n X -> X : 0.9 \n X -> q : 0.1")
    rows = cli("distribution", path, "work", "--up-to", 200, "--digits", 4).out.splitlines()
    # 0.9^29 = 0.047101…, 0.9^30 = 0.042391…, 0.9^199 = 7.83897…e-10 and 0.9^200 = 7.05507…e-10.
    assert rows[31].split() == ["30", "0.004710…", "0.04239…"]
    assert rows[201].split() == ["200", "7.838…e-11", "7.055…e-10"]


def test_enclosures_reach_the_json_unchanged(cli):
    done = cli("distribution", BINARY, "time", "--up-to", 200, "--set", "p=1/4", "--json")
    last = exactpsjs.distribution(exactpsjs.load(BINARY, {"p": "1/4"}), "time", 200).entries[-1]
    assert tuple(map(Fraction, done.json["entries"][-1].values())) == last
    assert "ball arithmetic" in done.err


def test_the_table_rounds_outward_and_marks_bad_points(cli):
    done = cli("sweep", BINARY, "work", "--vary", "p=0.2:1.2:0.5", "--digits", 2)
    assert list(csv.reader(done.out.splitlines())) == [
        ["p", "work_lower", "work_upper", "status", "note"],
        ["0.2", "1.66666", "1.66667", "ok", ""],
        ["0.7", "inf", "inf", "ok", ""],
        ["1.2", "", "", "invalid", "the probability -1/5 is negative"],
    ]
    assert done.status == 2 and "invalid at 1 of 3 points" in done.err


def test_an_undecided_point_gives_status_3(cli):
    done = cli("sweep", BINARY, "time", "--vary", "p=1/2-1e-12:1/2:1e-12", "--timeout", 0.5, "--json")
    assert (done.status, done.json["points"][0]["cells"][0]["status"]) == (3, "undecided")


def test_jobs_change_nothing(cli):
    words = ["sweep", "example:tree.py", "work", "time", "--vary", "p=0:0.6:0.2"]
    command = [sys.executable, "-m", "exactpsjs", *words, "--jobs", "2"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == cli(*words).out


def test_names_stay_text_in_the_table(cli, tmp_path):
    (path := tmp_path / "m.psjs").write_text('param p = 1 \n states "a,b" \n X -> "a,b"')
    heading = next(csv.reader(cli("sweep", path, 'term("a,b")', "--vary", "p=0:0:1").out.splitlines()))
    assert heading[1:3] == ["term(a,b)_lower", "term(a,b)_upper"]


def test_the_range_may_supply_what_the_default_lacks(cli, tmp_path):
    (path := tmp_path / "m.psjs").write_text("param p = 7 \n states q \n X -> X : p \n X -> q : 1 - p")
    assert (
        cli("threshold", path, "work > 2", "--vary", "p=0:1", "--json").json["boundaries"][0]["lower"]
        == "0.5"
    )


def test_threshold_as_json_and_its_certificates(cli, tmp_path):
    done = cli("threshold", BINARY, "work(*) = inf", "--vary", "p=0:1", "--json", "--certs", tmp_path / "new")
    (boundary,) = done.json["boundaries"]
    assert (done.status, done.json["complete"], boundary["minimal_polynomial"]) == (0, True, ["-1", "2"])
    for side, at, query in (
        ("below", boundary["lower"], "work(*) < inf"),
        ("at", "1/2", "work(*) = inf"),
        ("above", boundary["upper"], "work(*) < inf"),
    ):
        path = tmp_path / "new" / f"1-{side}.json"
        assert cli("check", path, "--model", BINARY, "--set", f"p={at}", "--query", query).status == 0


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("distribution", BINARY, "work", "--up-to", 10**9), "limit of 100,000"),
        (("distribution", BINARY, "work", "--up-to", "many"), "--up-to"),
        (("sweep", BINARY, "work", "--vary", "p=0:1:0"), "step of the range is 0"),
        (("sweep", BINARY, "work", "--vary", "p=0:1"), "p=FROM:TO:STEP"),
        (("sweep", BINARY, "work", "--vary", "r=0:1:1"), "unknown parameter r"),
        (("sweep", BINARY, "work", "--vary", "p=0:1:1", "--jobs", 0), "positive number of processes"),
        (("sweep", BINARY, "work", "--vary", "p=0:1:1", "--jobs", 999), "limit of 256"),
        (("threshold", BINARY, "term = 1", "--vary", "p=1:0"), "must go up"),
        (("threshold", BINARY, "term = 1", "--vary", "p=0:1:0.1"), "p=FROM:TO,"),
        (("threshold", BINARY, "term = 1", "--vary", "p=0:1", "--certs", __file__), "cannot make the folder"),
    ],
)
def test_bad_input_gets_status_2_and_its_cause(cli, words, cause):
    done = cli(*words, "--json")
    assert done.status == 2 and cause in done.json["error"]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("m.svg", ("distribution", "m.svg", "work", "--up-to", 1, "--plot", "m.svg")),
        ("m.svg", ("sweep", "m.svg", "work", "--vary", "p=0:1:1", "--plot", "m.svg")),
        ("1-below.json", ("threshold", "1-below.json", "term = 1", "--vary", "p=0:1", "--certs", ".")),
    ],
)
def test_the_model_is_never_overwritten(cli, tmp_path, monkeypatch, name, words):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_text(exactpsjs.example("binary"))
    done = cli(*words, "--format", "psjs")
    assert done.status == 2 and "overwritten" in done.err
    assert (tmp_path / name).read_text() == exactpsjs.example("binary")
