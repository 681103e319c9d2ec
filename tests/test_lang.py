"""Programs as plain Python."""

import random
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from math import sqrt

import pytest

from exactpsjs import InputError, lang
from exactpsjs.examples.programs import div_con, par_max, seq_max, tree, ybw_max


def assert_frequencies(sample, chances, count=4000):
    random.seed(1)
    seen = Counter(sample() for _ in range(count))
    assert set(seen) == set(chances)
    for value, chance in chances.items():
        assert abs(seen[value] - count * chance) <= 4 * sqrt(count * chance * (1 - chance))


@pytest.mark.parametrize(
    ("sample", "chances"),
    [
        (lambda: lang.flip(Fraction(1, 5)), {True: 0.2, False: 0.8}),
        (lambda: lang.uniform(-1, 4 / 2), dict.fromkeys((-1, 0, 1, 2), 0.25)),
        (lambda: lang.binomial(2, 0.25), {0: 9 / 16, 1: 6 / 16, 2: 1 / 16}),
        (lambda: lang.choice({"a": 0.1, (1,): 0.2, None: 0.7, 4: 0}), {"a": 0.1, (1,): 0.2, None: 0.7}),
    ],
)
def test_samplers_have_their_distributions(sample, chances):
    assert_frequencies(sample, chances)


@pytest.mark.parametrize(
    "call",
    [
        lambda: lang.flip(1.5),
        lambda: lang.uniform(2, 1),
        lambda: lang.uniform(0, 0.5),
        lambda: lang.binomial(-1, 0.5),
        lambda: lang.choice({1: 0.5}),
        lambda: lang.param("nonsense"),
        lambda: lang.tick(fuel=-1),
    ],
)
def test_samplers_refuse_what_the_compiler_refuses(call):
    with pytest.raises(InputError):
        call()


def test_parameters_are_exact_and_see_earlier_ones():
    names = {"param": lang.param}
    exec("n = param('4')\np = param('1/n')\nq = param(0.1)", names)
    assert [repr(names[name]) for name in "npq"] == ["4", "Fraction(1, 4)", "Fraction(1, 10)"]


def test_the_shipped_programs_run():
    random.seed(1)
    assert tree.main() is div_con.main() is None
    for game in (par_max, seq_max, ybw_max):
        assert {game.main() for _ in range(300)} == set(range(5))


def test_importing_is_light():
    script = "import sys, exactpsjs.lang; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "exactpsjs.lang" in loaded
    assert not loaded & {"exactpsjs.compiler", "flint", "numpy", "sympy", "z3"}
