import io
import os
import pty
import shlex
import subprocess
import sys
import time
from fractions import Fraction

import pytest

import exactpsjs
from exactpsjs.cli.output import ProgressLine
from tests.support.proofs import GOLDEN

COMMAND = [sys.executable, "-m", "exactpsjs"]


@pytest.fixture
def golden(tmp_path):
    (path := tmp_path / "golden.psjs").write_text(GOLDEN.replace(";", "\n"))
    return path


@pytest.mark.parametrize(("p", "status", "claim"), [("1/2", 0, "term = 1"), ("2/3", 1, "term != 1")])
def test_decide_and_check(cli, tmp_path, p, status, claim):
    proof, source = tmp_path / "proof.json", ("example:binary", "--set", f"p={p}")
    decided = cli("decide", *source, "term=1", "--cert", proof, "--json")
    assert (decided.status, decided.json["query"], decided.json["verdict"]) == (
        status,
        "term = 1",
        not status,
    )
    checked = cli("check", proof, "--model", *source, "--query", claim, "--json")
    assert checked.status == 0
    assert [checked.json[key] for key in ("valid", "claims", "reason")] == [True, [claim], None]
    assert cli("check", proof, "--model", "example:binary", "--set", "p=1/3").status == 1


def test_check_takes_several_and_gives_the_worst_status(cli, tmp_path):
    good, bad, junk = (tmp_path / name for name in ("good", "bad", "junk"))
    cli("decide", "example:binary", "term = 1", "--cert", good)
    bad.write_text(good.read_text().replace("term = 1", "term < 1"))
    junk.write_text('{\n"format": }')
    statuses = [cli("check", *files).status for files in ([good, good], [good, junk], [junk, bad, good])]
    assert statuses == [0, 2, 1]
    assert (cli("check", junk, "--json").json["line"]) == 2


def test_value_prints_only_proved_digits(cli, golden):
    assert cli("value", golden, "term", "--digits", 12).out.startswith("term = 0.618033988749…\n")
    assert cli("value", "example:binary", "work", "--set", "p=2/7").out.startswith("work = 7/3")
    exact = cli("value", golden, "term", "--exact", "--json").json
    assert (exact["rational"], exact["minimal_polynomial"]) == (None, ["-1", "1", "1"])
    assert 0 < Fraction(exact["upper"]) - Fraction(exact["lower"]) < Fraction(1, 10**16)
    infinite = cli("value", "example:binary", "work", "--json").json
    assert (infinite["lower"], infinite["upper"], infinite["rational"]) == ("inf", "inf", None)


@pytest.mark.parametrize(
    "name", ["running", "binary", "divide-and-conquer", "game-par", "game-seq", "game-ybw"]
)
def test_an_example_can_be_printed_and_piped_back(cli, monkeypatch, name):
    assert name in cli("example").out
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(cli("example", name).out.encode())))
    assert exactpsjs.load("-") == exactpsjs.load(f"example:{name}")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["decid"], "did you mean decide?"),
        (["decide", "example:binary"], "QUERY"),
        (["decide", "example:binry", "term = 1"], "did you mean binary?"),
        (["decide", "binary", "term = 1"], "did you mean example:binary?"),
        (["decide", "term = 1", "example:binary"], "the model comes before"),
        (["decide", "example:binary", "term", "=", "1"], "in quotes"),
        (["explain", __file__, __file__], "one file at a time"),
        (["decide", "example:binary", "term = 1", "--cert", "-"], "name a file"),
        (["sweep", "example:binary", "term", "--vary", "p=0:1:1", "--vary", "q=0:1:1"], "one parameter"),
        (["decide", "no-such-file", "term = 1"], "cannot read"),
        (["decide", "example:binary", "term = 1", "--set", "q=1"], "unknown parameter q"),
        (["decide", "example:binary", "term = 1", "--set", "p"], "NAME=EXPRESSION"),
        (["decide", "example:binary", "term = 1", "--timeout", "-1"], "positive number"),
        (["decide", "example:binary", "term = 1", "--start", "Y"], "the start Y"),
        (["decide", "example:binary", "term = 1", "--cert", "no-such-folder/x"], "cannot write"),
        (["value", "example:binary", "term", "--digits", "0"], "positive whole number"),
        (["value", "example:binary", "term", "--digits", "10001"], "limit of 10,000"),
        (["formula", "example:binary", "time"], "not algebraic"),
    ],
)
def test_bad_usage(cli, words, cause):
    outcome = cli(*words, "--json")
    assert outcome.status == 2
    assert cause in outcome.json["error"]
    assert cause in outcome.err


