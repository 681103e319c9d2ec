"""Compiles programs, written in a subset of Python, to models. Nothing in a program is ever executed.

syntax → program, statements, expressions → needs → explore, with machine → merge → emit
"""

from dataclasses import replace

from ..formats.source import Source
from ..model.core import Model
from .code import Instruction
from .emit import model_of
from .explore import explored
from .limits import Budget
from .machine import ValuesMatterError
from .merge import representatives
from .needs import Analysis
from .program import Program, spell_exit
from .results import with_results


def read(source: Source) -> Model:
    program = Program(source.text, source.params)
    function, arguments = program.start(source.start)
    budget = Budget()
    strict: set[Instruction] = set()
    while True:
        try:
            graph = explored(Analysis(function, strict, budget).start, arguments, program.text, budget)
        except ValuesMatterError as surprise:
            strict.add(surprise.instruction)
        else:
            model = with_results(model_of(graph, representatives(graph)), graph)
            return replace(model, parameters=program.parameters, costs=program.costs, spell_exit=spell_exit)
