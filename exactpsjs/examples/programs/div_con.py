"""A program: adaptive integration by parallel divide and conquer."""

from exactpsjs.lang import binomial, parallel, param

p = param("0.8")


def div_con(oscillation):
    if oscillation == 0:
        return
    # Each unit of oscillation goes to the left half or to the right, with p/2 each, or vanishes.
    left = binomial(oscillation, p / 2)
    right = binomial(oscillation - left, p / (2 - p))
    parallel(div_con(left), div_con(right))


def main():
    div_con(10)
