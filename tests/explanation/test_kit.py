"""The one-file checker runs on a bare Python, and judges as the package's does."""

import ast
import json
import subprocess
import sys
from pathlib import Path

import pytest

import exactpsjs
from exactpsjs import checker
from exactpsjs.explanation.standalone import joined
from tests.checker.test_guards import EVERY_ACCEPTED, EVERY_REJECTED


def run_kit(folder, proofs):
    names = [f"{number}.json" for number in range(len(proofs))]
    for name, proof in zip(names, proofs):
        (folder / name).write_text(proof if isinstance(proof, str) else json.dumps(proof))
    command = [sys.executable, "-I", "-S", "check.py", *names]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")


def test_it_accepts_and_rejects_on_a_bare_python(cli, tmp_path):
    assert cli("kit", "-o", tmp_path / "check.py")[:2] == (0, "")
    accepted = run_kit(tmp_path, EVERY_ACCEPTED)
    assert (accepted.returncode, accepted.stderr, accepted.stdout.count(": valid")) == (
        0,
        "",
        len(EVERY_ACCEPTED),
    )
    proofs = [proof for proof, reason in EVERY_REJECTED if "limit" not in reason]
    rejected = run_kit(tmp_path, proofs)
    assert rejected.returncode == 1 and len(rejected.stdout.splitlines()) == len(proofs)
    assert ": valid" not in rejected.stdout and "internal error" not in rejected.stdout


def test_it_holds_each_definition_of_the_checker_word_for_word(cli):
    source = exactpsjs.kit()
    assert cli("kit").out == cli("kit", "--json").json["text"] == source
    for path in Path(checker.__file__).parent.glob("*.py"):
        text = path.read_text("utf-8")
        definitions = [
            node for node in ast.parse(text).body if isinstance(node, ast.FunctionDef | ast.ClassDef)
        ]
        assert all(ast.get_source_segment(text, node) in source for node in definitions)


@pytest.mark.parametrize(
    "second", ["def f(): ...", "f, g = 1, 2", "from math import f", "from .a import f as g"]
)
def test_modules_that_one_file_would_change_are_refused(second):
    with pytest.raises(RuntimeError):
        joined({"a.py": "def f(): ...", "b.py": second})
