"""HTML for Jupyter. Whatever is passed in is text, and is escaped here."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from ..errors import printable, shorten

Item = TypeVar("Item")

_ROWS_AT_EACH_END, _LONGEST_LINE, _MOST_LINES = 12, 2000, 40
_CELL = 'style="text-align:left;vertical-align:top"'


def _escaped(text: str) -> str:
    from html import escape

    return "<br>".join(escape(printable(shorten(line, _LONGEST_LINE))) for line in text.split("\n"))


def _framed(body: str, notes: Iterable[str]) -> str:
    """The classes keep MathJax from reading dollar signs in a name as mathematics."""
    small = "".join(f'<div style="opacity:0.7">{_escaped(note)}</div>' for note in notes)
    return f'<div class="tex2jax_ignore mathjax_ignore">{body}{small}</div>'


def text_html(text: str, notes: Iterable[str] = ()) -> str:
    """A command's output, with the lines that are not indented in bold."""
    lines = text.split("\n")
    lines[_MOST_LINES:-1] = ["  …"] * (len(lines) > _MOST_LINES + 1)
    marked = (_escaped(line) if line.startswith(" ") else f"<b>{_escaped(line)}</b>" for line in lines)
    body = f'<pre style="white-space:pre-wrap">{"<br>".join(marked)}</pre>'
    return _framed(body, (note for note in notes if note not in text))


def table_html(
    header: Sequence[str],
    items: Sequence[Item],
    cells: Callable[[Item], Sequence[str]],
    notes: Iterable[str] = (),
) -> str:
    """A row for each item, headed by its first cell. A long table shows its two ends."""

    def row(texts: Sequence[str], tag: str = "td") -> str:
        tags = ["th", *[tag] * len(texts)]
        return (
            "<tr>" + "".join(f"<{t} {_CELL}>{_escaped(text)}</{t}>" for t, text in zip(tags, texts)) + "</tr>"
        )

    if len(items) > 2 * _ROWS_AT_EACH_END + 1:
        first, last = (
            [*map(cells, part)] for part in (items[:_ROWS_AT_EACH_END], items[-_ROWS_AT_EACH_END:])
        )
        rows = [*first, ["…"] * len(first[0]), *last]
        notes = [f"{len(items):,} rows", *notes]
    else:
        rows = [*map(cells, items)]
    head = f"<thead>{row(header, 'th')}</thead>" if header else ""
    return _framed(f"<table>{head}<tbody>{''.join(map(row, rows))}</tbody></table>", notes)
