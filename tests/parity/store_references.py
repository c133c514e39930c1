#!/usr/bin/env python3
"""Stores the peers' results on a seeded signal, for the C++ tests to compare with."""

import json
from pathlib import Path

import cases
import numpy as np
from peer_features import cut, run_feature
from peer_steps import Array, Spec, run_step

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


def store(path: Path, entries: list[Spec]) -> None:
    lines = ",\n".join(json.dumps(entry) for entry in entries)
    path.write_text(f"// Written by tests/parity/store_references.py.\n[\n{lines}\n]\n")


def main() -> None:
    tests = Path(__file__).parents[1]
    steps = [step_case(spec, 9001) for spec in cases.STEPS]
    store(tests / "signal/references.json", [*steps, step_case(cases.FILTERS[0], 301)])

    features = [feature_case(spec, 1, 601) for spec in cases.CHANNEL_FEATURES]
    features += [feature_case(s, 6, 601) for s in cases.NETWORK_FEATURES + cases.PHASE_FEATURES]
    # Between them, these lengths take every radix and both ways through the transform.
    for samples in (256, 270, 480, 602, 1250, 3840):
        features.append(feature_case({"type": "band_intensity"}, 1, samples))
        features.append(feature_case({"type": "max_cross_correlation"}, 2, samples))
    features.append(feature_case({"type": "interquartile_range"}, 1, 9002))
    store(tests / "features/references.json", features)


if __name__ == "__main__":
    main()
