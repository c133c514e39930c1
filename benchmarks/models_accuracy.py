"""Each model's window AUC beside a peer's, on the same training rows of the same folds."""

import json
import subprocess
import tempfile
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from lightgbm import LGBMClassifier
from models_bridge import LIGHTGBM_DEFAULTS, Array, Prodrome, Spec
from models_torch import SAME_SCORES, Network
from sklearn.ensemble import AdaBoostClassifier, RandomForestClassifier
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC, LinearSVC
from xgboost import XGBClassifier

PREICTAL_S = 15 * 60
MARGIN_S = 20 * 60
WEKA = "/usr/share/java/weka.jar"

# Takes training rows, their labels, test rows and a seed, and gives the test rows' scores.
Learner = Callable[[Array, Array, Array, int], Array]


def load_subject(folder: Path) -> tuple[Array, Array, Array]:
    """Labelled windows of one subject's imported features, with leave-one-seizure-out blocks."""
    start, end = np.loadtxt(folder / "windows.csv", delimiter=",", skiprows=1, usecols=(1, 2)).T
    seizures = np.loadtxt(folder / "seizures.csv", delimiter=",", skiprows=1, usecols=(1, 2))
    preictal = np.zeros(len(end), bool)
    near = np.zeros(len(end), bool)
    for onset, offset in seizures:
        preictal |= (start >= onset - PREICTAL_S) & (end <= onset)
        near |= (end > onset - PREICTAL_S - MARGIN_S) & (start < offset + MARGIN_S)
    used = preictal | ~near
    block = np.searchsorted(seizures[:-1, 1], end)
    return np.load(folder / "features.npy")[used], preictal[used].astype(int), block[used]


def undersampled_folds(y: Array, block: Array, seed: int) -> Iterator[tuple[Array, Array]]:
    random = np.random.default_rng(seed)
    for held_out in np.unique(block):
        preictal = np.flatnonzero((block != held_out) & (y == 1))
        interictal = np.flatnonzero((block != held_out) & (y == 0))
        drawn = random.choice(interictal, len(preictal), replace=False)
        yield np.sort(np.concatenate([preictal, drawn])), np.flatnonzero(block == held_out)


def estimator(kind: Any, **settings: Any) -> Learner:
    def learn(x: Array, y: Array, test: Array, seed: int) -> Array:
        model = kind(**settings)
        if "random_state" in model.get_params():
            model.set_params(random_state=seed)
        fitted = make_pipeline(StandardScaler(), model).fit(x, y)
        if hasattr(fitted, "decision_function"):
            return np.asarray(fitted.decision_function(test))
        return np.asarray(fitted.predict_proba(test)[:, 1])

    return learn


def write_arff(path: Path, x: Array, y: Array) -> None:
    columns = "".join(f"@attribute c{i} numeric\n" for i in range(x.shape[1]))
    header = f"@relation windows\n{columns}@attribute label {{0,1}}\n@data"
    formats = ["%.9g"] * x.shape[1] + ["%d"]
    np.savetxt(path, np.column_stack([x, y]), formats, ",", header=header, comments="")


def weka(name: str, seeded: bool = False) -> Learner:
    def learn(x: Array, y: Array, test: Array, seed: int) -> Array:
        with tempfile.TemporaryDirectory() as folder:
            files = Path(folder, "train.arff"), Path(folder, "test.arff")
            write_arff(files[0], x, y)
            write_arff(files[1], test, np.zeros(len(test)))
            command = ["java", "-cp", WEKA, f"weka.classifiers.{name}", "-t", str(files[0])]
            command += ["-T", str(files[1]), "-p", "0", "-distribution"]
            command += ["-S", str(seed)] if seeded else []
            lines = subprocess.check_output(command, text=True).splitlines()
        return np.array([float(line.split(",")[-1].strip("* ")) for line in lines if "," in line])

    return learn


def threshold_algorithm(x: Array, y: Array, test: Array, _seed: int) -> Array:
    """Section V-C of Detti et al. 2019, which has no public implementation."""
    theta = x[y == 1].mean(axis=0, dtype=float)
    chosen = [(x[y == 1] > theta).sum(axis=0).argmax(), (x[y == 0] < theta).sum(axis=0).argmax()]
    scale = np.abs((x - theta)[:, chosen].sum(axis=1)).mean()
    return np.asarray((test - theta)[:, chosen].sum(axis=1) / scale)


