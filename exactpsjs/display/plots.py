"""Pictures of distributions and sweeps. matplotlib is an extra, and is imported only to draw."""

import io
import math
import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from importlib.util import find_spec
from itertools import cycle
from typing import TYPE_CHECKING, Any, Protocol, overload

from ..errors import InputError, Place, shorten
from ..files import StrPath, path_text, write_atomically
from ..rationals import Extended
from .numbers import as_float

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Without dates and random names, the same input gives the same bytes.
_METADATA: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_STYLE: dict[Any, Any] = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "font.size": 9,
    "grid.color": "0.9",
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "pdf.fonttype": 42,
    "svg.hashsalt": "exactpsjs",
}
# Told apart by the colour-blind, and by their markers in grey.
LOOKS = [
    {"color": colour, "marker": marker}
    for colour, marker in zip(("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#000000"), "os^Dvx")
]
_MOST_MARKERS = 60
_WIDEST_LINEAR_RANGE = 200
_Entry = tuple[int, Fraction, Fraction, Fraction, Fraction]
_Row = Sequence[tuple[Extended | None, Extended | None]]


def check_plot(path: StrPath) -> str:
    """The format that the file's name asks for. Call it before the work, to fail early."""
    name = path_text(path)
    extension = os.path.splitext(name)[1].lower().removeprefix(".")
    if extension not in _METADATA:
        raise InputError("the name of a plot must end in .png, .svg or .pdf", Place(name))
    if not os.path.isdir(os.path.dirname(name) or "."):
        raise InputError("cannot write the file: its folder does not exist", Place(name))
    if os.path.isdir(name):
        raise InputError("cannot write the file: it is a folder", Place(name))
    try:
        installed = find_spec("matplotlib") is not None
    except ImportError:
        installed = False
    if not installed:
        raise _missing()
    return extension


def _missing() -> InputError:
    return InputError("plots need the extra exactpsjs[plot]; install it with: pip install matplotlib")


@contextmanager
def _styled() -> Iterator[None]:
    try:
        from matplotlib import style
    except ImportError:
        raise _missing() from None
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def _figure(count: int) -> "Figure":
    """With axes side by side."""
    from .figure import ShownFigure

    figure = ShownFigure(figsize=(4.8 if count == 1 else 3.5 * count, 3.2), layout="constrained")
    figure.subplots(1, count)
    return figure


def _save(figure: "Figure", path: StrPath, dpi: int = 200) -> None:
    picture, extension = io.BytesIO(), check_plot(path)
    figure.savefig(picture, format=extension, dpi=dpi, metadata=_METADATA[extension])
    write_atomically(path, picture.getvalue())


@contextmanager
def panels(path: StrPath, count: int = 1, *, dpi: int) -> Iterator[list["Axes"]]:
    """Empty axes in the style of `plot`, which are saved to `path` at the end."""
    with _styled():
        yield (figure := _figure(count)).axes
        _save(figure, path, dpi)


class Drawable(Protocol):
    def _draw(self) -> "Figure": ...


@overload
def plot(result: Drawable, path: None = None) -> "Figure": ...
@overload
def plot(result: Drawable, path: StrPath) -> None: ...
def plot(result: Drawable, path: StrPath | None = None) -> "Figure | None":
    """Draws what `distribution` or `sweep` returned, to a file whose name ends in .png, .svg or .pdf.

    Without a path, it returns a matplotlib figure, which a notebook shows. It needs the extra `plot`.
    """
    if not hasattr(result, "_draw"):
        raise InputError(f"plot draws a Distribution or a Sweep, not a {type(result).__name__}")
    with _styled():
        figure = result._draw()
        if path is None:
            return figure
        _save(figure, path)
    return None


def _literal(text: str) -> str:
    """A user's name, which matplotlib must not read as mathematics."""
    return shorten(text, 60).replace("$", r"\$")


