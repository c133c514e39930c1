"""forest-2020 in Python, from one subject's EDF files to its line of the result table."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import features_peers
import mne
import numpy as np
from features_peers import RATE, Array
from numpy.lib.stride_tricks import sliding_window_view
from scipy import signal
from sklearn import config_context
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import roc_auc_score

LENGTH_S, STEP_S = 15, 5
PREICTAL_S, MARGIN_S, PERIOD_S = 600, 1200, 4 * 3600
SPH_S, SOP_S = 300, 1800
RUNS, TREES = 5, 107


def artifact_threshold(windows: Array, peak_to_peak: Array) -> float:
    """autoreject's global threshold, with every candidate's loss from one Gram matrix."""
    order = np.argsort(peak_to_peak, kind="stable")
    folds = np.array_split(np.arange(len(order)), 5)
    gram = np.zeros((len(order) + 5,) * 2)
    for channel in windows:
        medians = []
        for fold in folds:
            ranked = np.sort(channel[fold[0] : fold[-1] + 1].T)
            medians.append((ranked[:, (len(fold) - 1) // 2] + ranked[:, len(fold) // 2]) / 2)
        rows = np.vstack([channel[order], *medians])
        gram += rows @ rows.T
    loss = np.zeros(len(order))
    for median, fold in enumerate(folds, len(order)):
        trains = ~np.isin(order, fold)
        products = gram[:-5, :-5] * np.outer(trains, trains)
        squares = np.cumsum(2 * np.tril(products).sum(1) - products.diagonal())
        kept = np.maximum(np.cumsum(trains), 1)
        error = squares / kept**2 - 2 * np.cumsum(gram[median, :-5] * trains) / kept
        loss += np.where(trains.cumsum() > 0, np.sqrt(error + gram[median, median]), np.inf)
    loss[:-1][np.diff(peak_to_peak[order]) == 0] = np.inf  # equal windows are kept together
    return float(peak_to_peak[order[loss.argmin()]])


@dataclass
class Recording:
    start_s: float
    features: Array
    peaks: Array
    threshold: float


def extract(file: Path, config: features_peers.Config) -> Recording:
    start_s = mne.io.read_raw_edf(file, verbose="error").info["meas_date"].timestamp()
    x = features_peers.broadband(features_peers.read(file, config["dataset"]["channels"]))
    features = np.hstack(list(features_peers.forest_columns(x, config).values()), dtype=np.float32)
    windows = sliding_window_view(x.astype(np.float32), LENGTH_S * RATE, 1)[:, :: STEP_S * RATE]
    lowest, highest = windows.min(-1), windows.max(-1)
    threshold = artifact_threshold(windows, (highest - lowest).max(0))
    return Recording(start_s, features, np.maximum(highest, -lowest).max(0), threshold)


def periods(ends_s: Array, seizures: Array) -> Any:
    """Cuts every four hours, moved or added so that a period holds at most one seizure, whole."""
    cuts = set(np.arange(PERIOD_S, ends_s[-1], PERIOD_S))
    previous_s = None
    for onset_s, end_s in seizures:
        if inside := {cut for cut in cuts if onset_s - PREICTAL_S < cut < end_s}:
            cuts = (cuts - inside) | {end_s}
        if previous_s and not any(previous_s <= cut <= onset_s - PREICTAL_S for cut in cuts):
            cuts.add(previous_s)
        previous_s = end_s
    return np.searchsorted(sorted(cuts), ends_s)


def alarms(scores: Array, good: Array, ends_s: Array, seizures: Array) -> tuple[int, int]:
    """The sustained rule's true and false alarms."""
    level = signal.lfilter(np.convolve(np.ones(11), signal.firwin(21, 0.03)), 1, 2 * scores - 1)
    fires = (sliding_window_view(level, 7).min(1) >= 6.31) & (
        np.convolve(good, [1] * 7, "valid") > 3
    )
    true = false = 0
    silent_until_s = -1.0
    for time_s in ends_s[6:][fires]:
        following = seizures[seizures[:, 1] >= time_s]
        onset_s, end_s = following[0] if len(following) else (np.inf, np.inf)
        if time_s <= silent_until_s or time_s >= onset_s:
            continue
        silent_until_s = end_s if onset_s <= time_s + SPH_S + SOP_S else time_s + SPH_S + SOP_S
        is_true = int(time_s + SPH_S <= onset_s <= time_s + SPH_S + SOP_S)
        true, false = true + is_true, false + 1 - is_true
    return true, false


def run(files: list[Path], table: list[dict[str, str]], config: Any) -> dict[str, Any]:
    """Every seizure of `table` must lead, and the files must be in time order."""
    recordings = [extract(file, config) for file in files]
    starts_s = {
        f.name: r.start_s - recordings[0].start_s for f, r in zip(files, recordings, strict=True)
    }
    seizures = np.array(
        [[starts_s[s["file"]] + float(s[k]) for k in ("onset", "end")] for s in table]
    )
    x = np.vstack([r.features for r in recordings])
    peaks = np.hstack([r.peaks for r in recordings])
    thresholds = np.array([r.threshold for r in recordings])
    file_of = np.repeat(np.arange(len(files)), [len(r.peaks) for r in recordings])
    within_s = np.hstack([np.arange(len(r.peaks)) for r in recordings]) * STEP_S
    ends_s = np.array(list(starts_s.values()))[file_of] + within_s + LENGTH_S

    preictal, near = np.zeros((2, len(x)), bool)
    for onset_s, end_s in seizures:
        preictal |= (ends_s - LENGTH_S >= onset_s - PREICTAL_S) & (ends_s <= onset_s)
        near |= (ends_s > onset_s - PREICTAL_S - MARGIN_S) & (ends_s - LENGTH_S < end_s + MARGIN_S)
    random = np.random.default_rng(1)

    def fit(training: Array) -> tuple[Any, Array]:
        whole = np.setdiff1d(np.arange(len(files)), file_of[~training])
        good = peaks <= 1.49 * thresholds[whole].mean()
        rows = np.flatnonzero(training & good & preictal)
        drawn = random.choice(np.flatnonzero(training & good & ~near), len(rows), replace=False)
        rows = np.hstack([rows, drawn])
        forest = RandomForestClassifier(TREES, random_state=random.integers(2**31))
        return forest.fit(x[rows], preictal[rows]), good

    period_of = periods(ends_s, seizures)
    labelled = preictal | ~near
    figures = []
    with config_context(assume_finite=True):
        fit(np.ones(len(x), bool))  # the final model
        for _ in range(RUNS):
            scores, good = np.empty(len(x)), np.empty(len(x), bool)
            for period in np.unique(period_of):
                test = period_of == period
                forest, is_good = fit(~test)
                scores[test], good[test] = forest.predict_proba(x[test])[:, 1], is_good[test]
            auc = roc_auc_score(preictal[labelled], scores[labelled])
            figures.append([auc, *alarms(scores, good, ends_s, seizures)])
    means = zip(["window_auc", "predicted", "false_alarms"], np.mean(figures, 0), strict=True)
    return {**dict(means), "folds": RUNS * len(np.unique(period_of)), "thresholds": thresholds}
