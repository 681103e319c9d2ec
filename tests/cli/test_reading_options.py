"""Options that are given twice, and two things that Windows does differently."""

import os
import sys

import pytest

from exactpsjs.cli import output, workers
from exactpsjs.cli.main import main


def test_every_lexicon_is_read(tmp_path, capsys):
    for name, text in (("a", "1 S A B"), ("b", "1 A x y"), ("c", "1 B x y z")):
        (tmp_path / name).write_text(text)
    lexicons = [word for name in "bc" for word in ("--lexicon", str(tmp_path / name))]
    assert main(["value", str(tmp_path / "a"), "length", *lexicons]) == 0
    assert "length = 5" in capsys.readouterr().out


@pytest.mark.parametrize(
    "options",
    [
        ["--start", "Y", "--start", "X"],
        ["--sums", "leak", "--sums", "exact"],
    ],
)
def test_a_second_value_does_not_silently_replace_the_first(options):
    assert main(["value", "example:binary", "term", *options]) == 2
    assert main(["value", "example:binary", "term", *options[2:], *options[2:]]) == 0


def test_a_later_setting_wins_as_released_and_says_so(cli):
    done = cli("value", "example:binary", "work", "--set", "p=1/3", "--set", "p=1/4")
    assert done.out.startswith("work = 2\n") and "two values" in done.err


def test_a_pool_on_windows_has_at_most_61_workers(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    with workers.worker_pool(100, 100) as pool:
        assert pool._max_workers == 61


def test_progress_is_shown_on_a_terminal_that_has_no_size(monkeypatch, capfd):
    def no_size(_):
        raise OSError(6, "The handle is invalid")

    monkeypatch.setattr(os, "get_terminal_size", no_size)
    line = output.ProgressLine()
    line.next_draw = 0
    line("working")
    assert "working" in capfd.readouterr().err
