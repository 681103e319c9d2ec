"""Compiled models against CPython: the same results, work, time and space, run by run."""

from functools import partial

import pytest

import exactpsjs
from tests.support.program_runs import model_runs, python_runs
from tests.support.random_programs import random_program, untyped_program


def affordable_runs(source):
    for most_work in (30, 7):
        if runs := python_runs(source, most_work, most_runs=120):
            return most_work, runs
    return 0, None


@pytest.mark.parametrize("first_seed", range(0, 160, 40))
def test_runs_agree(first_seed):
    compared = merged = 0
    for seed in range(first_seed, first_seed + 40):
        source = random_program(seed)
        most_work, runs = affordable_runs(source)
        if runs and runs.finished:
            model = exactpsjs.loads(source)
            assert model_runs(model, most_work) == runs.finished, source
            compared += 1
            merged += any(state.startswith("value.like") for state in model.states)
    assert compared >= 25
    assert merged >= 1


@pytest.mark.parametrize("generate", [partial(random_program, faulty=True), untyped_program])
def test_a_fault_is_reported_exactly_when_a_run_reaches_it(generate):
    faulty = sound = 0
    for seed in range(1000, 1200):
        source = generate(seed)
        runs = python_runs(source, 60, most_runs=80)
        if runs is None or not runs.complete:
            continue
        if runs.faulty_lines:
            with pytest.raises(exactpsjs.InputError) as caught:
                exactpsjs.loads(source)
            assert caught.value.line in runs.faulty_lines, source
            faulty += 1
        else:
            assert model_runs(exactpsjs.loads(source), 60) == runs.finished, source
            sound += 1
    assert faulty >= 10
    assert sound >= 30
