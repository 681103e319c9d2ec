"""Certificates of seeded models. `python -m tests.coq.samples FIRST LAST` tries a range of seeds in Coq."""

import sys
import tempfile
from contextlib import suppress
from fractions import Fraction
from itertools import chain
from pathlib import Path

import exactpsjs
from exactpsjs.auditing import families
from exactpsjs.explanation import coq
from tests.coq.coqc import Library
from tests.support.random_models import priced_model, random_model

_QUICK_DEGREE = 4  # A larger number field can take Coq minutes.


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


def _degree(certificate):
    steps = certificate["proof"]["steps"] if certificate else []
    return max((len(step["polynomial"]) - 1 for step in steps if step["rule"] == "number_field"), default=1)


def priced_certificates(seeds):
    """For costs, and for work where joins may be free. The exact values bring in number fields and roots."""
    for seed in seeds:
        model = priced_model(seed)
        for quantity in "cost", "cost(q)", "cost(*)", "work", "work(q)", "term(q)":
            for exact in False, True:
                with suppress(exactpsjs.InputError):
                    found = exactpsjs.value(model, quantity, 4, exact=exact)
                    if _degree(found.certificate) <= _QUICK_DEGREE:
                        yield f"priced {seed}: {quantity}{', exactly' * exact}", found.certificate
        for query in "cost < inf", "cost > 0", "cost(q) < inf", "cost(q) > 0":
            with suppress(exactpsjs.InputError):
                yield f"priced {seed}: {query}", exactpsjs.decide(model, query).certificate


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
        seeds = range(first, last + 1)
        texts = covered(chain(seeded_certificates(seeds), priced_certificates(seeds)))
        rejected = library.rejected(texts, Path(scratch))
    print(f"Coq accepts {len(texts) - len(rejected)} of {len(texts)}", *rejected, sep="\n")
    sys.exit(bool(rejected))
