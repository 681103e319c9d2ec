"""Results in Python: their repr, str and HTML, floats and rows, and the example notebook."""

import math
import os
import pickle
import sys
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import pytest

import exactpsjs
from exactpsjs import InputError, UndecidedError, load, loads

BINARY = load("example:binary", {"p": "1/4"})
NAME = "<b>$&$</b>"
MARKUP = loads(f'param p = 1/4 \n states "{NAME}" \n "<i>" -> <"<i>" "<i>"> : p \n "<i>" -> "{NAME}" : 1 - p')
ENDING = f'term("{NAME}")'


def audited(folder):
    (folder / "results.csv").write_text(f"model,quantity,value\nexample:binary,term,{NAME}\n", "utf-8")
    return exactpsjs.audit(folder / "results.csv")


RESULTS = {
    "answer": lambda _: exactpsjs.decide(MARKUP, f"{ENDING} < 1"),
    "value": lambda _: exactpsjs.value(MARKUP, ENDING),
    "check": lambda _: exactpsjs.check(exactpsjs.value(MARKUP, ENDING)),
    "analysis": lambda _: exactpsjs.analyze(MARKUP),
    "structure": lambda _: exactpsjs.structure(MARKUP),
    "distribution": lambda _: exactpsjs.distribution(MARKUP, "work", 300, ends_in=f'"{NAME}"'),
    "sweep": lambda _: exactpsjs.sweep(MARKUP, ENDING, "p", 0, "3/2", "1/2"),
    "threshold": lambda _: exactpsjs.threshold(MARKUP, f"{ENDING} > 1/2", "p", 0, 1),
    "audit": audited,
    "audit row": lambda folder: audited(folder).rows[0],
}


@pytest.mark.parametrize("kind", RESULTS)
def test_a_result_is_short_and_keeps_names_as_text(kind, tmp_path):
    result = RESULTS[kind](tmp_path)
    assert len(repr(result)) <= 120 and type(result).__name__ in repr(result)
    assert NAME in str(result)
    html = result._repr_html_()
    page = ElementTree.fromstring(html.replace("<br>", "<br/>"))
    assert NAME in "".join(page.itertext()) and "mathjax_ignore" in page.get("class")
    assert len(html) < 10_000
    assert str(pickle.loads(pickle.dumps(result))) == str(result)


def test_many_digits_leave_the_repr_short():
    found = exactpsjs.value(load("example:running"), "term", 500)
    assert max(len(repr(result)) for result in (found, exactpsjs.check(found))) < 200 < len(str(found))


@pytest.mark.parametrize(
    ("words", "call"),
    [
        (["decide", "work < 3"], lambda: exactpsjs.decide(BINARY, "work < 3")),
        (["value", "time", "--digits", 4], lambda: exactpsjs.value(BINARY, "time", 4)),
        (["distribution", "work", "--up-to", 3], lambda: exactpsjs.distribution(BINARY, "work", 3)),
        (["sweep", "work", "--vary", "p=0:1:1/2"], lambda: exactpsjs.sweep(BINARY, "work", "p", 0, 1, "1/2")),
        (
            ["threshold", "term = 1", "--vary", "p=0:1"],
            lambda: exactpsjs.threshold(BINARY, "term = 1", "p", 0, 1),
        ),
    ],
)
def test_str_is_what_the_command_prints(cli, words, call):
    setting = [] if "--vary" in words else ["--set", "p=1/4"]
    assert cli(words[0], "example:binary", *words[1:], *setting).out == f"{call()}\n"


def test_a_value_converts_to_float_only_if_it_is_complete():
    three = loads("states q \n X -> <X X X> : 1/2 \n X -> q : 1/2")
    assert float(exactpsjs.value(three, "term")) == pytest.approx((math.sqrt(5) - 1) / 2, rel=1e-15)
    assert float(exactpsjs.value(three, "work")) == math.inf
    with pytest.raises(UndecidedError, match=r"term in \[0, 1\]"):
        float(exactpsjs.value(three, "term", timeout=0))


def test_check_and_explain_take_a_result():
    answer, value = exactpsjs.decide(BINARY, "term = 1"), exactpsjs.value(BINARY, "work")
    assert exactpsjs.check(value, BINARY, "work = 2") and not exactpsjs.check(answer, BINARY, "work = 2")
    assert exactpsjs.explain(answer) == exactpsjs.explain(answer.certificate)
    for function in (exactpsjs.check, exactpsjs.explain):
        with pytest.raises(InputError, match=r"undecided: term = 1.* has no certificate"):
            function(exactpsjs.decide(BINARY, "term = 1", timeout=0))


def test_the_rows_of_a_sweep_make_a_data_frame():
    import pandas

    table = exactpsjs.sweep(BINARY, "work", "p", "1/5", "6/5", "1/2")
    frame = pandas.DataFrame(table)
    assert frame.equals(pandas.DataFrame(table.rows))
    assert list(frame) == ["p", "work", "work_lower", "work_upper", "status", "note"]
    assert list(frame.p) == [0.2, 0.7, 1.2] and list(frame.status) == ["ok", "ok", "invalid"]
    assert list(frame.work[:2]) == [5 / 3, math.inf] and math.isnan(frame.work[2])
    assert Fraction(frame.work_lower[0]) < Fraction(5, 3) < Fraction(frame.work_upper[0])


def test_a_parameter_cannot_hide_a_column():
    model = loads("param work = 0 \n states q \n X -> X : work \n X -> q : 1 - work")
    (row,) = exactpsjs.sweep(model, "work", "work", "1/2", "1/2", 1).rows
    assert (row["param work"], row["work"]) == (0.5, 2)


def test_the_rows_of_a_distribution_make_a_data_frame():
    import pandas

    frame = pandas.DataFrame(exactpsjs.distribution(BINARY, "work", 3))
    assert list(frame.k) == [0, 1, 2, 3]
    assert list(frame.probability) == [0, 3 / 4, 0, 9 / 64] == list(frame.lower)
    assert list(frame["tail"]) == [1, 1 / 4, 1 / 4, 7 / 64] == list(frame.tail_upper)


def test_the_example_notebook_runs_in_a_kernel(tmp_path, monkeypatch):
    import nbformat
    from nbclient import NotebookClient

    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    for name in ("IPYTHONDIR", "JUPYTER_DATA_DIR"):
        monkeypatch.setenv(name, str(tmp_path))
    notebook = nbformat.read(Path(__file__).parents[2] / "docs" / "tour.ipynb", as_version=4)
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    shown = [output["data"] for output in outputs if "data" in output]
    assert sum("image/png" in data for data in shown) == 2
    pages = "".join(data.get("text/html", "") for data in shown)
    assert "term = 2/3" in pages and "at p = 1/2" in pages and 'class="dataframe"' in pages
