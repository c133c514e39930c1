import os
import signal
import subprocess
import time
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import prodrome
import pytest
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler


def pipeline():
    return make_pipeline(StandardScaler(), LogisticRegression())


def test_scores_are_those_of_fitting_each_fold_directly(data, config):
    settings = {"validation.balance": "class_weights", "scoring.sop": timedelta(minutes=6)}
    result = prodrome.run(config, data, "out", model=pipeline(), settings=settings)

    x = prodrome.load_features("out").iloc[:, 3:].to_numpy()
    _, labels, *folds = prodrome.load_folds("out", "sim01").to_numpy().T
    expected = []
    for roles in folds:
        rows = (roles == 1) & (labels >= 0)
        model = make_pipeline(StandardScaler(), LogisticRegression(class_weight="balanced"))
        expected += list(model.fit(x[rows], labels[rows]).predict_proba(x[roles == 2])[:, 1])
    np.testing.assert_allclose(result.scores["score"], expected, atol=2e-3)

    known = labels[np.any(np.array(folds) == 2, axis=0)]
    auc = roc_auc_score(known[known >= 0], result.scores["score"][known >= 0])
    assert result.subjects["window_auc"][0] == pytest.approx(auc, abs=1e-3)
    assert result.flags == []
    assert result.document["config"]["scoring"]["sop"] == "6min"
    assert (~result.alarms["outcome"]).sum() == result.subjects["false_alarms"][0]
    assert result.verdict.chance in ("shown", "timing_only", "not_shown")
    assert prodrome.Result("out").scores.equals(result.scores)


def test_a_forest_on_real_features_is_as_good_as_the_built_in_one(real_features):
    settings = {"validation.min_seizures": 3, "validation.final_model": False}
    built_in = prodrome.run("baseline", real_features, "built-in", settings=settings)
    model = RandomForestClassifier()
    theirs = prodrome.run("baseline", real_features, "theirs", model=model, settings=settings)
    auc = [result.subjects["window_auc"][0] for result in (built_in, theirs)]
    assert auc[0] > 0.8
    assert auc[1] == pytest.approx(auc[0], abs=0.03)
    assert set(theirs.flags) <= set(built_in.flags)
    assert pd.read_csv("theirs/importances.csv")["importance"].sum() == pytest.approx(1, abs=1e-3)


def test_audit_sweep_and_predict_take_a_model(data, config):
    audit = prodrome.audit(config, data, "out", model=pipeline(), draws=1)
    assert list(audit.subjects["subject"]) == ["sim01"]
    assert audit.verdict.text

    grid = {"model.options.logisticregression__C": np.array([1e-6, 1])}
    sweep = prodrome.sweep(config, data, "grid", model=pipeline(), grid=grid)
    assert sweep.table["window_auc"].nunique() == 2

    prodrome.train(config, data, "trained", model=pipeline())
    Path("trained").rename("moved")
    with pytest.raises(prodrome.UsageError, match="prodrome.model.*--allow-external"):
        prodrome.predict("moved", data, "new")
    scores = prodrome.predict("moved", data, "new", allow_external=True)
    assert len(scores.scores) == 2 * 3600 // 5
    assert "scored_training_data" in scores.flags


def test_evaluate_takes_frames(config):
    times = np.arange(5, 20000, 5)
    before = ((times > 4800) & (times < 4990)) | ((times > 14800) & (times < 14990))
    scores = pd.DataFrame({"subject": "007", "time": times, "score": before.astype(float)})
    seizures = pd.DataFrame({"subject": "007", "onset": [5000, 15000], "end": [5030, 15030]})
    for _ in range(2):
        result = prodrome.evaluate(config, scores=scores, seizures=seizures, out="out")
    assert list(result.alarms["onset"]) == [5000, 15000]
    assert list(result.alarms["subject"]) == ["007", "007"]
    # These scores rise only 200 s ahead, which a detector's could too.
    assert result.flags == ["unknown_provenance", "may_be_detection"]
    assert len(result.scores) == len(scores)


def test_errors_are_exceptions_with_prodromes_message(data, config):
    with pytest.raises(prodrome.UsageError, match='scoring.sopp: unknown key.*"sop"'):
        prodrome.run(config, data, "out", settings={"scoring.sopp": "1min"})
    with pytest.raises(prodrome.ProdromeError, match="nowhere: there is no such file"):
        prodrome.run(config, "nowhere", "out")
    with pytest.raises(prodrome.UsageError, match="predict_proba"):
        prodrome.run(config, data, "out", model=StandardScaler())
    with pytest.raises(TypeError, match="setings"):
        prodrome.run(config, data, "out", setings={})
    prodrome.run(config, data, "out", model="naive_bayes")
    with pytest.raises(prodrome.UsageError, match="--force"):
        prodrome.run(config, data, "out", model=pipeline())


