"""The tests that need `coqc`. Plain `pytest` does not collect this file; `.ci/coq` runs it."""

import ast
import fcntl
import json
import re
from fractions import Fraction
from itertools import product
from math import prod
from pathlib import Path

import pytest

import exactpsjs
from exactpsjs.explanation import coq
from exactpsjs.explanation.coq import statement
from exactpsjs.explanation.coq.steps import RULES
from tests.checker.test_guards import EVERY_ACCEPTED
from tests.coq.coqc import Library, coqc
from tests.coq.samples import covered, priced_certificates, seeded_certificates
from tests.rules.test_costs import FREE_JOIN
from tests.support import hostile, markov
from tests.support.proofs import HIGH, X, certificate, document_of, golden, step
from tests.support.random_models import priced_model, random_model

ROOT = Path(__file__).parents[2]
STANDARD_AXIOMS = {
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "Classical_Prop.classic",
    "FunctionalExtensionality.functional_extensionality_dep",
}
SHARES = 4  # The long lists are cut up, so that several workers can take them.

# The mean cost is 3 and the mean energy 4.
FORKS = "states d; X -> <X X> : 1/3 cost 3; X -> d : 2/3 cost energy = 2"
TWO_COSTS = certificate(
    FORKS,
    "cost = 3",
    *(step(rule, r={0: 3}, cost="cost") for rule in ("work_upper", "work_lower")),
    *(step(rule, r={0: 4}, cost="cost.energy") for rule in ("work_upper", "work_lower")),
    version=2,
) | {"claims": ["cost = 3", "term = 1", "cost.energy = 4", "cost(*) < 4"]}
WRITTEN = {
    "two costs": TWO_COSTS,
    "free join": certificate(
        FREE_JOIN,
        "work = 3",
        *(step(rule, r={0: 3, 1: 1}) for rule in ("work_upper", "work_lower")),
        version=2,
    ),
    "infinite": certificate(
        "states d; X -> <X X> : 1/2 cost 1; X -> d : 1/2",
        "cost = inf",
        step("infinite_cost", v={0: 1}, cost="cost"),
        version=2,
    ),
    "lower bound": certificate(HIGH, "term >= 2/5", step("lower_bound", l={X: "2/5"}, v={X: 1})),
    "root": golden("term = root([-1, 1, 1], 1/2, 1)"),
}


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
    ((_, proof),) = stored([ROOT / "certificates/par-third-infinite-work.json"])
    (tmp_path / "Claim.v").write_text(coq.write(proof), encoding="ascii")
    done = coqc(tmp_path / "Claim.v")
    assert (done.returncode, done.stderr) == (0, "")
    heading, *axioms = re.findall(r"^\S+", done.stdout, re.MULTILINE)
    assert heading == "Axioms:"
    assert {axiom.rpartition(".")[2] for axiom in axioms} == {a.rpartition(".")[2] for a in STANDARD_AXIOMS}


@pytest.mark.parametrize("share", range(SHARES))
def test_the_shipped_certificates(library, tmp_path, share):
    certificates = stored(ROOT.glob("certificates/*.json"))[share::SHARES]
    texts = covered(certificates)
    refused = dict(certificates).keys() - texts.keys()
    assert all(re.search("infinite-space|time-(above|below)", name) for name in refused)
    assert library.rejected(texts, tmp_path) == {}


@pytest.mark.parametrize("share", range(SHARES))
def test_the_corpus(library, tmp_path, cli, share):
    assert cli("corpus", tmp_path / "corpus", "--timeout", 600).status == 0
    certificates = stored(tmp_path.glob("corpus/certificates/*.json"))[share::SHARES]
    texts = covered(certificates)
    assert len(texts) > 30
    for name in dict(certificates).keys() - texts.keys():
        assert re.search(r"\.var-|\.result\.|(behind-join|beside-critical)\.psjs\.cost\.", name)
    assert library.rejected(texts, tmp_path) == {}


def test_seeded_models(library, tmp_path):
    texts = covered(seeded_certificates(range(24)))
    assert len(texts) > 200
    assert library.rejected(texts, tmp_path) == {}


def test_seeded_models_with_prices(library, tmp_path):
    texts = covered(priced_certificates(range(10)))
    assert len(texts) > 100
    assert library.rejected(texts, tmp_path) == {}


