"""A program: a task splits into two that run in parallel, or stops."""

from exactpsjs.lang import flip, parallel, param

p = param("1/3")


def main():
    if flip(p):
        parallel(main(), main())
