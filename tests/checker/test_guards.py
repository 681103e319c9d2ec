"""The frame of the checker, and that each of its guards rejects something. tests/rules/ has the rules."""

import ast
import copy
import traceback
from importlib import import_module
from pathlib import Path

import pytest

from exactpsjs import checker
from exactpsjs.checker import equations, graph, numerals, symmetry, verify
from exactpsjs.checker.guards import PastLimit, Rejected
from exactpsjs.checker.steps import RULES, apply_step
from exactpsjs.rules.table import rule_named
from tests.rules import test_symmetry
from tests.support.proofs import (
    ABOVE_HIGH,
    HALF,
    HIGH,
    SPINS,
    TWINS,
    X,
    cases,
    certificate,
    golden,
    rejection,
    step,
)

BASE = certificate(HIGH, "term <= 3/5", step("upper_bound", u={X: "3/5"}))
ACCEPTED = [
    certificate("X -> <X X>", "term = 0"),
    certificate("states d; X -> <d d>", "term = 1"),
    certificate(HALF, "term(d) < 1", exits=["d"]),
    certificate(SPINS, "finite_space = 1", space=True),
    certificate(SPINS, "time = inf"),
    certificate(TWINS, "term = 1", merge={"b": "a", "Y": "X"}),
]


def edited(*path_and_value, base=BASE):
    *path, key, value = path_and_value
    whole = part = copy.deepcopy(base)
    for name in path:
        part = part[name]
    part[key] = value
    return whole


def with_row(row):
    return edited("model", "rows", [*BASE["model"]["rows"], row])


def with_u(entry):
    return edited("proof", "steps", 0, "u", X, entry)


def nested(depth):
    tree = "X"
    for _ in range(depth):
        tree = [tree, "X"]
    return tree


REJECTED = [
    # The frame.
    ([], "not a certificate"),
    (edited("version", 3), "versions up to 2"),
    (edited("version", True), "versions up to 2"),
    (edited("extra", 1), "must have the keys"),
    (edited("claims", []), "no claims"),
    (edited("claims", "term = 1"), "of type list"),
    (edited("proof", "steps", [{"rule": "trust_me"}]), "step 1: unknown rule"),
    (edited("proof", "steps", [{"rule": "complement"}] * 100_001), "limit of 100,000 steps"),
    (edited("proof", "view", "exits", ["X"]), "an exit is not a state"),
    ('{"model": 1, "model": 2}', "repeats a key"),
    ("[" * 100_000, "limit on nesting"),
    ("{", "not JSON"),
    # The model.
    (edited("model", "start", "Y"), "is not a state and has no rules"),
    (edited("model", "start", ["d"]), "two or more trees"),
    (edited("model", "start", nested(201)), "limit of 200 levels"),
    (edited("model", "start", "d"), "the start has no rules"),
    (edited("model", "states", ["d", "d"]), "listed twice"),
    (with_row(["Y", "1"]), "a row must be"),
    (with_row(["d", "1", [["1", "X"]]]), "a left side must be"),
    (with_row([["d", "X"], "1", [["1", "X"]]]), "a left side must be"),
    (with_row(["X", "1", [["1", "d"]]]), "two rows"),
    (with_row(["Y", "1", [["1"]]]), "a rule must be"),
    (with_row(["Y", "1", [["1", "d"], ["1", "d"]]]), "stands twice"),
    (with_row(["Y", "1", [["1", "d", {"cost": "-1"}]]]), "none negative"),
    (with_row(["Y", "1", [["1", "d", {"Cost": "1"}]]]), "is no cost"),
    (certificate("X -> X", "term = root([0, 1], -1, 0)"), "needs a later version"),
    (with_row(["Y", "1", [["1", "d", {}]]]), "must have costs"),
    (with_row(["Y", "1", [["1", "d", {"work": "0"}]]]), "work has a price only"),
    (with_row([["d", "d"], "1", [["1", "X", {"work": "0"}]]]), "work has a price only"),
    (with_row([["d", "d"], "1", [["1", "d", {"work": "2"}]]]), "work has a price only"),
    (edited("model", "results", {"X": "1"}), "only a state can stand"),
    (with_row(["Y", "0", []]), "of positive weight"),
    (with_row(["Y", "1", [["1", "d"], ["0", "X"]]]), "of positive weight"),
    (with_row(["Y", "3", [["2", "d"]]]), "does not sum to 1"),
    (with_row(["Y", "1", [["2", "d"], ["-1", "X"]]]), "string of digits"),
    (with_row(["Y", "1", [["١", "d"]]]), "string of digits"),
    (certificate(TWINS, "term = 1", merge={"X": "a"}), "only two states, or two processes"),
    (certificate(TWINS, "term(a) = 1", merge={"b": "a"}, exits=["a"]), "told apart cannot merge"),
    (certificate(TWINS, "term = 1", merge={"Y": "X"}), "different rules"),
    (certificate("states a b; S -> <a b>; <a a> -> S", "term = 0", merge={"b": "a"}), "that is no join"),
    # Numbers.
    (with_u(0.6), "of type str"),
    (with_u("nan"), "is not a number"),
    (with_u("1/0"), "denominator is 0"),
    (with_u("-1"), "negative entry"),
    (with_u("1e-999999999"), "limit of 200,000 digits"),
    (with_u("1" * 200_001), "limit of 200,000 digits"),
    (with_u(["0", "1"]), "of type str"),
    (edited("proof", "steps", 0, "u", {"0:1": "0"}), "not in reach"),
    # Claims.
    (edited("claims", ["term <= 3/5", "term < 3/5"]), "claim 2: the proof does not establish it"),
    (edited("claims", ["term is small"]), "not a query"),
    (edited("claims", ["term <= 3/5\n"]), "not a query"),
    (certificate(HALF + '; states "\x1b[2K"', "term(\x1b[2K) = 0", exits=["\x1b[2K"]), "printable"),
    (certificate(HALF + '; states "d)=1,(x"', "term(d)=1,(x) = 0", exits=["d)=1,(x"]), "not a query"),
    (edited("claims", ["effort >= 1"]), "unknown quantity"),
    (edited("claims", ["time >= 0"]), "needs a later version"),
    (edited("claims", ["term(*) <= 1"]), "takes neither"),
    (edited("claims", ["var(term) >= 0"]), "takes neither"),
    (edited("claims", ["work.x >= 0"]), "unknown quantity"),
    (edited("claims", ["term(d) <= 1"]), "does not tell this exit apart"),
    (certificate("X -> X", "work(*) = inf"), "probability 0"),
    (certificate(SPINS, "finite_space < 1"), "not one of finite_space"),
    (certificate(SPINS, "term = 1", space=True), "finite_space only"),
    (edited("claims", ["term = root([-1, 2], 0, 1)"]), "exact value is not proved"),
    (golden("term = root([-1, 1, 1], 0.7, 0.8)"), "outside the interval"),
    (golden("term = root([-5, 8], 0.6, 0.7)"), "not a root"),
    (golden("term = root([0], 0.6, 0.7)"), "strictly monotone"),
    (golden("term = root([2, -5, 1, 3], 0.6, 0.7)"), "strictly monotone"),
]

