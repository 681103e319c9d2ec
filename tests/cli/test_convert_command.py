import os
import subprocess
import sys

from exactpsjs import convert, load


def test_the_text_goes_to_standard_output_and_the_notes_to_standard_error(cli):
    expected = convert(load("example:running"), "ptsv")
    outcome = cli("convert", "example:running", "--to", "ptsv")
    assert outcome == (0, expected.text, f"note: {expected.notes[0]}\n")
    fields = cli("convert", "example:running", "--to", "ptsv", "--json").json
    assert fields == {"to": "ptsv", "text": str(expected), "notes": list(expected.notes)}


def test_a_file_is_written_and_a_refusal_leaves_it_alone(cli, tmp_path):
    path = tmp_path / "out.pcfg"
    assert cli("convert", "example:binary", "--to", "pcfg", "--set", "p=1/4", "-o", path)[:2] == (0, "")
    assert cli("convert", "example:running", "--to", "pcfg", "-o", path).status == 2
    assert path.read_text() == "%start X\nX -> X X [0.25]\nX -> 'done' [0.75]\n"


def test_an_unknown_target_is_bad_input(cli):
    outcome = cli("convert", "example:binary", "--to", "equation")
    assert (outcome.status, outcome.err) == (2, "error: unknown target equation; did you mean equations?\n")


def test_the_bytes_do_not_depend_on_the_hash_seed():
    script = (
        "import exactpsjs as e; from exactpsjs.formats.writers import TARGETS\n"
        "grammar = e.loads(\"S -> A B C [0.5] | 'a' [0.5]\")\n"
        "for target in TARGETS: print(e.convert(grammar, target), grammar.notes)\n"
        "print(e.convert(e.loads(e.convert(e.load('example:running'), 'ptsv').text), 'finite-space'))"
    )
    outputs = {
        subprocess.check_output([sys.executable, "-c", script], env={**os.environ, "PYTHONHASHSEED": seed})
        for seed in "123"
    }
    assert len(outputs) == 1