def _height(lower: Extended | None, upper: Extended | None) -> float:
    """Where to draw an enclosure: nowhere if it is missing, past the floats, or too wide to be a point."""
    low, high = as_float(lower), as_float(upper)
    return high if high - low <= abs(high) / 100 and abs(high) <= 1e300 else math.nan


def draw_distribution(entries: Sequence[_Entry], unit: str, event: Callable[[str], str]) -> "Figure":
    from matplotlib.ticker import MaxNLocator

    ks, chances, tails = zip(*((k, _height(a, b), _height(c, d)) for k, a, b, c, d in entries))
    left, right = (figure := _figure(2)).axes
    if len(ks) <= _MOST_MARKERS:
        left.bar(ks, chances, color=LOOKS[0]["color"])
    else:
        left.plot(ks, _positive(chances), ".", markersize=2, color=LOOKS[0]["color"])
        _scale(left, chances)
    right.plot(ks, tails, drawstyle="steps-post", color=LOOKS[1]["color"])
    _scale(right, tails)
    for axes, comparison in ((left, "="), (right, ">")):
        axes.set(xlabel=f"k ({unit})", ylabel=_literal(event(comparison)))
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    return figure


def _positive(heights: Sequence[float]) -> list[float]:
    return [height if height > 0 else math.nan for height in heights]


def _scale(axes: "Axes", heights: Sequence[float]) -> None:
    shown = [height for height in heights if height > 0]
    if any(height < 0 for height in heights):
        return
    if shown and max(shown) > _WIDEST_LINEAR_RANGE * min(shown):
        axes.set_yscale("log")
    elif any(height >= 0 for height in heights):
        axes.set_ylim(bottom=0)
    else:
        axes.set_yticks([])


def draw_sweep(
    parameter: str,
    ats: list[Fraction],
    quantities: Sequence[str],
    rows: Sequence[_Row],
    axis_label: Callable[[str], str],
) -> "Figure":
    groups: dict[str, list[int]] = {}
    for column, quantity in enumerate(quantities):
        groups.setdefault(axis_label(quantity), []).append(column)
    xs = [float(max(min(at, Fraction(10**300)), Fraction(-(10**300)))) for at in ats]
    margin = (max(xs) - min(xs) or max(abs(xs[0]), 1)) / 25
    figure = _figure(len(groups))
    for axes, (label, columns) in zip(figure.axes, groups.items()):
        heights = []
        for rank, (column, look) in enumerate(zip(columns, cycle(LOOKS))):
            cells, name = [row[column] for row in rows], _literal(quantities[column])
            ys = [_height(*cell) for cell in cells]
            axes.plot(xs, ys, label=name, markevery=1 + len(xs) // _MOST_MARKERS, **look)  # type: ignore[arg-type]
            if infinite := [x for x, (lower, _) in zip(xs, cells) if lower == math.inf]:
                _mark_infinite(axes, infinite, rank, look["color"], name)
            heights += ys
        if label == "probability":
            axes.set_ylim(-0.03, 1.03)
        else:
            _scale(axes, heights)
        axes.set(xlabel=_literal(parameter), ylabel=label, xlim=(min(xs) - margin, max(xs) + margin))
        across = len(columns) if len(columns) <= 3 else 2
        # Below the axes, it can hide no curve.
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=across, columnspacing=1)
    return figure


def _mark_infinite(axes: "Axes", xs: list[float], rank: int, colour: str, name: str) -> None:
    """A row of arrowheads along the top."""
    from matplotlib.transforms import ScaledTranslation

    place = axes.get_xaxis_transform() + ScaledTranslation(0, 0.09 * (rank + 1), axes.figure.dpi_scale_trans)
    look = {"color": colour, "fillstyle": "none", "label": f"{name} = ∞"}
    axes.plot(xs, [1] * len(xs), "^", transform=place, clip_on=False, **look)  # type: ignore[arg-type]
