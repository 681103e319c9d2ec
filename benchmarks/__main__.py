"""Runs the benchmark suites named on the command line, or all of them, and prints Markdown tables.

A suite is a module of `benchmarks.suites` with `run(scratch: Path)`, which yields the rows of its table,
the heading first.
"""

import pkgutil
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from . import suites


def main(names: list[str]) -> None:
    known = [module.name for module in pkgutil.iter_modules(suites.__path__)]
    if unknown := set(names) - set(known):
        raise SystemExit(f"unknown suite {', '.join(unknown)}; the suites are {', '.join(known)}")
    for name in names or known:
        print(f"\n## {name}\n")
        with tempfile.TemporaryDirectory() as scratch:
            for number, row in enumerate(import_module(f"{suites.__name__}.{name}").run(Path(scratch))):
                print("|", " | ".join(map(str, row)), "|", flush=True)
                if number == 0:
                    print("| --- " * len(row) + "|")


if __name__ == "__main__":
    main(sys.argv[1:])
