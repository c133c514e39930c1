#!/usr/bin/env python3
"""Stores the peers' results on a seeded signal, for the C++ tests to compare with."""

import json
from functools import partial
from pathlib import Path

import cases
import numpy as np
from lightgbm import LGBMClassifier
from peer_features import cut, run_feature
from peer_steps import Array, Spec, run_step
from xgboost import XGBClassifier

RATE_HZ = 128


def mix(z: int) -> int:
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
    return z ^ z >> 31


def seeded_signal(channels: int, samples: int) -> Array:
    """The same as seeded_signal in tests/signal/harness.hpp."""
    x: list[float] = []
    for i in range(channels * samples):
        uniform = (mix((mix(7) + (i + 1) * 0x9E3779B97F4A7C15) % 2**64) >> 11) * 2.0**-53
        past = 0.8 * x[i - 1] if i >= 1 else 0
        neighbour = 0.15 * x[i - samples - 2] if i >= samples + 2 else 0
        x.append(-10 + 20 * uniform + past + neighbour)
    return np.array(x, np.float32).astype(float).reshape(channels, samples)


def rounded(values: Array) -> list[float]:
    return [float(f"{value:.7g}") for value in values.ravel()]


def step_case(spec: Spec, samples: int) -> Spec:
    """Both ends, and a few samples between them."""
    row = run_step(seeded_signal(2, samples), 256, spec)[-1]
    positions = np.linspace(0, len(row) - 1, 9).astype(int)
    return {
        "step": spec,
        "samples": samples,
        "at": positions.tolist(),
        "values": rounded(row[positions]),
    }


def feature_case(spec: Spec, channels: int, samples: int) -> Spec:
    """The last of 19 windows, which lies in a partly filled batch on every instruction set."""
    x = seeded_signal(2 * channels, samples + 18 * 32)
    is_phase = spec in cases.PHASE_FEATURES
    signal = x[:channels] + 1j * x[channels:] if is_phase else x[:channels]
    windows = cut(signal, RATE_HZ, samples / RATE_HZ, 0.25)
    values = run_feature(windows if spec["type"] == "maacd" else windows[-1:], RATE_HZ, spec)[-1]
    return {
        "feature": spec,
        "channels": channels,
        "samples": samples,
        "analytic": is_phase,
        "values": rounded(values),
    }


def boosting_problem(rows: int, weighted: bool) -> tuple[Array, Array, Array]:
    """The same rows, labels and weights as seeded_problem in tests/models/boosting_test.cpp."""
    series = seeded_signal(10, rows)
    x = np.floor(series)
    labels = x[0] * x[7] + 10 * x[3] + 10 * x[8] > 150
    return x[:8].T, labels.astype(float), 0.5 + abs(series[9]) / 16 if weighted else np.ones(rows)


def boosting_case(spec: Spec, peer: XGBClassifier | LGBMClassifier, weighted: bool) -> Spec:
    """The scores of some training rows, and each column's share of the gain."""
    x, labels, weights = boosting_problem(3000, weighted)
    peer.fit(x, labels, sample_weight=weights)
    positions = np.arange(0, len(x), 100)
    gains = peer.feature_importances_
    return {
        "model": {"type": "gradient_boosting", **spec},
        "peer": type(peer).__name__,
        "rows": len(x),
        "weighted": weighted,
        "at": positions.tolist(),
        "scores": rounded(np.asarray(peer.predict_proba(x[positions]))[:, 1]),
        "importances": rounded(gains / gains.sum()),
    }


def boosting_cases() -> list[Spec]:
    """Whatever a case does not name keeps its default, in Prodrome and in the peer."""
    xgboost = partial(XGBClassifier, n_estimators=20, importance_type="total_gain", n_jobs=1)
    # LightGBM would otherwise merge rare values into one bin.
    lightgbm = partial(LGBMClassifier, min_data_in_bin=1, importance_type="gain", verbose=-1)
    trees = {"trees": 20}
    as_lightgbm = {"growth": "leaf_wise", "learning_rate": 0.1, "l2": 0, "min_child_weight": 0.001}
    return [
        # Later trees have nodes so small that the columns' shares of the gain are ambiguous.
        boosting_case({"trees": 5}, xgboost(n_estimators=5), weighted=True),
        boosting_case(trees | {"max_depth": 3}, xgboost(max_depth=3), weighted=False),
        boosting_case(
            trees | {"learning_rate": 0.1, "l2": 10, "min_child_weight": 5},
            xgboost(learning_rate=0.1, reg_lambda=10, min_child_weight=5),
            weighted=True,
        ),
        boosting_case(
            trees | {"growth": "leaf_wise", "max_leaves": 12},
            xgboost(grow_policy="lossguide", max_leaves=12, max_depth=0),
            weighted=True,
        ),
        # Where a leaf may be a single row, LightGBM departs from an exhaustive search.
        boosting_case(
            trees | as_lightgbm | {"min_child_weight": 2},
            lightgbm(n_estimators=20, min_child_weight=2, min_child_samples=0),
            weighted=True,
        ),
        # LightGBM rounds its estimate of the rows in each bin, so only the first tree is the same.
        boosting_case(
            {"trees": 1, "min_leaf_rows": 20} | as_lightgbm,
            lightgbm(n_estimators=1),
            weighted=False,
        ),
    ]


def store(path: Path, entries: list[Spec]) -> None:
    lines = ",\n".join(json.dumps(entry) for entry in entries)
    path.write_text(f"// Written by tests/parity/store_references.py.\n[\n{lines}\n]\n")


def main() -> None:
    tests = Path(__file__).parents[1]
    steps = [step_case(spec, 9001) for spec in cases.STEPS]
    store(tests / "signal/references.json", [*steps, step_case(cases.FILTERS[0], 301)])

    features = [feature_case(spec, 1, 601) for spec in cases.CHANNEL_FEATURES]
    features += [feature_case(s, 6, 601) for s in cases.NETWORK_FEATURES + cases.PHASE_FEATURES]
    # Between them, these lengths have small and large prime factors.
    for samples in (256, 270, 480, 602, 1250, 3840):
        features.append(feature_case({"type": "band_intensity"}, 1, samples))
        features.append(feature_case({"type": "max_cross_correlation"}, 2, samples))
    features.append(feature_case({"type": "interquartile_range"}, 1, 9002))
    store(tests / "features/references.json", features)
    store(tests / "models/references.json", boosting_cases())


if __name__ == "__main__":
    main()
