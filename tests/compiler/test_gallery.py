"""The table in docs/gallery.md, against the compiler and against closed forms."""

from fractions import Fraction as F
from pathlib import Path

import pytest

import exactpsjs
from exactpsjs.examples import GALLERY

PAGE = Path(__file__).parents[2] / "docs" / "gallery.md"


def rows():
    name = None
    for line in PAGE.read_text("utf-8").splitlines():
        cells = [cell.strip(" `") for cell in line.split("|")[1:-1]]
        if len(cells) == 5 and line.count("`") >= 2:
            name = cells[0] or name
            yield name, cells[2], cells[3], cells[4]


def harmonic(count, power=1):
    return sum(F(1, k**power) for k in range(1, count + 1))


WINS = 1 / (1 + F(19, 18) ** 3)
CLOSED_FORMS = {
    ("ruin.py", "term(True)"): WINS,
    ("ruin.py", "cost.bets"): 37 * (3 - 6 * WINS),
    ("coupons.py", "result"): 6 * harmonic(6),
    ("coupons.py", "var(result)"): 36 * harmonic(6, 2) - 6 * harmonic(6),
    ("quicksort.py", "cost.comparisons"): 2 * 9 * harmonic(8) - 4 * 8,
    ("busy_period.py", "var(result)"): F(9, 16) / F(1, 4) ** 3,
    ("meeting.py", "term('popular')"): F(3**3, 3**3 + 2**3),
    ("formulas.py", "term"): F(2, 5) / F(3, 5),
}


@pytest.mark.parametrize(("name", "setting", "quantity", "value"), list(rows()))
def test_the_table_holds(name, setting, quantity, value):
    assert str(CLOSED_FORMS.get((name, quantity), value)) == value
    model = exactpsjs.load(f"example:{name}", dict([setting.split("=")]) if setting else {})
    assert exactpsjs.decide(model, f"{quantity} = {value}").verdict is True


def test_the_table_has_every_program():
    assert {name for name, *_ in rows()} == {f"{name}.py" for name in GALLERY}