def test_every_rule_in_proofs_written_by_hand(library, tmp_path):
    frozen = ROOT / "tests/frozen"
    lists = sorted(frozen.glob("certificate-*/every-rule.jsonl"))
    lines = [line for path in lists for line in path.read_text("utf-8").splitlines()]
    files = (proof for _, proof in stored(frozen.glob("certificate-*/*.json")))
    certificates = dict(enumerate([*EVERY_ACCEPTED, *WRITTEN.values(), *map(json.loads, lines), *files]))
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


def _priced_step(model, tree):
    """Each way to take one step: its chance, the next tree, the work and the cost."""
    if tree in model.rows:
        return [
            (chance * share, right, int(tree not in model.free), dict(price).get("cost", 0))
            for right, chance in markov.step(model, tree).items()
            for price, share in model.prices.get(tree, {}).get(right, {(): 1}).items()
        ]
    if isinstance(tree, str):
        return [(Fraction(1), tree, 0, 0)]
    choices = (zip(*choice) for choice in product(*(_priced_step(model, child) for child in tree)))
    return [(prod(chances), trees, sum(works), sum(costs)) for chances, trees, works, costs in choices]


def _priced_values(model):
    """For each number of steps, while the paths are few: the means of work and cost over all runs,
    on those that have ended, and on those that have ended in q."""
    paths = [(Fraction(1), model.start, 0, 0)]
    for _ in range(7):
        ended = [path for path in paths if not markov.rewrites(model, path[1])]
        events = paths, ended, [path for path in ended if path[1] == "q"]
        yield [sum(path[0] * path[place] for path in event) for place in (2, 3) for event in events]
        if any(markov.rewrites(model, tree) > 4 for _, tree, *_ in paths):
            return
        paths = [
            (chance * share, successor, work + more_work, cost + more_cost)
            for chance, tree, work, cost in paths
            for share, successor, more_work, more_cost in _priced_step(model, tree)
        ]
        if len(paths) > 100:
            return


def _assert_computed(library, scratch, cases):
    """A case is a model, its names, some functions of the number of steps, and their values at 0, 1, …"""
    text, expected = "Open Scope Z_scope.\n", []
    for number, (document, names, terms, rows) in enumerate(cases):
        text += f"Module M{number}.\n{statement.write(document, [], names)}\n"
        for steps, values in enumerate(rows):
            pairs = "; ".join(f"Qred ({term} {steps})" for term in terms)
            text += f"Eval vm_compute in map (fun q => (Qnum q, Zpos (Qden q))) [{pairs}].\n"
            expected.append(values)
        text += f"End M{number}.\n"
    done = library.run(text, scratch)
    assert done.stderr == ""
    lists = re.findall(r"\[.*?\]", done.stdout.replace(";", ","), re.DOTALL)
    assert [[Fraction(*pair) for pair in ast.literal_eval(found)] for found in lists] == expected


def test_the_definitions_agree_with_the_markov_chain(library, tmp_path):
    cases, measures = [], ("(Total Work)", "Time")
    for model in map(random_model, range(40)):
        document = exactpsjs.decide(model, "term >= 0").certificate["model"]
        names = statement.Names(document)
        endings = "Anyhow", f"(Exit {names.tree('q')})"
        terms = [f"chance the_model {e}" for e in endings] + [f"mean the_model {x}" for x in measures]
        terms += [f"mean_on the_model {x} {e}" for x in measures for e in endings]
        cases.append((document, names, terms, _chain_values(model)))
    _assert_computed(library, tmp_path, cases)


def test_the_prices_agree_with_the_markov_chain(library, tmp_path):
    cases, models = [], [priced_model(seed) for seed in range(40)]
    assert any(model.free for model in models)
    for model in models:
        document = document_of(model)
        names = statement.Names(document)
        events = (
            "mean the_model {}",
            "mean_on the_model {} Anyhow",
            f"mean_on the_model {{}} (Exit {names.tree('q')})",
        )
        terms = [event.format(f"(Total {names.cost(cost)})") for cost in ("work", "cost") for event in events]
        cases.append((document, names, terms, _priced_values(model)))
    _assert_computed(library, tmp_path, cases)