NOTEBOOK = """
import numpy as np
class Mine:
    def fit(self, x, y):
        print("fitting")
        self.cut = x[:, 0].mean() * FACTOR
    def predict_proba(self, x):
        return (x[:, 0] > self.cut).astype(float)
FACTOR = {}
prodrome.train(CONFIG, DATA, "out", model=Mine(), force={})
"""


def test_a_notebooks_class_is_resumed_in_a_new_session_unless_it_has_changed(script):
    def log(factor, force=False):
        command = script(NOTEBOOK.format(factor, force))
        return subprocess.run(command, check=True, capture_output=True, text=True).stderr

    assert "model: fitting" in log(1)
    assert "training is from the cache" in log(1)
    assert "model: fitting" in log(2, force=True)


SLEEPER = """
import os, sys, time
class Sleeper:
    def fit(self, x, y):
        print("asleep", os.getpid())
        time.sleep(600)
    def predict_proba(self, x): ...
sys.stderr = sys.stdout  # as a notebook replaces it
try:
    prodrome.run(CONFIG, DATA, "out", model=Sleeper())
except KeyboardInterrupt:
    print("interrupted", flush=True)
    sys.stdin.read()
"""


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def ends_soon(pid):
    deadline = time.monotonic() + 20
    while is_running(pid) and time.monotonic() < deadline:
        time.sleep(0.02)
    return not is_running(pid)


def test_progress_shows_at_once_and_an_interrupt_ends_the_model(script, data, config):
    with subprocess.Popen(
        script(SLEEPER),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as notebook:
        model = next(line for line in notebook.stdout if "asleep" in line).split()[-1]
        assert is_running(model)
        notebook.send_signal(signal.SIGINT)
        assert "interrupted\n" in notebook.stdout
        assert ends_soon(model)
        assert len(prodrome.run(config, data, "out", model="logistic", force=True).scores)


DOOMED = """
import os, threading, time
class Sleeper:
    def fit(self, x, y):
        print("asleep", os.getppid(), os.getpid())
        time.sleep(600)
    def predict_proba(self, x): ...
def run():
    prodrome.run(CONFIG, DATA, "out", model=Sleeper, threads=1)
"""


@pytest.mark.parametrize("call", ["run()", "threading.Thread(target=run).start()"])
def test_a_run_and_its_model_end_when_python_is_killed(script, call):
    with subprocess.Popen(script(DOOMED + call), stderr=subprocess.PIPE, text=True) as python:
        program, model = next(line for line in python.stderr if "asleep" in line).split()[-2:]
        python.kill()
    try:
        assert ends_soon(program)
        assert ends_soon(model)
    finally:
        if is_running(program):
            os.kill(int(program), signal.SIGKILL)


NAMES = ["NA", "01", "null", "1e3", "nan", "None", "True", "-1"]


@pytest.mark.parametrize("names", [NAMES, ["NA"], ["01", "1e3"]])
def test_subjects_keep_names_that_look_like_other_values(config, names):
    ends = np.arange(30, 7200, 30)
    windows = pd.DataFrame({"subject": np.repeat(names, len(ends)), "end": [*ends] * len(names)})
    seizures = pd.DataFrame(
        [(name, onset, 20) for name in names for onset in (1500, 3000, 4500, 6000)],
        columns=["subject", "onset", "duration"],
    )
    Path("data").mkdir()
    windows.assign(start=windows["end"] - 30).to_csv("data/windows.csv", index=False)
    seizures.to_csv("data/seizures.csv", index=False)
    signs = (windows["end"] % 1500 > 1200) + np.random.default_rng(0).normal(0, 0.1, len(windows))
    np.save("data/features.npy", signs.to_numpy(np.float32)[:, None])
    del config["features"]

    result = prodrome.run(config, "data", "out", model="logistic")
    sweep = prodrome.sweep(config, "data", "grid", model="logistic", grid={"seed": [1, 2]})
    features = prodrome.load_features("data")
    for table in (result.subjects, result.scores, result.alarms, sweep.table, features):
        assert set(table["subject"]) == set(names)

    theirs = result.scores[["subject", "time", "score"]].rename(columns={"subject": "patient"})
    judged = prodrome.evaluate(config, theirs, "judged", seizures=seizures)
    assert set(judged.scores["patient"]) == set(names)
