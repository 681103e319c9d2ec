"""The corpus: its values are certified, and agree with closed forms."""

import csv
import math
import shutil
from fractions import Fraction

import nltk
import pytest

import exactpsjs
from exactpsjs.auditing.hard_cases import hard_cases


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("corpus")
    exactpsjs.corpus(path, 3)
    return path


def table(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def truth(folder, name, quantity):
    (row,) = (
        row for row in table(folder / "truth.csv") if (row["model"], row["quantity"]) == (name, quantity)
    )
    return math.inf if row["lower"] == "inf" else Fraction(row["lower"])


def test_each_value_has_a_certificate_about_its_file(folder):
    rows = table(folder / "truth.csv")
    for row in rows:
        model = exactpsjs.load(folder / row["model"])
        for bound in (f">= {row['lower']}", f"<= {row['upper']}"):
            assert exactpsjs.check(folder / row["certificate"], model, f"{row['quantity']} {bound}"), row
    assert len({row["family"] for row in rows}) == 7
    assert {row["model"].rpartition(".")[2] for row in rows} == {"psjs", "pcfg", "ptsv", "py"}
    assert table(folder / "results.csv") == [
        {"model": row["model"], "quantity": row["quantity"], "value": ""} for row in rows
    ]


def test_the_values_agree_with_closed_forms(folder):
    def close(name, quantity, expected):
        return abs(truth(folder, f"psjs/{name}.psjs", quantity) - expected) <= expected / 10**20

    models = {case.name: case.model for case in hard_cases(3)}
    for name in ("above-binary-30", "tiny-survivor"):
        chances = dict(models[name].rows["X"].probabilities())
        assert close(name, "term", chances["done"] / chances["X", "X"])
    for name in ("below-binary-30", "tiny-retry"):
        chances = dict(models[name].rows["X"].probabilities())
        assert close(name, "work", 1 / (chances["done"] - chances["X", "X"]))
    assert close("chain-halving", "term", Fraction(1, 2 ** (len(models["chain-halving"].rows) - 1)))
    assert close("chain-doubling", "work", Fraction(2 ** len(models["chain-doubling"].rows) - 1))
    for name in models:
        if name.startswith("critical") or name in ("nested-7", "tiny-detour"):
            assert close(name, "term", Fraction(1)) and truth(folder, f"psjs/{name}.psjs", "work") == math.inf
        elif name.startswith(("above", "ladder")):
            assert truth(folder, f"psjs/{name}.psjs", "term") < 1


def test_the_costs_agree_with_closed_forms(folder):
    models = {case.name: case.model for case in hard_cases(3)}

    def close(name, quantity, expected):
        form = {"length": "pcfg", "result": "py"}.get(quantity.removeprefix("var(")[:6], "psjs")
        found = truth(folder, f"{form}/{name}.{form}", quantity)
        return found == expected or abs(found - expected) <= abs(expected) / 10**20

    def chances(name, symbol="X"):
        return dict(models[name].rows[symbol].probabilities())

    again = chances("cost-beside-critical", "Y")["Y"]
    assert close("cost-beside-critical", "cost", again / (1 - again))
    assert close("cost-beside-critical", "var(cost)", again / (1 - again) ** 2)
    row, fee = chances("cost-behind-join"), truth(folder, "psjs/cost-behind-join.psjs", "cost(*)")
    assert close("cost-behind-join", "cost", fee * row["done"] / row["X", "X"])
    assert close("cost-faint-critical", "cost", math.inf)
    for name, form in (("cost-below-critical", "{}"), ("cost-above-critical", "{}(*)")):
        # Given termination, the rarer of splitting and ending is the split.
        rare, common = sorted([chances(name)["X", "X"], chances(name)["done"]])
        p = rare / (rare + common)
        assert close(name, form.format("cost.splits"), p / (1 - 2 * p))
        assert close(name, form.format("length"), (1 - p) / (1 - 2 * p))
        assert close(name, f"var({form.format('length')})", p * (1 - p) / (1 - 2 * p) ** 3)
    more = truth(folder, "psjs/cost-narrow.psjs", "cost") % 1
    assert close("cost-narrow", "var(cost)", more * (1 - more))
    wager = models["result-wager"]
    row = wager.rows[wager.start].probabilities()
    assert close("result-wager", "result", sum(Fraction(state) * chance for state, chance in row))


def test_a_grammar_is_the_very_same_model(folder):
    for path in folder.glob("pcfg/*.pcfg"):
        assert nltk.PCFG.fromstring(path.read_text("utf-8")).productions()
        rows = exactpsjs.load(path, sums="exact").rows
        assert rows.keys() == exactpsjs.load(folder / "psjs" / f"{path.stem}.psjs").rows.keys()


def test_the_seed_decides_the_models():
    assert list(hard_cases(1)) == list(hard_cases(1)) != list(hard_cases(2))


def test_a_filled_in_table_is_never_overwritten(cli, folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "copy")
    (copy / "results.csv").write_text("mine")
    (missing := copy / "psjs" / "nested-2.psjs").unlink()
    outcome = cli("corpus", copy, "--seed", 3)
    # The table is written last, so all the other files have come out byte for byte as before.
    assert outcome.status == 2 and "results.csv: this file would be overwritten" in outcome.err
    assert (copy / "results.csv").read_text() == "mine" and not missing.exists()


def test_a_bad_seed_is_refused(cli, tmp_path):
    assert "seed" in cli("corpus", tmp_path, "--seed", -1).err
