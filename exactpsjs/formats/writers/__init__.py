"""Writes a model in another format, or after one of the paper's constructions."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from ...clock import time_limit
from ...errors import InputError, expect, listed, shorten, suggestion
from ...model.core import Model
from . import dot, equations, pcfg, psjs, ptsv
from .result import Conversion
from .transformations import finite_space, normalised

__all__ = ["TARGETS", "Conversion", "convert"]


def _psjs(model: Model) -> Conversion:
    notes = [f"the parameters are written as their values: {', '.join(model.parameters)}"]
    return Conversion(psjs.write(model), tuple(notes if model.parameters else ()))


def _transformed(transform: Callable[[Model], Model]) -> Callable[[Model], Conversion]:
    def write(model: Model) -> Conversion:
        result = transform(model)
        return Conversion(psjs.write(result, result.notes), result.notes)

    return write


TARGETS: dict[str, Callable[[Model], Conversion]] = {
    "psjs": _psjs,
    "normalised": _transformed(normalised),
    "finite-space": _transformed(finite_space),
    "ptsv": ptsv.write,
    "pcfg": pcfg.write,
    "equations": equations.write,
    "dot": dot.write,
}
_WITH_COSTS, _NO_MODELS = ("psjs", "normalised", "finite-space"), ("equations", "dot")
_OTHER_SPELLINGS = {"normalized": "normalised", "finite_space": "finite-space", "nltk": "pcfg"}


def convert(model: Model, to: str, *, timeout: float | None = None) -> Conversion:
    """The model as `psjs`, `normalised`, `finite-space`, `ptsv`, `pcfg`, `equations` or `dot`.

    >>> import exactpsjs
    >>> print(convert(exactpsjs.load("example:binary"), "pcfg").text, end="")
    %start X
    X -> X X [0.5]
    X -> 'done' [0.5]

    The result's `notes` say which quantities the conversion changes. A conversion that would change
    termination raises InputError.
    """
    expect(model, Model, "the model")
    target = _OTHER_SPELLINGS.get(str(to), str(to))
    if target not in TARGETS:
        hint = suggestion(target, TARGETS) or f"; the targets are {', '.join(TARGETS)}"
        raise InputError(f"unknown target {shorten(target)}{hint}")
    with time_limit(timeout):
        conversion = TARGETS[target](model)
    return replace(conversion, notes=(*conversion.notes, *_losses(model, target)))


def _losses(model: Model, target: str) -> Iterator[str]:
    """What the model has beside its rules, and the target cannot hold."""
    if model.costs and target not in _WITH_COSTS:
        yield f"{target} has no costs, so these are lost: {listed(model.costs)}"
    if target in _NO_MODELS:
        return
    if model.kind == "grammar" and (target != "pcfg" or "length" in model.refusals):
        yield "length is lost" + ", since only a grammar has words" * (target != "pcfg")
    if model.results:
        yield "result is lost, since only a program returns numbers"
    if model.free:
        yield (
            f"{len(model.free):,} join(s) take no step in the program, which the target cannot say, "
            "so work and time grow, whatever the notes above say"
        )
    if others := [name for name in model.refusals if name not in ("length", "result")]:
        yield f"the rules do not give the source's own {listed(others)}"
