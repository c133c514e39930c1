"""Calls the library's models on NumPy arrays, through models_bridge.cpp."""

import ctypes
import json
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Spec = dict[str, Any]

# The options that give gradient_boosting the defaults of LightGBM.
LIGHTGBM_DEFAULTS: Spec = {
    "growth": "leaf_wise",
    "learning_rate": 0.1,
    "l2": 0,
    "min_child_weight": 0.001,
    "min_leaf_rows": 20,
}


class MatrixView(ctypes.Structure):
    _fields_ = [("data", ctypes.c_void_p)] + [
        (name, ctypes.c_size_t) for name in ("rows", "columns", "stride")
    ]


def view(matrix: Array) -> Any:
    assert matrix.dtype == np.float32 and matrix.strides[1] == 4
    rows, columns = matrix.shape
    return ctypes.byref(MatrixView(matrix.ctypes.data, rows, columns, matrix.strides[0] // 4))


def text(value: object) -> bytes:
    return json.dumps(value).encode()


class Prodrome:
    """The library in a build folder, on one thread."""

    def __init__(self, build: Path) -> None:
        self.program = build / "bin/prodrome"
        self.library = ctypes.CDLL(str(build.resolve() / "lib/libmodels_bridge.so"))
        self.library.fit.restype = self.library.load.restype = ctypes.c_void_p

    def limit_instruction_set(self, name: str) -> None:
        """Works once in a process, before any model is used."""
        self.library.limit(name.encode())

    def fit(self, spec: Spec, x: Array, y: Array, seed: int = 0) -> "Classifier":
        labels = y.astype(np.uint8)
        return Classifier(self.library, self.library.fit(text(spec), view(x), labels.ctypes, seed))

    def load(self, spec: Spec, saved: Spec, columns: int) -> "Classifier":
        return Classifier(self.library, self.library.load(text(spec), text(saved), columns))

    def grid(self, specs: list[Spec], x: Array, y: Array, test: Array) -> Array:
        scores = np.empty((len(specs), len(test)), np.float32)
        labels = y.astype(np.uint8)
        self.library.grid(text(specs), view(x), labels.ctypes, view(test), scores.ctypes)
        return scores

    def select(self, spec: Spec, x: Array, y: Array) -> list[int]:
        columns = np.empty(x.shape[1], np.uintp)
        labels = y.astype(np.uint8)
        count = self.library.choose(text(spec), view(x), labels.ctypes, columns.ctypes)
        return [int(column) for column in columns[:count]]


class Classifier:
    def __init__(self, library: ctypes.CDLL, address: int) -> None:
        self.library = library
        self.handle = ctypes.c_void_p(address)

    def __del__(self) -> None:
        self.library.release(self.handle)

    def score(self, x: Array) -> Array:
        scores = np.empty(len(x), np.float32)
        self.library.score(self.handle, view(x), scores.ctypes)
        return scores
