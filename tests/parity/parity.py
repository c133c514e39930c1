#!/usr/bin/env python3
"""Compares samples, steps and features with their Python peers on EDF files, and prints a table.

Needs a release build and scripts/requirements.txt. Exits with 1 if an error exceeds its tolerance.
"""

import argparse
import json
import subprocess
import tempfile
import warnings
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import cases
import mne
import numpy as np
from autoreject.autoreject import _GlobalAutoReject
from peer_features import cut, run_feature
from peer_steps import Array, Spec, run_step
from sklearn.model_selection import cross_val_score

OFFSET_UV = 10_000
TOLERANCE = 1e-4
# docs/parity.md gives the reason for each.
TOLERANCES = {"pli": 4e-3, "features on sub-bands": 1e-3}

Errors = Iterator[tuple[str, float]]


@dataclass
class Recording:
    program: Path
    path: Path
    scratch: Path
    channels: list[str]
    rate: float
    duration_s: float

    def run(self, command: str, config: Spec, channels: list[str]) -> Path:
        """Runs a stage, and returns the folder of its results."""
        out = Path(tempfile.mkdtemp(dir=self.scratch))
        (out / "config.json").write_text(json.dumps({**config, "dataset": {"channels": channels}}))
        arguments = [
            command,
            out / "config.json",
            "--data",
            self.path,
            "--out",
            out / "out",
            "--quiet",
        ]
        subprocess.run(
            [str(a) for a in (self.program, *arguments)], check=True, stdout=subprocess.DEVNULL
        )
        return out / "out" / self.path.stem

    def signals(self, steps: list[list[Spec]]) -> list[Array]:
        """For each list of steps, the channels by samples that it gives."""
        config = {
            "signals": {f"s{i}": chain for i, chain in enumerate(steps)},
            "features": [{"type": "mean", "signal": "s0"}],
        }
        folder = self.run("epoch", config, self.channels)
        files = [folder / f"{self.path.stem}.s{i}.npy" for i in range(len(steps))]
        return [np.load(file).T.astype(float) for file in files]


def with_offset(path: Path, scratch: Path) -> Path:
    """A copy whose physical ranges lie OFFSET_UV higher."""
    data = bytearray(path.read_bytes())
    signals = int(data[252:256])
    for at in range(256 + 104 * signals, 256 + 120 * signals, 8):
        data[at : at + 8] = f"{float(data[at : at + 8]) + OFFSET_UV:<8.2f}".encode()[:8]
    (scratch / path.name).write_bytes(data)
    return scratch / path.name


def signal_error(ours: Array, peer: Array) -> float:
    """The largest difference, over the channel's RMS."""
    return float((abs(ours - peer).max(1) / np.sqrt(np.mean(peer**2, 1))).max())


def compare_steps(recording: Recording, raw: Array) -> Errors:
    rate = recording.rate
    steps = [s for s in cases.STEPS if len(raw) > 1 or s["type"] != "reference"]
    for spec, ours in zip(steps, recording.signals([[s] for s in steps]), strict=True):
        yield spec["type"], signal_error(ours, run_step(raw, rate, spec))
    alpha, *outputs = recording.signals(
        [[cases.ALPHA], *([cases.ALPHA, s] for s in cases.ANALYTIC)]
    )
    middle = slice(int(2.8 * rate), -int(2 * rate))
    for spec, ours in zip(cases.ANALYTIC, outputs, strict=True):
        yield "analytic", signal_error(ours[:, middle], run_step(alpha, rate, spec)[:, middle])


def compare_features(
    recording: Recording, specs: list[Spec], x: Array, channels: list[str], steps: list[Spec]
) -> Errors:
    """The error is relative to the peer's value, or to the median magnitude if that is larger."""
    length_s, step_s = (
        (15, 450) if recording.duration_s > 1000 else (5, (recording.duration_s - 5) / 2)
    )
    config = {
        "signals": {"s": steps},
        "windows": {"length": f"{length_s}s", "step": f"{step_s}s"},
        "features": [{**spec, "signal": "s", "name": f"f{i}"} for i, spec in enumerate(specs)],
    }
    ours = np.load(recording.run("features", config, channels) / f"{recording.path.stem}.npy")
    windows = cut(x, recording.rate, length_s, step_s)
    for spec in specs:
        peer = run_feature(windows, recording.rate, spec)
        found, ours = np.hsplit(ours, [peer[0].size])
        scale = np.maximum(abs(peer), np.median(abs(peer), axis=(0, 2), keepdims=True))
        if spec["type"] == "pli":
            scale = np.ones_like(peer)
        error = abs(found.reshape(peer.shape) - peer) / np.where(scale > 0, scale, 1)
        yield "features on sub-bands" if "subbands" in spec else spec["type"], float(error.max())
    if ours.size:
        raise SystemExit("Prodrome gave more columns than the peers")


