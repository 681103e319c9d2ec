"""Certified consistency of a treebank's grammar, beside an uncertified SciPy script.

`python -m benchmarks.suites.treebank RULES [LEXICON]` compares them on a grammar of your own.
"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from ..families.treebank import treebank
from ..measure import EXACTPSJS, measure

_SCRIPT = Path(__file__).parent.parent / "baselines" / "grammar_in_floats.py"
_HEADING = ("grammar", "SciPy script", "decide `term = 1` --cert", "ratio", "certificate", "check")


def run(scratch: Path) -> Iterator[tuple[object, ...]]:
    yield _HEADING
    for rules in (10_000, 100_000):
        path = scratch / f"treebank-{rules}.pcfg"
        path.write_text(treebank(rules), encoding="utf-8")
        yield compare(scratch, path)


def compare(scratch: Path, rules: Path, *lexicon: Path) -> tuple[object, ...]:
    certificate = scratch / "certificate.json"
    script = measure(sys.executable, _SCRIPT, rules, *lexicon)
    if not script.output.startswith("consistent"):
        raise SystemExit(f"the script finds {rules} {script.output}")
    options = [word for path in lexicon for word in ("--lexicon", path)]
    ours = measure(*EXACTPSJS, "decide", rules, "term = 1", "--cert", certificate, *options)
    size = f"{certificate.stat().st_size / 2**20:.1f} MB"
    check = measure(*EXACTPSJS, "check", certificate)
    return rules.stem, script, ours, f"{ours.seconds / script.seconds:.1f}", size, check


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for title, cell in zip(_HEADING, compare(Path(folder), *map(Path, sys.argv[1:]))):
            print(f"{title}: {cell}")
