"""A program: evaluates a random game tree by parallel alpha-beta pruning, Young Brothers Wait."""

from exactpsjs.lang import binomial, flip, parallel, param

# A node with parameter e has three children with probability p, each worse for the player than the last.
# Otherwise it is a leaf, whose value in 0…4 is binomial with mean e.
p = param("0.3")


def ybw_max(alpha, beta, e):
    if not flip(p):
        return min(max(binomial(4, e / 4), alpha), beta)
    val1 = ybw_min(alpha, beta, e)
    if val1 == beta:
        return beta
    val2, val3 = parallel(ybw_min(val1, beta, max(e - 1, 0)), ybw_min(val1, beta, max(e - 2, 0)))
    return max(val2, val3)


def ybw_min(alpha, beta, e):
    if not flip(p):
        return min(max(binomial(4, e / 4), alpha), beta)
    val1 = ybw_max(alpha, beta, e)
    if val1 == alpha:
        return alpha
    val2, val3 = parallel(ybw_max(alpha, val1, min(e + 1, 4)), ybw_max(alpha, val1, min(e + 2, 4)))
    return min(val2, val3)


def main():
    return ybw_max(0, 4, 2)
