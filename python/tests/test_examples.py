import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import prodrome
import pytest

ROOT = Path(__file__).resolve().parents[2]
COHORT = {"subjects": 1, "duration": "12h", "channels": 2, "effect": 2, "preictal": "38min"}


def example(name, *arguments):
    command = [sys.executable, ROOT / name, *arguments]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


@pytest.fixture(scope="module")
def cohort(tmp_path_factory):
    return prodrome.simulate(tmp_path_factory.mktemp("cohort"), settings=COHORT)


def test_the_pipeline(cohort):
    assert "sim01" in example("examples/sklearn_pipeline.py", "--data", cohort, "--out", "out")
    result = prodrome.Result("out")
    assert result.subjects["window_auc"][0] > 0.9
    assert result.flags == []


def test_the_feature(cohort):
    example("examples/own_feature.py", "--data", cohort, "--out", "out")
    table = prodrome.load_features("out/features")
    labels = prodrome.load_folds("out/with-mine", "sim01")["label"]
    mine = table["peakiness"]
    # The planted effect is a rhythm, so a feature that lines up with its rows rises with it.
    assert mine[labels == 1].median() > mine[labels == 0].quantile(0.75)
    assert "peakiness" in set(pd.read_csv("out/with-mine/importances.csv")["column"])


@pytest.mark.parametrize("effect", [1, 0])
def test_the_cnn_finds_a_planted_effect_and_not_its_absence(effect):
    pytest.importorskip("torch")
    data = prodrome.simulate("data", settings={**COHORT, "rate_hz": 128, "effect": effect})
    example("examples/spectrogram_cnn.py", "--data", data, "--out", "out")
    result = prodrome.Result("out")
    subject = result.subjects.iloc[0]
    assert result.flags == []
    if effect:
        assert subject["window_auc"] > 0.9
        assert subject["sensitivity"] == 1
    else:
        assert subject["window_auc"] < 0.7
        assert result.verdict.chance == "not_shown"


def test_the_cnn_has_the_papers_shape(monkeypatch):
    pytest.importorskip("torch")
    monkeypatch.syspath_prepend(ROOT / "examples")
    import spectrogram_cnn

    seconds = np.arange(30 * 256) / 256
    windows = np.sin(2 * np.pi * 70 * seconds, dtype=np.float32)[None, None]
    images = spectrogram_cnn.spectrograms(windows, 256, 60)
    # 1 to 128 Hz, less 57 to 63 and 117 to 123.
    assert images.shape == (1, 1, 59, 114)
    assert images[0, 0, 0].argmax() == 70 - 1 - 7


def test_the_own_model_script_keeps_its_command(cohort):
    pytest.importorskip("torch")
    trained = prodrome.train("baseline", cohort, "trained", settings={"model.trees": 3})
    for model in ("logistic", "mlp"):
        said = example("examples/own_model.py", "trained", "--model", model, "--out", "mine")
        assert said == "mine/scores.csv\n"
        result = prodrome.evaluate("baseline", "mine/scores.csv", f"mine/{model}")
        assert result.scores.drop(columns="score").equals(trained.scores.drop(columns="score"))
        assert result.subjects["window_auc"][0] > 0.9
    assert len(pd.read_csv("mine/seizures.csv")) == 5
