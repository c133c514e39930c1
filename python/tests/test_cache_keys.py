"""An object has the same cache key in every session, and another model has another key."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from prodrome._experiments import _model_section
from sklearn.linear_model import LogisticRegression

CELL = """
import dataclasses, enum, typing
import concurrent
import numpy as np
from scipy.stats import loguniform
from sklearn.base import BaseEstimator
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import RandomizedSearchCV

T = typing.TypeVar("T")
BANDS = {frozenset({"alpha", "beta"}), frozenset({"gamma", "delta"}), frozenset({"theta"})}

class Kind(enum.Enum):
    FAST, SLOW, ANY = "fast", "slow", "any"

def identity(x: T) -> T:
    return x

@dataclasses.dataclass
class Mine:
    change: typing.Callable = identity
    kinds: frozenset = frozenset(Kind)
    def fit(self, x, y):
        assert "a" in {"a", "b", "c", "d"} and BANDS and concurrent.futures
    def predict_proba(self, x):
        return np.full(len(x), 0.5)

class Estimator(BaseEstimator):
    def __init__(self, names=()):
        self.names = names
    fit, predict_proba = Mine.fit, Mine.predict_proba

def make():
    class Local(Mine):
        pass
    return Local()

word = "lbfgs"
MODELS = {
    "class": Mine,
    "object": Mine(),
    "function": make,
    "strings": Estimator([word, word if IS_FIRST else "".join(["lbf", "gs"])]),
    "search": RandomizedSearchCV(LogisticRegression(), {"C": loguniform(0.1, 10)}),
}
"""

NOTEBOOK = """
import json, os, sys, tempfile
from prodrome._experiments import _model_section
IS_FIRST = os.environ["PYTHONHASHSEED"] == "1"
with tempfile.TemporaryDirectory() as folder:
    sys.path.append(folder)
    text = "\\n" * (1 if IS_FIRST else 9) + open("cell.txt").read()
    exec(compile(text, f"{folder}/{os.getpid()}.py", "exec"))
"""


def in_session(command, seed):
    environment = {**os.environ, "PYTHONHASHSEED": str(seed)}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


@pytest.fixture
def notebook(script):
    """Runs CELL from a new file and line, as a restarted notebook does, and then a statement."""
    Path("cell.txt").write_text(CELL)
    return lambda statement, seed: in_session(script(f"{NOTEBOOK}    {statement}\n"), seed)


def test_a_model_has_the_same_key_in_each_call_and_session(notebook):
    keys = '{name: _model_section(model, "out")["command"] for name, model in MODELS.items()}'
    statement = f"print(json.dumps([{keys} for _ in range(2)]))"
    first, again = json.loads(notebook(statement, 1).stdout)
    assert again == first
    assert json.loads(notebook(statement, 2).stdout) == [first, first]
    assert len({command[-1] for command in first.values()}) == len(first)


def test_a_restarted_notebook_finds_its_training_in_the_cache(notebook):
    statement = 'prodrome.train(CONFIG, DATA, "out", model=make, cache="cache", threads=1)'
    assert "training is from the cache" not in notebook(statement, 1).stderr
    assert "training is from the cache" in notebook(statement, 2).stderr
    shutil.rmtree("out")
    assert "training is from the cache" in notebook(statement, 3).stderr


def key(model):
    return _model_section(model, "out")["command"][-1]


def test_a_network_has_the_key_of_its_weights():
    skorch, torch = pytest.importorskip("skorch"), pytest.importorskip("torch")
    networks = []
    for seed in (1, 1, 2):
        torch.manual_seed(seed)
        networks.append(skorch.NeuralNetClassifier(torch.nn.Linear(4, 2)))
    assert key(networks[0]) == key(networks[1]) != key(networks[2])


BASE = """
LIMIT, TABLE = 1, np.zeros(2000)
def helper(x, power=2):
    return x ** power
def closure(scale):
    return lambda x: x * scale
step = closure(3)
class Model:
    depth = 4
    def fit(self, x, y, *, rate=0.5):
        self.mean = step(helper(x)).mean() + LIMIT + TABLE.sum()
        return "a" in {"a", "b"}
"""


def test_the_key_follows_a_models_behaviour_and_not_its_layout():
    def key_of(text):
        names = {"np": np, "__name__": "cell"}
        exec(text, names)
        return key(names["Model"])

    edits = [
        ("= 1,", "= 1.0,"),
        ("= 1,", "= True,"),
        ("np.zeros(2000)", "np.eye(1, 2000, 1000)[0]"),
        ("power=2", "power=3"),
        ("**", "*"),
        ("closure(3)", "closure(4)"),
        ("x * scale", "scale * x"),
        ("depth = 4", "depth = 5"),
        ("rate=0.5", "rate=0.6"),
        (".mean()", ".std()"),
        ('"b"', '"c"'),
        ("class Model:", "class Model(dict):"),
    ]
    keys = {key_of(BASE.replace(*edit)) for edit in edits} | {key_of(BASE)}
    assert len(keys) == len(edits) + 1
    assert key_of(BASE.replace("\ndef", "\n# A comment.\n\ndef")) == key_of(BASE)


def test_the_key_follows_the_folders_that_can_supply_a_module(monkeypatch):
    keys = []
    for folder, file in [("a", "helper.py"), ("b", "helper.py"), ("c", "1.py"), ("d", "2.py")]:
        Path(folder).mkdir()
        Path(folder, file).touch()
        with monkeypatch.context() as patch:
            patch.setattr("tempfile.tempdir", os.getcwd())
            patch.setattr(sys, "path", [*sys.path, folder])
            keys.append(key(LogisticRegression()))
    assert keys[0] != keys[1] != keys[2] == keys[3]
