from pathlib import Path

import pytest

import exactpsjs
from certificates.remake import CLAIMS

FOLDER = Path(__file__).parent.parent / "certificates"


@pytest.mark.parametrize("name", CLAIMS)
def test_it_proves_its_claim_about_the_shipped_model(name):
    result = exactpsjs.check(FOLDER / f"{name}.json", CLAIMS[name].model(), CLAIMS[name].query)
    assert result.valid, result.reason


def test_all_can_be_remade():
    assert {path.stem for path in FOLDER.glob("*.json")} == set(CLAIMS)
