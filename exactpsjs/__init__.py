"""Exact, certified answers about probabilistic programs with recursion and parallelism."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.0.0"

# Each name is imported on first use, so that a command loads only what it runs.
_HOMES = {
    "Analysis": "measures.analysis",
    "analyze": "measures.analysis",
    "Structure": "prover.structure",
    "structure": "prover.structure",
    "branching_work": "prover.structure",
    "Answer": "prover.decisions",
    "decide": "prover.decisions",
    "Value": "prover.values",
    "value": "measures.valuation",
    "Check": "prover.checking",
    "check": "prover.checking",
    "explain": "report.explanation",
    "kit": "report.standalone",
    "Audit": "measures.auditing",
    "AuditRow": "measures.auditing",
    "audit": "measures.auditing",
    "corpus": "report.hard_corpus",
    "formula": "smt.export",
    "Distribution": "measures.distributions.distribution",
    "distribution": "measures.distributions.distribution",
    "Sweep": "measures.parameters.sweep",
    "sweep": "measures.parameters.sweep",
    "Threshold": "measures.parameters.threshold",
    "threshold": "measures.parameters.threshold",
    "plot": "report.plots",
    "ExactPSJSError": "errors",
    "InputError": "errors",
    "LimitError": "errors",
    "Model": "model.core",
    "ModelBuilder": "model.builder",
    "UndecidedError": "errors",
    "convert": "conversion",
    "example": "examples",
    "load": "formats.source",
    "loads": "formats.source",
}
__all__ = list(_HOMES)

if TYPE_CHECKING:
    from .conversion import convert as convert
    from .errors import ExactPSJSError as ExactPSJSError
    from .errors import InputError as InputError
    from .errors import LimitError as LimitError
    from .errors import UndecidedError as UndecidedError
    from .examples import example as example
    from .formats.source import load as load
    from .formats.source import loads as loads
    from .measures.analysis import Analysis as Analysis
    from .measures.analysis import analyze as analyze
    from .measures.distributions.distribution import Distribution as Distribution
    from .measures.distributions.distribution import distribution as distribution
    from .measures.parameters.sweep import Sweep as Sweep
    from .measures.parameters.sweep import sweep as sweep
    from .measures.parameters.threshold import Threshold as Threshold
    from .measures.parameters.threshold import threshold as threshold
    from .measures.valuation import value as value
    from .model.builder import ModelBuilder as ModelBuilder
    from .model.core import Model as Model
    from .prover.checking import Check as Check
    from .prover.checking import check as check
    from .prover.decisions import Answer as Answer
    from .prover.decisions import decide as decide
    from .prover.structure import Structure as Structure
    from .prover.structure import branching_work as branching_work
    from .prover.structure import structure as structure
    from .prover.values import Value as Value
    from .report.explanation import explain as explain
    from .report.hard_corpus import corpus as corpus
    from .report.plots import plot as plot
    from .report.standalone import kit as kit
    from .smt.export import formula as formula
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
