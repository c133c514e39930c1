import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import prodrome
import pytest
from sklearn.ensemble import RandomForestClassifier
from sklearn.neighbors import KNeighborsClassifier

MODEL = """
import os, time
import numpy as np

class Model:
    def __init__(self, power=1):
        self.power = power

    def fit(self, x, y):
        self.mean, self.scale = x.mean(axis=0), x.std(axis=0)
        {fit}

    def predict_proba(self, x):
        z = ((x - self.mean) / self.scale).sum(axis=1)
        {score}
        return (1 / (1 + np.exp(-z))) ** self.power
"""


def write_model(fit="pass", score="pass"):
    Path("my_model.py").write_text(MODEL.format(fit=fit, score=score))
    return "my_model.py:Model"


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"fit": "1 / 0"}, r'(?s)asked to fit.*my_model.py", line 11, in fit.*ZeroDivisionError'),
        ({"fit": "raise SystemExit(0)"}, "SystemExit"),
        ({"fit": "input()"}, "EOFError"),
        ({"fit": "import no_such_module"}, "No module named"),
        ({"fit": "def"}, "SyntaxError"),
        ({"fit": "os.abort()"}, r"(?s)signal 6.*line 11 in fit"),
        ({"score": "z[2] = np.nan"}, "row 3 of .* is NaN"),
        ({"score": "z = z[1:]"}, r"(?s)Traceback.*the shape"),
        ({"score": "z = np.c_[z, z, z]"}, r"the shape \(\d+, 3\)"),
    ],
)
def test_a_fault_is_reported_with_its_place(data, config, fault, message):
    with pytest.raises(prodrome.ProdromeError, match=message):
        prodrome.train(config, data, "out", model=write_model(**fault))


def test_a_hang_is_reported_with_its_place(data, config):
    model = write_model(fit="time.sleep(600)")
    with pytest.raises(prodrome.ProdromeError, match=r"(?s)within 5s.*line 11 in fit"):
        prodrome.train(config, data, "out", model=model, settings={"model.timeout": "5s"})


def test_what_a_model_prints_goes_to_the_log(data, config, capsys):
    model = write_model(fit="print('from Python'); os.system('echo from elsewhere')")
    assert prodrome.train(config, data, "out", model=model).flags == []
    log = capsys.readouterr().err
    assert "model: from Python" in log
    assert "model: from elsewhere" in log


@pytest.mark.parametrize(
    ("score", "flags"),
    [
        ("z = ((x - x.mean(axis=0)) / x.std(axis=0)).sum(axis=1)", ["looks_ahead"]),
        ("z = np.convolve(z, np.ones(5) / 5, 'same')", ["looks_ahead"]),
        ("z = np.convolve(z, np.ones(5) / 5)[: len(z)]", []),
        ("self.mean += 1", []),
    ],
)
def test_only_a_model_that_uses_later_rows_is_flagged(data, config, score, flags):
    assert prodrome.run(config, data, "out", model=write_model(score=score)).flags == flags


def test_the_cache_follows_the_model_its_imports_and_what_it_reads(data, config, capsys):
    def trains(**settings):
        prodrome.train(config, data, "out", model="my_model.py:Model", force=True, **settings)
        return "training is from the cache" not in capsys.readouterr().err

    write_model(fit="import helper; self.mean += helper.SHIFT + np.loadtxt('shift.txt')")
    Path("helper.py").write_text("SHIFT = 1")
    Path("shift.txt").write_text("1")
    assert trains()
    assert not trains()
    for name in ("helper.py", "shift.txt", "my_model.py"):
        scores = Path("out/scores.csv").read_text()
        Path(name).write_text(Path(name).read_text().replace("1", "9", 1))
        assert trains(), name
        assert Path("out/scores.csv").read_text() != scores
    assert trains(settings={"model.options.power": 2})


def test_the_config_of_the_manual_runs_from_the_command_line(data, config):
    command = [sys.executable, "-m", "prodrome.model", write_model()]
    config["model"] = {"type": "external", "command": command, "options": {"power": 3}}
    config["tuning"] = {"model": {"options": {"power": [1, 2]}}, "metric": "brier"}
    Path("mine.json").write_text(json.dumps(config))
    prodrome.command("run", "mine.json", "--data", data, "--out", "out")
    final = json.loads(Path("out/folds.json").read_text())["subjects"][0]["final_model"]
    assert final["tuned"]["model"]["options.power"] in (1, 2)


def test_a_random_model_repeats_and_forgets_an_earlier_fit(data, config):
    forest = RandomForestClassifier(5, warm_start=True)
    first = prodrome.train(config, data, "a", model=forest, threads=1).scores
    forest.fit(np.eye(4), [0, 0, 1, 1])
    assert prodrome.train(config, data, "b", model=forest, threads=2).scores.equals(first)


def test_weights_are_never_dropped(data, config):
    config["validation"] = {"balance": "class_weights"}
    with pytest.raises(prodrome.ProdromeError, match="no sample_weight"):
        prodrome.train(config, data, "out", model=KNeighborsClassifier())


SKORCH = """
import skorch, torch
class Windows(torch.nn.Softmax):  # a name that the package has too
    pass
def squash(x):
    return x.clamp(-3, 3)
class Net(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.norm, self.squash = torch.nn.BatchNorm1d(4), squash
        self.head = torch.nn.Sequential(torch.nn.Linear(4, 2), Windows(dim=1))
    def forward(self, x):
        return self.head(self.squash(self.norm(x)))
# Otherwise skorch cannot read its own pickles back with the newest PyTorch.
loading = {"torch_load_kwargs": {"weights_only": False}}
model = skorch.NeuralNetClassifier(Net, lr=0.5, max_epochs=30, train_split=None, **loading)
prodrome.run(CONFIG, DATA, "out", model=model, settings={"model.processes": 1})
"""


def test_a_skorch_network_from_a_notebook(script):
    pytest.importorskip("skorch")
    subprocess.run(script(SKORCH), check=True)
    result = prodrome.Result("out")
    assert result.subjects["window_auc"][0] > 0.7
    assert result.flags == []
    assert len(prodrome.predict("out", "out", "new", allow_external=True).scores)


BOOSTER = """
import os, lightgbm
class Counted(lightgbm.LGBMClassifier):
    def fit(self, x, y):
        before = len(os.listdir("/proc/self/task"))
        super().fit(x, y)
        print("new threads:", len(os.listdir("/proc/self/task")) - before)
"""


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="one core has no threads to spare")
@pytest.mark.parametrize("jobs", [None, -1])
def test_lightgbm_keeps_to_the_threads_of_its_process(data, config, capsys, jobs):
    pytest.importorskip("lightgbm")
    Path("booster.py").write_text(BOOSTER)
    settings = {"model.options": {"n_jobs": jobs, "n_estimators": 2, "verbose": -1}}
    prodrome.train(config, data, "out", model="booster.py:Counted", settings=settings, threads=1)
    assert set(re.findall(r"new threads: (\d+)", capsys.readouterr().err)) == {"0"}
