"""Runs z3 in child processes, since its own time-out is only cooperative."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any

from flint import arb, fmpz_poly

from ..checker.equations import ONE, Equations
from ..checker.numerals import read_rational
from ..clock import progress, seconds_left
from ..numeric.balls import precision, to_ball
from .feedback import Feedback
from .formulas import unknown_name

_POLL_SECONDS = 0.005
_LONGEST_SECONDS = 10**7


class Z3Model:
    def __init__(self, values: dict[str, Any]) -> None:
        self.values = values

    def least_solution(self, equations: Equations, roots: Iterable[int], bits: int) -> dict[int, arb]:
        """The unknowns that `roots` depend on. The model has those that the formula declares."""
        x = {ONE: arb(1)}
        with precision(bits):
            for block in (Feedback.of(equations, block) for block in equations.behind(roots)):
                x.update({k: self._ball(unknown_name(k)) for k in block.cut})
                for k in block.rest:
                    image = sum([weight * x[i] * x[j] for weight, i, j in equations.terms[k]], arb(0))
                    x[k] = (image / equations.denominators[k]).mid()
        return x

    def _ball(self, name: str) -> arb:
        """A constant's value. z3 gives a rational, or the n-th real root of a polynomial."""
        value = self.values[name]
        if isinstance(value, str):
            return to_ball(read_rational(value))
        coefficients, position = value
        roots: Any = fmpz_poly([int(read_rational(c)) for c in coefficients]).complex_roots()
        return arb(sorted(root.real.mid() for root, _ in roots if root.imag == 0)[position - 1])


def first_model(formulas: Sequence[str]) -> Z3Model | None:
    """A model of whichever formula z3 satisfies first. `unsat` has no proof, so it is no answer."""
    with ExitStack() as stack:
        running = [_start(formula, stack) for formula in formulas]
        while running:
            progress("waiting for z3")
            time.sleep(_POLL_SECONDS)
            for process, output in [pair for pair in running if pair[0].poll() is not None]:
                running.remove((process, output))
                output.seek(0)
                if process.returncode == 0 and (values := json.load(output)) is not None:
                    return Z3Model(values)
    return None


def _start(formula: str, stack: ExitStack) -> tuple[subprocess.Popen[bytes], IO[bytes]]:
    script, output = (stack.enter_context(tempfile.TemporaryFile()) for _ in range(2))  # noqa: SIM115
    script.write(formula.encode())
    script.seek(0)
    seconds = int(min(max(seconds_left(), 0), _LONGEST_SECONDS)) + 2
    command = [sys.executable, "-P", str(Path(__file__).with_name("z3_child.py")), str(seconds)]
    process = subprocess.Popen(command, stdin=script, stdout=output, stderr=subprocess.DEVNULL)
    stack.callback(process.wait)
    stack.callback(process.kill)
    return process, output
