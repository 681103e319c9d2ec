"""What releases have promised. These lists may grow, and never shrink."""

import ast
import dataclasses
import inspect
import re

import pytest

import exactpsjs

FUNCTIONS = {
    "analyze": "model digits timeout",
    "audit": "results tolerance strict timeout",
    "branching_work": "model timeout",
    "check": "certificate model query",
    "convert": "model to timeout",
    "corpus": "folder seed timeout",
    "decide": "model query engine timeout",
    "distribution": "model measure up_to ends_in digits timeout",
    "example": "name",
    "explain": "certificate to standalone full timeout",
    "formula": "model subject",
    "kit": "",
    "load": "path params start format sums lexicon",
    "loads": "text params start format sums lexicon",
    "plot": "result path",
    "structure": "model timeout",
    "sweep": "model quantities parameter first last step digits executor timeout",
    "threshold": "model query parameter first last digits timeout",
    "value": "model quantity digits exact timeout",
}
CLASSES = {
    "Analysis": "structure answers values speed_up notes complete left_out",
    "Answer": "query verdict method lower upper notes certificate",
    "Audit": "rows tolerance counts",
    "AuditRow": "line model quantity value options verdict reason warning notes truth error certificate",
    "Check": "valid claims reason",
    "Distribution": "measure ends_in entries notes rows",
    "Model": "states start parameters notes",
    "ModelBuilder": "states rule build",
    "Structure": "symbols exits can_get_stuck term_is_zero finite_space_is_zero unbounded bounded_for_ever "
    "classes graph",
    "Sweep": "parameter quantities points notes rows",
    "Threshold": "query parameter boundaries complete finished verdict method notes",
    "Value": "quantity lower upper rational minimal_polynomial complete method notes certificate to_sympy",
}
ERRORS = ["ExactPSJSError", "InputError", "LimitError", "UndecidedError"]
READING = "start set format sums lexicon timeout"
FLAGS = {
    "analyze": f"{READING} digits",
    "audit": "tolerance strict junit certs timeout",
    "check": f"{READING} model query",
    "convert": f"{READING} to output",
    "corpus": "seed timeout",
    "decide": f"{READING} cert engine",
    "distribution": f"{READING} up-to ends-in digits plot",
    "example": "",
    "explain": "to standalone full output timeout",
    "formula": READING,
    "kit": "output",
    "sweep": f"{READING} vary digits jobs plot",
    "threshold": f"{READING} vary digits certs",
    "value": f"{READING} digits exact cert",
}


def test_nothing_else_is_exported():
    assert sorted(exactpsjs.__all__) == sorted([*FUNCTIONS, *CLASSES, *ERRORS])
    assert all(getattr(exactpsjs, name).__doc__ for name in exactpsjs.__all__)


def test_type_checkers_see_every_name():
    """They take `import x as x` for an export, and cannot follow the imports that are made on first use."""
    guarded = next(node for node in ast.parse(inspect.getsource(exactpsjs)).body if isinstance(node, ast.If))
    seen = {alias.asname: line.module for line in guarded.body for alias in line.names}
    assert seen == exactpsjs._HOMES


@pytest.mark.parametrize("name", FUNCTIONS)
def test_arguments(name):
    promised = FUNCTIONS[name].split()
    assert list(inspect.signature(getattr(exactpsjs, name)).parameters)[: len(promised)] == promised


@pytest.mark.parametrize("name", CLASSES)
def test_attributes(name):
    kind = getattr(exactpsjs, name)
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    assert set(CLASSES[name].split()) <= {*fields, *dir(kind)}


@pytest.mark.parametrize("command", FLAGS)
def test_flags(cli, capsys, command):
    with pytest.raises(SystemExit) as ending:
        cli(command, "--help")
    assert ending.value.code == 0
    assert {"json", *FLAGS[command].split()} <= set(re.findall(r"--([\w-]+)", capsys.readouterr().out))


MODEL = exactpsjs.load("example:binary")
AFTER_THE_MODEL = {
    "analyze": [],
    "branching_work": [],
    "convert": ["dot"],
    "decide": ["term = 1"],
    "distribution": ["work", 3],
    "formula": ["term"],
    "structure": [],
    "sweep": ["term", "p", 0, 1, 1],
    "threshold": ["term = 1", "p", 0, 1],
    "value": ["term"],
}


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        *((name, ["model.psjs", *rest]) for name, rest in AFTER_THE_MODEL.items()),
        *((name, [MODEL, None, *rest[1:]]) for name, rest in AFTER_THE_MODEL.items() if rest),
        *((name, [None]) for name in ("audit", "check", "corpus", "example", "explain", "load", "loads")),
        ("check", [{}, "model.psjs"]),
        ("load", ["example:binary", ["p"]]),
        ("plot", [MODEL, None]),
    ],
)
def test_an_argument_of_the_wrong_type_is_bad_input(name, arguments):
    with pytest.raises(exactpsjs.InputError):
        getattr(exactpsjs, name)(*arguments)
