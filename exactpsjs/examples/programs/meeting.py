"""A coordination game: two friends each guess which café the other will choose."""

from exactpsjs.lang import flip, observe, param, query

DEPTH = param(2)


def prior():
    return "popular" if flip(3 / 5) else "quiet"


def choose(depth):
    cafe = prior()
    if depth > 0:
        observe(cafe == query(choose(depth - 1)))
    return cafe


def main():
    return query(choose(DEPTH))
