"""Compiles programs, written in a subset of Python, to models. Nothing in a program is ever executed.

passes → needs → explore, with machine → merge → emit

If pumping or a limit shows that the states are too many, `unbounded` takes over.
"""

from dataclasses import replace

from ..errors import LimitError
from ..formats.source import Source
from ..model.core import Model
from .emit import model_of
from .explore import Explorer
from .graph import Graph
from .limits import Budget, TooLargeError
from .needs import Variant
from .passes import Plan, Prepared, prepared
from .pumping import Unbounded, unbounded_variables
from .results import with_results
from .unbounded import folded_model

_FIRST_PAUSE, _PAUSE_FACTOR = 400, 6


def read(source: Source) -> Model:
    budget = Budget()
    ready = prepared(source, Plan(), budget)
    try:
        found = ready.explored(lambda start: _plain(ready, start, budget), budget)
    except LimitError as limit:
        found = limit.with_traceback(None)
    if isinstance(found, Graph):
        model = with_results(model_of(found), found)
    else:
        model = folded_model(source, found) if isinstance(found, list) else folded_model(source, [], found)
    return replace(model, parameters=ready.program.parameters, costs=ready.program.costs)


def _plain(ready: Prepared, start: Variant, budget: Budget) -> Graph | list[Unbounded] | LimitError:
    """All the states, with every needed value as it is, or else the variables that have no bound."""
    explorer, lengths = Explorer(ready.program.text, budget), []
    explorer.pause_at = _FIRST_PAUSE
    try:
        explorer.begin(start, ready.arguments)
        for _ in explorer.explore():
            if unbounded := unbounded_variables(explorer.graph, explorer.text):
                return unbounded
            # A generator's strings or lists keep growing. This is no proof, so it is not for the programs
            # that the first release could read, which must keep their rules.
            lengths.append(explorer.growth.longest)
            if len(lengths) > 1 and lengths[-2] < lengths[-1] and ready.program.generates:
                return []
            explorer.pause_at *= _PAUSE_FACTOR
    except TooLargeError as error:
        return explorer.growth.blamed(error)
    return explorer.graph
