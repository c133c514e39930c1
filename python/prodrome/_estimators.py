"""Making, fitting and asking a Python model, and carrying one to another process."""

import copy
import hashlib
import importlib
import inspect
import io
import os
import pickle
import re
import sys
import types
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray


def dumps(value: object) -> bytes:
    """A pickle that also holds classes and functions from a notebook, the same in every run."""
    try:
        import cloudpickle
    except ImportError:  # The examples also run from a checkout, with nothing installed.
        return pickle.dumps(value)

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, obj: object) -> Any:
            reduced = super().reducer_override(obj)
            if reduced is NotImplemented or not isinstance(obj, type | types.FunctionType):
                return reduced
            make, arguments, *rest = reduced
            # cloudpickle tags each class with a random UUID, which would defeat the cache.
            arguments = tuple(None if _is_uuid(argument) else argument for argument in arguments)
            if obj.__module__ == "__main__" and obj.__qualname__.isidentifier():
                return (_define, (obj.__qualname__, make, arguments), *rest)
            return (make, arguments, *rest)

    with io.BytesIO() as file:
        Pickler(file).dump(value)
        return file.getvalue()


def _define(name: str, make: Callable[..., object], arguments: tuple[object, ...]) -> object:
    """Gives a notebook's definition its name again: skorch pickles its network by that name."""
    made = make(*arguments)
    setattr(sys.modules["__main__"], name, made)
    return made


def _is_uuid(value: object) -> bool:
    return isinstance(value, str) and re.fullmatch("[0-9a-f]{32}", value) is not None


def _unfitted(model: Any) -> Any:
    """What a scikit-learn estimator has learnt before may include the test rows."""
    if "sklearn" not in sys.modules:
        return model
    from sklearn.base import BaseEstimator, clone
    from sklearn.utils.validation import check_is_fitted

    if not isinstance(model, BaseEstimator):
        return model
    try:
        check_is_fitted(model)
    except (TypeError, ValueError):
        return model
    return clone(model)


def store(model: object, folder: Path) -> Path:
    """Writes `model` for `Source`, under a name that follows from its content."""
    folders = [os.path.abspath(entry) for entry in sys.path]
    content = pickle.dumps((folders, dumps(_unfitted(model))))
    path = folder.absolute() / f"{hashlib.sha256(content).hexdigest()[:16]}.pickle"
    if not path.is_file() or path.read_bytes() != content:
        folder.mkdir(parents=True, exist_ok=True)
        partial = path.with_name(f".partial-{os.getpid()}")
        partial.write_bytes(content)
        partial.replace(path)
    return path


def _import_file(path: Path) -> types.ModuleType:
    # Under its own name, as a neighbour would import it, unless that is another module's.
    name = path.stem.replace(".", "_")
    if name in sys.modules or name in sys.stdlib_module_names:
        name = f"prodrome_model_{name}"
    module = types.ModuleType(name)
    module.__file__ = str(path)
    sys.path.insert(0, str(path.parent))
    sys.modules[name] = module
    exec(compile(path.read_bytes(), path, "exec"), module.__dict__)
    return module


class Source:
    """Where a model comes from: FILE.py:NAME, MODULE:NAME, or a file that `store` wrote."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._pickled: bytes | None = None
        self._target: Any = None
        #: Of the file that defines it, where a fitted model only refers to that.
        self.code_hash: str | None = None
        if text.endswith(".pickle"):
            # A fitted model has its own copy, so it can score after this file has been moved.
            if os.path.exists(text):
                folders, self._pickled = pickle.loads(Path(text).read_bytes())
                sys.path[:] = [*folders, *(entry for entry in sys.path if entry not in folders)]
            return
        place, _, name = text.rpartition(":")
        if not place or not name:
            raise ValueError(f"{text!r} names no model. Write it like my_model.py:make.")
        if place.endswith(".py"):
            path = Path(place).absolute()
            self._target = _import_file(path)
            self.code_hash = hashlib.sha256(path.read_bytes()).hexdigest()
        else:
            self._target = importlib.import_module(place)
        for part in name.split("."):
            self._target = getattr(self._target, part)

    def load(self) -> Any:
        """The estimator, or the class or function that makes one."""
        if self._target is not None:
            return self._target
        if self._pickled is None:
            raise FileNotFoundError(f"{self._text}: there is no such file.")
        return pickle.loads(self._pickled)


def make(target: Any, options: Mapping[str, Any]) -> Any:
    """A new, unfitted model. `options` go to a class or function, or else to `set_params`."""
    if callable(target) and (isinstance(target, type) or not hasattr(target, "fit")):
        model = target(**options)
    else:
        model = copy.deepcopy(target)
        if options:
            model.set_params(**options)
    for method in ("fit", "predict_proba"):
        if not hasattr(model, method):
            raise TypeError(
                f"the model, a {type(model).__name__}, has no method {method}. "
                "It needs fit(x, y) and predict_proba(x)."
            )
    return model


def _weight_keyword(model: Any) -> str | None:
    if steps := getattr(model, "steps", None):  # a scikit-learn pipeline
        name, last = steps[-1]
        keyword = _weight_keyword(last)
        return keyword and f"{name}__{keyword}"
    return "sample_weight" if "sample_weight" in inspect.signature(model.fit).parameters else None


def fit(model: Any, x: Any, y: NDArray[np.int64], weights: NDArray[np.float32]) -> None:
    if np.all(weights == 1):
        model.fit(x, y)
    elif keyword := _weight_keyword(model):
        model.fit(x, y, **{keyword: weights})
    else:
        raise TypeError(
            f"the classes are balanced by weights, and {type(model).__name__}.fit has no "
            'sample_weight. Add it, or set validation.balance to "undersample" or "none".'
        )


def importances(model: Any, columns: int) -> list[float] | None:
    """Not of a pipeline's last step, whose columns need not be Prodrome's."""
    values = np.asarray(getattr(model, "feature_importances_", ()), dtype=float)
    is_usable = values.shape == (columns,) and np.all(np.isfinite(values) & (values >= 0))
    return [float(value) for value in values] if is_usable else None


def score(model: Any, x: Any) -> NDArray[np.float32]:
    """The probability of the preictal class, for each row."""
    result = model.predict_proba(x)
    if hasattr(result, "detach"):
        result = result.detach().cpu()
    scores = np.asarray(result, dtype=np.float32)
    if scores.shape not in ((len(x), 2), (len(x), 1), (len(x),)):
        raise ValueError(
            f"predict_proba returned the shape {scores.shape} for {len(x)} rows. "
            f"Return ({len(x)}, 2), or the preictal class alone as ({len(x)},)."
        )
    return scores.reshape(len(x), -1)[:, -1]
