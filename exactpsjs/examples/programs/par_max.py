"""A program: evaluates a random game tree, with all three children of a node in parallel."""

from exactpsjs.lang import binomial, flip, parallel, param

# A node with parameter e has three children with probability p, each worse for the player than the last.
# Otherwise it is a leaf, whose value in 0…4 is binomial with mean e.
p = param("0.3")


def par_max(e):
    if not flip(p):
        return binomial(4, e / 4)
    val1, val2, val3 = parallel(par_min(e), par_min(max(e - 1, 0)), par_min(max(e - 2, 0)))
    return max(val1, val2, val3)


def par_min(e):
    if not flip(p):
        return binomial(4, e / 4)
    val1, val2, val3 = parallel(par_max(e), par_max(min(e + 1, 4)), par_max(min(e + 2, 4)))
    return min(val1, val2, val3)


def main():
    return par_max(2)
