"""Copies of a model without what its estimators have learnt, which may include the test rows."""

import contextlib
import functools
import inspect
import io
import pickle
import sys
import types
from collections.abc import Callable, ValuesView
from typing import IO, Any

from ._pickling import Pickler
from ._programs import UsageError

_WHY = "What it has learnt may include the test rows."
#: The remedy for an estimator that is meant to stay as it was fitted.
PRETRAINED = "If it was fitted on other data, load it from its file in your model's own fit."


def _is_estimator(obj: object) -> bool:
    """By scikit-learn's conventions, which XGBoost, LightGBM and skorch follow too."""
    return hasattr(type(obj), "get_params") and hasattr(type(obj), "fit")


def _learnt(estimator: object) -> set[str]:
    return {
        name
        for name, value in getattr(estimator, "__dict__", {}).items()
        if name.endswith("_") and not name.startswith("__") and value is not None
    }


def _hides_parameters(estimator: object) -> bool:
    """The inherited `get_params` does not list what a constructor takes as **kwargs."""
    from sklearn.base import BaseEstimator

    kind: Any = type(estimator)
    parameters = inspect.signature(kind).parameters.values()
    return kind.get_params is BaseEstimator.get_params and any(
        parameter.kind is parameter.VAR_KEYWORD for parameter in parameters
    )


def _clone(estimator: Any) -> Any:
    """A clone that shares the estimator's parameters, or the estimator if it needs no cloning."""
    name = type(estimator).__name__
    try:
        from sklearn.base import clone

        if _hides_parameters(estimator):
            raise TypeError("its constructor takes **kwargs")
        parameters = estimator.get_params(deep=False)
        new = clone(estimator)
    except Exception as error:
        if not _learnt(estimator):
            return estimator
        raise UsageError(
            f"the {name} is fitted already, and scikit-learn cannot clone it: {error}. "
            "Give one that is not fitted, or its class."
        ) from error
    is_prefit = isinstance(cv := parameters.get("cv"), str) and cv == "prefit"
    if new is estimator or is_prefit or parameters.get("prefit") is True:
        raise UsageError(
            f"the {name} keeps an estimator that was fitted before. {_WHY} "
            f"Give the estimator itself, without FrozenEstimator or prefit. {PRETRAINED}"
        )
    # Given an instance of a module, skorch trains it in place, and a clone keeps its weights.
    has_trained = getattr(estimator, "history_", None) if "module" in parameters else None
    if has_trained and getattr(estimator, "module_", None) is parameters["module"]:
        raise UsageError(
            f"the {name} has trained the module that it was given. {_WHY} "
            "Give it the module's class, or a new module."
        )
    # The pickler copies these, and clones the estimators in them. The deep copies that `clone`
    # makes would have no end where a parameter refers back to its estimator.
    for key in (*parameters, "_metadata_request"):
        if key in getattr(estimator, "__dict__", ()) and key in vars(new):
            vars(new)[key] = vars(estimator)[key]
    return new


def _same(value: object) -> object:
    return value


class UnfittingPickler(Pickler):
    """Writes a clone in place of each estimator, however deep in the model it lies."""

    def __init__(self, file: IO[bytes]) -> None:
        super().__init__(file)
        #: Each estimator and its clone, by the estimator's id.
        self._clones: dict[int, tuple[object, object]] = {}

    def reducer_override(self, obj: Any) -> Any:
        if not _is_estimator(obj):
            return super().reducer_override(obj)
        if id(obj) not in self._clones:
            new = _clone(obj)
            self._clones.update({id(obj): (obj, new), id(new): (new, new)})
        new = self._clones[id(obj)][1]
        return NotImplemented if new is obj else (_same, (new,))

    def report(self) -> None:
        """Logs which estimators have lost something by being cloned."""
        names = {
            type(old).__name__
            for old, new in self._clones.values()
            if set(getattr(old, "__dict__", ())) - set(getattr(new, "__dict__", ()))
        }
        if names:
            _log_once(
                f"note: each fold starts from a clone of {', '.join(sorted(names))}, which has "
                "its parameters and nothing that was learnt or added since it was made"
            )


@functools.cache
def _log_once(text: str) -> None:
    print(text, file=sys.stderr)


def _copy(model: object) -> tuple[Any, UnfittingPickler]:
    definitions: list[object] = []

    class Writer(UnfittingPickler):
        def persistent_id(self, obj: Any) -> int | None:
            # Within one process, only a closure has to be copied: it may hold the model's state.
            is_function = isinstance(obj, types.FunctionType)
            if isinstance(obj, type) or (is_function and "<" not in obj.__qualname__):
                definitions.append(obj)
                return len(definitions) - 1
            return None

    class Reader(pickle.Unpickler):
        def persistent_load(self, pid: int) -> object:
            return definitions[pid]

    with io.BytesIO() as file:
        writer = Writer(file)
        writer.dump(model)
        file.seek(0)
        return Reader(file).load(), writer


def unfitted_copy(model: object) -> Any:
    """A deep copy in which each estimator is a clone."""
    copy, writer = _copy(model)
    writer.report()
    return copy


def _holds_estimator(value: object, depth: int = 3) -> bool:
    items = value.values() if isinstance(value, dict) else value
    if isinstance(items, list | tuple | ValuesView):
        return depth > 0 and any(_holds_estimator(item, depth - 1) for item in items)
    return _is_estimator(value)


def global_resetter(module: types.ModuleType) -> Callable[[], None]:
    """Returns a function that replaces the estimators in a module's variables with new clones.

    A model's code can reach those without holding them, so a copy of the model does not cover them.
    """
    classes = [
        value
        for value in vars(module).values()
        if isinstance(value, type) and value.__module__ == module.__name__
    ]
    originals = [
        (owner, name, value)
        for owner in (module, *classes)
        for name, value in vars(owner).items()
        if not name.startswith("__") and _holds_estimator(value)
    ]

    def reset() -> None:
        for owner, name, value in originals:
            # It may belong to another model in that module. It is refused once this model holds it.
            with contextlib.suppress(UsageError, pickle.PicklingError, TypeError):
                setattr(owner, name, _copy(value)[0])

    return reset
