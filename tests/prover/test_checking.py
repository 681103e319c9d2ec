"""`check` ties a certificate to the user's model and query."""

import json

import pytest

import exactpsjs
from tests.support.proofs import GOLDEN, GOLDEN_FIELD, GOLDEN_POINT, binary, certificate, model, step

HIGH = binary("2/3")
BELOW = certificate(HIGH, "term <= 3/5", step("upper_bound", u={"0:2": "3/5"}))
ROOT = certificate(GOLDEN, "term = root([-1, 1, 1], 0.6, 0.7)", GOLDEN_FIELD, GOLDEN_POINT)


def test_a_dict_a_text_and_a_file_are_alike(tmp_path):
    (path := tmp_path / "proof.json").write_text(json.dumps(BELOW), encoding="utf-16")
    for form in (BELOW, json.dumps(BELOW), json.dumps(BELOW).encode(), path, str(path)):
        assert exactpsjs.check(form).claims == ("term <= 3/5",)


@pytest.mark.parametrize(
    ("document", "query", "implied"),
    [
        (BELOW, "term <= 0.6", True),
        (BELOW, "term != 1", True),
        (BELOW, "term < 0.6", False),
        (BELOW, "term = 1/2", False),
        (BELOW, "finite_space < 1", False),
        (BELOW, "term(d) < 1", False),
        (ROOT, "term < 0.71", True),
        (ROOT, "term < 0.69", False),
    ],
)
def test_the_query_must_follow_from_the_claims(document, query, implied):
    assert exactpsjs.check(document, query=query).valid is implied


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (binary("3/4"), "the rules of X differ"),
        (f"{HIGH}; <d d> -> X", "the rules of <d d> differ"),
        (f"{HIGH}; start Y; Y -> X", "it starts at X, not at Y"),
    ],
)
def test_another_model_is_refused(text, reason):
    result = exactpsjs.check(BELOW, model(text))
    assert (result.valid, result.claims) == (False, ())
    assert reason in result.reason


def test_an_invented_exit_cannot_pass_for_a_real_one():
    cyrillic = "\u0501"
    forged = certificate(f"{HIGH}; states {cyrillic}", f"term({cyrillic}) = 0", exits=[cyrillic])
    assert exactpsjs.check(forged)
    assert "it has the exit" in exactpsjs.check(forged, model(HIGH)).reason


def test_a_programs_exit_has_one_spelling():
    program = exactpsjs.loads("def main():\n    return 1 / 2")
    honest = exactpsjs.decide(program, "term(0.25) = 0").certificate
    assert exactpsjs.check(honest, program)
    forged = json.dumps(honest).replace("1/4", "0.5")
    assert exactpsjs.check(forged)
    assert not exactpsjs.check(forged, program)


def test_moved_lines_are_named_as_the_difference():
    program = "def coin():\n    return flip(1/2)\ndef main():\n    return not coin()\n"
    program = "from exactpsjs.lang import flip\n" + program
    answer = exactpsjs.decide(exactpsjs.loads(program), "term(True) = 1/2")
    moved = exactpsjs.check(answer, exactpsjs.loads("# A comment.\n" + program))
    changed = exactpsjs.check(answer, exactpsjs.loads(program.replace("1/2", "1/3")))
    assert not moved.valid
    assert "lines have moved" in moved.reason
    assert not changed.valid
    assert "lines have moved" not in changed.reason


@pytest.mark.parametrize(("given", "hint"), [(len, "source text"), ({"<start>": ["a"]}, "json.dumps")])
def test_a_function_or_a_dictionary_is_told_how_to_become_a_model(given, hint):
    for function in (exactpsjs.load, exactpsjs.loads, exactpsjs.analyze):
        with pytest.raises(exactpsjs.InputError, match=hint):
            function(given)
