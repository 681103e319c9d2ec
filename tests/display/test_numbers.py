import math
from fractions import Fraction as F

import pytest

from exactpsjs.display.numbers import square_root, value_text


@pytest.mark.parametrize(
    ("lower", "upper", "text"),
    [
        (F(-2, 3), F(-2, 3), "= -2/3 = -0.6666…"),
        (F("-1.23457"), F("-1.23456"), "= -1.234…"),
        (F(-1, 10**9), F(1, 10**9), "in [-1e-9, 1e-9]"),
        (-math.inf, math.inf, "in [-inf, inf]"),
    ],
)
def test_negative_values(lower, upper, text):
    assert value_text(lower, upper, 4, 40) == text


def test_a_square_root_is_enclosed_and_exact_where_it_can_be():
    assert square_root(F(4, 9), F(4, 9), 5) == (F(2, 3), F(2, 3))
    assert square_root(F(0), math.inf, 5) == (0, math.inf)
    for square in (F(2), F(3, 10**41), F(10**40 + 1)):
        lower, upper = square_root(square, square, 5)
        assert lower**2 < square < upper**2 and upper - lower <= upper / 10**5
