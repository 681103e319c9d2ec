"""Passes failed assertions and observations up through the callers, and restarts the calls that query."""

from dataclasses import replace

from . import code
from .code import Assembler, Callee, Constant, Function, Instruction
from .effects import spread
from .values import FAILED, REJECTED, UNBOUND, Mark


def failure_of(instruction: Instruction) -> Mark | None:
    source = instruction.source if isinstance(instruction, code.Return) else None
    return next(
        (mark for mark in (FAILED, REJECTED) if isinstance(source, Constant) and source.value is mark), None
    )


def pass_failures(start: Function) -> Function:
    """The new start, which restarts if it is rejected, and returns no outputs."""
    functions = start.reached()
    failures: dict[Function, set[Mark]] = {function: set() for function in functions}

    def of_callee(callee: Callee) -> set[Mark]:
        return failures[callee.function] - ({REJECTED} if callee.restarts else set())

    def grow(function: Function) -> bool:
        count = len(failures[function])
        failures[function].update(filter(None, map(failure_of, function.code)))
        failures[function].update(*map(of_callee, function.callees()))
        return len(failures[function]) > count

    spread(functions, grow)
    for function in functions:
        out = Assembler()
        # After a failure nobody looks at the outputs. All returns have equally many.
        blanks = (Constant(None),) * len(_outputs(function))
        for position, instruction in enumerate(function.code):
            out.label(position)
            mark = failure_of(instruction)
            out.add(code.Return(instruction.node, Constant(mark), blanks) if mark else instruction)
            # An assertion ends the run even if a sibling was rejected.
            for mark in (FAILED, REJECTED) if isinstance(instruction, code.Call) else ():
                for callee in instruction.callees if isinstance(instruction, code.Call) else ():
                    if mark in of_callee(callee):
                        out.jump(
                            code.Unless(instruction.node, test=callee.target, mark=mark), passed := object()
                        )
                        out.add(code.Return(instruction.node, Constant(mark), blanks))
                        out.label(passed)
        function.code = out.finish()
    rejects = {function for function in functions if REJECTED in failures[function]}
    queried = {each.function for function in functions for each in function.callees() if each.restarts}
    restarting = {function: _restarting(function) for function in functions if function in queried & rejects}
    root = _restarting(start) if start in rejects else start
    if _outputs(start):
        root = replace(root, code=[_without_outputs(instruction) for instruction in root.code])
    for function in (*functions, *restarting.values(), root):
        for call in (each for each in function.code if isinstance(each, code.Call)):
            call.callees = [
                callee._replace(function=restarting.get(callee.function, callee.function), restarts=False)
                if callee.restarts
                else callee
                for callee in call.callees
            ]
    return root


def _outputs(function: Function) -> tuple[code.Operand, ...]:
    return next(each.outputs for each in function.code if isinstance(each, code.Return))


def _without_outputs(instruction: Instruction) -> Instruction:
    return replace(instruction, outputs=()) if isinstance(instruction, code.Return) else instruction


def _restarting(function: Function) -> Function:
    """A copy that goes back to its beginning, with the inputs that it began with, when it is rejected."""
    written = {slot for instruction in function.code for slot in code.writes(instruction)}
    saved = {
        slot: spare for spare, slot in enumerate(sorted(written & {*range(function.inputs)}), function.slots)
    }
    out, node = Assembler(), function.node
    out.add(*[code.Move(node, spare, slot) for slot, spare in saved.items()])
    for position, instruction in enumerate(function.code):
        out.label(position)
        if failure_of(instruction) is REJECTED:
            out.add(*[code.Move(node, slot, spare) for slot, spare in saved.items()])
            own = range(function.inputs, len(function.variables))
            out.add(*[code.Move(node, slot, Constant(UNBOUND)) for slot in own], code.BackEdge(node, 0))
        else:
            out.add(instruction)
    return replace(function, code=out.finish(), slots=function.slots + len(saved))
