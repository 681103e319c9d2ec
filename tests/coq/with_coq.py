"""The tests that need `coqc`. Plain `pytest` does not collect this file; `.ci/coq` runs it."""

import ast
import fcntl
import json
import re
from fractions import Fraction
from pathlib import Path

import pytest

import exactpsjs
from exactpsjs.explanation import coq
from exactpsjs.explanation.coq import statement
from exactpsjs.explanation.coq.steps import RULES
from tests.checker.test_guards import EVERY_ACCEPTED
from tests.coq.coqc import Library, coqc
from tests.coq.samples import covered, seeded_certificates
from tests.support import hostile, markov
from tests.support.random_models import random_model

ROOT = Path(__file__).parents[2]
STANDARD_AXIOMS = {
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "Classical_Prop.classic",
    "FunctionalExtensionality.functional_extensionality_dep",
}
SHARES = 4  # The long lists are cut up, so that several workers can take them.


def stored(paths):
    return [(path.name, json.loads(path.read_text("utf-8"))) for path in sorted(paths)]


@pytest.fixture(scope="session")
def library(tmp_path_factory, worker_id):
    """The first worker compiles it for all."""
    base = tmp_path_factory.getbasetemp()
    folder = (base if worker_id == "master" else base.parent) / "library"
    folder.mkdir(exist_ok=True)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        return Library(folder) if (folder / "Witnesses.vo").exists() else Library(folder).compile()


def test_a_whole_file_rests_on_the_standard_axioms_only(tmp_path):
    ((_, certificate),) = stored([ROOT / "certificates/par-third-infinite-work.json"])
    (tmp_path / "Claim.v").write_text(coq.write(certificate), encoding="ascii")
    done = coqc(tmp_path / "Claim.v")
    assert (done.returncode, done.stderr) == (0, "")
    heading, *axioms = re.findall(r"^\S+", done.stdout, re.MULTILINE)
    assert heading == "Axioms:"
    assert {axiom.rpartition(".")[2] for axiom in axioms} == {a.rpartition(".")[2] for a in STANDARD_AXIOMS}


@pytest.mark.parametrize("share", range(SHARES))
def test_the_shipped_certificates(library, tmp_path, share):
    certificates = stored(ROOT.glob("certificates/*.json"))[share::SHARES]
    texts = covered(certificates)
    assert dict(certificates).keys() - texts.keys() <= {"running-may-need-infinite-space.json"}
    assert library.rejected(texts, tmp_path) == {}


@pytest.mark.parametrize("share", range(SHARES))
def test_the_corpus(library, tmp_path, cli, share):
    assert cli("corpus", tmp_path / "corpus", "--timeout", 600).status == 0
    certificates = stored(tmp_path.glob("corpus/certificates/*.json"))[share::SHARES]
    texts = covered(certificates)
    assert len(texts) == len(certificates) > 30
    assert library.rejected(texts, tmp_path) == {}


def test_seeded_models(library, tmp_path):
    texts = covered(seeded_certificates(range(24)))
    assert len(texts) > 200
    assert library.rejected(texts, tmp_path) == {}


def test_every_rule_in_proofs_written_by_hand(library, tmp_path):
    frozen = ROOT / "tests/frozen/certificate-1"
    lines = (frozen / "every-rule.jsonl").read_text("utf-8").splitlines()
    certificates = dict(
        [*enumerate([*EVERY_ACCEPTED, *map(json.loads, lines)]), *stored(frozen.glob("*.json"))]
    )
    texts = covered(certificates.items())
    assert {step["rule"] for name in texts for step in certificates[name]["proof"]["steps"]} == RULES.keys()
    assert library.rejected(texts, tmp_path) == {}


def test_hard_names_and_shapes(library, tmp_path):
    builder = exactpsjs.ModelBuilder(['"'])
    builder.rule("*) Axiom no : False. (*", "(*").rule("(*", "the_model").rule("the_model", '"')
    comments = exactpsjs.decide(builder.build(), "work = 3").certificate
    texts = covered([*hostile.certificates().items(), ("comments", comments)])
    assert len(texts) >= 3
    assert library.rejected(texts, tmp_path) == {}