def shell(line, folder, **environment):
    """The status of the first command in a line of bash, with `exactpsjs` for this Python's."""
    script = f'exactpsjs() {{ {shlex.join(COMMAND)} "$@"; }}; {line}; exit ${{PIPESTATUS[0]}}'
    return subprocess.run(
        ["bash", "-c", script], cwd=folder, env=os.environ | environment, capture_output=True, text=True
    )


@pytest.mark.parametrize(
    "line",
    [
        "decide golden.psjs term=1 --cert golden.psjs",
        "decide - term=1 --cert golden.psjs < golden.psjs",
        "convert golden.psjs --to dot -o ./golden.psjs",
    ],
)
def test_an_input_is_never_overwritten(golden, line):
    before = golden.read_text()
    done = shell(f"exactpsjs {line}", golden.parent)
    assert (done.returncode, golden.read_text()) == (2, before)
    assert "would be overwritten" in done.stderr


@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize(
    ("ending", "status"), [("| true", 1), ("2>&1 | true", 1), (">&- 2>&- <&-", 1), ("> /dev/full", 2)]
)
def test_a_lost_reader_never_turns_false_into_true(golden, ending, status, unbuffered):
    done = shell(f"exactpsjs decide golden.psjs term=1 {ending}", golden.parent, PYTHONUNBUFFERED=unbuffered)
    assert done.returncode == status
    assert "Error" not in done.stderr


def test_a_slow_reader_does_not_count_against_the_time_limit(tmp_path):
    line = "exactpsjs formula example:game-ybw 'work = 1' --timeout 4 | (sleep 5; tail -n 1)"
    done = shell(line, tmp_path)
    assert (done.returncode, done.stdout) == (0, "(check-sat)\n")


def test_a_value_that_a_program_never_returns_gets_a_note(cli):
    status, out, err = cli("value", "example:tree.py", "term(0)")
    assert (status, out.splitlines()[0]) == (0, "term(0) = 0")
    assert "never returns 0" in err


def test_a_fault_of_ours_is_never_a_verdict(cli, monkeypatch):
    monkeypatch.setattr("exactpsjs.prover.decisions.verdict_of", lambda query, known: True)
    status, out, err = cli("decide", "example:binary", "term < 1")
    assert (status, out) == (4, "")
    assert "internal error" in err


@pytest.mark.parametrize(
    ("command", "subject", "key"), [("decide", "term = 1", "verdict"), ("value", "term", "rational")]
)
def test_no_time_is_undecided(cli, command, subject, key):
    outcome = cli(command, "example:game-ybw", subject, "--timeout", "1e-9", "--json")
    assert (outcome.status, outcome.json[key]) == (3, None)


def test_the_time_limit_is_hard():
    with subprocess.Popen(
        [*COMMAND, "decide", "-", "term = 1", "--timeout", "0.2"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    ) as blocked:
        assert blocked.wait(60) == 3
        assert blocked.stdout.read().startswith(b"undecided")


def test_progress_goes_to_a_terminal_once_the_work_is_long(monkeypatch):
    screen, terminal = pty.openpty()
    with open(terminal, "w") as stream:
        monkeypatch.setattr(sys, "stderr", stream)
        line = ProgressLine()
        line("too soon")
        monkeypatch.setattr(time, "monotonic", lambda: line.began + 3)
        line("bounding term")
        assert os.read(screen, 100) == b"\r\x1b[K[3 s] bounding term"
    os.close(screen)


def test_a_small_command_imports_nothing_heavy():
    program = (
        "import sys; from exactpsjs.cli.main import main; main(['decide', 'example:binary', 'term = 1']);"
        "print({'numpy', 'scipy', 'sympy', 'z3', 'networkx', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).endswith("set()\n")


def test_certificates_do_not_depend_on_the_hash_seed(tmp_path):
    for seed in "12":
        words = ["value", "example:running", "work(q)", "--cert", tmp_path / seed]
        subprocess.run(
            [*COMMAND, *words], env={**os.environ, "PYTHONHASHSEED": seed}, check=True, capture_output=True
        )
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()


@pytest.mark.parametrize(("command", "asked"), [("value", "result"), ("decide", "result < 0")])
def test_with_no_time_a_result_may_still_be_negative(cli, command, asked):
    done = cli(command, "example:par_max.py", asked, "--timeout", "1e-9", "--json")
    assert (done.status, done.json["lower"], done.json["upper"]) == (3, "-inf", "inf")


def test_an_option_given_twice_is_refused_unless_it_changes_no_answer(cli):
    words = ("value", "example:running", "term")
    done = cli(*words, "--start", "X", "--start", "<q r>")
    assert done.status == 2 and "--start takes one value" in done.err
    assert cli(*words, "--start", "X", "--start", "X", "--digits", 3, "--digits", 4).out.startswith(
        "term = 0.9359…"
    )
