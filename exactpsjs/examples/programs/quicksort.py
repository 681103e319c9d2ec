"""Quicksort with a random pivot, and the comparisons that it makes."""

import random

from exactpsjs.lang import parallel, param, tick

N = param(8)


def quicksort(items):
    if len(items) < 2:
        return items
    pivot = random.choice(items)
    tick(comparisons=len(items) - 1)
    smaller = [item for item in items if item < pivot]
    larger = [item for item in items if item > pivot]
    left, right = parallel(quicksort(smaller), quicksort(larger))
    left.append(pivot)
    return left + right


def main():
    assert quicksort(list(reversed(range(N)))) == list(range(N))
