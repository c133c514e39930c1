import pickle
from pathlib import Path

import numpy as np
import prodrome
import pytest


def test_saved_features_keep_timelines_and_flags(data, config):
    config["signals"] = {"scaled": [{"type": "zscore"}]}
    config["features"] = [{"type": "variance", "signal": "scaled"}]
    before = prodrome.run(config, data, "run")
    table = prodrome.load_features("run")
    assert list(table.columns[:3]) == ["subject", "start", "end"]

    prodrome.save_features(table.sample(frac=1), "mine", like="run")
    same = prodrome.run(config, "mine", "same")
    assert same.scores.equals(before.scores)

    table = table.assign(mine=np.log(table.iloc[:, 3] + 1))
    prodrome.save_features(table, "mine", like="run")
    assert prodrome.load_features("mine").equals(table)
    more = prodrome.run(config, "mine", "more")
    assert more.flags == ["looks_ahead", "unknown_provenance"]
    assert more.document["synthetic"]
    assert "mine" in Path("more/importances.csv").read_text()


def test_imported_features_stay_imported(real_features):
    table = prodrome.load_features(real_features)
    prodrome.save_features(table.iloc[:, :5], "mine", like=real_features)
    assert prodrome.load_features("mine").equals(table.iloc[:, :5])
    result = prodrome.run("baseline", "mine", "out", model="naive_bayes")
    assert result.document["source"] == "imported-features"


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda table: table.assign(mine=table["end"].diff()), "'mine' is nan for sim01 at 5"),
        (lambda table: table.assign(mine=1e300), "'mine' is inf"),
        (lambda table: table.assign(mine="high"), "does not hold numbers"),
        (lambda table: table.assign(label=1), "give away"),
        (lambda table: table.reset_index(), "give away"),
        (lambda table: table.assign(mine=table["end"] / 3600), "'mine' would give away the time"),
        (lambda table: table.iloc[1:], "Keep each window once"),
        (lambda table: table.drop(columns="end"), "no column 'end'"),
        (lambda table: table.assign(subject="other"), "no subject 'other'"),
    ],
)
def test_a_bad_table_is_refused_and_loses_nothing(data, spoil, message):
    prodrome.command("features", "baseline", "--data", data, "--out", "features", *BELOW_NYQUIST)
    table = prodrome.load_features("features")
    prodrome.save_features(table, "mine", like="features")
    with pytest.raises(prodrome.UsageError, match=message):
        prodrome.save_features(spoil(table), "mine", like="features")
    assert prodrome.load_features("mine").equals(table)
    with pytest.raises(prodrome.UsageError, match="holds other files"):
        prodrome.save_features(table, "features", like="features")


BELOW_NYQUIST = ["--set", 'features=["variance"]']
# A step that is no whole number of samples.
UNEVEN = [*BELOW_NYQUIST, "--set", "windows.step=2.3s"]


def test_windows_are_those_of_the_features_and_index_like_an_array(data):
    prodrome.command("epoch", "baseline", "--data", data, "--out", "epochs", *UNEVEN)
    prodrome.command("features", "baseline", "--data", data, "--out", "features", *UNEVEN)
    windows = prodrome.load_windows("epochs", "sim01")
    whole = np.asarray(windows)
    variances = prodrome.load_features("features").iloc[:, 3:]
    np.testing.assert_allclose(whole.var(axis=2), variances, rtol=1e-4)

    windows = pickle.loads(pickle.dumps(windows))
    mask = whole[:, 0, 0] > 0
    for index in (3, -1, np.s_[5:90:7], [4, 2, 4], [], mask, np.s_[2:4, 1, :9], np.s_[..., 0]):
        np.testing.assert_array_equal(windows[index], whole[index])
    with pytest.raises(IndexError):
        windows[len(windows)]


def test_a_model_of_raw_windows_sees_what_a_feature_sees(data, config):
    class Loudness:
        def fit(self, x, y):
            self.typical = np.median(self.power(x)[y == 1])

        def power(self, x):
            return (np.asarray(x).var(axis=2) if x.ndim == 3 else x)[:, 1]

        def predict_proba(self, x):
            return self.power(x) / (self.power(x) + self.typical)

    config |= {"features": ["variance"], "windows": {"step": "2.3s"}}
    made = prodrome.train(config, data, "made", model=Loudness).scores
    raw = prodrome.train(
        config, data, "raw", model=Loudness, settings={"model.input": "raw"}
    ).scores
    assert raw["time"].equals(made["time"])
    np.testing.assert_allclose(raw["score"], made["score"], atol=1e-4)


def test_a_column_of_times_in_an_imported_matrix_is_not_loaded():
    Path("given").mkdir()
    starts = np.arange(0, 300, 5)
    rows = "".join(f"a,{start},{start + 5}\n" for start in starts)
    Path("given/windows.csv").write_text("subject,start,end\n" + rows)
    np.save("given/features.npy", np.c_[starts * 256, np.sin(starts)].astype(np.float32))
    with pytest.warns(UserWarning, match="'column_1' holds"):
        assert list(prodrome.load_features("given").columns[3:]) == ["column_2"]


def test_imported_features_keep_their_groups_and_their_shape():
    Path("given").mkdir()
    rows = "subject,start,end,group\na,0,5,1\na,5,10,1\na,0,5,2\n"
    Path("given/windows.csv").write_text(rows)
    np.save("given/features.npy", np.ones((3, 2)))
    table = prodrome.load_features("given")
    prodrome.save_features(table.assign(mine=2.0), "mine", like="given")
    assert Path("mine/windows.csv").read_text() == rows
    with pytest.raises(prodrome.UsageError, match="in their order"):
        prodrome.save_features(table.iloc[1:], "fewer", like="given")
    np.save("given/features.npy", np.ones((2, 3)))
    with pytest.raises(prodrome.UsageError, match="it has 2 rows"):
        prodrome.load_features("given")
