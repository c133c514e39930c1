"""Where a model's process finds its model: in a file, in a module, or in a pickle of an object."""

import hashlib
import importlib
import io
import os
import pickle
import sys
import tempfile
import types
import uuid
from pathlib import Path
from typing import Any

from ._fingerprint import fingerprint
from ._pickling import with_sklearn_config
from ._unfitted import UnfittingPickler, global_resetter


def _may_supply_modules(folder: Path) -> bool:
    """Notebooks and libraries put temporary folders on `sys.path`, with new names each session."""
    is_temporary = folder.is_relative_to(tempfile.gettempdir()) and folder != Path.cwd()
    if not is_temporary or folder.is_file():
        return True
    script = os.path.abspath(getattr(sys.modules["__main__"], "__file__", None) or "")
    return any(
        file.suffix in (".py", ".so")
        and file.relative_to(folder).parts[0][0].isalpha()
        and str(file) != script
        for file in folder.rglob("*")
    )


def store(model: object, folder: Path) -> Path:
    """Writes `model` for `Source`, under a name that is the same for the same model."""
    folders = list(dict.fromkeys(map(os.path.abspath, sys.path)))
    model = with_sklearn_config(model)
    with io.BytesIO() as file:
        pickler = UnfittingPickler(file)
        pickler.dump(model)
        pickler.report()
        content = pickle.dumps((folders, file.getvalue()))
    name = fingerprint(([entry for entry in folders if _may_supply_modules(Path(entry))], model))
    path = folder.absolute() / f"{name[:16]}.pickle"
    folder.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".partial-{uuid.uuid4()}")
    partial.write_bytes(content)
    return partial.replace(path)


def is_stored(text: str) -> bool:
    """Whether `text` is a path that `store` returned."""
    return text.endswith(".pickle")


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
        if is_stored(text):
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
        self._reset_globals = global_resetter(self._target)
        for part in name.split("."):
            self._target = getattr(self._target, part)

    def load(self) -> Any:
        """The estimator, or the class or function that makes one, for one more fit."""
        if self._target is not None:
            self._reset_globals()
            return self._target
        if self._pickled is None:
            raise FileNotFoundError(f"{self._text}: there is no such file.")
        return pickle.loads(self._pickled)
