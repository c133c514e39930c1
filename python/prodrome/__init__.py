"""Prodrome from Python: your own model inside its folds, alarms, chance tests and audit.

This is a thin client of the executables; docs/python.md is its manual.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._programs import ProdromeError, UsageError, command

if TYPE_CHECKING:
    from ._experiments import audit, evaluate, predict, run, simulate, sweep, train
    from ._features import load_features, load_windows, save_features
    from ._folds import load_folds
    from ._results import Audit, Result, Scores, Sweep, Verdict
    from ._windows import Windows

__all__ = [
    "Audit",
    "ProdromeError",
    "Result",
    "Scores",
    "Sweep",
    "UsageError",
    "Verdict",
    "Windows",
    "audit",
    "command",
    "evaluate",
    "load_features",
    "load_folds",
    "load_windows",
    "predict",
    "run",
    "save_features",
    "simulate",
    "sweep",
    "train",
]

if not TYPE_CHECKING:
    # On first use, so that neither the `prodrome` command nor a model's process waits for pandas.
    def __getattr__(name: str) -> object:
        if name in __all__:
            for part in ("_windows", "_results", "_experiments", "_features", "_folds"):
                module = import_module(f".{part}", __name__)
                if hasattr(module, name):
                    return getattr(module, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
