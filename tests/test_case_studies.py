"""The case studies give the paper's figures, and the tables on their page."""

from fractions import Fraction
from itertools import pairwise
from pathlib import Path

from benchmarks.case_studies import STUDIES, Bounds, binary_process, divide_and_conquer, game_trees
from exactpsjs import load, sweep

PAGE = Path(__file__).parent.parent / "docs" / "case-studies.md"


def assert_shown(name, study, folder):
    assert set(study.table().splitlines()) <= set(PAGE.read_text("utf-8").splitlines())
    STUDIES[name][1](study, folder / "picture.png")
    assert (folder / "picture.png").read_bytes().startswith(b"\x89PNG")


def works(name):
    table = sweep(load(f"example:game-{name}"), "work(v2)", "p", 0, "0.3", "0.05", digits=11, timeout=None)
    return [Bounds(cell.lower, cell.upper) for _, (cell,) in table.points]


def test_the_papers_figures_for_seq_and_ybw():
    seq, ybw = works("seq"), works("ybw")
    assert [work.text(2) for work in seq] == ["1.00", "1.43", "1.96", "2.63", "3.50", "4.68", "6.33"]
    extra = [more.percent_above(less).text(7) for more, less in zip(ybw[1:], seq[1:])]
    assert extra == ["0.0153533", "0.0542288", "0.1122159", "0.1890123", "0.2864358", "0.4079437"]


def test_one_row_of_the_game_trees(tmp_path):
    study = game_trees([Fraction(1, 5)])
    assert round(study.heights("time of YBW (%)")[0]) == -10  # The paper's "about 10%".
    assert_shown("game-trees", study, tmp_path)


def test_divide_and_conquer_grows_more_parallel(tmp_path):
    study = divide_and_conquer()
    # From N1, w = 3 + 0.8 w + 0.2: a split, a join and N0, and then N1 again or another N0.
    assert study.columns["work"][1] == (16, 16)
    assert all(a.upper < b.lower for a, b in pairwise(study.columns["speed-up"]))
    assert_shown("divide-and-conquer", study, tmp_path)


def test_the_speed_up_of_the_binary_process_keeps_growing(tmp_path):
    study = binary_process()
    assert [work.lower for work in study.columns["work"]] == [1 / (1 - 2 * p) for p in study.xs]
    assert all(a.upper * Fraction(3, 2) < b.lower for a, b in pairwise(study.columns["speed-up"]))
    assert_shown("binary-process", study, tmp_path)
