"""Certificates of seeded models. `python -m tests.coq.samples FIRST LAST` tries a range of seeds in Coq."""

import sys
import tempfile
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import exactpsjs
from exactpsjs.auditing import families
from exactpsjs.explanation import coq
from tests.coq.coqc import Library
from tests.support.random_models import random_model


def _questions(seed):
    yield "random", random_model(seed), "q"
    offset = Fraction(seed % 3 - 1, 20)
    if seed % 4 == 0:
        yield "branching", families.branching_process(3, seed, offset), "*"
    elif seed % 4 == 1:
        yield "queue", families.queue(2, seed, offset), "s0"
    elif seed % 4 == 2:
        yield "tree", families.valued_tree(2, 2, seed, offset), "v0"


def seeded_certificates(seeds):
    """For random models, and for families below, at and above criticality."""
    for seed in seeds:
        for kind, model, state in _questions(seed):
            for query in "term = 1", "work < inf", f"time({state}) = inf":
                with suppress(exactpsjs.InputError):  # The condition may have probability 0.
                    yield f"{kind} {seed}: {query}", exactpsjs.decide(model, query).certificate
            for quantity in "term" if state == "*" else f"term({state})", "work", f"work({state})":
                with suppress(exactpsjs.InputError):
                    yield f"{kind} {seed}: {quantity}", exactpsjs.value(model, quantity, 4).certificate


def covered(certificates):
    """The statement and the proof of each named certificate that is not refused."""
    texts = {}
    for name, certificate in certificates:
        if certificate is not None:
            with suppress(exactpsjs.InputError):
                texts[name] = "\n".join(coq.parts(certificate))
    return texts


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        library, (first, last) = Library(Path(scratch)).compile(), map(int, sys.argv[1:])
        texts = covered(seeded_certificates(range(first, last + 1)))
        rejected = library.rejected(texts, Path(scratch))
    print(f"Coq accepts {len(texts) - len(rejected)} of {len(texts)}", *rejected, sep="\n")
    sys.exit(bool(rejected))
