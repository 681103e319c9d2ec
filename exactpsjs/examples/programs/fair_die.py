"""Knuth and Yao's die from a fair coin, in the form that keeps a number and its range."""

import random

from exactpsjs.lang import tick


def main():
    number, size = 0, 1
    while True:
        tick(flips=1)
        number, size = 2 * number + random.getrandbits(1), 2 * size
        if size >= 6:
            if number < 6:
                return number + 1
            number, size = number - 6, size - 6
