"""The checker's graph and equations against a second builder, on random models."""

from collections import Counter

import pytest

from exactpsjs.checker.equations import Equations, InTurn
from exactpsjs.model.graphs import graph_of
from tests.support import second_builder
from tests.support.proofs import model
from tests.support.random_models import random_model


def expanded(equations, k, helpers):
    """The right side of an equation, with the helpers put in, since the two builders may differ in those."""

    def factor(i):
        return expanded(equations, i, helpers) if i >= helpers else {(equations.names[i],) if i else (): 1}

    found = Counter()
    for weight, i, j in equations.terms[k]:
        for first, a in factor(i).items():
            for second, b in factor(j).items():
                found[tuple(sorted(first + second))] += weight * a * b
    return found


@pytest.mark.parametrize("told_apart", [[], ["q"]])
def test_both_builders_agree(told_apart):
    for subject in map(random_model, range(300)):
        ours, theirs = graph_of(subject, told_apart), second_builder.Graph(subject, told_apart)
        assert (ours.trees, ours.exits, ours.joins) == (theirs.trees, theirs.exits, theirs.joins)
        assert ours.reached == sorted(theirs.reached)
        first, second = Equations(ours), second_builder.Equations(theirs)
        assert first.names[: first.helpers] == second.names[: second.first_helper]
        for k in range(1, first.helpers):
            assert expanded(first, k, first.helpers) == expanded(second, k, first.helpers)


def test_a_join_follows_its_children_and_siblings_run_side_by_side():
    # The same two unknowns stand in both products: X and <q r> as siblings, and X before the join.
    equations = Equations(
        graph_of(model("states q r; S -> <X <q r>> : 1/2; S -> <X r> : 1/2; X -> q; <q r> -> <r r>"))
    )
    (start,) = equations.unknowns[0].values()
    assert [isinstance(term, InTurn) for term in equations.terms[start]] == [False, True]
    assert len(set(equations.terms[start])) == 1