def _chain_values(model):
    """For each number of steps, while the paths are few: the chances of having ended, and ended in q,
    the means of work and time, and those means on each of the two events."""
    paths = [(model.start, 0, 0, Fraction(1))]
    for steps in range(7):
        ended = markov.runs(model, max_time=steps)
        events = [ended, {run: chance for run, chance in ended.items() if run.exit == "q"}]
        yield [
            *(sum(event.values()) for event in events),
            *(sum(path[3] * path[place] for path in paths) for place in (1, 2)),
            *(sum(p * getattr(run, x) for run, p in e.items()) for x in ("work", "time") for e in events),
        ]
        if any(markov.rewrites(model, tree) > 6 for tree, *_ in paths):
            return
        paths = [
            (successor, work + rewrites, time + bool(rewrites), chance * share)
            for tree, work, time, chance in paths
            for rewrites in [markov.rewrites(model, tree)]
            for successor, share in markov.step(model, tree).items()
        ]
        if len(paths) > 60:
            return


def test_the_definitions_agree_with_the_markov_chain(library, tmp_path):
    text, expected = "", []
    for seed in range(40):
        model = random_model(seed)
        document = exactpsjs.decide(model, "term >= 0").certificate["model"]
        names = statement.Names(document)
        endings = "Anyhow", f"(Exit {names.tree('q')})"
        terms = [f"chance the_model {e}" for e in endings] + [f"mean the_model {x}" for x in ("Work", "Time")]
        terms += [f"mean_on the_model {x} {e}" for x in ("Work", "Time") for e in endings]
        text += f"Module M{seed}.\n{statement.write(document, [], names)}\n"
        for steps, values in enumerate(_chain_values(model)):
            pairs = "; ".join(f"Qred ({term} {steps})" for term in terms)
            text += f"Eval vm_compute in map (fun q => (Qnum q, Zpos (Qden q))) [{pairs}].\n"
            expected.append(values)
        text += f"End M{seed}.\n"
    done = library.run("Open Scope Z_scope.\n" + text, tmp_path)
    assert done.stderr == ""
    lists = re.findall(r"\[.*?\]", done.stdout.replace(";", ","), re.DOTALL)
    assert [[Fraction(*pair) for pair in ast.literal_eval(found)] for found in lists] == expected


# A certificate, and a change to the file that Coq gets. The exporter never sees the change.
CHANGES = [
    ("binary-half-terminates", "Equal", "Below"),
    ("binary-half-terminates", r"\(1 # 2(.*)\(1 # 2", r"(2 # 3\1(1 # 3"),
    ("binary-half-terminates", r"to \(1 # 2\)(.*?)to \(1 # 2\)", r"to (1 # 3)\1to (2 # 3)"),
    ("binary-half-infinite-work", r"\(1 # 2(.*?)\(1 # 2", r"(1 # 3\1(2 # 3"),
    ("binary-half-infinite-work", r"on (\d+) \(-1 # 1\)", r"on \1 (0 # 1)"),
    ("binary-half-infinite-time", "Equal Inf|Equal, Inf", lambda match: match[0].replace("Equal", "Below")),
    ("divide-and-conquer-finite-work", "91 # 1", "80 # 1"),
    ("divide-and-conquer-finite-work", r"(WorkUpper \[on \d+) \(.*?\);", r"\1 (1 # 1);"),
    ("running-may-not-terminate", r"Term Anyhow", "Term (Exit n2_q)"),
    (
        "running-may-not-terminate",
        r"lower_bound derived \[(on_key \d+ \d+) \(.*?\);",
        r"lower_bound derived [\1 (9 # 10);",
    ),
    ("par-third-infinite-work", r"Exit n\d+_v2", "Exit n11_v0"),
    ("par-third-infinite-work", r"(falling \w+ \[on \d+) \(1 # 1\)", r"\1 (2 # 1)"),
    ("par-third-infinite-work", r"critical_blocks \[\[key \d+ \d+; ", "critical_blocks [["),
    ("par-third-infinite-work", r"(n15_v4; n16_takeMax\], \[\(1 # 1, )n15_v4", r"\1n13_v2"),
    ("par-third-terminates", r"\(Tuple \[n11_v0; n11_v0; n11_v0; n16_takeMax\], .*\n", ""),
]


def test_changed_files_are_rejected(library, tmp_path):
    texts = {}
    for number, (name, pattern, replacement) in enumerate(CHANGES):
        ((_, certificate),) = stored([ROOT / f"certificates/{name}.json"])
        texts[number], changes = re.subn(pattern, replacement, "\n".join(coq.parts(certificate)))
        assert changes, pattern
    # Each is well formed, and fails where the check is computed.
    places = {number: line[:14] for number, (line, _) in library.rejected(texts, tmp_path).items()}
    assert places == dict.fromkeys(texts, "Lemma accepted")