def compare_threshold(recording: Recording, raw: Array) -> Errors:
    """By how much autoreject's own loss at our threshold exceeds its least at any candidate."""
    length_s, step_s = (2, 60) if recording.duration_s > 1000 else (0.5, 0.5)
    config = {
        "windows": {"length": f"{length_s}s", "step": f"{step_s}s"},
        "features": [{"type": "mean"}],
        "artifacts": {"factor": 1, "signal": "raw"},
    }
    index = json.loads(
        (recording.run("features", config, recording.channels) / "index.json").read_text()
    )
    [piece] = index["recordings"][0]["artifact_thresholds"]
    epochs = cut(raw, recording.rate, length_s, step_s)
    rows = epochs.reshape(len(epochs), -1)

    def loss(threshold: float) -> float:
        estimator = _GlobalAutoReject(*epochs.shape[1:], threshold)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the mean of no windows, at the lowest candidates
            return -float(cross_val_score(estimator, rows, cv=5).mean())

    least = min(loss(candidate) for candidate in np.ptp(epochs, axis=2).max(1))
    yield "artifact threshold", loss(piece["threshold"]) / least - 1


def compare_recording(program: Path, path: Path, scratch: Path, turn: int) -> Errors:
    edf = mne.io.read_raw_edf(path, verbose="error")
    picks = edf.ch_names[:17]
    channels = [name.removesuffix("-0") for name in picks]
    rate = edf.info["sfreq"]
    recording = Recording(program, path, scratch, channels, rate, edf.n_times / rate)
    phase_steps = [cases.ALPHA, cases.ANALYTIC[0]]
    raw, parts = recording.signals([[], phase_steps])

    yield "EDF samples", signal_error(raw, edf.get_data(picks, units="uV"))
    yield from compare_steps(recording, raw)
    yield from compare_threshold(recording, raw)
    # Some peers take a second for a window, so each recording gives some channels, in turn.
    one = slice(turn % len(raw), turn % len(raw) + 1)
    yield from compare_features(recording, cases.CHANNEL_FEATURES, raw[one], channels[one], [])
    if len(raw) > 1:
        eight = slice(turn % (len(raw) - 7), turn % (len(raw) - 7) + 8)
        names, analytic = channels[eight], parts[: len(raw)] + 1j * parts[len(raw) :]
        yield from compare_features(recording, cases.NETWORK_FEATURES, raw[eight], names, [])
        yield from compare_features(
            recording, cases.PHASE_FEATURES, analytic[eight], names, phase_steps
        )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder with EDF files at any depth")
    parser.add_argument("--build", type=Path, default=Path(__file__).parents[2] / "build")
    arguments = parser.parse_args()
    paths = sorted(arguments.data.rglob("*.edf"))
    if not paths:
        parser.error(f"{arguments.data} holds no EDF file")

    errors: dict[str, list[list[float]]] = defaultdict(lambda: [[0], [0]])
    for turn, original in enumerate(paths):
        with tempfile.TemporaryDirectory() as folder:
            for side, path in enumerate([original, with_offset(original, Path(folder))]):
                for name, error in compare_recording(
                    arguments.build / "bin/prodrome", path, Path(folder), turn
                ):
                    errors[name][side].append(error)

    print("| | largest error | with the offset | tolerance |\n|---|---|---|---|")
    failures = 0
    for name, sides in errors.items():
        plain, shifted = (float(np.max(side)) for side in sides)
        tolerance = TOLERANCES.get(name, TOLERANCE)
        passed = plain <= tolerance and shifted <= tolerance
        failures += not passed
        verdict = "" if passed else " FAILED"
        print(f"| `{name}` | {plain:.0e} | {shifted:.0e} | {tolerance:.0e}{verdict} |")
    return 1 if failures else 0


if __name__ == "__main__":
    raise SystemExit(main())
