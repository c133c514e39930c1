"""Serves a Python model to Prodrome, by the protocol of docs/external.md.

python -m prodrome.model my_model.py:make
"""

import faulthandler
import json
import os
import pickle
import random
import signal
import sys
import traceback
import types
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from . import _estimators, _sources
from ._pickling import Pickler, with_sklearn_config
from ._windows import Windows

PROTOCOL = 1


class _UsedFiles:
    """The modules that this process has imported and the files that it has read, for the cache."""

    def __init__(self) -> None:
        self._read: set[str] = set()
        self._settled: set[str] = set()
        sys.addaudithook(self._note)

    def _note(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event != "open" or isinstance(arguments[0], int):
            return
        path = os.path.abspath(os.fsdecode(arguments[0]))
        flags = arguments[2]
        if flags & (os.O_TRUNC | os.O_EXCL) and path not in self._read:
            self._settled.add(path)  # whatever it reads there is its own work
        elif flags & os.O_ACCMODE != os.O_WRONLY:
            self._read.add(path)

    def ignore(self, paths: list[str]) -> None:
        self._settled.update(map(os.path.abspath, paths))

    def take_new(self) -> list[str]:
        # Not getattr, which would make a lazy module load.
        names = (
            object.__getattribute__(module, "__dict__").get("__file__")
            for module in list(sys.modules.values())
            if issubclass(type(module), type(sys))
        )
        new = {*self._read, *(name for name in names if isinstance(name, str))} - self._settled
        self._settled |= new
        return sorted(
            os.path.abspath(path)
            for path in new
            if os.path.isfile(path)
            and not path.endswith(".pyc")
            and not path.startswith(("/proc/", "/sys/", "/dev/"))
        )


def _seed(seed: int) -> None:
    random.seed(seed)
    np.random.seed(seed)
    if torch := sys.modules.get("torch"):
        torch.manual_seed(seed)


class _Server:
    def __init__(self, source: str) -> None:
        self._files = _UsedFiles()
        if _sources.is_stored(source):
            # Its name identifies the model, and its bytes differ from session to session.
            self._files.ignore([source])
        self._named = source
        self._source: _sources.Source | None = None
        self._has_warned = False

    def answer(self, request: dict[str, Any]) -> dict[str, Any]:
        if request["protocol"] != PROTOCOL:
            raise ValueError("this package and the prodrome program are of different versions.")
        given = [request[key] for key in ("x", "y", "weights", "state", "scores") if key in request]
        self._files.ignore([*given, *request.get("windows", {}).get("files", [])])
        self._source = self._source or _sources.Source(self._named)
        x = np.load(request["x"])
        if "windows" in request:
            x = Windows(places=x, **request["windows"])
        calls = {"fit": self._fit, "score": self._score}
        answer = calls[request["call"]](self._source, request, x)
        return {"done": request["call"], **answer, "files": self._files.take_new()}

    def _fit(self, source: _sources.Source, request: dict[str, Any], x: Any) -> dict[str, Any]:
        y = np.load(request["y"])[:, 0].astype(np.int64)
        weights = np.load(request["weights"])[:, 0]
        _seed(request["seed"])  # Loading clones estimators, whose constructors may draw numbers.
        target = source.load()
        # A model that imports PyTorch only now has missed its seed, and so starts again.
        for _ in range(2):
            had_torch = "torch" in sys.modules
            _seed(request["seed"])
            model = _estimators.make(target, request["options"])
            if had_torch == ("torch" in sys.modules):
                _estimators.fit(model, x, y, weights)
            if had_torch == ("torch" in sys.modules):
                break
        state = (source.code_hash, with_sklearn_config(model))
        Path(request["state"]).write_bytes(Pickler.dumps(state))
        return {"importances": _estimators.importances(model, x.shape[1])}

    def _score(self, source: _sources.Source, request: dict[str, Any], x: Any) -> dict[str, Any]:
        # Anew each time, so that nothing is remembered of the rows of an earlier call.
        code_hash, model = pickle.loads(Path(request["state"]).read_bytes())
        if code_hash != source.code_hash and not self._has_warned:
            print(f"warning: {self._named} has been edited since the model was fitted")
            self._has_warned = True
        _seed(request["seed"])
        np.save(request["scores"], _estimators.score(model, x))
        return {}


def _take_streams() -> tuple[TextIO, TextIO]:
    """Keeps standard input and output for the protocol. What the model prints goes to the log."""
    requests = os.fdopen(os.dup(0), encoding="utf-8")
    answers = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    return requests, answers


def main() -> None:
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    requests, answers = _take_streams()
    # Prodrome sends this at its timeout, and shows where the model was.
    faulthandler.register(signal.SIGTERM, chain=True)
    faulthandler.enable()
    # Bytecode is dated in whole seconds, so it can outlast a quick edit of its source.
    sys.dont_write_bytecode = True
    # A notebook's definitions come here, and must not replace this module's.
    sys.modules["__main__"] = types.ModuleType("__main__")
    server = _Server(sys.argv[1])
    for line in requests:
        try:
            answer = server.answer(json.loads(line))
        except (Exception, SystemExit):
            answer = {"error": traceback.format_exc().encode(errors="replace").decode()}
        print(json.dumps(answer), file=answers, flush=True)


if __name__ == "__main__":
    main()
