"""Times whole commands, and records their peak memory."""

import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

EXACTPSJS = (sys.executable, "-m", "exactpsjs")
_STOPWATCH = str(Path(__file__).with_name("stopwatch.py"))


class Measurement(NamedTuple):
    seconds: float
    megabytes: float
    status: int
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def measure(*command: object, repeats: int = 3, statuses: Sequence[int] = (0,)) -> Measurement:
    """The run with the median time. Any status but the expected ones stops the benchmark."""
    runs = sorted(_run([str(word) for word in command]) for _ in range(repeats))
    for run in runs:
        if run.status not in statuses:
            raise SystemExit(f"status {run.status} from {command}:\n{run.output[:2000]}")
    return runs[len(runs) // 2]


def _run(command: list[str]) -> Measurement:
    done = subprocess.run([sys.executable, "-S", _STOPWATCH, *command], capture_output=True, encoding="utf-8")
    seconds, kilobytes = map(float, done.stderr.split())
    return Measurement(seconds, kilobytes / 1024, done.returncode, done.stdout)
