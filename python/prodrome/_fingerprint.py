"""A hash of a model that is the same in every session of Python.

A pickle's bytes are not: they depend on the order of sets, on which equal strings are one object,
and on the file and line in which each function was defined.
"""

import dis
import hashlib
import io
import pickle
import sys
import types
import warnings
from typing import Any

import numpy as np

from ._unfitted import UnfittingPickler

#: Whether two equal values of these types are one object makes no difference to a model.
_IMMUTABLE = (str, bytes, tuple, frozenset, types.CodeType, np.dtype, np.generic)
#: What Python and cloudpickle note on a class or function, beside its behaviour.
_INCIDENTAL = {
    "__doc__",
    "__firstlineno__",
    "__slotnames__",
    "__static_attributes__",
    "_abc_impl",
    "_cloudpickle_submodules",
}


def _describe_code(code: types.CodeType) -> tuple[object, ...]:
    steps: list[object] = []
    for step in dis.get_instructions(code):
        if step.opname == "STORE_NAME" and step.argval == "__firstlineno__":
            steps.pop()  # Since Python 3.13, a class's body begins by loading its line number.
        elif step.opcode in dis.hasconst:
            steps.append((step.opname, code.co_consts[step.arg or 0]))
        else:
            steps.append((step.opname, step.arg))
    names = (code.co_name, code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars)
    counts = (code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount, code.co_flags)
    return (*names, *counts, getattr(code, "co_exceptiontable", b""), *steps)


def _essential(attributes: dict[str, Any]) -> list[tuple[str, Any]]:
    return [
        (name, sorted(value.items()) if name == "__globals__" else value)
        for name, value in sorted(attributes.items())
        # Python adds empty annotations to a class when something asks for them.
        if name not in _INCIDENTAL and (name != "__annotations__" or value)
    ]


class _Describer(pickle._Pickler):
    """Writes a pickle that is only for hashing. The pickler in C has no hook for its memo."""

    memo: dict[int, Any]

    def __init__(self, file: io.BytesIO, rules: UnfittingPickler) -> None:
        super().__init__(file, protocol=4)
        self._rules = rules
        self.dispatch_table = getattr(rules, "dispatch_table", {})

    def memoize(self, obj: object) -> None:
        if not isinstance(obj, _IMMUTABLE):
            super().memoize(obj)  # type: ignore[misc]

    def persistent_id(self, obj: Any) -> object:
        """What is written in place of `obj`, if its own pickle varies."""
        if isinstance(obj, set | frozenset):
            return type(obj), getattr(obj, "__dict__", None), *sorted(obj, key=self._order)
        if isinstance(obj, types.CodeType):
            return _describe_code(obj)
        torch = sys.modules.get("torch")
        if torch is not None and torch.is_storage(obj):  # Its pickle holds its address in memory.
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "TypedStorage is deprecated")
                content = torch.empty(0, dtype=torch.uint8).set_(obj.untyped().cpu()).numpy()
            return str(getattr(obj, "dtype", "")), hashlib.sha256(content).digest()
        return None

    def reducer_override(self, obj: Any) -> Any:
        reduced = self._rules.reducer_override(obj)
        is_definition = isinstance(obj, type | types.FunctionType)
        if reduced is NotImplemented or not is_definition or len(reduced) < 3:
            return reduced
        make, arguments, state, *rest = reduced
        if isinstance(obj, types.FunctionType):
            # The other arguments are empty cells and the path of the script.
            arguments = (obj.__code__,)
        return (make, arguments, tuple(map(_essential, state)), *rest)

    def _order(self, element: object) -> bytes:
        with io.BytesIO() as file:
            describer = _Describer(file, self._rules)
            if not isinstance(element, str | int):
                describer.memo = dict(self.memo)  # The element may refer to the owner of the set.
            describer.dump(element)
            return file.getvalue()


def fingerprint(value: object) -> str:
    """The hash of what `UnfittingPickler` would carry to another process."""
    with io.BytesIO() as file:
        _Describer(file, UnfittingPickler(io.BytesIO())).dump(value)
        return hashlib.sha256(file.getvalue()).hexdigest()
