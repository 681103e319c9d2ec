"""A program: evaluates a random game tree by sequential alpha-beta pruning."""

from exactpsjs.lang import binomial, flip, param

# A node with parameter e has three children with probability p, each worse for the player than the last.
# Otherwise it is a leaf, whose value in 0…4 is binomial with mean e.
p = param("0.3")


def seq_max(alpha, beta, e):
    if not flip(p):
        return min(max(binomial(4, e / 4), alpha), beta)
    val1 = seq_min(alpha, beta, e)
    if val1 == beta:
        return beta
    val2 = seq_min(val1, beta, max(e - 1, 0))
    if val2 == beta:
        return beta
    return seq_min(val2, beta, max(e - 2, 0))


def seq_min(alpha, beta, e):
    if not flip(p):
        return min(max(binomial(4, e / 4), alpha), beta)
    val1 = seq_max(alpha, beta, e)
    if val1 == alpha:
        return alpha
    val2 = seq_max(alpha, val1, min(e + 1, 4))
    if val2 == alpha:
        return alpha
    return seq_max(alpha, val2, min(e + 2, 4))


def main():
    return seq_max(0, 4, 2)
