import math
from fractions import Fraction

import networkx
import pytest
import sympy

import exactpsjs
from exactpsjs.auditing.families import branching_process
from exactpsjs.model.graphs import graph_of
from tests.support.known_values import RACE, RECURSIVE_SERVER, SERVER, SPIN_OR_GROW
from tests.support.proofs import binary, model
from tests.support.random_models import random_model
from tests.support.reference import reference_values


@pytest.mark.parametrize(
    ("text", "exits", "unbounded", "bounded_for_ever", "no_finite_space"),
    [
        (binary("1/2"), ("d",), ("X",), (), False),
        (binary("1"), (), ("X",), (), True),
        (SERVER, (), (), ("S", ("d", "k")), False),
        (RECURSIVE_SERVER, (), ("S",), (), True),
        (SPIN_OR_GROW, ("d",), ("X",), ("Spin",), False),
        (RACE, ("h", "t"), (), (), False),
    ],
)
def test_the_papers_sets(text, exits, unbounded, bounded_for_ever, no_finite_space):
    found = exactpsjs.structure(model(text))
    assert (found.exits, found.unbounded, found.bounded_for_ever) == (exits, unbounded, bounded_for_ever)
    assert (found.term_is_zero, found.finite_space_is_zero) == (not exits, no_finite_space)


def test_zeros_agree_with_the_reference():
    for subject in map(random_model, range(60)):
        found, values = exactpsjs.structure(subject), reference_values(subject)
        assert found.exits == tuple(state for state in subject.states if values[f"term({state})"])
        assert (found.term_is_zero, found.finite_space_is_zero) == (
            not values["term"],
            not values["finite_space"],
        )


def test_the_work_of_a_branching_process():
    subject = branching_process(6, 5, Fraction(-1, 10**30))
    symbols = list(subject.rows)
    means = sympy.Matrix(
        [
            [sum(p * right.count(b) for right, p in subject.rows[a].probabilities()) for b in symbols]
            for a in symbols
        ]
    )
    assert exactpsjs.branching_work(subject) == (sympy.eye(6) - means).solve(sympy.ones(6, 1))[0]
    assert [exactpsjs.branching_work(branching_process(6, 5, Fraction(side, 10**30))) for side in (0, 1)] == [
        math.inf
    ] * 2
    with pytest.raises(exactpsjs.InputError, match="a join can form"):
        exactpsjs.branching_work(model(RACE))


def test_networkx_agrees_with_the_checker():
    for subject in map(random_model, range(200)):
        found, graph = exactpsjs.structure(subject), graph_of(subject)

        def named(nodes, graph=graph):
            return tuple(graph.trees[node] for node in graph.symbols_in(nodes))

        assert found.symbols == tuple(found.graph) == named(graph.reached)
        assert set(found.classes) == {named(graph.components[number]) for number in graph.recursive}
        assert found.bounded_for_ever == named(graph.bounded_for_ever)
        of = graph.component_of
        deepening = {of[n] for n in graph.reached for c in graph.children.get(n, ()) if of[c] == of[n]}
        assert found.unbounded == named(sorted(graph.reaching(deepening)))


def test_the_graph_has_names_and_joins_as_nodes():
    graph = exactpsjs.structure(model(SERVER + "; Unused -> S")).graph
    assert isinstance(graph, networkx.DiGraph)
    assert networkx.has_path(graph, "S", ("d", "k")) and "Unused" not in graph
