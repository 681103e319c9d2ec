"""`corpus`: the hard cases as files, with their certified values and a table to fill in."""

import csv
import io
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from ..clock import progress, time_limit
from ..errors import InputError, OutOfTimeError, Place, shorten
from ..files import StrPath, path_text, write_atomically
from ..formats.source import Source, loads
from ..formats.writers import convert, psjs
from ..limits import DEFAULT_TIMEOUT
from ..model.core import Model
from ..model.queries import read_quantity, refusal, remarks
from ..prover.certificate import certificate_text
from ..prover.valuation import value
from ..rationals import decimal_text, number_text, rounded
from .hard_cases import COSTS, Case, hard_cases

RESULTS, TRUTH = "results.csv", "truth.csv"
_FORMS = ("psjs", "pcfg", "ptsv", "py")
_DIGITS, _LONGEST_FRACTION = 20, 100
_TRUTH_COLUMNS = ("model", "quantity", "value", "lower", "upper", "exact", "family", "certificate")


def corpus(folder: StrPath, seed: int = 0, *, timeout: float | None = DEFAULT_TIMEOUT) -> list[Path]:
    """Writes models that break floating point into a folder, and returns the paths of all its files.

    `results.csv` is to be filled in and audited, and `truth.csv` holds the certified values. A file that is
    there already, with other content, raises InputError before anything is written.
    """
    folder = path_text(folder)
    if type(seed) is not int or seed < 0:
        raise InputError(f"the seed must be a whole number, at least 0, not {shorten(repr(seed))}")
    with time_limit(timeout):
        contents = {Path(folder, name): text.encode() for name, text in _files(seed)}
    try:
        for path, content in contents.items():
            if path.exists() and not (path.is_file() and path.read_bytes() == content):
                raise InputError("this file would be overwritten; choose another folder", Place(str(path)))
        for parent in {path.parent for path in contents}:
            parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot write the corpus: {error.strerror}", Place(str(folder))) from None
    for path, content in contents.items():
        write_atomically(path, content)
    return list(contents)


def _files(seed: int) -> Iterator[tuple[str, str]]:
    rows = []
    for case in hard_cases(seed):
        for form, text in _forms(case, seed):
            name = f"{form}/{case.name}.{form}"
            progress(f"solving {name}")
            # The values are those of the file as it reads back, whatever the conversion has changed.
            model = loads(text, format="program" if form == "py" else form)
            if quantities := [quantity for quantity in case.quantities if _has(model, quantity)]:
                yield name, text
            for quantity in quantities:
                found = value(model, quantity, _DIGITS, timeout=None)
                if not found.complete or found.certificate is None:
                    raise OutOfTimeError(f"{quantity} of {name} was not proved in time")
                label = quantity.replace("(", "-").replace("*", "any").rstrip(")")
                proof = f"certificates/{case.name}.{form}.{label}.json"
                yield proof, certificate_text(found.certificate)
                lower, upper = (
                    decimal_text(end if isinstance(end, float) else rounded(end, _DIGITS + 2, up=up))
                    for end, up in ((found.lower, False), (found.upper, True))
                )
                exact = number_text(found.lower) if found.lower == found.upper else ""
                exact *= len(exact) <= _LONGEST_FRACTION
                rows.append((name, quantity, lower, lower, upper, exact, case.family, proof))
    rows.sort(key=lambda row: (row[-2] == COSTS, _FORMS.index(row[0].partition("/")[0])))
    yield TRUTH, _table(_TRUTH_COLUMNS, rows)
    yield RESULTS, _table(_TRUTH_COLUMNS[:3], [(*row[:2], "") for row in rows])


def _has(model: Model, text: str) -> bool:
    """Whether the format has kept the quantity."""
    quantity = read_quantity(text, None)
    return not (refusal(model, quantity) or remarks(model, quantity)) and quantity.exit in (
        None,
        *model.states,
    )


def _forms(case: Case, seed: int) -> Iterator[tuple[str, str]]:
    """Each format that the model fits, with its text."""
    model, comments = case.model, [case.description, f"From exactpsjs corpus --seed {seed}."]
    if model.kind == "program" and isinstance(model.origin, Source):
        yield "py", "".join(f"# {comment}\n" for comment in comments) + model.origin.text
        return
    yield "psjs", psjs.write(model, comments)
    # A grammar's rounded decimals would make it another model, and near criticality a very different one.
    if all(10 ** row.denominator.bit_length() % row.denominator == 0 for row in model.rows.values()):
        with suppress(InputError):  # A join makes a choice.
            yield "pcfg", convert(model, "pcfg").text
    yield "ptsv", convert(model, "ptsv").text


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    return text.getvalue()
