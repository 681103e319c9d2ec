"""Small models whose values have closed forms."""

import math
from fractions import Fraction as F

from tests.support.proofs import binary, counter

# The start ends at once as q, or as r after a critical tree.
CHEAP_EXIT = (
    "states q r k; S -> q : 2/3; S -> <T r> : 1/3; T -> <T T> : 1/2; T -> k : 1/2; <k k> -> k; <k r> -> r"
)
# With B stopped, this is binary(3/4). Without, x = 3/4 x² + 1/8.
SPIN_OR_GROW = "states d; X -> <X X> : 3/4; X -> d : 1/8; X -> Spin : 1/8; Spin -> Spin"
SERVER = "states d k; S -> <J k>; J -> d; <d k> -> S"
RECURSIVE_SERVER = "states d; S -> <d S>"
# A race of two coins, run again on a tie. A round is 4 rewrites.
RACE = "states h t; R -> <C C>; C -> h : 1/2; C -> t : 1/2; <h h> -> R; <t t> -> R; <h t> -> h; <t h> -> t"

SURE_PART = (
    "states q; X -> q : 1/2; X -> <q Z <X q>> : 1/4; X -> Y : 1/4;"
    "Y -> q : 2/3; Y -> <Z Z> : 1/3; Z -> q; <q q> -> Y"
)

KNOWN = [
    (binary("1/4"), "term", 1),
    (binary("1/4"), "term(d)", F(3, 4)),
    (binary("1/4"), "work", 2),
    (binary("1/2"), "term", 1),
    (binary("1/2"), "finite_space", 1),
    (binary("1/2"), "work", math.inf),
    (binary("1/2"), "work(*)", math.inf),
    (binary("1/2"), "work(d)", 1),
    (binary("2/3"), "term", F(1, 2)),
    (binary("2/3"), "work", math.inf),
    (binary("2/3"), "work(*)", 3),
    (binary("0.5000001"), "term", F(4999999, 5000001)),
    (binary("1/2 - 1e-60"), "work", 5 * 10**59),
    (binary("1"), "term", 0),
    (binary("1"), "finite_space", 0),
    (counter("1/2"), "term(s)", 1),
    (counter("1/2"), "term(Z)", 0),
    (counter("3/5"), "work(s)", 5),
    (CHEAP_EXIT, "term(r)", F(1, 3)),
    (CHEAP_EXIT, "work(q)", 1),
    (CHEAP_EXIT, "work(r)", math.inf),
    (SPIN_OR_GROW, "finite_space", F(1, 3)),
    (SERVER, "term", 0),
    (SERVER, "finite_space", 1),
    (SERVER, "work", math.inf),
    (RECURSIVE_SERVER, "finite_space", 0),
    (RACE, "term(h)", F(1, 2)),
    (RACE, "work(t)", 8),
    # Y is known to end in q before its parts are solved. It takes 3 steps, and X takes it with 1/3.
    (SURE_PART, "work(q)", 2),
]


def numbers_around(value):
    """The value itself and its neighbours, as a query spells them."""
    near = [F(1, 2), 1000] if value == math.inf else [value, value + F(1, 10**9), max(value - F(1, 10**9), 0)]
    return [*near, math.inf]
