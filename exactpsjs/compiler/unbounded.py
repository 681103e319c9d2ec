"""Finds a model of a program that has too many states, with as many of its quantities as can be exact."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ..errors import LimitError, shorten
from ..formats.source import Source
from ..model.core import Model
from . import code
from .emit import model_of
from .folding import Folder
from .limits import Budget
from .notes import notes
from .passes import Plan, Prepared, prepared
from .pumping import Unbounded
from .refine import NoFoldingError, folded
from .results import with_results
from .syntax import Node, Text, place
from .values import FAILED, NUMBERS

# Keeping the result may take this much more effort than dropping it did.
_EFFORT_FACTOR, _LEAST_EFFORT = 30, 1_000_000


class _Attempt(NamedTuple):
    code: Prepared
    folder: Folder
    effort: int


def folded_model(source: Source, unbounded: list[Unbounded], limit: LimitError | None = None) -> Model:
    """Some variables may be known to be `unbounded`, or the plain exploration may have met a `limit`."""
    search = _Search(source, unbounded)
    best, refusals = search.without_result(limit)
    best, obstacle = search.with_result(best)
    model = model_of(best.folder.graph)
    if best.folder.stacked or best.code.plan.inlines:
        reason = (
            "the model keeps a counter on a stack, or a call as a jump, so its space is not the program's"
        )
        functions = prepared(source, Plan(), Budget()).start.reached()
        if not any(function.is_recursive() for function in functions):
            reason += "; the program has no recursion, so its own space is always bounded"
        refusals |= dict.fromkeys(("space", "finite_space"), reason)
    model = replace(model, refusals=refusals, notes=notes(best.folder, best.code.plan, unbounded))
    return with_results(model, best.folder.graph, best.code.base, obstacle)


class _Search:
    def __init__(self, source: Source, unbounded: list[Unbounded]) -> None:
        self._source, self._unbounded, self._text = source, unbounded, Text(source.text)

    def without_result(self, limit: LimitError | None) -> tuple[_Attempt, dict[str, str]]:
        """The least that must succeed, and why it lacks the costs that it lacks."""
        refusals: dict[str, str] = {}
        while True:
            try:
                return self._attempt(Plan(True, False, "dropped", tuple(refusals))), refusals
            except NoFoldingError as failure:
                if not isinstance(failure.instruction, code.Tick):
                    raise self._explained(failure, limit) from None
                refusals[failure.instruction.account] = self._reason(failure)
            except LimitError as error:
                raise self._explained(error, limit) from None

    def with_result(self, least: _Attempt) -> tuple[_Attempt, str]:
        """A better attempt if there is one, or else this one and the reason."""
        start, reason = least.folder.graph.entries[0], ""
        values = [each.value for each in start.returns if each.value is not None and each.value is not FAILED]
        plans = [replace(least.code.plan, result="kept")] if values else []
        if values and all(type(value) in NUMBERS for value in values):
            plans.append(replace(least.code.plan, result="summed"))
        for plan in plans:
            try:
                return self._attempt(plan, _LEAST_EFFORT + _EFFORT_FACTOR * least.effort), ""
            except NoFoldingError as failure:
                reason = self._reason(failure)
            except LimitError:
                reason = reason or "the start can return too many values"
        return least, reason

    def _attempt(self, plan: Plan, effort: int | None = None) -> _Attempt:
        """If it fails with the calls as they are, it tries them inlined."""
        try:
            return self._explored(prepared(self._source, plan, Budget()), Budget(effort))
        except (NoFoldingError, LimitError) as failure:
            if not plan.inlines and (self._unbounded or isinstance(failure, NoFoldingError)):
                flat = prepared(self._source, replace(plan, inlines=True), Budget())
                if flat.plan.inlines:
                    with suppress(LimitError):
                        return self._explored(flat, Budget(effort))
            raise

    def _explored(self, ready: Prepared, budget: Budget) -> _Attempt:
        known = {(each.variable, each.side) for each in self._unbounded}
        text = ready.program.text
        folder = ready.explored(lambda start: folded(start, ready.arguments, known, text, budget), budget)
        return _Attempt(ready, folder, budget.spent)

    def _reason(self, failure: NoFoldingError | LimitError) -> str:
        if isinstance(failure, LimitError):
            return failure.message
        proof = next((each for each in self._unbounded if each.variable == failure.variable), None)
        grows, node = ("has no bound", proof.node) if proof else ("takes too many values", failure.moves_at)
        return f"{failure.variable} {grows}, because of {self._line(node)}, {failure.reason}"

    def _explained(self, failure: NoFoldingError | LimitError, limit: LimitError | None) -> LimitError:
        if limit is not None:
            return limit
        if not self._unbounded:
            return (
                failure
                if isinstance(failure, LimitError)
                else LimitError(self._reason(failure), place(failure.moves_at))
            )
        proof = next(
            (each for each in self._unbounded if each.variable == getattr(failure, "variable", None)), None
        )
        if proof is not None:
            return LimitError(self._reason(failure), place(proof.node))
        variable, _, node = self._unbounded[0]
        cause = f"{variable} has no bound, because of {self._line(node)}, and no model was found"
        return LimitError(f"{cause}: {self._reason(failure)}", place(node))

    def _line(self, node: Node) -> str:
        return f"`{shorten(self._text.lines[node.lineno - 1].strip(), 80)}` in line {node.lineno}"
