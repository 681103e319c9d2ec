"""Solves (I - A) r = 1 in floats, with no proof: `python grammar_in_floats.py RULES [LEXICON]`.

One file is NLTK's print-out, and two are disco-dop's pair. It prints r at the start symbol, which is the
expected number of rule applications if all of r is positive.
"""

import sys
from collections import defaultdict

import numpy as np
from scipy.sparse import csc_array, identity
from scipy.sparse.linalg import spsolve

Rule = tuple[str, list[str], float]


def quotient(text: str) -> float:
    top, _, bottom = text.partition("/")
    return float(top) / float(bottom or 1)


def read_rules(paths: list[str]) -> list[Rule]:
    with open(paths[0], encoding="utf-8") as file:
        lines = [line.split() for line in file]
    if len(paths) == 1:
        return [(fields[0], fields[2:-1], float(fields[-1][1:-1])) for fields in lines]
    rules = [(fields[0], fields[1:-2], quotient(fields[-1])) for fields in lines]
    with open(paths[1], encoding="utf-8") as file:
        for fields in map(str.split, file):
            rules += [(tag, [], quotient(weight)) for tag, weight in zip(fields[1::2], fields[2::2])]
    return rules


def main(paths: list[str]) -> None:
    rules = read_rules(paths)
    totals: defaultdict[str, float] = defaultdict(float)
    for left, _, weight in rules:
        totals[left] += weight
    index = {left: number for number, left in enumerate(totals)}
    rows, columns, means = [], [], []
    for left, right, weight in rules:
        for symbol in right:
            if symbol in index:
                rows.append(index[left])
                columns.append(index[symbol])
                means.append(weight / totals[left])
    size = len(index)
    matrix = identity(size, format="csc") - csc_array((means, (rows, columns)), shape=(size, size))
    work = spsolve(matrix, np.ones(size))
    print(
        "consistent" if (work > 0).all() else "not consistent", work[index.get("ROOT", index.get("TOP", 0))]
    )


if __name__ == "__main__":
    main(sys.argv[1:])