PAIRS: list[tuple[Spec, str, Learner]] = [
    (
        {"type": "random_forest", "trees": 107},
        "scikit-learn",
        estimator(RandomForestClassifier, n_estimators=107),
    ),
    ({"type": "gradient_boosting"}, "XGBoost", estimator(XGBClassifier, n_jobs=1)),
    (
        {"type": "gradient_boosting", **LIGHTGBM_DEFAULTS},
        "LightGBM",
        estimator(LGBMClassifier, n_jobs=1, verbose=-1),
    ),
    (
        {"type": "adaboost", "trees": 70},
        "scikit-learn",
        estimator(AdaBoostClassifier, n_estimators=70),
    ),
    ({"type": "svm"}, "scikit-learn", estimator(SVC)),
    ({"type": "linear_svm"}, "scikit-learn", estimator(LinearSVC)),
    ({"type": "linear_svm", "penalty": "l1"}, "scikit-learn", estimator(LinearSVC, penalty="l1")),
    ({"type": "logistic"}, "scikit-learn", estimator(LogisticRegression)),
    ({"type": "mlp"}, "scikit-learn", estimator(MLPClassifier)),
    (
        {"type": "knn", "neighbors": 6},
        "scikit-learn",
        estimator(KNeighborsClassifier, n_neighbors=6),
    ),
    ({"type": "naive_bayes"}, "scikit-learn", estimator(GaussianNB)),
    ({"type": "decision_tree"}, "Weka J48", weka("trees.J48")),
    ({"type": "ripper"}, "Weka JRip", weka("rules.JRip", seeded=True)),
    ({"type": "one_r"}, "Weka OneR", weka("rules.OneR")),
    ({"type": "threshold_ranking"}, "NumPy", threshold_algorithm),
]


def run_lstm(prodrome: Prodrome, folder: Path, seeds: int) -> float:
    """Through `prodrome run`, because a sequence needs the windows that undersampling drops."""
    margin = f"{MARGIN_S}s"
    config = {
        "labels": {"preictal": f"{PREICTAL_S}s", "margin_before": margin, "margin_after": margin},
        "validation": {"type": "leave_one_seizure_out", "balance": "undersample", "runs": seeds},
        "model": {"type": "lstm"},
    }
    with tempfile.TemporaryDirectory() as out:
        Path(out, "config.json").write_text(json.dumps(config))
        command = ["run", f"{out}/config.json", "--data", str(folder), "--out", f"{out}/run"]
        subprocess.run([prodrome.program, *command, "--quiet"], check=True, stdout=subprocess.PIPE)
        [subject] = json.loads(Path(out, "run/results.json").read_text())["subjects"]
    return float(subject["window_auc"])


def same_as_pytorch(prodrome: Prodrome, kind: str, x: Array, y: Array) -> bool:
    """Trains a network in PyTorch, and has both score every window with its weights."""
    z = StandardScaler().fit_transform(x)
    layers, length = ([128, 128], 10) if kind == "lstm" else ([], 1)
    network = Network(z.shape[1], layers, 30, length)
    network.epoch(z, y, 200)
    error = network.difference_from(prodrome, z)
    print(f"`{kind}` with PyTorch's weights: {len(z)} scores within {error:.0e}")
    return error < SAME_SCORES


def compare(prodrome: Prodrome, folder: Path, seeds: int, only: list[str]) -> bool:
    """Prints a table, and says whether each model is within its tolerance of its peer."""
    warnings.simplefilter("ignore", ConvergenceWarning)  # the peers keep their default limits
    x, y, block = load_subject(folder)
    print("| model | AUC | peer | its AUC |\n|---|---|---|---|")
    passed = True
    for spec, peer, learn in PAIRS:
        if only and spec["type"] not in only:
            continue
        aucs = []
        for seed in range(seeds):
            scores = np.empty((2, len(y)))
            for train, test in undersampled_folds(y, block, seed):
                scores[0, test] = prodrome.fit(spec, x[train], y[train], seed).score(x[test])
                scores[1, test] = learn(x[train], y[train], x[test], seed)
            aucs.append([roc_auc_score(y, side) for side in scores])
        ours, theirs = np.mean(aucs, axis=0)
        options = "".join(f", {key} {value}" for key, value in spec.items() if key != "type")
        print(f"| `{spec['type']}`{options} | {ours:.3f} | {peer} | {theirs:.3f} |", flush=True)
        passed &= bool(ours >= theirs - 0.03)
    if not only or "lstm" in only:
        print(f"| `lstm` | {run_lstm(prodrome, folder, seeds):.3f} | none | |")
    print()
    for kind in ("mlp", "lstm"):
        if not only or kind in only:
            passed &= same_as_pytorch(prodrome, kind, x, y)
    return passed
