"""Times whole commands, and records their peak memory."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from typing import NamedTuple

EXACTPSJS = (sys.executable, "-m", "exactpsjs")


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
    with tempfile.TemporaryFile("w+", encoding="utf-8") as output:
        began = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        _, ending, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(ending)
        output.seek(0)
        return Measurement(seconds, usage.ru_maxrss / 1024, process.returncode, output.read())
