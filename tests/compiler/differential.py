"""Models against CPython, at length: `python -m tests.compiler.differential [COUNT [FIRST_SEED]]`."""

import sys
from collections import Counter
from contextlib import ExitStack
from unittest.mock import patch

import exactpsjs
from exactpsjs.compiler import folding, limits, refine, unbounded
from exactpsjs.formats.source import Source
from tests.support.program_runs import as_far_as_promised, model_runs, python_runs
from tests.support.unbounded_programs import counter_program, list_program

# Short runs must get to the folded values, and a hopeless search must end soon.
_EAGER = [
    (folding, "REACH", 0),
    (refine, "_FIRST_PAUSE", 30),
    (refine, "_FEW_VALUES", 3),
    (refine, "_NEAR_START", 2),
    (limits, "MAX_OPERATIONS", 150_000),
]


def _model(source, forced):
    with ExitStack() as stack:
        for module, name, value in _EAGER:
            stack.enter_context(patch.object(module, name, value))
        if forced:
            return unbounded.folded_model(Source(source), [], exactpsjs.LimitError("forced"))
        return exactpsjs.loads(source)


def compare(source, most_runs, forced=False):
    """Fails unless the model has the program's runs. Otherwise, words for what was compared."""
    try:
        model = _model(source, forced)
    except exactpsjs.LimitError:
        return ["refused"]
    except exactpsjs.InputError as error:
        if "alias" in error.message or "outside the subset" in error.message:
            return ["refused"]
        runs = python_runs(source, 40, most_runs)
        assert runs is None or runs.faulty_lines or not runs.complete, f"{source}\n{error}"
        return ["faulty"]
    most_work, runs = 0, None
    for work in (4, 6, 8, 10, 12, 15, 19, 25, 40):
        if (deeper := python_runs(source, work, most_runs)) is None:
            break
        most_work, runs = work, deeper
    if not runs or not (runs.finished or runs.faulty_lines):
        return ["too long"]
    assert not runs.faulty_lines, source
    expected = as_far_as_promised(model, runs.finished)
    assert as_far_as_promised(model, model_runs(model, most_work)) == expected, source
    kinds = ("a counter", "classes", "a sum", "dropped", "part of")
    return ["compared", *(kind for kind in kinds if any(kind in note for note in model.notes))]


def tally(seeds, most_runs):
    counts = Counter()
    for seed in seeds:
        counts.update(compare(counter_program(seed), most_runs, forced=seed % 3 == 0))
        counts.update(f"lists {word}" for word in compare(list_program(seed), most_runs))
    return counts


if __name__ == "__main__":
    count, first = [*map(int, sys.argv[1:]), 0][:2] if sys.argv[1:] else (2000, 0)
    print(dict(tally(range(first, first + count), 400)))
