"""Each rule accepts a witness worked out by hand, and each guard of the checker rejects something."""

import ast
import copy
import traceback
from pathlib import Path

import pytest

from exactpsjs import checker
from exactpsjs.checker import equations, graph, numerals, verify
from exactpsjs.checker.guards import PastLimit, Rejected, Unreadable
from tests.support.proofs import GOLDEN, GOLDEN_FIELD, GOLDEN_POINT, binary, certificate, counter, step

LOW, HALF, HIGH = binary("1/4"), binary("1/2"), binary("2/3")
X, ONE = "0:2", {0: 1}
AT_HALF = step("exact_point", x={X: "1/2"}, v={X: 1})
AT_ONE = step("exact_point", x={X: 1}, v={X: 1})
STACK = {0: 1, 2: 1}
TWINS = "states a b; S -> <X Y>; X -> a; Y -> b; <a a> -> a; <a b> -> a; <b a> -> a; <b b> -> a"
SPINS = "states d; X -> Y : 1/2; X -> d : 1/2; Y -> Y"
ABOVE_HIGH = "states d; Y -> <Y X> : 1/2; Y -> d : 1/2; X -> <X X> : 2/3; X -> d : 1/3"


def golden(claim, field=GOLDEN_FIELD):
    return certificate(GOLDEN, claim, field, GOLDEN_POINT)


ACCEPTED = [
    certificate("X -> <X X>", "term = 0"),
    certificate("states d; X -> <d d>", "term = 1"),
    certificate(HALF, "term(d) < 1", exits=["d"]),
    certificate(SPINS, "finite_space = 1", space=True),
    certificate(SPINS, "time = inf"),
    certificate(TWINS, "term = 1", merge={"b": "a", "Y": "X"}),
    certificate(HIGH, "term <= 3/5", step("upper_bound", u={X: "3/5"})),
    certificate(HALF, "term >= 0.99", step("lower_bound", l={X: "0.99"}, v={X: 1})),
    certificate(HIGH, "term == 1/2", AT_HALF),
    certificate(HALF, "term = 1", AT_ONE),
    certificate(HIGH, "work = inf", step("upper_bound", u={X: "3/5"}), step("complement")),
    golden("term = root([-1, 1, 1], 0.6, 0.7)"),
    certificate(LOW, "work = 2", step("work_upper", r={0: 2}), step("work_lower", r={0: 2})),
    certificate(HIGH, "work(*) <= 3", AT_HALF, step("conditional_upper", z={X: "3/2"})),
    certificate(HIGH, "work(*) >= 3", AT_HALF, step("conditional_lower", z={X: "3/2"})),
    certificate(HALF, "work(*) = inf", AT_ONE, step("conditional_infinite", y={X: 1})),
    certificate(LOW, "time < inf", step("subcritical", v=ONE)),
    certificate(HALF, "term = 1", step("branching", v=ONE)),
    certificate(HALF, "work = inf", step("infinite_work", v=ONE)),
    certificate(binary("1/2 + 1e-99"), "term != 1", step("supercritical", v=ONE)),
    certificate(
        "states d e; X -> <X X> : 1/2; X -> d : 1/2; <d d> -> d",
        "work(d) = inf",
        *(step("branching", v=ONE), step("infinite_work", v=ONE), step("critical_blocks")),
        exits=["d"],
    ),
    certificate(counter("1/2"), "term = 1", step("drift", w=STACK)),
    certificate(counter("1/3"), "work < inf", step("drift", w=STACK)),
    certificate(counter("1/2"), "work = inf", step("zero_drift", w=STACK)),
    certificate(counter("2/3"), "term < 1", step("outward_drift", w=STACK)),
]


def edited(*path_and_value, base=ACCEPTED[6]):
    *path, key, value = path_and_value
    whole = part = copy.deepcopy(base)
    for name in path:
        part = part[name]
    part[key] = value
    return whole