# A certificate, and a change to the file that Coq gets. The exporter never sees the change.
CHANGES = [
    ("binary-half-terminates", "Equal", "Below"),
    ("binary-half-terminates", r"\(1 # 2(.*)\(1 # 2", r"(2 # 3\1(1 # 3"),
    ("binary-half-terminates", r"to \(1 # 2\)(.*?)to \(1 # 2\)", r"to (1 # 3)\1to (2 # 3)"),
    ("binary-half-infinite-work", r"\(1 # 2(.*?)\(1 # 2", r"(1 # 3\1(2 # 3"),
    ("binary-half-infinite-work", r"on (\d+) \[\(-1 # 1\)", r"on \1 [(0 # 1)"),
    ("binary-half-infinite-time", "Equal Inf|Equal, Inf", lambda match: match[0].replace("Equal", "Below")),
    ("divide-and-conquer-finite-work", "91 # 1", "80 # 1"),
    ("divide-and-conquer-finite-work", r"(work_upper \[on \d+) \[.*?\]", r"\1 [1 # 2]"),
    ("running-may-not-terminate", "Below", "Equal"),
    # The witness would give the claim, if it were believed.
    ("lower bound", r"\(2 # 5\)", "(3 # 5)"),
    ("par-third-infinite-work", r"Exit n\d+_v2", "Exit n11_v0"),
    ("par-third-infinite-work", r"(falling \w+ \[on \d+) \[\(1 # 1\)", r"\1 [(2 # 1)"),
    ("par-third-infinite-work", r"(critical_blocks \[\(concat \[\[)key \d+ \d+; ", r"\1"),
    ("par-third-infinite-work", r"(n15_v4; n16_takeMax\], \[\(1 # 1, \()n15_v4", r"\1n13_v2"),
    ("par-third-terminates", r"\(Tuple \[n11_v0; n11_v0; n11_v0; n16_takeMax\], .*\n", ""),
    ("two costs", r"_cost => 3 # 1", "_cost => 2 # 1"),
    ("two costs", r"_energy => 2 # 1", "_energy => 3 # 1"),
    ("two costs", r"_energy => 2 # 1 \|", "_energy => 2 # 1 | c1_cost => 1 # 1 |"),
    ("two costs", r"Total c2_cost_energy", "Total c1_cost"),
    ("two costs", r"counted := c2_cost_energy", "counted := Work"),
    ("two costs", r"(fee_at \d+) \(3 # 1\)", r"\1 (2 # 1)"),
    ("two costs", r"(work_upper \[on \d+) \[\(3 # 1", r"\1 [(2 # 1"),
    ("infinite", r"(_cost =>|fee_at \d+) \(?1 # 1\)?", r"\1 (0 # 1)"),
    ("free join", r"Work => 0 # 1", "Work => 1 # 1"),
    ("root", r"\[-1 # 1; 1 # 1; 1 # 1\]", "[-1 # 1; 1 # 1; 2 # 1]"),
    ("root", r"\] \(1 # 2\) \(1 # 1\)", "] (2 # 3) (1 # 1)"),
    # This polynomial has the root 1 too.
    ("root", r"\[-1 # 1; 1 # 1; 1 # 1\]", "[1 # 1; -2 # 1; 0 # 1; 1 # 1]"),
    ("root", r"Build_number_field .*", "Build_number_field [-1 # 2; 0 # 1] (7 # 10) (71 # 100)."),
    ("root", r"\[\(0 # 1\); \(1 # 1\)\]", "[(0 # 1); (9 # 10)]"),
]


def test_the_files_are_accepted_before_they_are_changed(library, tmp_path):
    assert all(exactpsjs.check(proof).valid for proof in WRITTEN.values())
    texts = covered(WRITTEN.items())
    assert texts.keys() == WRITTEN.keys()
    assert library.rejected(texts, tmp_path) == {}


def test_changed_files_are_rejected(library, tmp_path):
    texts = {}
    for number, (name, pattern, replacement) in enumerate(CHANGES):
        proof = WRITTEN.get(name) or json.loads((ROOT / f"certificates/{name}.json").read_text("utf-8"))
        texts[number], changes = re.subn(pattern, replacement, "\n".join(coq.parts(proof)))
        assert changes, pattern
    # Each is well formed, and fails where the check is computed.
    places = {number: line[:14] for number, (line, _) in library.rejected(texts, tmp_path).items()}
    assert places == dict.fromkeys(texts, "Lemma accepted")
