"""Runs `coqc`. The library is compiled once, so that each further proof costs only its own time."""

import re
import subprocess
from bisect import bisect
from itertools import accumulate

from exactpsjs.explanation.coq import library

_HEADER = "From ExactPSJS Require Import Witnesses.\n"


def coqc(file, *options):
    command = ["coqc", "-q", "-noglob", *options, file.name]
    return subprocess.run(command, cwd=file.parent, capture_output=True, encoding="utf-8", timeout=900)


class Library:
    def __init__(self, folder):
        self.folder = folder

    def compile(self):
        for name in library.FILES:
            file = self.folder / f"{name}.v"
            file.write_text(library.source(name), encoding="ascii")
            done = coqc(file, "-Q", ".", "ExactPSJS")
            assert (done.returncode, done.stderr) == (0, "")
        return self

    def run(self, text, scratch):
        file = scratch / "Batch.v"
        file.write_text(_HEADER + text, encoding="ascii")
        return coqc(file, "-Q", str(self.folder), "ExactPSJS")

    def rejected(self, texts, scratch):
        """Of the named texts, those that Coq rejects, each with the line before the error and the message."""
        pending, errors = list(texts), {}
        while pending:
            modules = [f"Module M{n}.\n{texts[name]}\nEnd M{n}.\n" for n, name in enumerate(pending)]
            done = self.run("".join(modules), scratch)
            if done.returncode == 0:
                break
            line = int(re.findall(r'^File "\S+", line (\d+)', done.stderr, re.MULTILINE)[-1]) - 2
            failed = bisect(list(accumulate(module.count("\n") for module in modules)), line)
            errors[pending[failed]] = "".join(modules).split("\n")[line - 1][:200], done.stderr[:1000]
            del pending[: failed + 1]
        return errors