def with_row(row):
    return edited("model", "rows", [*ACCEPTED[6]["model"]["rows"], row])


def with_u(entry):
    return edited("proof", "steps", 0, "u", X, entry)


def with_field(**changes):
    return golden("term < 1", GOLDEN_FIELD | changes)


def nested(depth):
    tree = "X"
    for _ in range(depth):
        tree = [tree, "X"]
    return tree


REJECTED = [
    # The frame.
    ([], "not a certificate"),
    (edited("version", 2), "reads version 1"),
    (edited("version", True), "reads version 1"),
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
    (with_field(polynomial=["1"] * 130), "limit of 128"),
    (with_field(polynomial=["1"] * 129, low="1e-200000"), "bits in powers"),
    (with_field(polynomial=["1e200000", *["1"] * 128]), "bits in powers"),
    (certificate(GOLDEN, "term < 1", GOLDEN_FIELD, step("upper_bound", u={X: ["1"] * 3})), "field's degree"),
    (with_field(polynomial=["-2", "2", "2"]), "monic"),
    (with_field(low="0.7"), "0 <= low <= high"),
    (with_field(low="-2", high="-1"), "0 <= low <= high"),
    (with_field(low="0.62", high="0.63"), "change sign"),
    (with_field(low="0", high="2"), "too wide"),
    (certificate(GOLDEN, "term < 1", GOLDEN_FIELD, GOLDEN_FIELD), "one number field"),
    # Bounds and exact points.
    (certificate(HIGH, "term <= 0.4", step("upper_bound", u={X: "0.4"})), "f(u) <= u fails at 0:2"),
    (certificate(HIGH, "term >= 0.6", step("lower_bound", l={X: "0.6"}, v={X: 1})), "l <= f(l) fails"),
    (certificate(HIGH, "term = 1", step("lower_bound", l={X: 1}, v={X: 1})), "J(l) v < v fails"),
    (certificate(HIGH, "term = 1", step("lower_bound", l={X: 1}, v={})), "v is not positive"),
    (certificate(HIGH, "term = 0.6", step("exact_point", x={X: "0.6"}, v={X: 1})), "x = f(x) fails"),
    (certificate(HIGH, "term = 1", AT_ONE), "J(x) v <= v fails"),
    (certificate(HIGH, "term = 1", step("exact_point", x={X: 1}, v={X: 0})), "v is not positive"),
    (certificate(GOLDEN, "term = 1/2", AT_HALF), "x lacks an unknown"),
    # Work.
    (certificate(LOW, "work < 2", step("work_upper", r={0: "1.99"})), "r >= 1 + M r fails"),
    (certificate(LOW, "work > 2", step("work_lower", r={0: "2.01"})), "r <= 1 + M r fails"),
    (certificate(LOW, "work <= 2", step("work_upper", r={0: 2, 1: 1})), "an entry for a state"),
    (
        certificate(HIGH, "work(*) < 3", AT_HALF, step("conditional_upper", z={X: "1.49"})),
        "z >= c + J z fails",
    ),
    (
        certificate(HIGH, "work(*) > 3", AT_HALF, step("conditional_lower", z={X: "1.51"})),
        "z <= c + J z fails",
    ),
    (certificate(HIGH, "work(*) = inf", AT_HALF, step("conditional_infinite", y={X: 1})), "y <= J y fails"),
    (certificate(GOLDEN, "work(*) < 9", step("conditional_upper", z={X: 5})), "z lacks an unknown"),
    # Classes.
    (certificate(HIGH, "term = 1", step("subcritical", v=ONE)), "M v <= v fails"),
    (certificate(HALF, "work < inf", step("subcritical", v=ONE)), "holds for no symbol"),
    (certificate(ABOVE_HIGH, "term = 1", step("subcritical", v=ONE)), "not known to terminate"),
    (certificate(ABOVE_HIGH, "term = 1", step("branching", v=ONE)), "not known to terminate"),
    (certificate(HIGH, "term = 1", step("branching", v=ONE)), "most(v) <= v fails"),
    (certificate("X -> X", "finite_space = 1", step("branching", v=ONE)), "has no exit"),
    (certificate(LOW, "work = inf", step("infinite_work", v=ONE)), "v <= least(v) fails"),
    (certificate(LOW, "term < 1", step("supercritical", v=ONE)), "v <= least(v) fails"),
    (certificate(HALF, "term < 1", step("supercritical", v=ONE)), "holds for no symbol"),
    (certificate(HIGH, "term = 1", step("branching", v={0: 0})), "does not establish"),
    (
        certificate(HIGH, "work(*) = inf", step("infinite_work", v=ONE), step("critical_blocks")),
        "does not establish",
    ),
    # Drift.
    (certificate(ABOVE_HIGH, "term = 1", step("drift", w={0: 1, 1: 1})), "one class"),
    (certificate(counter("2/3"), "term = 1", step("drift", w=STACK)), "can rise"),
    (certificate(counter("2/3"), "term = 1", step("drift", w={0: 0})), "no child in the class has a sibling"),
    (certificate(counter("1/3"), "work = inf", step("zero_drift", w=STACK)), "can fall"),
    (certificate(counter("1/3"), "work = inf", step("zero_drift", w={0: 0})), "outweigh its exit"),
    (certificate(LOW, "work = inf", step("zero_drift", w={0: 1, 1: 1}), exits=["d"]), "can get stuck"),
    (certificate(counter("1/2"), "term < 1", step("outward_drift", w=STACK)), "rises nowhere"),
    # Claims.
    (edited("claims", ["term <= 3/5", "term < 3/5"]), "claim 2: the proof does not establish it"),
    (edited("claims", ["term is small"]), "not a query"),
    (edited("claims", ["term <= 3/5\n"]), "not a query"),
    (certificate(HALF + '; states "\x1b[2K"', "term(\x1b[2K) = 0", exits=["\x1b[2K"]), "printable"),
    (certificate(HALF + '; states "d)=1,(x"', "term(d)=1,(x) = 0", exits=["d)=1,(x"]), "not a query"),
    (edited("claims", ["time > 1"]), "with inf only"),
    (edited("claims", ["term(*) <= 1"]), "only work and time"),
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
    (equations, "MAX_TERMS", 1, ACCEPTED[6]),
    (numerals, "MAX_VECTOR_BITS", 4, ACCEPTED[6]),
    (
        numerals,
        "MAX_VECTOR_BITS",
        14,
        certificate(ABOVE_HIGH, "work > 1", step("work_lower", r={0: "1/15", 1: "1/13"})),
    ),
]


def rejection(document):
    with pytest.raises(Rejected) as caught:
        verify.verify(verify.parse_certificate(document) if isinstance(document, str) else document)
    return caught.value


def rejection_at_lowered_limit(module, name, limit, document):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module, name, limit)
        return rejection(document)


@pytest.mark.parametrize("document", ACCEPTED, ids=lambda document: document["claims"][0])
def test_accepts(document):
    assert verify.verify(document) == document["claims"]


def test_every_rule_is_accepted_somewhere():
    assert {part["rule"] for document in ACCEPTED for part in document["proof"]["steps"]} == set(verify.RULES)


@pytest.mark.parametrize(("document", "reason"), REJECTED, ids=[reason for _, reason in REJECTED])
def test_rejects(document, reason):
    error = rejection(document)
    assert reason in str(error)
    assert "limit" not in reason or isinstance(error, Unreadable)


@pytest.mark.parametrize("case", PAST_LOWERED_LIMIT, ids=lambda case: case[1])
def test_names_the_limit(case):
    error = rejection_at_lowered_limit(*case)
    assert isinstance(error, PastLimit)
    assert f"limit of {case[2]} " in str(error)


def test_every_guard_rejects_somewhere():
    errors = [rejection(document) for document, _ in REJECTED]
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
