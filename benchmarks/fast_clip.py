"""Causal against zero-phase features of a clip like those of Kaggle's patients."""

import tempfile
from itertools import product
from pathlib import Path

import numpy as np
from measure import Usage, print_heading, print_row, run_prodrome, typical
from scipy.io import savemat
from scipy.signal import lfilter

CHANNELS, RATE_HZ, SECONDS = 24, 5000, 600


def write_clip(folder: Path) -> None:
    """Red noise, as doubles, which is how the patients' clips are stored."""
    noise = np.random.default_rng(0).normal(0, 10, (CHANNELS, RATE_HZ * SECONDS))
    clip = {
        "data": lfilter([1], [1, -0.99], noise).round(),
        "data_length_sec": float(SECONDS),
        "sampling_frequency": float(RATE_HZ),
        "channels": np.array([f"E{channel}" for channel in range(CHANNELS)], object),
        "sequence": 1.0,
    }
    folder.mkdir(parents=True)
    savemat(folder / "Patient_1_interictal_segment_0001.mat", {"interictal_segment_1": clip})


def compare(build: Path, repeats: int) -> None:
    print_heading(f"`features`, {CHANNELS} channels at {RATE_HZ} Hz", "CPU time", "peak MB")
    with tempfile.TemporaryDirectory() as scratch:
        data = Path(scratch, "data")
        write_clip(data / "Patient_1")
        presets = ("forest-2020-kaggle", "forest-2020-kaggle-prospective")
        usages: dict[str, list[Usage]] = {preset: [] for preset in presets}
        for repeat, preset in product(range(repeats), presets):
            command = ["features", preset, "--data", data, "--set=dataset.subjects=[]", "--out"]
            usages[preset].append(
                run_prodrome(build, *command, Path(scratch, f"{preset}-{repeat}"))
            )
        zero_phase_s = typical(usages[presets[0]]).cpu_s
        for preset in presets:
            usage = typical(usages[preset])
            cell = f"{usage.cpu_s:.2f} s, {usage.cpu_s / zero_phase_s:.2f} ×"
            print_row(f"`{preset}`", cell, f"{usage.peak_mb:.0f}")
