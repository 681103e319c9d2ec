"""The random walk: one step up or down, until it gets to 0."""

from exactpsjs.lang import flip, param, tick

p = param("1/2")
START = param(1)


def main():
    x = START
    while x > 0:
        tick(1)
        x += 1 if flip(p) else -1
