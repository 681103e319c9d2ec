import re
import sys

import pytest

from exactpsjs import InputError, distribution, load, loads, plot, sweep

BINARY = load("example:binary")
# matplotlib only warns when a layout fails.
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def labels(result, tmp_path):
    """matplotlib draws the letters of an SVG as paths, after a comment that holds the text."""
    plot(result, tmp_path / "plot.svg")
    return set(re.findall("<!-- (.*) -->", (tmp_path / "plot.svg").read_text("utf-8")))


@pytest.mark.parametrize(("extension", "mark"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")])
def test_the_name_chooses_the_format_and_the_bytes_repeat(cli, tmp_path, extension, mark):
    paths = [tmp_path / f"{number}.{extension}" for number in range(2)]
    for path in paths:
        assert cli("sweep", "example:binary", "work", "--vary", "p=0:1:1/2", "--plot", path).status == 0
    assert paths[0].read_bytes().startswith(mark)
    assert paths[0].read_bytes() == paths[1].read_bytes()


@pytest.mark.parametrize("up_to", [0, 100])
def test_a_distribution_is_labelled(tmp_path, up_to):
    found = labels(distribution(BINARY, "time", up_to), tmp_path)
    assert {"k (steps)", "P(time = k)", "P(time &gt; k)"} <= found


def test_a_sweep_is_labelled_and_shows_infinity_beside_invalid_points(tmp_path):
    found = labels(sweep(BINARY, ["term", "work"], "p", 0, "3/2", "1/2"), tmp_path)
    assert {"p", "probability", "expected value", "term", "work", "work = ∞"} <= found


def test_a_name_is_not_read_as_mathematics(tmp_path):
    model = loads('param p = 0 \n states "$^$" \n X -> "$^$"')
    assert "term($^$)" in labels(sweep(model, 'term("$^$")', "p", 0, 1, 1), tmp_path)


def test_without_matplotlib_the_message_says_how_to_get_it(cli, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    words = ("distribution", "example:binary", "work", "--up-to", 3)
    done = cli(*words, "--plot", tmp_path / "plot.png")
    assert done.status == 2 and "exactpsjs[plot]" in done.err
    assert cli(*words).status == 0


@pytest.mark.parametrize(("name", "cause"), [("a.jpg", "must end in"), ("no/a.png", "does not exist")])
def test_a_bad_name(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        plot(distribution(BINARY, "work", 1), tmp_path / name)


def test_only_results_are_drawn(tmp_path):
    with pytest.raises(InputError, match="not a Model"):
        plot(BINARY, tmp_path / "a.png")


def test_without_a_path_the_figure_is_returned():
    figure = plot(distribution(BINARY, "work", 3))
    assert [bar.get_height() for bar in figure.axes[0].patches] == [0, 1 / 2, 0, 1 / 8]
    assert figure._repr_png_().startswith(b"\x89PNG")
