import math
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from multiprocessing import get_context

import pytest
from distributed import Client, LocalCluster

from exactpsjs import InputError, LimitError, load, loads, sweep
from exactpsjs.clock import progress_listener
from exactpsjs.prover.timing import Timer

BINARY = load("example:binary")


def column(table, number=0):
    return [point.cells[number] for point in table.points]


def assert_closed_forms(executor):
    table = sweep(BINARY, ["term", "work"], "p", 0, 1, "1/8", executor=executor)
    assert [point.at for point in table.points] == [Fraction(k, 8) for k in range(9)]
    for p, (term, work) in table.points:
        assert term.lower == term.upper == (1 if 2 * p <= 1 else (1 - p) / p)
        assert work.lower == work.upper == (1 / (1 - 2 * p) if 2 * p < 1 else math.inf)
    assert table.count("ok") == 18


def test_in_this_process():
    assert_closed_forms(None)


def test_on_threads():
    with ThreadPoolExecutor(3) as pool:
        assert_closed_forms(pool)


def test_on_fresh_processes():
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        assert_closed_forms(pool)


def test_on_a_dask_cluster():
    local = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False},
    }
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster, Client(cluster) as client:
        assert_closed_forms(client.get_executor())
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) == 9


class FailsAtOneQuarter(Executor):
    def submit(self, function, task):
        future = Future()
        if task.at == Fraction(1, 4):
            future.set_exception(MemoryError("no room"))
        else:
            future.set_result(function(task))
        return future


def test_a_failed_worker_loses_only_its_point():
    cells = column(sweep(BINARY, "work", "p", 0, "1/2", "1/4", executor=FailsAtOneQuarter()))
    assert [cell.status for cell in cells] == ["ok", "undecided", "ok"]
    assert "MemoryError: no room" in cells[1].note


def test_progress_counts_the_points():
    heard = []
    listening = progress_listener.set(heard.append)
    sweep(BINARY, "work", "p", 0, 1, 1)
    progress_listener.reset(listening)
    assert heard == ["1 of 2 points", "2 of 2 points"]


def test_steps_are_exact_and_may_go_down():
    assert sweep(BINARY, "term", "p", 0, "0.3", "0.1").points[-1].at == Fraction(3, 10)
    assert [point.at * 3 for point in sweep(BINARY, "term", "p", 1, "0.1", "-1/3").points] == [3, 2, 1]


def test_an_invalid_point_is_marked_and_loses_no_other():
    table = sweep(BINARY, ["term", "work(*)"], "p", "1/2", "3/2", "1/2")
    assert [cell.status for cell in column(table, 0)] == ["ok", "ok", "invalid"]
    assert [cell.status for cell in column(table, 1)] == ["ok", "invalid", "invalid"]
    assert "negative" in column(table, 0)[2].note and "not defined" in column(table, 1)[1].note


def test_an_undecided_point_keeps_its_bounds_and_starves_no_other():
    sweep(BINARY, "time", "p", "0.4", "0.4", 1)  # The imports must not use up the limit below.
    hard, easy = column(sweep(BINARY, "time", "p", "1/2 - 1e-12", 0, "1e-12 - 1/2", timeout=1.5))
    assert hard.status == "undecided" and 1 < hard.lower < hard.upper < math.inf
    assert easy == ("ok", 1, 1, "")


def test_a_program():
    for p, (work,) in sweep(load("example:tree.py"), "work", "p", 0, "0.4", "0.1").points:
        assert work.lower == work.upper == (1 + p) / (1 - 2 * p)


def test_a_parameter_may_bound_a_loop():
    text = "from exactpsjs.lang import param\nn = param(1)\ndef main():\n    for _ in range(n):\n        pass"
    assert [cell.lower for cell in column(sweep(loads(text), "work", "n", 1, 3, 1))] == [2, 3, 4]


def test_other_settings_stay_and_may_follow_the_parameter():
    text = "param p = 0 \n param r = 0 \n states q \n X -> X : r \n X -> q : 1 - r"
    table = sweep(loads(text, {"r": "p/2"}), "work", "p", 0, 1, 1)
    assert [cell.lower for cell in column(table)] == [1, 2]


@pytest.mark.parametrize(
    ("request_", "error", "cause"),
    [
        (("work", "p", 0, 1, 0), InputError, "step of the range is 0"),
        (("work", "p", 1, 0, "0.1"), InputError, "range is empty"),
        (("work", "p", 0, 1, 0.1), InputError, "not exact"),
        (("work", "p", "a", 1, 1), InputError, "in the start of the range"),
        (("work", "p", 0, 1, "1e-9"), LimitError, "100,000 points"),
        (("work", "r", 0, 1, 1), InputError, "unknown parameter r; the model has p"),
        (("wrok", "p", 0, 1, 1), InputError, "did you mean work"),
        (([], "p", 0, 1, 1), InputError, "needs a quantity"),
    ],
)
def test_bad_requests_name_their_cause(request_, error, cause):
    with pytest.raises(error, match=cause):
        sweep(BINARY, *request_)


def test_a_grammar_needs_no_value_but_the_range(cli, tmp_path):
    (path := tmp_path / "pile.pcfg").write_text("S -> S S [p] | 'a' [1 - p]")
    plot = tmp_path / "pile.svg"
    table = cli("sweep", path, "length", "var(length)", "--vary", "p=0:0.5:0.25", "--plot", plot)
    # The mean is (1 - p) / (1 - 2p), and the variance p (1 - p) / (1 - 2p)³.
    assert table.out.split()[1:] == ["0,1,1,0,0,ok,", "0.25,1.5,1.5,1.5,1.5,ok,", "0.5,inf,inf,inf,inf,ok,"]
    assert "var(length)" in plot.read_text("utf-8")
    for query, place in (("term = 1", "1/2"), ("length < 100", "99/199")):
        found = cli("threshold", path, query, "--vary", "p=0:0.9").out
        assert f"at p = {place};" in found and "\ncomplete" in found
    assert "is negative" in cli("threshold", path, "term = 1", "--vary", "p=0:1.01").err


def test_a_result_may_be_negative_or_refused_at_some_points():
    text = "from exactpsjs.lang import *\np = param(0)\ndef main():\n  return 'no' if p > 1 else 3 * p - 2"
    cells = [point.cells[0] for point in sweep(loads(text), "result", "p", 0, 2, 1).points]
    assert [cell[:3] for cell in cells] == [("ok", -2, -2), ("ok", 1, 1), ("invalid", None, None)]
    assert "not a number" in cells[2].note


def test_a_time_is_marked_only_where_it_has_no_certificate(monkeypatch):
    table = sweep(BINARY, "time", "p", "1/4", "1/2", "1/4")
    assert not table.notes and [point.cells[0].note for point in table.points] == ["", ""]
    monkeypatch.setattr(Timer, "can_afford", lambda *_: False)
    table = sweep(BINARY, "time", "p", "1/4", "1/2", "1/4")
    finite, infinite = (point.cells[0] for point in table.points)
    assert finite.status == "ok" and "no certificate" in finite.note and not infinite.note
    assert "no certificate" in table.notes[0]
