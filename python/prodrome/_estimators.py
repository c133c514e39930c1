"""Making, fitting and asking a Python model."""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _pickling
from ._unfitted import PRETRAINED, unfitted_copy
from ._weights import fit_weighted

#: Stored models refer to it by this name too.
_define = _pickling.define


def is_factory(target: object) -> bool:
    """Whether `target` is a class or function that makes a model, and not a model."""
    return callable(target) and (isinstance(target, type) or not hasattr(target, "fit"))


def lacks_probabilities(model: object) -> str:
    """The message for a model without `predict_proba`."""
    return (
        f"the model, a {type(model).__name__}, has no method predict_proba. Add one, or wrap a "
        "classifier that has only decision_function in scikit-learn's CalibratedClassifierCV."
    )


def make(target: Any, options: Mapping[str, Any]) -> Any:
    """A new, unfitted model. `options` go to a class or function, or else to `set_params`."""
    # A factory's result is copied too, since it may be fitted, or the same object each time.
    model = unfitted_copy(target(**options) if is_factory(target) else target)
    if options and not is_factory(target):
        model.set_params(**options)
    if not hasattr(model, "fit"):
        raise TypeError(
            f"the model, a {type(model).__name__}, has no method fit. "
            "It needs fit(x, y) and predict_proba(x)."
        )
    return model


def fit(model: Any, x: Any, y: NDArray[np.int64], weights: NDArray[np.float32]) -> None:
    try:
        # Equal weights favour no row, so a model that takes none needs none.
        if np.all(weights == weights[0]):
            model.fit(x, y)
        else:
            fit_weighted(model, x, y, weights)
    except Exception as error:
        exceptions = sys.modules.get("sklearn.exceptions")
        if exceptions is None or not isinstance(error, exceptions.NotFittedError):
            raise
        raise TypeError(
            "the model uses an estimator that it has not fitted. Each fold gets unfitted clones, "
            f"so fit that estimator in the model's fit. {PRETRAINED}"
        ) from error


def _keeps_columns(steps: Any, columns: int) -> bool:
    names = [f"x{i}" for i in range(columns)]
    try:
        return len(steps) == 0 or list(steps.get_feature_names_out(names)) == names
    except (AttributeError, TypeError, ValueError):  # A step does not name its columns.
        return False


def importances(model: Any, columns: int) -> list[float] | None:
    """`feature_importances_`, or else the size of `coef_`, as in scikit-learn's RFE."""
    pipelines = sys.modules.get("sklearn.pipeline")
    if pipelines and isinstance(model, pipelines.Pipeline):
        return importances(model[-1], columns) if _keeps_columns(model[:-1], columns) else None
    if hasattr(model, "best_estimator_"):
        return importances(model.best_estimator_, columns)
    try:
        if hasattr(model, "feature_importances_"):
            values = np.asarray(model.feature_importances_, dtype=float)
        else:
            values = np.abs(np.asarray(model.coef_, dtype=float)).ravel()
    except (AttributeError, RuntimeError, TypeError, ValueError):  # It has none, or not as numbers.
        return None
    is_usable = values.shape == (columns,) and np.all(np.isfinite(values) & (values >= 0))
    return [float(value) for value in values] if is_usable else None


def score(model: Any, x: Any) -> NDArray[np.float32]:
    """The probability of the preictal class, for each row."""
    # Only now: a stacking classifier has none until it is fitted, and a ranker needs none.
    if not hasattr(model, "predict_proba"):
        raise TypeError(lacks_probabilities(model))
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
