"""Pickles that carry a model to another process, with its classes and functions from a notebook."""

import io
import pickle
import random
import re
import sys
import types
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

if TYPE_CHECKING:
    from pickle import Pickler as _Base
else:
    try:
        from cloudpickle import CloudPickler as _Base
    except ImportError:  # The examples also run from a checkout, with nothing installed.
        from pickle import Pickler as _Base

#: The settings of scikit-learn that change how an estimator has to be called.
_SKLEARN_DEFAULTS = {"enable_metadata_routing": False, "transform_output": "default"}

# Stored models refer to `define`, `_global_generator` and `_configure` by module and name.


def define(name: str, make: Callable[..., object], arguments: tuple[object, ...]) -> object:
    """Gives a notebook's definition its name again: skorch pickles its network by that name."""
    made = make(*arguments)
    setattr(sys.modules["__main__"], name, made)
    return made


def _global_generator(module: str) -> object:
    return {"random": random, "numpy": np.random}[module].shuffle.__self__


def _configure(settings: dict[str, Any], value: object) -> object:
    import sklearn

    sklearn.set_config(**settings)
    return value


def _is_uuid(value: object) -> bool:
    return isinstance(value, str) and re.fullmatch("[0-9a-f]{32}", value) is not None


class Pickler(_Base):
    """cloudpickle's pickler, without what belongs to one session of Python."""

    def reducer_override(self, obj: Any) -> Any:
        # SciPy's distributions hold the global generator. A copy would miss the fold's seed.
        if type(obj) in (random.Random, np.random.RandomState):
            for module in ("random", "numpy"):
                if obj is _global_generator(module):
                    return _global_generator, (module,)
        if _Base is pickle.Pickler:
            return NotImplemented
        if type(obj) is TypeVar:
            reduced: Any = self.dispatch_table[TypeVar](obj)
        else:
            reduced = super().reducer_override(obj)
        if reduced is NotImplemented:
            return reduced
        make, arguments, *rest = reduced
        # cloudpickle tags each class with a random UUID, which would defeat the cache.
        arguments = tuple(None if _is_uuid(argument) else argument for argument in arguments)
        is_definition = isinstance(obj, type | types.FunctionType)
        if is_definition and obj.__module__ == "__main__" and obj.__qualname__.isidentifier():
            return (define, (obj.__qualname__, make, arguments), *rest)
        return (make, arguments, *rest)

    @classmethod
    def dumps(cls, value: object) -> bytes:
        with io.BytesIO() as file:
            cls(file).dump(value)
            return file.getvalue()


class _Configured:
    def __init__(self, settings: dict[str, Any], value: object) -> None:
        self._arguments = (settings, value)

    def __reduce__(self) -> tuple[Any, ...]:
        return _configure, self._arguments


def with_sklearn_config(value: object) -> object:
    """An object that unpickles as `value`, and then repeats this thread's `sklearn.set_config`."""
    config = sys.modules["sklearn"].get_config() if "sklearn" in sys.modules else {}
    changed = {
        name: config[name]
        for name, default in _SKLEARN_DEFAULTS.items()
        if config.get(name, default) != default
    }
    return _Configured(changed, value) if changed else value
