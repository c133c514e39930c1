"""Fitting with weights, so that they reach every classifier in a model or the fit is refused."""

import contextlib
import inspect
import sys
from collections.abc import Iterator, Mapping
from typing import Any, NoReturn

from ._unfitted import unfitted_copy

_WEIGHT = "sample_weight"


def _refuse(cause: str, remedy: str) -> NoReturn:
    raise TypeError(
        f"the classes are balanced by weights, and {cause}. "
        f'{remedy}, or set validation.balance to "undersample" or "none".'
    )


class _WeightsWereRead(BaseException):
    """Not an Exception, which a model might catch."""


class _Tripwire:
    """Stands in for the weights, and ends the fit as soon as anything uses them."""

    def _trip(self, *arguments: object, **keywords: object) -> NoReturn:
        raise _WeightsWereRead

    __getattr__ = __getitem__ = __len__ = __array__ = __mul__ = __rmul__ = __truediv__ = _trip


def _require_reading(model: Any, x: Any, y: Any) -> None:
    """A signature with **kwargs does not show whether the weights are used, so a trial fit does."""
    cause = f"{type(model).__name__}.fit has no {_WEIGHT}"
    remedy = "Use a model whose fit has that parameter"
    parameters = inspect.signature(model.fit).parameters.values()
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
        try:
            unfitted_copy(model).fit(x, y, **{_WEIGHT: _Tripwire()})
        except _WeightsWereRead:
            return
        except Exception as error:
            _refuse(f"{cause}, and fails when it is given one: {error}", remedy)
        cause += ", and ignores one among its further keywords"
    _refuse(cause, remedy)


def _request(estimator: Any) -> str | bool | None:
    """What `set_fit_request` was given for the weights: True, False, or another name for them."""
    if isinstance(estimator, type):
        return None
    try:
        request: str | bool | None = estimator.get_metadata_routing().fit.requests.get(_WEIGHT)
    except (AttributeError, NotImplementedError):  # It only routes, or knows nothing of routing.
        return None
    return request


def _candidates(search: Any) -> Iterator[Any]:
    """The estimator of a search, once with each classifier that its grids can put into it."""
    grids = getattr(search, "param_grid", None) or getattr(search, "param_distributions", {})
    for grid in [grids] if isinstance(grids, Mapping) else grids:
        swaps = [
            {name: value}
            for name, values in grid.items()
            if isinstance(values, list | tuple)
            for value in values
            if hasattr(value, "predict") or hasattr(value, "predict_proba")
        ]
        for swap in swaps:
            yield unfitted_copy(search.estimator).set_params(**swap)
        if not swaps:
            yield search.estimator


def _is_sklearns(model: Any) -> bool:
    return str(getattr(model.fit, "__module__", "")).startswith("sklearn.")


def _members(model: Any) -> list[Any]:
    """The estimators to which one of scikit-learn's own wrappers passes the weights."""
    if not _is_sklearns(model):
        return []
    from sklearn.ensemble import AdaBoostClassifier, BaggingClassifier

    if isinstance(model, AdaBoostClassifier | BaggingClassifier):
        return []  # These use the weights themselves.
    if hasattr(model, "estimators"):
        members = [*dict(model.estimators).values(), getattr(model, "final_estimator", None)]
        return [member for member in members if member not in (None, "drop")]
    return [] if getattr(model, "estimator", None) is None else list(_candidates(model))


def _last_step(model: Any) -> tuple[str, Any] | None:
    pipelines = sys.modules.get("sklearn.pipeline")
    return model.steps[-1] if pipelines and isinstance(model, pipelines.Pipeline) else None


def _names_weights(model: Any) -> bool:
    return _WEIGHT in inspect.signature(model.fit).parameters


def _passes_on(wrapper: Any, members: list[Any], wanted: list[set[str]]) -> bool:
    """Whether a wrapper gives each member the keywords that it wants, without metadata routing."""
    if hasattr(wrapper, "estimators"):  # An ensemble passes on no keyword of a pipeline's step.
        return all(keywords == {_WEIGHT} for keywords in wanted)
    if _names_weights(wrapper) and _WEIGHT in wanted[0]:
        return _names_weights(members[0])  # CalibratedClassifierCV goes by the signature.
    return all(keywords == wanted[0] for keywords in wanted)


def _routed_keyword(model: Any) -> str:
    from sklearn.utils.metadata_routing import get_routing_for_object

    keyword = request if isinstance(request := _request(model), str) else _WEIGHT
    if not get_routing_for_object(model).consumes("fit", {keyword}):
        _refuse(
            f"the {type(model).__name__} has not requested them",
            f"Call its set_fit_request({_WEIGHT}=True)",
        )
    return keyword


def _keywords(model: Any, x: Any, y: Any, is_routed: bool) -> set[str]:
    """The keywords under which `model.fit` has to get the weights."""
    own = {_WEIGHT} if _names_weights(model) else set()
    if not own and (last := _last_step(model)):
        prefix = "" if is_routed else f"{last[0]}__"
        return {prefix + keyword for keyword in _keywords(last[1], x, y, is_routed)}
    if members := _members(model):
        wanted = [_keywords(member, x, y, is_routed) for member in members]
        if not is_routed and not _passes_on(model, members, wanted):
            _refuse(
                f"the {type(model).__name__} can pass them on only with metadata routing",
                "Call sklearn.set_config(enable_metadata_routing=True) and set_fit_request",
            )
        return own.union(*wanted)
    if not own:
        _require_reading(model, x, y)
    return {_routed_keyword(model) if is_routed else _WEIGHT}


def _has_requests(model: Any) -> bool:
    """Whether a part of `model`, or of a candidate of its search, has a request for the weights."""
    return any(
        _request(part) is not None
        for holder in (model, *_members(model))
        if hasattr(holder, "get_params")
        for part in holder.get_params().values()
    )


def fit_weighted(model: Any, x: Any, y: Any, weights: Any) -> None:
    is_routed = False
    with contextlib.ExitStack() as stack:
        if _last_step(model) or _is_sklearns(model):
            import sklearn

            if sklearn.get_config().get("enable_metadata_routing"):
                # Routing would refuse weights that no estimator has asked for.
                is_routed = _has_requests(model)
                stack.enter_context(sklearn.config_context(enable_metadata_routing=is_routed))
        model.fit(x, y, **dict.fromkeys(_keywords(model, x, y, is_routed), weights))
