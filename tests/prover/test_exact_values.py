import math

import pytest
import sympy

import exactpsjs
from tests.support.known_values import SPIN_OR_GROW
from tests.support.proofs import GOLDEN, binary, model

x = sympy.Symbol("x")


def coefficients(expression):
    """Of the factor with the least positive root, as the JSON lists them."""
    factors = [factor for factor, _ in sympy.Poly(expression, x).clear_denoms()[1].factor_list()[1]]
    least = min(factors, key=lambda f: min([r for r in f.real_roots() if r > 0], default=math.inf))
    return tuple(int(c) for c in reversed(least.all_coeffs()))


@pytest.mark.parametrize("width", [3, 4, 7, 13, 17])
def test_the_minimal_polynomial_of_a_wide_split(width):
    subject = model(f"states d; X -> <{'X ' * width}> : 2/5; X -> d : 3/5")
    found = exactpsjs.value(subject, "term", exact=True)
    assert found.minimal_polynomial == coefficients(2 * x**width + 3 - 5 * x)
    assert len(found.minimal_polynomial) == width
    assert "root(" in exactpsjs.check(found.certificate, subject).claims[-1]


def test_a_tower_of_roots():
    # Each level solves x = x²/2 + (the level below)/2, and the lowest has 1/3 below it.
    levels = "; ".join(f"L{n} -> <L{n} L{n}> : 1/2; L{n} -> L{n + 1} : 1/2" for n in range(4))
    subject = model(f"states d; {levels}; L4 -> d : 1/3; L4 -> Spin : 2/3; Spin -> Spin")
    found = exactpsjs.value(subject, "term", exact=True)
    assert found.minimal_polynomial == coefficients(3 * (1 - x) ** 16 - 2)


@pytest.mark.parametrize(
    ("text", "quantity", "exact"),
    [
        (GOLDEN, "term", (sympy.sqrt(5) - 1) / 2),
        (GOLDEN, "work(*)", 1 / (1 - sympy.Rational(3, 2) * ((sympy.sqrt(5) - 1) / 2) ** 2)),
        (SPIN_OR_GROW, "term", (4 - sympy.sqrt(10)) / 6),
        (binary("2/3"), "term", sympy.Rational(1, 2)),
    ],
)
def test_radicals(text, quantity, exact):
    assert sympy.simplify(exactpsjs.value(model(text), quantity, exact=True).to_sympy() - exact) == 0


def test_other_values_in_sympy():
    assert exactpsjs.value(model(binary("1/2")), "work").to_sympy() == sympy.oo
    root = exactpsjs.value(
        model("states d; X -> <X X X X X X> : 1/2; X -> d : 1/2"), "term", exact=True
    ).to_sympy()
    assert root == sympy.CRootOf(x**5 + x**4 + x**3 + x**2 + x - 1, 0)
    with pytest.raises(exactpsjs.UndecidedError, match="exact=True"):
        exactpsjs.value(model(GOLDEN), "term").to_sympy()
