import subprocess
from fractions import Fraction

import pytest

import exactpsjs
from exactpsjs.auditing.families import queue
from tests.support.known_values import CHEAP_EXIT, SPIN_OR_GROW
from tests.support.proofs import GOLDEN, binary, model

RUNNING = exactpsjs.example("running")


@pytest.mark.parametrize(
    ("text", "query", "verdict", "rule"),
    [
        (binary("1/2"), "term = 1", True, "exact point"),
        (binary("2/3"), "term = 1", False, "exact point"),
        (binary("2/3"), "work(*) = 3", True, "conditional upper"),
        (CHEAP_EXIT, "work(r) < inf", False, "conditional infinite"),
        (SPIN_OR_GROW, "finite_space = 1/3", True, "exact point"),
        (GOLDEN, "term < 0.618", False, "number field"),
        (RUNNING, "term < 0.936", True, "number field"),
    ],
)
def test_its_model_becomes_a_certificate(text, query, verdict, rule):
    answer = exactpsjs.decide(model(text), query, engine="z3")
    assert answer.verdict is verdict
    assert answer.method.startswith("z3: ")
    assert rule in answer.method
    assert bool(exactpsjs.check(answer.certificate, model(text), query)) is verdict


def test_the_time_limit_kills_z3(monkeypatch):
    started = []

    class Recorded(subprocess.Popen):
        def __init__(self, *arguments, **keywords):
            super().__init__(*arguments, **keywords)
            started.append(self)

    monkeypatch.setattr(subprocess, "Popen", Recorded)
    answer = exactpsjs.decide(queue(6, 1, Fraction(1, 100)), "term(s0) < 1/7", engine="z3", timeout=1)
    assert (answer.verdict, answer.certificate) == (None, None)
    assert "--engine auto" in answer.notes[-1]
    assert started
    assert all(process.returncode is not None for process in started)
