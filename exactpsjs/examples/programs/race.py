"""Tortoise and hare: the hare sleeps half of the time, and else leaps."""

from exactpsjs.lang import flip, param, tick

LEAP = param(3)


def main():
    tortoise, hare = 4, 0
    while hare < tortoise:
        tick(1)
        tortoise += 1
        if flip(1 / 2):
            hare += LEAP
