"""Exact, certified answers about probabilistic programs with recursion and parallelism."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.0.0"

# Each name is imported on first use, so that a command loads only what it runs.
_HOMES = {
    "Analysis": "overview.results",
    "analyze": "overview.analysis",
    "Structure": "model.structure",
    "structure": "prover.structure",
    "branching_work": "prover.structure",
    "Answer": "prover.results",
    "decide": "prover.decisions",
    "Value": "prover.results",
    "value": "prover.valuation",
    "Check": "prover.results",
    "check": "prover.checking",
    "explain": "explanation",
    "kit": "explanation.standalone",
    "Audit": "auditing",
    "AuditRow": "auditing",
    "audit": "auditing",
    "corpus": "auditing.hard_corpus",
    "formula": "smt.export",
    "Distribution": "distributions.results",
    "distribution": "distributions.distribution",
    "Sweep": "parametric.sweep_results",
    "sweep": "parametric.sweep",
    "Threshold": "parametric.threshold_results",
    "threshold": "parametric.threshold",
    "plot": "display.plots",
    "ExactPSJSError": "errors",
    "InputError": "errors",
    "LimitError": "errors",
    "Model": "model.core",
    "ModelBuilder": "model.builder",
    "UndecidedError": "errors",
    "convert": "formats.writers",
    "example": "examples",
    "load": "formats.source",
    "loads": "formats.source",
}

if TYPE_CHECKING:
    from .auditing import Audit as Audit
    from .auditing import AuditRow as AuditRow
    from .auditing import audit as audit
    from .auditing.hard_corpus import corpus as corpus
    from .display.plots import plot as plot
    from .distributions.distribution import distribution as distribution
    from .distributions.results import Distribution as Distribution
    from .errors import ExactPSJSError as ExactPSJSError
    from .errors import InputError as InputError
    from .errors import LimitError as LimitError
    from .errors import UndecidedError as UndecidedError
    from .examples import example as example
    from .explanation import explain as explain
    from .explanation.standalone import kit as kit
    from .formats.source import load as load
    from .formats.source import loads as loads
    from .formats.writers import convert as convert
    from .model.builder import ModelBuilder as ModelBuilder
    from .model.core import Model as Model
    from .model.structure import Structure as Structure
    from .overview.analysis import analyze as analyze
    from .overview.results import Analysis as Analysis
    from .parametric.sweep import sweep as sweep
    from .parametric.sweep_results import Sweep as Sweep
    from .parametric.threshold import threshold as threshold
    from .parametric.threshold_results import Threshold as Threshold
    from .prover.checking import check as check
    from .prover.decisions import decide as decide
    from .prover.results import Answer as Answer
    from .prover.results import Check as Check
    from .prover.results import Value as Value
    from .prover.structure import branching_work as branching_work
    from .prover.structure import structure as structure
    from .prover.valuation import value as value
    from .smt.export import formula as formula
else:
    __all__ = list(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