# These limits are too high to reach in a test, so they are lowered.
WIDE = "states a b; X -> <Y Y>; Y -> a : 1/2; Y -> b : 1/2; <a b> -> a; <b a> -> a"
PAST_LOWERED_LIMIT = [
    (verify, "MAX_BYTES", 10, '{"format": 1}'),
    (graph, "MAX_TERMS", 9, certificate(WIDE, "term = 1")),
    (equations, "MAX_TERMS", 1, BASE),
    (symmetry, "MAX_TERMS", 1, test_symmetry.ACCEPTED[0]),
    (numerals, "MAX_VECTOR_BITS", 4, BASE),
    (
        numerals,
        "MAX_VECTOR_BITS",
        14,
        certificate(ABOVE_HIGH, "work > 1", step("work_lower", r={0: "1/15", 1: "1/13"})),
    ),
]


def rejection_at_lowered_limit(module, name, limit, document):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module, name, limit)
        return rejection(document)


test_accepts, test_rejects = cases(ACCEPTED, REJECTED)

FAMILIES = {
    name: import_module(f"tests.rules.test_{f.__module__.split('.')[-1]}") for name, f in RULES.items()
}
EVERY_ACCEPTED = ACCEPTED + [each for family in dict.fromkeys(FAMILIES.values()) for each in family.ACCEPTED]
EVERY_REJECTED = REJECTED + [each for family in dict.fromkeys(FAMILIES.values()) for each in family.REJECTED]


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_is_accepted_in_its_family_and_described(rule):
    assert any(part["rule"] == rule for each in FAMILIES[rule].ACCEPTED for part in each["proof"]["steps"])
    assert rule_named(rule).arithmetic.__module__ == RULES[rule].__module__.replace("checker", "rules")


def test_a_rejected_step_leaves_no_trace():
    tried = 0
    for document, _ in EVERY_REJECTED:
        if str(rejection(document)).startswith("step"):
            facts = verify.begin(document["model"], document["proof"]["view"])
            with pytest.raises(Rejected):
                for part in document["proof"]["steps"]:
                    before = {name: copy.copy(known) for name, known in vars(facts).items()}
                    apply_step(facts, part)
            for name, known in before.items():
                assert not isinstance(known, dict | set) or known == getattr(facts, name), document
            tried += 1
    assert tried > 40


@pytest.mark.parametrize("case", PAST_LOWERED_LIMIT, ids=lambda case: case[1])
def test_names_the_limit(case):
    error = rejection_at_lowered_limit(*case)
    assert isinstance(error, PastLimit)
    assert f"limit of {case[2]} " in str(error)


def test_every_guard_rejects_somewhere():
    errors = [rejection(document) for document, _ in EVERY_REJECTED]
    errors += [rejection_at_lowered_limit(*case) for case in PAST_LOWERED_LIMIT]
    reached = set()
    for error in errors:
        while error is not None:
            reached |= {(Path(f.filename).name, f.lineno) for f in traceback.extract_tb(error.__traceback__)}
            error = error.__context__
    guards = {
        (path.name, node.lineno)
        for path in Path(checker.__file__).parent.glob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Raise)
        or (isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("ensure", "within"))
    }
    assert len(guards) > 70
    assert guards - reached == set()
