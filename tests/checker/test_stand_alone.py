"""A copy of the checker's folder runs on a bare Python."""

import ast
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from exactpsjs import checker
from tests.support.proofs import binary, certificate, step

FOLDER = Path(checker.__file__).parent
PROOF = step("branching", v={0: 1})


@pytest.mark.parametrize(
    ("content", "status", "output"),
    [
        (json.dumps(certificate(binary("1/2"), "term = 1", PROOF)), 0, "valid\n  term = 1"),
        (json.dumps(certificate(binary("2/3"), "term = 1", PROOF)), 1, "invalid: step 1: branching"),
        ("{]", 2, "unreadable: not JSON"),
        ('{"format": "other"}', 2, "unreadable: not a certificate"),
        (None, 2, "No such file"),
    ],
)
def test_a_copy_runs_by_itself(tmp_path, content, status, output):
    shutil.copytree(FOLDER, tmp_path / "checker")
    if content is not None:
        (tmp_path / "proof.json").write_text(content)
    command = [sys.executable, "-S", "-m", "checker", "proof.json"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (status, "")
    assert output in done.stdout


def test_it_has_no_floats_and_only_the_standard_library():
    nodes = [node for path in FOLDER.glob("*.py") for node in ast.walk(ast.parse(path.read_text("utf-8")))]
    imports = [node for node in nodes if isinstance(node, ast.ImportFrom)]
    modules = {node.module for node in imports if node.level == 0}
    modules |= {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    assert {module.partition(".")[0] for module in modules} <= sys.stdlib_module_names
    assert max(node.level for node in imports) == 1
    assert not [node for node in nodes if isinstance(node, ast.Div)]
    assert not [node for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, float)]
    assert not [node for node in nodes if isinstance(node, ast.Name) and node.id in ("float", "eval", "exec")]
