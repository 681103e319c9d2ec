"""`coqc` on the library, and on the files of `explain --to coq`. It needs Coq."""

import json
import shutil
from collections.abc import Iterator
from contextlib import chdir
from pathlib import Path

from exactpsjs.explanation import coq
from exactpsjs.explanation.coq import library

from ..measure import measure

_CERTIFICATES = Path(__file__).parents[2] / "certificates"
_NAMES = "binary-half-terminates", "par-third-infinite-work", "seq-third-finite-work"


def run(scratch: Path) -> Iterator[tuple[object, ...]]:
    program = shutil.which("coqc")  # The stopwatch does not search the PATH.
    if program is None:
        raise SystemExit("this suite needs coqc")

    def coqc(name: str, text: str) -> object:
        (scratch / name).write_text(text, encoding="ascii")
        with chdir(scratch):  # Coq's tactics leave their caches in the working directory.
            return measure(program, "-q", "-noglob", "-Q", scratch, "", name, repeats=1)

    yield "what Coq checks", "after the library", "as one file, with the library"
    yield (
        "the library",
        "",
        coqc("Library.v", "\n".join([library.imports(), library.semantics(), library.checker()])),
    )
    for name in _NAMES:
        certificate = json.loads((_CERTIFICATES / f"{name}.json").read_text("utf-8"))
        alone = "\n".join(
            [library.imports(), "Import ListNotations.\nRequire Import Library.", *coq.parts(certificate)]
        )
        yield f"`{name}`", coqc("Alone.v", alone), coqc("Claim.v", coq.write(certificate))
