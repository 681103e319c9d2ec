"""The coupon collector: the number of purchases until each kind has come up."""

import random

from exactpsjs.lang import param

KINDS = param(6)


def main():
    owned = [False] * KINDS
    purchases = 0
    while not all(owned):
        owned[random.randrange(KINDS)] = True
        purchases += 1
    return purchases
